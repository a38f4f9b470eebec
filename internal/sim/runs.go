package sim

import (
	"math"
	"slices"

	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// A request's packets mostly travel back to back. Taking a run of them as one event spares a look at the tables for
// each, and is done wherever nothing could tell it from taking them one by one:
//
//   - Interests are taken early, together with the first, if nothing else can happen at the node meanwhile.
//   - Data that only local requests wait for is taken late, together with the last. Anything else that concerns its
//     object at the node first catches up with it.

// pacing is what a node knows of this.
type pacing struct {
	takesEarly, takesLate bool
	// paced is set if windows send the chunks one by one.
	paced bool
	// The chunks before this one are decided on one by one.
	firstInRuns int32
	// late lists the incoming links whose Data is being taken late.
	late []*link
}

func (n *node) allowRuns() {
	switch n.firstInRuns = 0; {
	case n.cfg.Demand.Perishable() || !n.Steady():
		n.firstInRuns = math.MaxInt32
	case n.Tagger != nil || n.Gate != nil:
		n.firstInRuns = 1
	}
	plain := n.firstInRuns <= 1 && !slices.ContainsFunc(n.store.tiers, func(t *tier) bool { return t.lane != 0 })
	n.paced, n.takesEarly = n.Paces(), plain && !n.PerChunk
	n.takesLate = plain && !n.observed && n.Controller == nil && (n.Tagger == nil || len(n.Peers) == 0) // tagging would wake them
}

// onPackets takes the first packets off an incoming link.
func (n *node) onPackets(l *link) {
	if l.special && n.takeAside(l) {
		return
	}
	var r run
	l.arriving(&r)
	if r.annex = l.queue.annex(); l.deferred > 0 {
		r.set(r.packets[:1+l.deferred])
		n.endLate(l)
	} else if len(n.late) > 0 {
		n.catchUp(r.object)
	}
	if r.kind == interestKind {
		if n.takesEarly && r.chunk >= n.firstInRuns && l.continues(&r) && n.isCalm(r.of) {
			l.lengthen(&r, n.undisturbed(l, r.of))
		}
		n.onInterests(port(l.face), &r)
		l.remove(len(r.packets))
	} else {
		late, k := n.onData(l.face, &r) && n.takesLate && l.continues(&r), r.object
		if l.remove(len(r.packets)); late {
			n.takeLate(l, k)
		}
	}
	if l.schedule(); n.ahead.firsts {
		n.lookDown(l, len(r.packets))
	}
}

// takeAside deals with the first packet of a link if that is a message or is lost.
func (n *node) takeAside(l *link) bool {
	switch p := l.queue.at(0); {
	case p.kind == messageKind:
		n.slots.receive(&n.policies, l.face, l.letters.At(0))
		l.remove(1)
	case l.loss > 0 && l.random.Float64() < l.loss:
		l.corrupt()
	default:
		return false
	}
	l.schedule()
	return true
}

// isCalm reports whether Interests for an object can call up nothing at once: no word of a loss, and no turn of a slot.
func (n *node) isCalm(o *object) bool {
	return (n.headroom/blockSize >= o.Chunk+o.Interest || n.cfg.Loss.Timers) && (n.slots.ticking || len(n.Peers) == 0)
}

// undisturbed is the time until which only those on a link can then reach the node: before any other event, and
// before they could come back as Data or as a timer.
func (n *node) undisturbed(l *link, o *object) unit.Seconds {
	return min(n.agenda.nextBeside(l.lane), n.agenda.now+min(unit.Seconds(o.Chunk)*n.fastest, n.inspectionPeriod()))
}

// takeLate puts off the next run on a link, if it is Data of object k and no request can complete before its last packet.
func (n *node) takeLate(l *link, k policy.Object) {
	var r run
	l.arriving(&r)
	e := n.pending.find(n.pending.nameOf(&r.header))
	if r.kind != dataKind || r.object != k || !e.has(r.chunk) {
		return
	}
	l.lengthen(&r, unit.Never)
	for _, w := range e.block(r.chunk).waits {
		if r.alike(w.chunks) && (!w.from.isLocal() || len(n.consumers.requests.at(w.from).tries) > 0) {
			return
		}
	}
	if l.deferred = len(r.packets) - 1; l.deferred > 0 {
		n.late = append(n.late, l)
	}
}

func (n *node) endLate(l *link) {
	i := slices.Index(n.late, l)
	l.deferred, n.late = 0, slices.Delete(n.late, i, i+1)
}

// catchUp comes before the node does anything about object k.
func (n *node) catchUp(k policy.Object) {
	for _, l := range n.late {
		if l.queue.leading()[0].object == k {
			n.catchUpWith(l)
			return
		}
	}
}

// catchUpWith takes the late Data of a link that has arrived by now, and leaves the rest to come one by one.
func (n *node) catchUpWith(l *link) {
	arrived := 0
	for arrived < l.deferred && n.agenda.passed(l.lane, l.queue.leading()[arrived].sent+l.delay) {
		arrived++
	}
	if n.endLate(l); arrived > 0 {
		var r run
		l.arriving(&r)
		r.set(r.packets[:arrived])
		r.annex = l.queue.annex()
		n.onData(l.face, &r)
		l.remove(arrived)
	}
	l.schedule()
}

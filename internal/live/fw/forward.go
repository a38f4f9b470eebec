package fw

import (
	"slices"
	"time"

	"github.com/weir-ndn/weir/internal/live/fw/host"
	"github.com/weir-ndn/weir/internal/live/ndn"
)

// A retransmission is held back for a time after each try, which doubles from minQuiet up to maxQuiet, as in NFD.
const (
	minQuiet = 10 * time.Millisecond
	maxQuiet = 250 * time.Millisecond
)

// launch forwards an entry for an asker, for the first time or again. A repeated Interest has the nonce that it had before.
func (n *Node) launch(e *entry, q *question, w *way, object *host.Object, repeated bool) {
	const slack = 16 // for another lifetime or hop limit
	e.reach = max(e.reach, q.reach())
	switch q.SetHopLimit(q.HopLimit - 1); {
	case q.from.cost > e.cost+slack: // padded beyond what the entry is charged
		e.nonce = n.nonceAfter(q.Nonce)
		e.wire = reparse(e.wire).Renewed(e.nonce, q.Lifetime)
	case repeated:
		e.nonce = n.nonceAfter(q.Nonce)
		e.wire = q.WithNonce(e.nonce)
	default:
		e.wire, e.nonce = append(e.wire[:0], q.Wire...), q.Nonce
	}
	e.forgive()
	n.forward(&errand{*q, e, w, object, true}, ndn.NackNoRoute)
}

// resume takes up an entry on behalf of the asker who will wait longest, and for just so long. The Interest gets a new
// nonce: where two paths meet, the old one would look like a loop.
func (n *Node) resume(e *entry) errand {
	last := slices.MaxFunc(e.askers, func(a, b asker) int { return a.expires.Compare(b.expires) })
	e.nonce = n.nonceAfter(e.nonce)
	e.wire = reparse(e.wire).Renewed(e.nonce, max(last.expires.Sub(n.now), time.Millisecond))
	q := newQuestion(reparse(e.wire), last)
	q.detour = e.detour
	w := n.routes.wayOf(&q)
	return errand{question: q, entry: e, way: w, object: n.objectOf(&q, w)}
}

// forward sends an Interest to the best port that takes it. If there is none, the askers may get a Nack.
func (n *Node) forward(x *errand, otherwise ndn.NackReason) {
	e := x.entry
	n.settle(e)
	if x.floods(x.way) {
		n.pending.markFlooded(e)
		n.flood(x)
		return
	}
	for to := n.choose(x); to != nil; to = n.choose(x) {
		if n.attempt(x, to) {
			n.tellForwarded(x, to)
			return
		}
		if otherwise = ndn.NackCongestion; n.config.Testbed != nil { // as in the simulator, policies see it go, and it is lost
			n.tellForwarded(x, to)
			break
		}
	}
	if len(e.tries) == 0 {
		n.noteStranded(e.nonce)
	}
	n.stall(e, x.Interest, otherwise)
}

// attempt sends an Interest to one port, and reports whether that has taken it.
func (n *Node) attempt(x *errand, to *port) bool {
	e := x.entry
	if e.tag = x.from.tag; n.host.Tags() && n.supplier(to) >= 0 {
		e.tag = n.host.TagInterest(x.object, x.show(n.supplier(to)))
	}
	t := e.record(to)
	if !n.sendInterest(to, x) {
		t.refuse(ndn.NackCongestion)
		return false
	}
	if !e.flooded {
		t.pause = e.pause
	}
	t.pause = min(max(2*t.pause, minQuiet), maxQuiet)
	t.nonce, t.sent, t.quiet, t.lapses = e.nonce, n.now, n.now.Add(t.pause), n.now.Add(min(x.Lifetime, maxLifetime))
	e.pause = t.pause
	n.pending.schedule(e, n.now)
	n.nonces.add(x.Name, onLeg(e.detour, e.nonce), n.now)
	switch {
	case x.control:
	case to.neighbor == nil:
		n.counters.SourceHits++
	default:
		n.counters.Forwarded++
	}
	return true
}

func (n *Node) tellForwarded(x *errand, to *port) {
	if f := n.supplier(to); f >= 0 {
		x.entry.upstream, x.entry.sent = to, n.host.Forward(x.object, f, x.entry.detour.Node != 0)
	}
}

// settle ends the policies' wait for an entry's latest Interest.
func (n *Node) settle(e *entry) {
	if e.upstream != nil {
		n.host.Settle(e.sent)
		e.upstream, e.sent = nil, host.Sent{}
	}
}

func (n *Node) finish(e *entry) {
	n.settle(e)
	n.pending.remove(e)
}

// expire ends the entries for which nobody waits any more, and sends again those whose Interest has lapsed before an asker's.
func (n *Node) expire() {
	for t := &n.pending; len(t.byExpiry) > 0 && t.byExpiry[0].due.Before(n.now); {
		e := t.byExpiry[0]
		if e.expires.Before(n.now) {
			n.counters.Expired++
			n.unsatisfied++
			n.noteIgnored(e)
			n.finish(e)
			continue
		}
		// In the simulator, those who join an entry do not prolong it.
		if t.schedule(e, n.now); len(e.tries) > 0 && !e.lapses().After(n.now) && e.expires.Sub(n.now) > tick && n.config.Testbed == nil {
			e.forgive()
			x := n.resume(e)
			x.anew = true
			n.forward(&x, ndn.NackNoRoute)
		}
	}
}

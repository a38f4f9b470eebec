package fw

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/rand/v2"
	"time"

	"github.com/weir-ndn/weir/internal/live/fw/cache"
	"github.com/weir-ndn/weir/internal/live/fw/host"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/unit"
)

// maxLifetime bounds how long an Interest is pending, whatever it asks for.
const maxLifetime = 10 * time.Minute

// question is an Interest on its way through the node.
type question struct {
	*ndn.Interest
	from asker
	// name is without the digest.
	name   ndn.Name
	digest []byte
	piece  cache.Piece
	// control traffic is not cached, is counted apart, and is kept from the policies.
	control bool
	// detour is the one that it goes on with.
	detour ndn.Detour
	// unseen is set if a Gate keeps it from the cache.
	unseen bool
	// mark is its congestion mark.
	mark uint64
}

// reach is how many hops it may make.
func (q *question) reach() int {
	if q.HasHopLimit {
		return int(q.HopLimit)
	}
	return math.MaxInt
}

// kept is a copy that outlasts the packet, whose bytes the face reuses.
func (q *question) kept() question {
	kept := newQuestion(reparse(bytes.Clone(q.Wire)), q.from)
	kept.from.token, kept.detour, kept.mark = bytes.Clone(q.from.token), q.detour, q.mark
	return kept
}

func isControl(name ndn.Name) bool { return name.Localhost() || name.Localhop() }

func newQuestion(in *ndn.Interest, from asker) question {
	q := question{Interest: in, from: from, control: isControl(in.Name)}
	q.name, q.digest = in.Name.SplitDigest()
	q.piece = cache.PieceOf(q.name)
	return q
}

// reparse reads an Interest that was parsed before, from a copy of its bytes.
func reparse(wire []byte) *ndn.Interest {
	in := new(ndn.Interest)
	_ = in.Parse(wire)
	return in
}

// onInterest is a node's rule for an Interest: the cache answers it, else it joins a pending entry, else it is forwarded.
func (n *Node) onInterest(from *port, p *ndn.Packet) {
	in := &p.Interest
	if !in.HasNonce {
		in = reparse(in.WithNonce(rand.Uint32()))
	}
	if in.Hint != nil && n.inRegion(in.Hint) {
		in = reparse(in.WithoutHint())
	}
	q := newQuestion(in, asker{
		port: from, token: p.PitToken, nonce: in.Nonce, tracing: p.HasTrip, tag: n.tagOf(p, from), detour: p.Detour, nextHop: p.NextHop,
		expires: n.now.Add(min(in.Lifetime, maxLifetime)), cost: unit.Bytes(len(in.Wire) + len(in.Name) + entryOverhead),
	})
	switch q.mark = p.CongestionMark; {
	case in.Name.Localhost() && !from.local(), p.NextHop != 0 && !from.outlet.localFields:
		n.drop(outOfScope)
	case in.HasHopLimit && in.HopLimit == 0:
		n.drop(hopLimit)
	case q.control:
		if n.counters.ControlInterests++; !n.manage(new(q)) { // a copy, or every Interest would go on the heap
			n.onMiss(&q)
		}
	default:
		n.counters.Interests++
		from.traffic.InterestsIn++
		from.traffic.BytesIn += unit.Bytes(len(in.Wire))
		n.lookUp(&q)
	}
}

func (n *Node) lookUp(q *question) {
	if n.host.Steers() {
		n.steer(q)
	}
	hit, found := n.cache.Lookup(q.name, q.piece, q.Interest, n.now)
	if !found || q.unseen || n.cacheFlags&ndn.CacheServes == 0 {
		n.noteStale(q)
		n.onMiss(q)
		return
	}
	if hit.Instant() {
		n.onRead(q, hit, n.cache.ReadNow(hit, q.Interest), 0)
		return
	}
	kept, wait := q.kept(), hit.Wait()
	n.cache.Read(hit, kept.Interest, func(d *ndn.Data) { n.onRead(&kept, hit, d, wait) })
}

func (n *Node) onRead(q *question, hit cache.Hit, d *ndn.Data, waited time.Duration) {
	switch {
	case q.from.port.gone:
	case d == nil:
		n.onMiss(q)
	default:
		n.onHit(q, hit.Object, d, waited)
	}
}

func (n *Node) onHit(q *question, o *cache.Object, d *ndn.Data, waited time.Duration) {
	n.counters.CacheHits++
	n.satisfied++
	n.counters.HitBytes += unit.Bytes(len(d.Content))
	answer := n.servedBy(ndn.ByCache)
	answer.Tier = uint8(o.Tier())
	if q.isRequest() {
		n.counters.Hits++
	}
	// A segment that is kept as an object of its own is that object's first chunk.
	if key := []byte(o.Key); (q.piece.Segment == 0 || o.Chunks == 1) && n.cache.Find(key) == o {
		n.host.Request(n.track(n.routes.match(d.Name), key), q.from.port.requester(), o, false)
	}
	n.sendData(&q.from, d, &delivery{trip: ndn.Trip{Answer: answer, QueueDelay: waited}, made: true, from: cacheFace})
}

// isRequest reports whether the Interest stands for a request: it is for a first chunk, and not for a file's latest version.
func (q *question) isRequest() bool {
	if q.control || q.piece.Segment > 0 {
		return false
	}
	_, last := q.name.Split()
	return last.Type != ndn.Keyword || string(last.Value) != "metadata"
}

// track gives no object where the node is its source: as in the simulator, policies do not see those.
func (n *Node) track(w *way, key []byte) *host.Object {
	switch {
	case !n.routes.isSource(w):
		return n.host.Track(key)
	case w.leavesNode():
		return n.host.Known(key)
	}
	return nil
}

func (n *Node) objectOf(q *question, w *way) *host.Object {
	if q.control {
		return nil
	}
	return n.track(w, q.piece.Key)
}

// onMiss is a node's rule for an Interest that the cache has not answered.
func (n *Node) onMiss(q *question) {
	m := n.pending.find(q)
	again := m.again != nil
	repeated := again && m.again.nonce == q.Nonce
	if m.looped || !repeated && n.nonces.has(q.Name, onLeg(q.detour, q.Nonce), n.now) {
		n.turnAway(q, ndn.NackDuplicate)
		return
	}
	request := !again && q.isRequest()
	if request {
		n.counters.Misses++
	}
	w := n.routes.wayOf(q)
	switch {
	case !again && !n.pending.hasRoom(&q.from, m):
		n.drop(tableFull)
		n.turnAway(q, ndn.NackCongestion)
		return
	case m.entry == nil && q.detour.Node == 0 && q.from.nextHop == 0 && w.leadsNowhere() && !q.floods(w):
		n.turnAway(q, ndn.NackNoRoute)
		return
	}
	object := n.objectOf(q, w)
	if request {
		n.host.Request(object, q.from.port.requester(), nil, q.unseen)
	}
	switch e := n.enlist(q, m); {
	case !n.canWait(e, q, w, again):
		n.launch(e, q, w, object, repeated)
	case again:
		n.counters.Suppressed++
	default:
		if e.askers[len(e.askers)-1].aggregated = true; !q.control {
			n.counters.Aggregated++
		}
	}
}

func (n *Node) turnAway(q *question, reason ndn.NackReason) {
	n.unsatisfied++
	n.noteStranded(q.Nonce)
	if reason != ndn.NackDuplicate || !q.floods(n.routes.match(q.name)) { // a flood meets itself as a matter of course
		n.sendNack(&q.from, q.Interest, reason)
	}
}

// canWait reports whether an entry's earlier tries will do for an Interest, for now.
func (n *Node) canWait(e *entry, q *question, w *way, again bool) bool {
	switch {
	case len(e.tries) == 0, q.from.nextHop != 0, q.floods(w), q.reach() > e.reach:
		return false
	case e.awaits(q.from.port, n.now) && !q.turns(): // it would wait for itself
		return false
	case again, w.strategy == BestRoute:
		return e.isQuiet(n.now)
	}
	return e.lapses().After(n.now)
}

// enlist records an Interest in the entry that it belongs to.
func (n *Node) enlist(q *question, m match) *entry {
	e := m.entry
	if a := m.again; a != nil {
		n.counters.Retransmissions++
		a.nonce, a.expires, a.aggregated = q.from.nonce, q.from.expires, false
		a.tag, a.unoffered = q.from.tag, q.from.unoffered
		n.pending.extend(e, a.expires)
		return e
	}
	if e == nil || !n.config.Aggregation {
		e = n.pending.add(q)
	}
	if !n.config.Aggregation {
		e.token = binary.BigEndian.AppendUint64(nil, rand.Uint64())
	}
	n.pending.withdraw(e, func(a *asker) bool { return a.expires.Before(n.now) })
	n.pending.join(e, q.from)
	return e
}

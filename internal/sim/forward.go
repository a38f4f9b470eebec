package sim

import (
	"fmt"

	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// onInterests is the rule for an Interest: the source answers it, else the cache, else it joins a pending entry, else
// it is forwarded. It cuts the run down to those that share the fate of the first.
func (n *node) onInterests(from port, r *run) {
	route := &n.routing.to(r.of.Origin)[n.id]
	if route.Hops == 0 {
		var data header
		data.replyTo(&r.header, n.id)
		if r.of.Freshness > 0 {
			r.born = n.agenda.now
		}
		n.answer(from, n.agenda.now, r, &data, r.tag)
		return
	}

	var held *tier
	bypass := n.bypass(from, r)
	if n.Cacher != nil && !bypass.Lookup {
		held = n.store.lookup(r)
	}
	if len(n.Requests) > 0 && r.chunk == 0 && r.marks&retried == 0 && !bypass.Lookup {
		n.onRequest(r.object, from.face(), held != nil)
	}
	if held != nil {
		n.read(held, from, r)
		return
	}

	onward := &r.header
	if r.via != direct {
		onward, route = n.followDetour(r, route)
	}
	if len(route.Next) == 0 || onward.hops >= n.hopLimit {
		n.dropFirst(from, r)
		return
	}
	name := n.pending.nameOf(onward)
	e := n.pending.find(name)
	if e == nil {
		e = n.pending.open(name, r)
	}
	b := e.block(r.chunk)
	pending := r.alike(b.pending)
	// Only a change of routes can lead an Interest in a circle, and then what it would wait for is itself.
	awaited := pending && (n.routing.epoch() == 0 || !n.waitsForItself(name, from, r.packet))
	joins := awaited && n.pending.aggregates && r.marks&retried == 0
	marks := r.marks & ofRequest
	if bypass.Offer {
		marks |= unoffered
	}
	if joins {
		marks |= aggregated
	} else if len(route.Next) > 1 && n.choosesForEach(r) {
		r.set(r.packets[:1])
	}
	if again := b.add(from, r, n.agenda.now, marks); again != 0 {
		n.neighbors[from].merged(r.packet, again)
	}
	if joins {
		return
	}

	n.choosePath(e, r, route)
	e.add(b, r, pending, awaited)
	n.meters.countForwarded(n.id, r)
	if n.Tagger != nil {
		r.tag = n.tagInterest(from, e.face, r)
	}
	if n.timed || len(n.Forwards) > 0 {
		n.forwardNoted(e, r, onward, pending)
	} else {
		n.links[e.face].send(r, onward)
	}
	n.announce(e.face)
}

// onData is the rule for Data: it may be cached, goes to all who wait for it, and ends the pending entry.
// It reports whether only local requests wait for the chunks near it.
func (n *node) onData(from policy.Face, r *run) (lastHop bool) {
	e := n.pending.find(n.pending.nameOf(&r.header))
	if !e.has(r.chunk) {
		return false // the entry has gone, or another try was answered first
	}
	b := e.block(r.chunk)
	if n.observed {
		n.observeData(b, from, r)
	}
	if n.Cacher != nil {
		n.store.keep(r, n.Gate == nil || b.offers(r.chunk))
	}
	for i := len(b.waits) - 1; i >= 0; i-- {
		w := &b.waits[i]
		if w.chunks&r.chunks == 0 {
			continue
		}
		data := r.header
		if data.flow, data.via, data.marks = w.flow, w.via, r.marks&^ofRequest|w.marks&^unoffered|n.stamp; w.marks&aggregated != 0 {
			data.server, data.upstream = n.id, data.hops
		}
		n.answer(w.from, w.since, r, &data, w.tag)
	}
	lastHop = b.waits[0].from.isLocal()
	if e.remove(b, r.chunks); e.count == 0 && e.finished {
		n.pending.close(e)
	}
	return lastHop
}

// answer passes Data to a face, or to a local request that has waited since a time. The Interest had the tag asked.
func (n *node) answer(to port, since unit.Seconds, r *run, data *header, asked stack.Tag) {
	came := r.tag
	if n.Tagger != nil {
		r.tag = n.tagData(to, r, data, asked)
	}
	if to.isLocal() {
		n.consumers.receive(to, since, r, data)
	} else {
		n.links[to].send(r, data)
		n.announce(to.face())
	}
	r.tag = came
}

// read answers from a tier of the cache, at once or when its device has read the chunks.
func (n *node) read(t *tier, to port, r *run) {
	var data header
	data.replyTo(&r.header, n.id)
	data.marks, data.part = data.marks|cached, uint16(t.meter.Tier)
	if t.Read.Instant() && !t.busy() {
		n.answer(to, n.agenda.now, r, &data, r.tag)
		return
	}
	for chunk := r.chunk; chunk < r.chunk+r.len(); chunk++ {
		wait := t.work(t.Read.Time(r.of.bytes(chunk, 1), r.of.Size))
		next := t.enqueue()
		next.to, next.since, next.annex = to, n.agenda.now, r.annex
		next.data[0].chunk, next.data[0].queued, next.data[0].header = chunk, float32(wait), data
	}
}

// onRead ends a device's read.
func (n *node) onRead(t *tier) {
	if done := t.reads.At(0); done.victim {
		n.store.release(done.data[0].object, t)
	} else {
		r := run{of: n.object(done.data[0].object), annex: done.annex}
		r.set(done.data[:])
		t.meter.reading += t.Read.Time(r.bytes(), r.of.Size)
		n.answer(done.to, done.since, &r, &r.header, r.tag)
	}
	t.dequeue()
}

func (n *node) choosesForEach(r *run) bool { return n.PerChunk || r.marks&retried != 0 }

// choosePath sets the face that an entry's Interests leave by. Later chunks follow the first.
func (n *node) choosePath(e *entry, r *run, route *policy.Route) {
	if e.epoch == n.routing.epoch() && (e.count > 0 || r.chunk > 0) && !n.choosesForEach(r) {
		return
	}
	if e.face, e.epoch = route.Next[0].Face, n.routing.epoch(); len(route.Next) > 1 {
		n.wake()
		if e.face = n.Forwarder.NextHop(r.object, route); !route.Allows(e.face) {
			panic(fmt.Errorf("the forwarding policy chose face %d, which is not a next hop", e.face))
		}
	}
	if n.decided != nil {
		n.decided(r.object, Decision{Kind: Forward, To: n.links[e.face].To, Choices: len(route.Next)})
	}
}

// ask sends a local request's Interests for the chunks from first up to end.
func (n *node) ask(q *request, first, end int32, marks marks) {
	if n.catchUp(q.object); n.Detourer != nil && (first == 0 || marks&retried != 0) {
		q.via = n.chooseDetour(q.object)
	}
	r := run{of: n.object(q.object)}
	for first < end {
		rest := n.consumers.express(q, first, end, marks)
		for first += int32(len(rest)); len(rest) > 0; rest = rest[r.len():] {
			if r.set(rest); r.chunk < n.firstInRuns {
				r.set(rest[:1])
			}
			if r.annex = (annex{}); n.down {
				n.dropFirst(q.port, &r)
			} else {
				n.onInterests(q.port, &r)
			}
		}
	}
}

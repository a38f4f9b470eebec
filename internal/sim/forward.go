package sim

import (
	"fmt"
	"math"

	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// onInterests is the rule for an Interest: the source answers it, else the cache, else it joins a pending entry, else
// it is forwarded. It deals with as much of a run as shares the fate of the first, and returns how many that was.
func (n *node) onInterests(from port, r run) int {
	p := r.first()
	o := n.object(p.object)
	route := &n.routing.to(o.Origin)[n.id]
	if route.Hops == 0 {
		data := p.reply(n.id)
		n.answer(from, n.agenda.now, r, &data, o)
		return len(r.packets)
	}

	var held *tier
	if n.Cacher != nil {
		held, r = n.store.lookup(r)
	}
	if p.chunk == 0 && p.marks&retried == 0 {
		n.onRequest(p.object, from.face(), held != nil)
	}
	if held != nil {
		n.read(held, from, r, o)
		return len(r.packets)
	}

	if len(route.Next) == 0 || int(p.hops) >= min(len(n.meters.nodes), math.MaxUint16) {
		n.drop(from, n.agenda.now, p)
		return 1
	}
	e := n.pending.open(&p.header, o)
	b := e.block(p.chunk)
	r, pending := r.alike(b.pending)
	circular := pending && n.routing.epoch() > 0 && n.waitsForItself(from, p)
	if pending && n.pending.aggregates && p.marks&retried == 0 && !circular {
		n.await(b, from, r, aggregated)
		return len(r.packets)
	}

	if n.PerChunk && len(route.Next) > 1 {
		r = r.slice(0, 1)
	}
	if pending && !circular {
		b.twice |= r.chunks()
	} else {
		b.twice &^= r.chunks()
	}
	n.await(b, from, r, 0)
	n.choosePath(e, r, o, route)
	n.forward(e, r, o, pending)
	return len(r.packets)
}

// read answers from a tier of the cache, at once or when its device has read the chunks.
func (n *node) read(t *tier, to port, r run, o *object) {
	data := r.first().reply(n.id)
	data.marks, data.tier = data.marks|cached, uint16(t.meter.Tier)
	if t.Read.Instant() && !t.busy() {
		n.answer(to, n.agenda.now, r, &data, o)
		return
	}
	for i := range r.packets {
		chunk := r.packets[i].chunk
		wait := t.work(t.Read.Time(o.bytes(chunk, 1), o.Size))
		p := t.enqueue(read{to: to, since: n.agenda.now})
		p.chunk, p.queued, p.header = chunk, float32(wait), data
	}
}

// onRead ends a device's read.
func (n *node) onRead(t *tier) {
	done := t.dequeue()
	if p := &done.data[0]; done.victim {
		n.store.release(p.object, t)
	} else {
		n.answer(done.to, done.since, run{packets: done.data[:]}, &p.header, n.object(p.object))
	}
}

// await notes that a port waits for the chunks of a run of Interests.
func (n *node) await(b *block, from port, r run, how marks) {
	p := r.first()
	if again := b.add(wait{r.chunks(), from, p.flow, n.agenda.now, p.marks&counted | how}); again != 0 {
		n.neighbors[from].merged(p, again)
	}
}

// choosePath sets the face that an entry's Interests leave by. Later chunks follow the first.
func (n *node) choosePath(e *entry, r run, o *object, route *policy.Route) {
	p := r.first()
	if e.epoch != n.routing.epoch() || e.count == 0 && p.chunk == 0 || n.PerChunk || p.marks&retried != 0 {
		if e.face, e.epoch = route.Next[0].Face, n.routing.epoch(); len(route.Next) > 1 {
			n.wake()
			if e.face = n.Forwarder.NextHop(p.object, route); !route.Allows(e.face) {
				panic(fmt.Errorf("the forwarding policy chose face %d, which is not a next hop", e.face))
			}
		}
	}
	if last := p.chunk+r.len() == o.chunks; last || p.chunk == 0 {
		e.finished = last
	}
}

// forward sends a run of Interests on, and makes their chunks pending unless they are.
func (n *node) forward(e *entry, r run, o *object, pending bool) {
	p, l := r.first(), n.links[e.face]
	if n.meters.countForwarded(n.id, &p.header, r.len()); !pending {
		e.block(p.chunk).pending |= r.chunks()
		e.count += r.len()
	}
	if n.observed || n.cfg.Loss.Timers {
		if len(e.sent) < int(o.chunks) {
			e.sent = make([]sending, o.chunks)
		}
		n.watchPending()
		for i := range r.packets {
			chunk := r.packets[i].chunk
			earlier := e.sent[chunk]
			if e.sent[chunk] = (sending{r.at(i), e.face}); len(n.Interests) == 0 {
				continue
			}
			if n.agenda.now = r.at(i); pending {
				n.onSettle(p.object, earlier.face, o.bytes(chunk, 1))
			}
			n.onForward(p.object, e.face, o.bytes(chunk, 1))
			l.send(r.slice(i, i+1), &p.header, o) // before the observers hear of the next
		}
	}
	if len(n.Interests) == 0 {
		l.send(r, &p.header, o)
	}
}

// onData is the rule for Data: it may be cached, goes to all who wait for it, and ends the pending entry.
// It reports whether only local requests wait for the chunks near it.
func (n *node) onData(from policy.Face, r run) (lastHop bool) {
	p := r.first()
	e := n.pending.find(n.pending.nameOf(&p.header))
	if !e.has(p.chunk) {
		return false // the entry has gone, or another try was answered first
	}
	o, b, chunks := n.object(p.object), e.block(p.chunk), r.chunks()
	if n.observed {
		n.policies.onData(p, from, o.bytes(p.chunk, 1), e.sent[p.chunk])
	}
	if n.Cacher != nil {
		n.store.keep(r)
	}
	for i := len(b.waits) - 1; i >= 0; i-- {
		w := &b.waits[i]
		if w.chunks&chunks == 0 {
			continue
		}
		data := p.header
		if data.flow, data.marks = w.flow, data.marks&^counted|w.marks|n.stamp; w.marks&aggregated != 0 {
			data.server, data.reach = n.id, 0
		}
		n.answer(w.from, w.since, r, &data, o)
	}
	lastHop = b.waits[0].from.isLocal()
	if e.remove(b, chunks); e.count == 0 && e.finished {
		n.pending.close(e)
	}
	return lastHop
}

// answer passes Data to a face, or to a local request that has waited since a time.
func (n *node) answer(to port, since unit.Seconds, r run, data *header, o *object) {
	if to.isLocal() {
		n.consumers.receive(to, since, r, data, o)
	} else {
		n.links[to].send(r, data, o)
	}
}

// ask sends a local request's Interests for the chunks from first up to end.
func (n *node) ask(q *request, first, end int32, marks marks) {
	for n.catchUp(q.object); first < end; {
		r := n.consumers.express(q, first, end, marks)
		for first += r.len(); r.len() > 0; {
			taken := 1
			if n.down {
				n.drop(q.port, n.agenda.now, r.first())
			} else {
				taken = n.onInterests(q.port, r)
			}
			r = r.slice(taken, len(r.packets))
		}
	}
}

package sim

import (
	"fmt"
	"math"

	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// onInterests is a node's rule for an Interest: the source answers it, else the cache, else it joins a pending
// entry, else it is forwarded.
//
// p may head a burst of Interests for consecutive chunks. As many of them as share its fate are dealt with
// together, and their number is returned.
func (s *sim) onInterests(n *node, from port, p *packet, span int32) int32 {
	o := &s.objects[p.object]
	route := &o.routes[n.id]
	here, class := s.tallies(n, p)
	if route.Hops == 0 {
		here.SourceHits += int64(span)
		class.SourceHits += int64(span)
		s.answerBurst(n, from, p.reply(), span)
		return span
	}
	s.catchUp(n, p.object)
	var held *tier
	if n.Cacher != nil {
		held, span = n.cache.serving(p, span)
	}
	if len(n.Requests) > 0 && p.chunk == 0 && p.marks&retried == 0 {
		s.noteRequest(n, p.object, from.face(), held != nil)
	}
	if held != nil {
		size := o.rangeSize(p.chunk, span)
		here.CacheHits += int64(span)
		class.CacheHits += int64(span)
		here.HitBytes += size
		class.HitBytes += size
		s.read(held, from, p.reply(), span)
		return span
	}
	if s.lossy && (len(route.Next) == 0 || s.failures && int(p.hops) >= len(s.nodes)) {
		s.drop(nil, p)
		return 1
	}
	if s.travelsSingly(o) {
		countMisses(here, class, 1, s.onSingleMiss(n, from, p, route))
		return 1
	}
	f, pending := s.open(n, s.keyOf(p), o.chunks), false
	if s.cfg.Aggregation && p.marks&retried == 0 {
		pending, span = f.chunks.Stretch(p.chunk, span)
	}
	if !pending && n.PerChunk && len(route.Next) > 1 {
		span = 1
	}
	if f.join(from, p, span); s.lossy && from >= 0 {
		f.askOnce(from, p.chunk)
	}
	if countMisses(here, class, span, pending); !pending {
		s.forward(n, f, p, span)
	}
	return span
}

// reply turns an Interest into its Data.
func (p *packet) reply() *packet {
	p.kind, p.hops, p.queued = dataKind, 0, 0
	return p
}

// choosePath sets the face that a span of Interests leaves by.
func (s *sim) choosePath(n *node, f *fetch, p *packet, span int32) {
	o := &s.objects[p.object]
	if f.epoch != s.epoch || f.count == 0 && p.chunk == 0 || n.PerChunk || p.marks&retried != 0 {
		f.face, f.epoch = s.nextHop(n, p.object, &o.routes[n.id]), s.epoch
	}
	if last := p.chunk+span == o.chunks; last || p.chunk == 0 {
		f.finished = last
	}
}

func (s *sim) forward(n *node, f *fetch, p *packet, span int32) {
	s.choosePath(n, f, p, span)
	o, l := &s.objects[p.object], n.links[f.face]
	if !n.timesChunks {
		f.count += f.chunks.AddRange(p.chunk, span)
		s.sendBurst(l, p, span)
		return
	}
	for i := range span {
		s.follow(p, i)
		if f.chunks.Add(p.chunk) {
			f.count++
		} else {
			s.noteSettled(n, p.object, f.sent[p.chunk].face, o.chunkSize(p.chunk))
		}
		f.sent[p.chunk] = forwarded{s.now, f.face}
		s.noteForwarded(n, p.object, f.face, o.chunkSize(p.chunk))
		if s.lossy {
			s.startTimer(&s.expiries, n, p)
		}
		s.send(l, p, o.Interest)
	}
}

func (s *sim) nextHop(n *node, k policy.Object, route *policy.Route) policy.Face {
	if len(route.Next) == 1 {
		return route.Next[0].Face
	}
	return s.askForwarder(n, k, route)
}

func (s *sim) askForwarder(n *node, k policy.Object, route *policy.Route) policy.Face {
	s.wake(n)
	face := n.Forwarder.NextHop(k, route)
	if !route.Allows(face) {
		panic(fmt.Errorf("the forwarding policy chose face %d, which is not a next hop", face))
	}
	return face
}

// onData is a node's rule for Data: it ends the pending entry, may be cached, and goes to all who wait for it.
// It returns the node's fetch if more is pending there.
func (s *sim) onData(n *node, from policy.Face, p *packet) *fetch {
	s.catchUp(n, p.object)
	f := n.fetch(s.keyOf(p))
	if f == nil || !f.chunks.Remove(p.chunk) {
		return nil // its entry has expired, or a retry was answered first
	}
	size := s.objects[p.object].chunkSize(p.chunk)
	if n.timesChunks {
		s.noteAnswered(n, from, p, size, f.sent[p.chunk])
	}
	if n.Cacher != nil {
		s.keep(n, p, size)
	}
	upstream := p.flow
	if n.Controller != nil && len(f.askers) > 1 {
		s.answerAskers(n, f, p, size, 0) // windows come first, as they may look at the links' queues
	}
	s.answerAskers(n, f, p, size, math.MaxInt32)
	p.flow = upstream
	if s.settle(n, f); f.count == 0 {
		return nil
	}
	return f
}

// answerAskers passes Data to those who wait for it at ports below a limit, first to the one that began to wait last.
func (s *sim) answerAskers(n *node, f *fetch, p *packet, size unit.Bytes, limit port) {
	for i := len(f.askers) - 1; i >= 0; i-- {
		if a := f.askers[i]; a.port < limit && f.release(i, p.chunk) {
			p.flow, p.marks = a.flow, a.marks
			s.answer(n, a.port, p, size)
		}
	}
}

// answer passes Data to a face or to a local request.
func (s *sim) answer(n *node, to port, p *packet, size unit.Bytes) {
	if to >= 0 {
		s.send(n.links[to], p, size)
	} else {
		s.receive(s.requests.at(to), p, size)
	}
}

// answerBurst is answer for the Interests of a burst, each at the time that it arrives.
func (s *sim) answerBurst(n *node, to port, p *packet, span int32) {
	if to >= 0 && span == 1 {
		s.send(n.links[to], p, s.sizeOf(p))
		return
	}
	if to >= 0 {
		s.sendBurst(n.links[to], p, span)
		return
	}
	r := s.requests.at(to)
	if r.window == nil && len(r.askedAt) == 0 {
		s.credit(r, span, 0) // asked for this very instant
		return
	}
	for i := range span {
		if s.follow(p, i); s.paced {
			s.takeHome(r, p, s.sizeOf(p), s.now, s.now)
		} else {
			s.receive(r, p, s.sizeOf(p))
		}
	}
}

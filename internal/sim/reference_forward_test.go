package sim_test

import (
	"cmp"
	"container/heap"
	"slices"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// fetchName is an object's number or, without aggregation, that of a request for it.
type fetchName int

// refFetch is the pending entries under one name, and the path that they follow.
type refFetch struct {
	pending map[int]*refEntry
	face    policy.Face
	routed  bool // face was chosen under the present routes
	ending  bool // the last chunk has been forwarded since the first
}

type refEntry struct {
	sent  unit.Seconds
	face  policy.Face
	twice bool      // a second Interest is out
	waits []refWait // in the order that they began
}

// refWait is an Interest that waits behind a face.
type refWait struct {
	from policy.Face
	refPacket
}

func (n *refNode) fetchName(p refPacket) fetchName {
	var leg fetchName
	if p.via != nil {
		leg = fetchName(p.via.id+1) << 32
	}
	if n.s.cfg.Aggregation {
		return leg + fetchName(p.request.object)
	}
	return leg + fetchName(p.request.number)
}

func (n *refNode) entry(p refPacket) *refEntry {
	if f := n.fetches[n.fetchName(p)]; f != nil {
		return f.pending[p.chunk]
	}
	return nil
}

func (n *refNode) neighbor(f policy.Face) *refNode { return n.s.nodes[n.links[f].To] }

func (n *refNode) onInterest(from policy.Face, p refPacket) {
	s, r, k := n.s, p.request, p.request.object
	route, tier := n.Route(n.Origin(k)), n.serving(k, p.chunk)
	data := refPacket{data: true, counted: p.counted, request: r, chunk: p.chunk, size: s.chunkSize(k, p.chunk), server: n, tag: p.tag, via: p.via, born: s.now}
	if route.Hops == 0 {
		n.answer(from, data, p.tag)
		return
	}
	var bypass policy.Bypass
	if n.Gate != nil {
		bypass = n.Gate.Bypass(n.show(p, from, from == policy.Local))
	}
	if n.stale(k, p.chunk) && !bypass.Lookup {
		if tier = nil; !p.retry {
			s.count(n, r, func(t *sim.Traffic) { t.Stale++ })
		}
	}
	if bypass.Lookup {
		tier = nil
	} else if p.chunk == 0 && !p.retry {
		tell(n, n.Requests, policy.RequestObserver.OnRequest, policy.Request{At: s.now, Object: k, From: from, Hit: tier != nil})
	}
	if tier != nil {
		n.read(tier, from, data)
		return
	}
	w := refWait{from, p}
	if w.unoffered = bypass.Offer; p.via == n {
		p.via, p.hops = nil, 0
	} else if p.via != nil {
		route = &policy.Route{Next: n.towards(p.via).Next}
		route.Next = route.Next[:min(1, len(route.Next))]
	}
	if len(route.Next) == 0 || p.hops >= len(s.nodes) {
		n.drop(w)
		return
	}
	pending := n.entry(p) != nil
	circular := pending && s.reroutes > 0 && from != policy.Local && w.via != n && n.waitsFor(n.neighbor(from), p, map[*refNode]bool{})
	if w.joined = pending && s.cfg.Aggregation && !p.retry && !circular; !w.joined {
		s.count(n, r, func(t *sim.Traffic) {
			if t.Forwarded++; p.retry {
				t.Retried++
			}
		})
		n.forward(p, route, from == policy.Local).twice = pending && !circular
	}
	e := n.entry(p)
	if i := slices.IndexFunc(e.waits, func(old refWait) bool { return old.from == from && old.via == w.via }); i >= 0 && from != policy.Local {
		e.waits = slices.Delete(e.waits, i, i+1)
		if below := n.neighbor(from).entry(w.refPacket); below != nil {
			below.twice = false
		}
	}
	e.waits = append(e.waits, w)
}

// waitsFor reports whether the node waits for a chunk from another, directly or by way of others.
func (n *refNode) waitsFor(above *refNode, p refPacket, seen map[*refNode]bool) bool {
	if seen[above] || above.entry(p) == nil {
		return false
	}
	seen[above] = true
	return slices.ContainsFunc(above.entry(p).waits, func(w refWait) bool {
		return w.from != policy.Local && w.via == p.via && (above.neighbor(w.from) == n || n.waitsFor(above.neighbor(w.from), p, seen))
	})
}

func (n *refNode) forward(p refPacket, route *policy.Route, local bool) *refEntry {
	s, k, name := n.s, p.request.object, n.fetchName(p)
	if n.fetches[name] == nil {
		n.fetches[name] = &refFetch{pending: map[int]*refEntry{}}
	}
	f := n.fetches[name]
	if !f.routed || len(f.pending) == 0 && p.chunk == 0 || n.PerChunk || p.retry {
		if f.face, f.routed = route.Next[0].Face, true; len(route.Next) > 1 {
			n.wake()
			f.face = n.Forwarder.NextHop(k, route)
		}
	}
	f.ending = p.chunk == p.request.chunks-1 || f.ending && p.chunk != 0
	if n.Tagger != nil {
		p.tag = n.Tagger.TagInterest(n.show(p, f.face, local))
	}
	if f.pending[p.chunk] != nil {
		n.noteSettled(p)
	} else {
		f.pending[p.chunk] = &refEntry{}
	}
	e := f.pending[p.chunk]
	e.sent, e.face = s.now, f.face
	tell(n, n.Forwards, policy.ForwardObserver.OnForward, policy.Interest{At: s.now, Object: k, Face: e.face, Size: s.chunkSize(k, p.chunk)})
	if due := s.now + s.cfg.Loss.Lifetime; s.cfg.Loss.Timers {
		heap.Push(&s.events, event{due, rankExpiry, [3]int{int(name), int(n.id), p.chunk}, func() {
			if e := n.entry(p); e != nil && e.sent+s.cfg.Loss.Lifetime == due {
				n.giveUp(p)
			}
		}})
	}
	n.links[e.face].send(p)
	return e
}

func (n *refNode) noteSettled(p refPacket) {
	k := p.request.object
	tell(n, n.Interests, policy.InterestObserver.OnSettle, policy.Interest{At: n.s.now, Object: k, Face: n.entry(p).face, Size: n.s.chunkSize(k, p.chunk)})
}

func (n *refNode) onData(from policy.Face, p refPacket) {
	e, f := n.entry(p), n.fetches[n.fetchName(p)]
	if e == nil {
		return
	}
	n.noteSettled(p)
	tell(n, n.Data, policy.DataObserver.OnData, policy.Data{
		At: n.s.now, Object: p.request.object, From: from, Size: p.size, RTT: n.s.now - e.sent, Queued: unit.Seconds(p.queued), Tag: p.tag,
	})
	n.keep(p, slices.ContainsFunc(e.waits, func(w refWait) bool { return !w.unoffered }))
	slices.SortStableFunc(e.waits, func(a, b refWait) int {
		if a.from == policy.Local || a.from != b.from {
			return cmp.Compare(uint32(a.from), uint32(b.from)) // local requests last
		}
		return cmp.Compare(n.fetchName(a.refPacket)>>32, n.fetchName(b.refPacket)>>32)
	})
	for _, w := range slices.Backward(e.waits) {
		data := p
		data.request, data.via, data.counted, data.passedCache = w.request, w.via, w.counted, p.passedCache || len(n.tiers) > 0
		if w.joined {
			data.joined, data.server, data.reach = true, n, 0
		}
		n.answer(w.from, data, w.tag)
	}
	if delete(f.pending, p.chunk); len(f.pending) == 0 && f.ending {
		delete(n.fetches, n.fetchName(p))
	}
}

func (n *refNode) show(p refPacket, f policy.Face, made bool) policy.Packet {
	n.wake()
	return policy.Packet{At: n.s.now, Object: p.request.object, Chunk: p.chunk, Face: f, Tag: p.tag, Made: made, Detour: !p.data && p.via != nil && p.via != n}
}

func (n *refNode) answer(to policy.Face, p refPacket, asked policy.Tag) {
	if n.Tagger != nil {
		p.tag = n.Tagger.TagData(n.show(p, to, p.hops == 0), asked)
	}
	if to == policy.Local {
		p.request.receive(p)
	} else {
		n.links[to].send(p)
	}
}

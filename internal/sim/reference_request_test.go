package sim_test

import (
	"container/heap"
	"slices"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/policy"
)

// refRequest is the reference's policy.Transfer.
type refRequest struct {
	node    *refNode
	object  policy.Object
	class   int32
	arrival unit.Seconds
	period  *sim.Sample
	window  policy.Window
	via     *refNode

	counted, refused, cutOff, over bool
	number, chunks, released, hits int
	asked                          [][]unit.Seconds // when, by chunk and try
	received                       map[int]bool
}

func (r *refRequest) Object() policy.Object { return r.object }
func (r *refRequest) Unsent() int           { return r.chunks - r.released }
func (r *refRequest) InFlight() int         { return r.released - len(r.received) }
func (r *refRequest) Refuse()               { r.refused = true; r.queue() }

func (r *refRequest) Send(chunks int) {
	if chunks > 0 && r.Unsent() > 0 {
		r.released += min(chunks, r.Unsent())
		r.queue()
	}
}

func (r *refRequest) queue() {
	if s := r.node.s; !slices.Contains(s.ready, r) {
		s.ready = append(s.ready, r)
	}
}

func (s *reference) obeyControllers() {
	for len(s.ready) > 0 {
		r := s.ready[0]
		if s.ready = s.ready[1:]; r.refused && !r.over {
			r.finish(false)
		}
		r.askReleased()
	}
}

func (s *reference) number(id workload.ObjectID) policy.Object {
	if !slices.Contains(s.objects, id) {
		s.objects = append(s.objects, id)
	}
	return policy.Object(slices.Index(s.objects, id))
}

func (s *reference) arrive(wish workload.Request) {
	r := &refRequest{
		node: s.nodes[wish.Node], object: s.number(wish.Object), class: wish.Class,
		arrival: s.now, counted: s.now >= s.cfg.Warmup, received: map[int]bool{},
		period: &s.result.Timeline[min(sim.Samples-1, int(s.now/s.demand.end*sim.Samples))],
	}
	for s.chunkSize(r.object, r.chunks) > 0 {
		r.chunks++
	}
	s.made++
	r.number, s.requests = s.made, append(s.requests, r)
	s.count(r.node, r, func(t *sim.Traffic) { t.Requests++ })
	r.period.Requests++
	r.admit(0)
	if r.node.Controller == nil {
		r.Send(r.chunks)
		return
	}
	r.node.wake()
	r.window = r.node.Controller.Open(s.now, r)
}

func (r *refRequest) admit(times int) {
	if s := r.node.s; r.counted && s.now <= s.demand.end {
		s.admitted[[2]int32{int32(r.node.id), int32(r.object)}] += times
	}
}

func (r *refRequest) askReleased() {
	n, s := r.node, r.node.s
	for !r.over && len(r.asked) < r.released {
		chunk := len(r.asked)
		if r.asked = append(r.asked, nil); chunk == 0 {
			r.admit(1)
		}
		if s.cfg.VirtualOnly {
			if n.Route(n.Origin(r.object)).Hops != 0 && !n.down {
				tell(n, n.Requests, policy.RequestObserver.OnRequest, policy.Request{At: s.now, Object: r.object, From: policy.Local})
			}
			r.finish(true)
			return
		}
		s.count(n, r, func(t *sim.Traffic) { t.Chunks++; t.Bytes += s.chunkSize(r.object, chunk) })
		r.ask(chunk)
	}
}

func (r *refRequest) ask(chunk int) {
	s := r.node.s
	p := refPacket{request: r, chunk: chunk, size: s.object(r.object).Interest, counted: r.counted, retry: len(r.asked[chunk]) > 0}
	r.asked[chunk] = append(r.asked[chunk], s.now)
	if n := r.node; n.Detourer != nil && (chunk == 0 || p.retry) {
		if r.via = nil; !n.down && n.Route(n.Origin(r.object)).Hops != 0 {
			n.wake()
			if via := s.nodes[n.Detourer.Via(r.object)]; n.towards(via).Hops > 0 {
				r.via = via
			}
		}
	}
	if p.via = r.via; s.cfg.Loss.Timers {
		r.watch(chunk)
	}
	if r.node.down {
		r.node.drop(refWait{policy.Local, p})
	} else {
		r.node.onInterest(policy.Local, p)
	}
}

func (r *refRequest) watch(chunk int) {
	s, tries := r.node.s, r.asked[chunk]
	heap.Push(&s.events, event{max(s.now, tries[len(tries)-1]+s.cfg.Loss.Lifetime), rankRetry, [3]int{r.number, 0, chunk}, func() { r.timeout(chunk) }})
}

func (r *refRequest) timeout(chunk int) {
	s := r.node.s
	if r.over || r.received[chunk] {
		return
	}
	if len(r.asked[chunk]) > s.cfg.Loss.Retries {
		r.finish(false)
		return
	}
	if r.counted {
		s.result.Retries++
	} else {
		s.result.EarlyRetries++
	}
	if r.window != nil {
		r.node.wake()
		r.window.OnTimeout(s.now)
	}
	r.ask(chunk)
}

func (r *refRequest) receive(p refPacket) {
	s, tries := r.node.s, r.asked[p.chunk]
	if r.over || r.received[p.chunk] {
		return
	}
	r.received[p.chunk] = true
	s.count(r.node, r, func(t *sim.Traffic) { t.Received++; t.Delay += s.now - r.asked[0][0]; t.Hops += int64(p.reach) })
	switch {
	case p.joined:
		s.count(p.server, r, func(t *sim.Traffic) { t.Aggregated++ })
	case p.tier == nil:
		s.count(p.server, r, func(t *sim.Traffic) { t.SourceHits++ })
	default:
		s.count(p.server, r, func(t *sim.Traffic) { t.CacheHits++; t.HitBytes += p.size })
		if r.hits++; r.counted {
			p.tier.Hits++
		}
	}
	if r.window != nil {
		r.node.wake()
		r.window.OnChunk(policy.Data{
			At: s.now, Object: r.object, From: policy.Local, Size: p.size, RTT: s.now - tries[len(tries)-1], Queued: unit.Seconds(p.queued), Tag: p.tag,
		})
	}
	if len(r.received) == r.chunks {
		r.finish(true)
	}
}

func (r *refRequest) finish(completed bool) {
	s := r.node.s
	r.over, s.requests = true, slices.DeleteFunc(s.requests, func(other *refRequest) bool { return other == r })
	took := s.now - r.arrival
	if r.hits == r.chunks {
		s.count(r.node, r, func(t *sim.Traffic) { t.RequestHits++ })
	}
	if r.cutOff {
		s.count(r.node, r, func(t *sim.Traffic) { t.CutOff++; t.CutOffTime += took })
	}
	if completed {
		s.count(r.node, r, func(t *sim.Traffic) { t.Completed++; t.CompletionTime += took })
		r.period.Completed, r.period.CompletionTime = r.period.Completed+1, r.period.CompletionTime+took
		if r.counted {
			s.completions[r.class] = append(s.completions[r.class], took)
		}
	} else {
		s.count(r.node, r, func(t *sim.Traffic) { t.Failed++; t.FailureTime += took })
	}
	if r.window != nil {
		r.node.wake()
		r.window.OnClose()
	}
}

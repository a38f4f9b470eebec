package queues

import (
	"math"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/policy"
)

var queueDelay = policy.Forwarding{
	Name: "queue-delay", Doc: "deals chunks out to the faces, inversely to the object's queueing delay on each",
	New: func(n policy.Node) (policy.Forwarder, error) {
		return &roundRobin{node: n}, nil
	},
}

// roundRobin is Algorithm 2.
type roundRobin struct {
	node   policy.Node
	rounds container.Table[policy.Object, round]
	delays []policy.Seconds // by next hop, for the choice at hand
}

// round is an object's standing on its next hops.
type round struct {
	start int
	paths container.Few[policy.Face, path]
}

type path struct {
	queued policy.Seconds // of its latest Data
	credit float64        // in units of C_th
}

func (*roundRobin) PerChunk() bool { return true }

func (r *roundRobin) OnData(d policy.Data) {
	if len(r.node.Route(r.node.Origin(d.Object)).Next) > 1 {
		r.rounds.At(d.Object).paths.At(d.From).queued = d.Queued
	}
}

// NextHop adds a chunk's sending time to each delay, which may be 0. C_th is what the quickest face earns in a round.
func (r *roundRobin) NextHop(k policy.Object, route *policy.Route) policy.Face {
	round, links, chunk := r.rounds.At(k), r.node.Links(), r.node.Chunk(k)
	least := policy.Seconds(math.Inf(1))
	r.delays = r.delays[:0]
	for _, hop := range route.Next {
		delay := round.paths.At(hop.Face).queued + links[hop.Face].Capacity.Time(chunk)
		least, r.delays = min(least, delay), append(r.delays, delay)
	}
	for i := round.start; ; i++ {
		if i >= len(route.Next) {
			i = 0
		}
		f := route.Next[i].Face
		p := round.paths.At(f)
		if p.credit += float64(least / r.delays[i]); p.credit >= 1 {
			p.credit--
			round.start = i + 1
			return f
		}
	}
}

func (r *roundRobin) Expect(k policy.Object, step container.Step) { r.rounds.Expect(k, step) }

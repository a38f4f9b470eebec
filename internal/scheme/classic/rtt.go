package classic

import (
	"cmp"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/policy"
)

// rttWeighted is the forwarding of LFUM-RTT in section V of the MinDelay paper, and RTT in Cache the Queues.
var rttWeighted = policy.Forwarding{
	Name: "rtt", Doc: "a draw, inversely to the object's mean round-trip time on each face",
	Params: []policy.Parameter{PerChunk, rttWeight},
	New: func(n policy.Node) (policy.Forwarder, error) {
		return &roundTrips{node: n, weight: rttWeight.Of(n)}, nil
	},
}

var rttWeight = policy.Param[float64]{
	Name: "rtt_weight", Default: "0.125", Parse: policy.Number(1e-6, 1),
	Doc: "the weight of a new sample in the moving average of round-trip times",
}

type roundTrips struct {
	node   policy.Node
	weight float64
	means  container.Table[policy.Object, container.Few[policy.Face, float64]] // 0 until there is a sample
}

func (r *roundTrips) PerChunk() bool { return PerChunk.Of(r.node) }

// NextHop takes a face that has no sample to be as good as the best that has, so that it gets tried.
func (r *roundTrips) NextHop(k policy.Object, route *policy.Route) policy.Face {
	const unknown = 1e30
	means, best := r.means.At(k), unknown
	for _, hop := range route.Next {
		best = min(best, cmp.Or(*means.At(hop.Face), unknown))
	}
	return inverselyTo(route, r.node.Rand(), func(f policy.Face) float64 { return cmp.Or(*means.At(f), best) })
}

func (r *roundTrips) OnData(d policy.Data) {
	const shortest = 1e-12
	mean, sample := r.means.At(d.Object).At(d.From), max(float64(d.RTT), shortest)
	if *mean == 0 {
		*mean = sample
	}
	*mean += r.weight * (sample - *mean)
}

func (r *roundTrips) Expect(k policy.Object, step container.Step) { r.means.Expect(k, step) }

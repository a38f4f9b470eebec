package testbed

import (
	"context"
	"slices"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/policy"
)

// probe measures how many packets this machine carries in a second. It times a burst through one forwarder,
// from a producer to a consumer, and takes the median of a few tries.
func probe(ctx context.Context) (float64, error) {
	const tries, chunks = 5, 400
	cfg := &sim.Config{Graph: &topology.Graph{Nodes: []topology.Node{{Name: "probe"}}}, Caches: []sim.Cache{{}}, Slot: 0.001, Loss: sim.DefaultLoss()}
	s := &script{named: map[string]*object{}, routes: [][]policy.Route{{{}}}, catalogs: 1, classes: 1, router: new(topology.Router)}
	s.requests = []arrival{{object: s.addObject(workload.Object{Size: chunks * maxChunk, Chunk: maxChunk}, "probe")}}
	plain := stack.Scheme{
		Forwarding: onlyHop,
		Caching:    policy.Caching{New: func(policy.Node) (policy.Cacher, error) { return nil, nil }},
		Congestion: policy.Congestion{New: func(policy.Node) (policy.Controller, error) { return nil, nil }},
	}
	var rates []float64
	for range tries {
		result, _, err := play(ctx, cfg, s, plain, 0)
		if err != nil {
			return 0, err
		}
		rates = append(rates, s.busiestSecond()/float64(result.CompletionTime))
	}
	slices.Sort(rates)
	return rates[tries/2], nil
}

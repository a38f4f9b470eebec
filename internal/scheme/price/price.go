// Package price is weir's own scheme. It puts a price, in seconds of delay to everyone, on each link and cache
// tier. Interests go where the object is cheapest, and a cache keeps what saves the most.
//
//	market.go      a node's state, and its slot
//	server.go      the price of a link or a tier
//	paths.go       the price of reaching an origin, and forwarding
//	object.go      what a node and its neighbours know of an object
//	copies.go      word of nearer copies
//	detour.go      fetching one from a neighbour off the route
//	flows.go       how much demand a copy here would serve
//	history.go     request counts, with memories of several lengths
//	forecast.go    an object's coming requests, learnt from those counts
//	pool.go        the counts of the whole network
//	cache.go       what a copy saves
//	budget.go      messages, held under 1% of the Data
//	ahead.go       loading state from memory before it is needed
package price

import (
	"github.com/weir-ndn/weir/internal/scheme/ranking"
	"github.com/weir-ndn/weir/policy"
)

// Registry returns the policies and the preset.
func Registry() policy.Registry {
	return policy.Registry{
		Forwarding: []policy.Forwarding{{
			Name: "price", Doc: "the next hop where the object is cheapest, queues included", Params: []policy.Parameter{without},
			New: func(n policy.Node) (policy.Forwarder, error) { return marketOf(n).forwarder(), nil },
		}},
		Caching: []policy.Caching{{
			Name: "price", Doc: "keeps the objects that save the most: expected requests × the price of a miss", Params: []policy.Parameter{without, ranking.Omega},
			New: func(n policy.Node) (policy.Cacher, error) {
				m := marketOf(n)
				m.omega = ranking.Omega.Of(n)
				return m.cache, nil
			},
		}},
		Presets: []policy.Preset{{
			Name: "price", Forwarding: "price", Caching: "price", Doc: "weir's own: prices on links and tiers, and pooled popularity", Family: "Price",
		}},
	}
}

// The parts that can be switched off.
const (
	pooling    = "pooling"
	forgetting = "forgetting"
	copies     = "copies"
	detours    = "detours"
	queues     = "queues"
	loads      = "loads"
)

var without = policy.Param[string]{
	Name: "without", Default: "nothing", Parse: policy.OneOf("nothing", pooling, forgetting, copies, detours, queues, loads),
	Doc: "switches one part off, to see what it contributes",
}

// Package price is weir's own scheme. It puts a price, in seconds of delay to everyone, on each link and cache
// tier. Interests go where the object is cheapest, and a cache keeps what saves the most.
//
//	market.go      a node's state, and its slot
//	server.go      the price of a link or a tier
//	paths.go       the price of reaching an origin or a nearer copy, and forwarding
//	flows.go       how much demand a copy here would serve
//	popularity.go  request counts that forget when demand changes
//	pool.go        those counts, pooled over the network
//	cache.go       what a copy saves
//	budget.go      messages, held under 1% of the Data
package price

import "github.com/weir-ndn/weir/policy"

// Registry returns the policies and the preset.
func Registry() policy.Registry {
	params := []policy.Parameter{without}
	return policy.Registry{
		Forwarding: []policy.Forwarding{{
			Name: "price", Doc: "the next hop where the object is cheapest, queues included", Params: params,
			New: func(n policy.Node) (policy.Forwarder, error) { return marketOf(n), nil },
		}},
		Caching: []policy.Caching{{
			Name: "price", Doc: "keeps the objects that save the most: expected requests × the price of a miss", Params: params,
			New: func(n policy.Node) (policy.Cacher, error) { return marketOf(n).cache, nil },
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
	queues     = "queues"
	loads      = "loads"
)

var without = policy.Param[string]{
	Name: "without", Default: "nothing", Parse: policy.OneOf("nothing", pooling, forgetting, copies, queues, loads),
	Doc: "switches one part off, to see what it contributes",
}

package field

import (
	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/cache"
)

// prob is Prob(p) of Laoutaris, Che and Stavrakakis, "The LCD interconnection of LRU caches and its analysis",
// Performance Evaluation 2006. Icarus calls it RAND_BERNOULLI.
var prob = policy.Caching{
	Name: "prob", Doc: "LRU that admits with a fixed probability",
	Params: []policy.Parameter{probability},
	New: func(n policy.Node) (policy.Cacher, error) {
		p := probability.Of(n)
		return &admitting{cache.LRU(n), func(policy.Offer) bool { return n.Rand().Float64() < p }}, nil
	},
}

var probability = policy.Param[float64]{
	Name: "p", Default: "0.2", Parse: policy.Number(0, 1),
	Doc: "the probability that a cache keeps a copy of passing Data",
}

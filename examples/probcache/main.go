// Command probcache is weir with a ProbCache of its own.
package main

import (
	"math"

	"github.com/weir-ndn/weir"
	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/cache"
)

type probCache struct {
	*cache.Recency
	node policy.Node
	size float32
}

func (c probCache) TagInterest(p policy.Packet) policy.Tag { // Value sums N, and A counts n
	return policy.Tag{Value: p.Tag.Value + c.size, A: p.Tag.A + 1}
}

func (c probCache) TagData(p policy.Packet, asked policy.Tag) policy.Tag { // B counts x − 1
	if p.Made {
		return c.TagInterest(p)
	}
	return policy.Tag{Value: asked.Value + c.size, A: p.Tag.A, B: p.Tag.B + 1}
}

func (c probCache) Offer(o policy.Offer, s policy.Store) {
	n, x := float64(o.Tag.A), float64(o.Tag.B+1)
	if o.From != policy.Network || c.node.Rand().Float64() < float64(o.Tag.Value/(10*c.size))*math.Pow(x/n, n) {
		c.Recency.Offer(o, s)
	}
}

var mine = policy.Caching{Name: "mine", New: func(n policy.Node) (policy.Cacher, error) {
	return probCache{cache.LRU(n), n, float32(n.Tiers()[0].Size.Amount)}, nil
}}

func main() { weir.Main(policy.Registry{Caching: []policy.Caching{mine}}) }

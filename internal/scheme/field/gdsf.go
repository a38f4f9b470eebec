package field

import (
	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/cache"
)

// gdsf is from Cherkasova, "Improving WWW proxies performance with Greedy-Dual-Size-Frequency caching policy",
// HP Labs 1998, with a cost of 1, which aims at the hit ratio. As in libCacheSim, every newcomer is admitted.
var gdsf = policy.Caching{
	Name: "gdsf", Doc: "evicts the fewest requests per byte, and ages what is not requested",
	New: func(n policy.Node) (policy.Cacher, error) {
		return cache.PerTier(n, func(t *cache.Tier) cache.Replacement { return &greedyDual{tier: t} }), nil
	},
}

type greedyDual struct {
	tier *cache.Tier
	// clock is the priority of the latest victim.
	clock      float64
	priorities cache.Heap
	requests   cache.Table[float64]
}

// use sets the priority to clock + frequency/size, with sizes as shares of the tier. Of equals, the last used goes last.
func (g *greedyDual) use(k policy.Object) {
	requests := g.requests.At(k)
	*requests++
	g.priorities.Remove(k)
	g.priorities.Set(k, g.clock+*requests*(float64(g.tier.Size())/float64(g.tier.Footprint(k))))
}

func (g *greedyDual) OnRequest(r policy.Request) {
	if r.Hit {
		g.use(r.Object)
	}
}

func (g *greedyDual) Offer(o policy.Offer, need int64) {
	for g.tier.Free() < need {
		var victim policy.Object
		victim, g.clock = g.priorities.Min()
		g.priorities.Remove(victim)
		g.requests.Delete(victim)
		g.tier.Evict(victim)
	}
	g.use(o.Object)
	g.tier.Put()
}

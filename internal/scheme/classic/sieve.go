package classic

import (
	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/cache"
)

// sieve is Algorithm 1 of Zhang, Yang, Yue, Vigfusson and Rashmi, "SIEVE is simpler than LRU", NSDI 2024.
var sieve = policy.Caching{
	Name: "sieve", Doc: "a hand moves from old to new, and evicts the first object not requested since it last passed",
	New: func(n policy.Node) (policy.Cacher, error) {
		return perShare(n, func(t *cache.Tier) cache.Replacement { return &sieving{tier: t} })
	},
}

// sieving keeps the paper's queue as two, split at the hand. Each has its oldest object in front.
type sieving struct {
	tier          *cache.Tier
	behind, ahead container.Ring[policy.Object]
	visited       container.Index[policy.Object]
}

func (v *sieving) OnRequest(r policy.Request) {
	if r.Hit {
		v.visited.Add(r.Object)
	}
}

func (v *sieving) Offer(o policy.Offer, need int64) {
	for v.tier.Free() < need {
		if k := v.ahead.Pop(); v.visited.Delete(k) >= 0 {
			v.behind.Push(k)
		} else {
			v.tier.Evict(k)
		}
		if v.ahead.Len() == 0 { // past the newest, the hand starts again at the oldest
			v.ahead, v.behind = v.behind, v.ahead
		}
	}
	v.ahead.Push(o.Object)
	v.tier.Put()
}

package field

import (
	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/cache"
)

// slru is from Karedla, Love and Wherry, "Caching strategies to improve disk system performance", IEEE Computer 1994.
var slru = policy.Caching{
	Name: "slru", Doc: "LRU in two segments: a hit moves an object to the protected one",
	Params: []policy.Parameter{protectedShare},
	New: func(n policy.Node) (policy.Cacher, error) {
		return cache.PerTier(n, func(t *cache.Tier) cache.Replacement {
			return &segments{tier: t, protects: protectedShare.Of(n) * float64(t.Size())}
		}), nil
	},
}

var protectedShare = policy.Param[float64]{
	Name: "protected", Default: "0.5", Parse: policy.Number(0, 1),
	Doc: "the share of the cache for objects that have had a hit",
}

// segments lends probation whatever room the protected segment does not use.
type segments struct {
	tier                 *cache.Tier
	protects             float64
	probation, protected cache.List
}

func (s *segments) OnRequest(r policy.Request) {
	if !r.Hit {
		return
	}
	size := s.tier.Footprint(r.Object)
	if float64(size) > s.protects {
		s.probation.Push(r.Object, size) // it would empty the segment, and still not fit
		return
	}
	s.probation.Remove(r.Object)
	s.protected.Push(r.Object, size)
	for float64(s.protected.Size()) > s.protects {
		s.probation.Push(s.protected.Pop())
	}
}

func (s *segments) Offer(o policy.Offer, need int64) {
	s.free(need)
	s.probation.Push(o.Object, need)
	s.tier.Put()
}

// free evicts until the tier has so much room.
func (s *segments) free(room int64) {
	for s.tier.Free() < room {
		from := &s.probation
		if from.Len() == 0 {
			from = &s.protected
		}
		victim, _ := from.Pop()
		s.tier.Evict(victim)
	}
}

package classic

import (
	"errors"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/cache"
)

// age is reconstructed from section VII-A of the VIP paper, which takes it from Ming, Xu and Wang (2012).
// An object may stay for base_age × relative popularity × hops to its source. A newcomer replaces the object whose
// age ran out longest ago, and is turned away if no age has run out.
var age = policy.Caching{
	Name: "age", Doc: "keeps an object for a time that grows with its popularity and distance",
	Params: []policy.Parameter{baseAge}, UsesOracle: true,
	New: func(n policy.Node) (policy.Cacher, error) {
		oracle, ok := n.Oracle()
		if !ok || !oracle.KnowsPopularity() {
			return nil, errors.New("needs to know each object's popularity, which only simulated Zipf demand gives, and a trace does not")
		}
		return perShare(n, func(t *cache.Tier) cache.Replacement {
			return &ageing{node: n, oracle: oracle, tier: t, base: baseAge.Of(n)}
		})
	},
}

var baseAge = policy.Param[policy.Seconds]{
	Name: "base_age", Default: "auto", Parse: policy.Or("auto", policy.Seconds(inRequests), policy.Duration),
	Doc: "the age of an object of average popularity, one hop from its source; auto suits it to the cache and the demand",
}

// No time suits all demand: if every age has run out the cache is FIFO, and if none has it never changes. So by default
// ages run in requests, and the base is so many for each object that the cache has room for.
const inRequests, requestsAPlace = 0, 4

type ageing struct {
	node     policy.Node
	oracle   policy.Oracle
	tier     *cache.Tier
	base     policy.Seconds
	requests float64
	expiry   container.Heap[policy.Object]
}

func (a *ageing) OnRequest(r policy.Request) {
	if r.Hit {
		a.requests++
	}
}

func (a *ageing) Offer(o policy.Offer, need int64) {
	a.requests++
	now, base := float64(o.At), float64(a.base)
	if a.base == inRequests {
		size := a.tier.Size()
		places := float64(a.expiry.Len()+1) * float64(size) / float64(size-a.tier.Free()+need)
		now, base = a.requests, requestsAPlace*places
	}
	if !a.hasExpired(need-a.tier.Free(), now) {
		return
	}
	for a.tier.Free() < need {
		victim, _ := a.expiry.Min()
		a.expiry.Remove(victim)
		a.tier.Evict(victim)
	}
	hops := max(1, a.node.Route(a.node.Origin(o.Object)).Hops)
	a.expiry.Set(o.Object, now+base*a.oracle.Popularity(o.Object)*float64(hops))
	a.tier.Put()
}

// hasExpired reports whether the objects whose age has run out can make up a shortfall.
func (a *ageing) hasExpired(shortfall int64, now float64) bool {
	if shortfall <= 0 {
		return true
	}
	k, expiry := a.expiry.Min()
	if expiry > now {
		return false
	}
	rank, _ := a.expiry.Remove(k)
	defer a.expiry.Restore(k, rank)
	return a.hasExpired(shortfall-a.tier.Footprint(k), now)
}

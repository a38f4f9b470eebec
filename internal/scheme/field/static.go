package field

import (
	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/cache"
)

// bestStatic is the greedy placement of Mahdian, Moharrer, Ioannidis and Yeh, "Kelly cache networks", INFOCOM 2019,
// reconstructed. A cache takes each of its objects when it first passes, and never evicts.
var bestStatic = policy.Caching{
	Name: "best-static", Doc: "holds a fixed set, chosen to lower the whole network's delay", UsesOracle: true, OnRoute: true,
	Params: []policy.Parameter{passes},
	New: func(n policy.Node) (policy.Cacher, error) {
		f, err := foresee(n)
		return &planned{foresight: f}, err
	},
}

var passes = policy.Param[int64]{
	Name: "passes", Default: "2", Parse: policy.Count(0, 100),
	Doc: "how often each cache then chooses anew, given what the others hold; 0 is the plain greedy placement",
}

type planned struct {
	foresight
	tiers *cache.Table[int]
}

func (p *planned) Offer(o policy.Offer, s policy.Store) {
	if p.tiers == nil {
		p.tiers = &policy.Derive(p.atlas, "best-static", p.plan)[p.self]
	}
	if tier := p.tiers.Find(o.Object); tier != nil {
		s.Put(*tier)
	}
}

// plan gives, by node, the tier of each object that it is to hold.
func (p *planned) plan() []cache.Table[int] {
	k := newKelly(p.foresight)
	k.fill(k.stops...)
	for range passes.Of(p.node) {
		for _, stops := range k.stops {
			for _, s := range stops {
				k.vacate(s)
			}
			k.fill(stops)
		}
	}
	plan := make([]cache.Table[int], len(k.stops))
	for node, stops := range k.stops {
		for _, s := range stops {
			if s.tier != uncached {
				*plan[node].At(s.object) = s.tier
			}
		}
	}
	return plan
}

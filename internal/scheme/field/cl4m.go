package field

import (
	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/cache"
)

// cl4m is Betw of Chai, He, Psaras and Pavlou, "Cache 'less for more' in information-centric networks", IFIP
// Networking 2012. Of the caches below the answer, the most central keeps the one copy. Ties go to the one nearer the user.
var cl4m = policy.Caching{
	Name: "cl4m", Doc: "LRU that admits only at the cache of highest betweenness below the answer",
	Everywhere: true,
	New: func(n policy.Node) (policy.Cacher, error) {
		m, self, err := policy.MapOf(n)
		if err != nil {
			return nil, err
		}
		ranks := policy.Derive(m, "cl4m", func() []int { return ranked(betweenness(m)) })
		chosen := func(o policy.Offer) bool { return o.Tag.A == mostCentral }
		return &central{admitting{cache.LRU(n), chosen}, n, float32(ranks[self])}, nil
	},
}

// central tags a packet with the highest rank of a cache that it has passed.
type central struct {
	admitting
	node policy.Node
	rank float32
}

// mostCentral marks an Interest whose sender outranks all the caches before it, and Data that the next node is to keep.
const mostCentral = 1

func (*central) Steady() {}

func (c *central) outranks(p *policy.Packet) bool {
	return p.Chunk == 0 && c.rank > p.Tag.Value && places(c.node, p.Object) > 0
}

func (c *central) TagInterest(p policy.Packet) policy.Tag {
	if c.outranks(&p) {
		return policy.Tag{Value: c.rank, A: mostCentral}
	}
	return policy.Tag{Value: p.Tag.Value}
}

func (c *central) TagData(p policy.Packet, asked policy.Tag) policy.Tag {
	tag := policy.Tag{Value: p.Tag.Value}
	if p.Made {
		tag.Value = 0
	} else if c.outranks(&p) {
		tag.Value = c.rank
	}
	if asked.Value >= tag.Value {
		tag.A = asked.A
	}
	return tag
}

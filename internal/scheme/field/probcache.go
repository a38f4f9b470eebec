package field

import (
	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/cache"
)

// probCache is from Psaras, Chai and Pavlou, "Probabilistic in-network caching for information-centric networks",
// ICN 2012, with the exponent of their article in IEEE TPDS 2014, as Icarus has it. A cache admits with probability
//
//	N / (t_tw · its size) · (x/n)ⁿ
//
// The path has n caches, the one that answered too. The Data has reached x of them since. N sums their sizes from the
// node before this one down to the user. Sizes are in objects like this one, so that units may differ along a path.
var probCache = policy.Caching{
	Name: "probcache", Doc: "LRU that admits more likely near the user, and where the path has more room",
	Params: []policy.Parameter{timeWindow}, Everywhere: true,
	New: func(n policy.Node) (policy.Cacher, error) {
		t := timeWindow.Of(n)
		return &pathOdds{node: n, admitting: admitting{cache.LRU(n), func(o policy.Offer) bool {
			return n.Rand().Float64()*t*float64(places(n, o.Object)) < float64(o.Tag.Value)
		}}}, nil
	},
}

var timeWindow = policy.Param[float64]{
	Name: "t_tw", Default: "10", Parse: policy.Number(1e-6, 1e6),
	Doc: "the target time window, which divides every probability",
}

type pathOdds struct {
	admitting
	node policy.Node
}

func (*pathOdds) Steady() {}

// TagInterest sums the sizes of the caches so far, and counts them. Only an object's first chunk needs tags.
func (c *pathOdds) TagInterest(p policy.Packet) policy.Tag {
	if p.Chunk > 0 {
		return policy.Tag{}
	}
	if size := places(c.node, p.Object); size > 0 {
		p.Tag.Value += size
		p.Tag.A++
	}
	return p.Tag
}

// TagData gives the next node its N·(x/n)ⁿ. The rest of the path is the one that this Interest came by, which matters
// where Data branches. The tag counts the caches so far, with the one that answered and without it.
func (c *pathOdds) TagData(p policy.Packet, asked policy.Tag) policy.Tag {
	if p.Chunk > 0 {
		return policy.Tag{}
	}
	above, passed := p.Tag.A, p.Tag.B
	size := places(c.node, p.Object)
	if p.Made {
		above, passed = uint16(min(size, 1)), 0
	} else if size > 0 {
		above, passed = above+1, passed+1
	}
	x, n := int(passed)+1, int(above)+int(asked.A)
	weight, share := asked.Value+size, min(1, float32(x)/float32(max(n, 1)))
	for range n {
		weight *= share
	}
	return policy.Tag{Value: weight, A: above, B: passed}
}

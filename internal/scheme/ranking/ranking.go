// Package ranking is the cache that keeps the objects of highest score. LFU, VIP, MinDelay and others differ only
// in the score.
//
// Its rule is equation (19) of Mutlu and Yeh, "Cost-aware joint caching and forwarding in networks with
// heterogeneous cache resources", IEEE ICC 2024. With one tier and no costs that comes to section V-B of the VIP
// paper: fill free room, and replace the lowest score with a strictly higher one.
package ranking

import (
	"math"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/policy"
)

// Omega is ω of equations (2) and (19).
var Omega = policy.Param[float64]{
	Name: "omega", Default: "0", Parse: policy.Number(0, 1e12),
	Doc: "how much a tier's admission and eviction costs weigh against performance",
}

// Cache is a policy.Cacher that ranks by score. Where sizes differ, it ranks by score per byte.
type Cache struct {
	// Omega weighs the tiers' costs.
	Omega float64
	// WinsTies lets a newcomer replace an object of equal score. A victim of another tier never does, or equals
	// would chase each other round the tiers without end.
	WinsTies bool
	// SparesDevices keeps objects of score 0 out of the free room of a tier that takes time to write.
	SparesDevices bool
	// Rising spares the owner from reporting that a score has risen. The cache finds out when it matters.
	Rising bool
	// Scorer, if set, is told of the objects that are about to be scored.
	Scorer stack.Expecter

	node    policy.Node
	scout   stack.Scout
	score   func(policy.Object) float64
	prices  Prices // in place of score, if not nil
	tiers   []container.Heap[policy.Object]
	stale   bool
	victims []victim
}

type victim struct {
	object policy.Object
	rank   container.Ranked
}

// New returns a cache that ranks by score. The owner must report each change of a score.
func New(n policy.Node, score func(policy.Object) float64) *Cache {
	return &Cache{node: n, scout: stack.NewScout(n), score: score, tiers: make([]container.Heap[policy.Object], len(n.Tiers()))}
}

// Prices values objects and tiers in one currency, which takes the place of the read rates and costs of (19).
type Prices interface {
	// Saving is the score of k in a tier.
	Saving(k policy.Object, tier int) float64
	// Toll is the cost of admitting k to a tier, with its evictions.
	Toll(k policy.Object, tier, evictions int) float64
}

// NewPriced returns a cache that ranks by saving.
func NewPriced(n policy.Node, p Prices) *Cache {
	c := New(n, nil)
	c.prices = p
	return c
}

// Changed reports that the score of k may have changed.
func (c *Cache) Changed(k policy.Object) {
	if j, held := c.node.Holds(k); held && !c.stale {
		c.tiers[j].Update(k, c.density(k, j))
	}
}

// Used is Changed, and also makes k the last to go among objects of its score.
func (c *Cache) Used(k policy.Object) {
	if j, held := c.node.Holds(k); held {
		c.tiers[j].Remove(k)
		c.tiers[j].Set(k, c.density(k, j))
	}
}

// Len is the number of objects held.
func (c *Cache) Len() (objects int) {
	for j := range c.tiers {
		objects += c.tiers[j].Len()
	}
	return objects
}

// AllChanged reports that any score may have changed. The work waits until a decision needs it.
func (c *Cache) AllChanged() { c.stale = true }

func (c *Cache) density(k policy.Object, j int) float64 {
	footprint := float64(c.node.Tiers()[j].Size.Footprint(c.node.Size(k)))
	if c.prices != nil {
		return c.prices.Saving(k, j) / footprint
	}
	return c.score(k) / footprint
}

// Offer admits the object to the tier of highest cache benefit, if there is any benefit.
func (c *Cache) Offer(o policy.Offer, s policy.Store) {
	k, best, most := o.Object, -1, math.Inf(-1)
	for j := range c.tiers {
		if benefit, worthwhile := c.benefit(o, j, s); worthwhile && j != o.From && benefit > most {
			best, most = j, benefit
		}
	}
	if best < 0 {
		return
	}
	for need, _ := c.node.Footprint(k, best); s.Free(best) < need; {
		lowest, _ := c.lowest(best)
		c.tiers[best].Remove(lowest)
		s.Evict(lowest)
	}
	c.tiers[best].Set(k, c.density(k, best))
	s.Put(best)
}

// benefit is CB of equation (19). Free room that costs nothing is worthwhile even at a score of 0.
func (c *Cache) benefit(o policy.Offer, j int, s policy.Store) (benefit float64, worthwhile bool) {
	k := o.Object
	need, fits := c.node.Footprint(k, j)
	if !fits {
		return 0, false
	}
	own := c.density(k, j)
	displaced, evictions := c.displaced(j, need-s.Free(j), own)
	tier := c.node.Tiers()[j]
	gain, cost := float64(need)*(own-displaced), c.Omega*(tier.AdmitCost+float64(evictions)*tier.EvictCost)
	if c.prices != nil {
		cost = c.prices.Toll(k, j, evictions)
	} else {
		gain *= ReadRate(c.node, k, j)
	}
	switch benefit = gain - cost; {
	case benefit != 0 || cost > 0:
		return benefit, benefit > 0
	case evictions > 0:
		return 0, c.WinsTies && o.From == policy.Network
	}
	return 0, !c.SparesDevices || tier.Write.Instant()
}

// displaced returns the highest density among the objects that would go to make up a shortfall, and their number.
// It stops early at one that beats the newcomer.
func (c *Cache) displaced(j int, shortfall int64, own float64) (density float64, evictions int) {
	if shortfall > 0 && c.stale {
		c.rescore()
	}
	heap := &c.tiers[j]
	for c.victims = c.victims[:0]; shortfall > 0; {
		var lowest policy.Object
		lowest, density = c.lowest(j)
		footprint, _ := c.node.Footprint(lowest, j)
		evictions++
		if shortfall -= footprint; shortfall <= 0 || density > own {
			break
		}
		rank, _ := heap.Remove(lowest)
		c.victims = append(c.victims, victim{lowest, rank})
	}
	for _, v := range c.victims {
		heap.Restore(v.object, v.rank)
	}
	return density, evictions
}

// lowest returns the object of least density in a tier.
func (c *Cache) lowest(j int) (policy.Object, float64) {
	for {
		k, known := c.tiers[j].Min()
		if !c.Rising {
			return k, known
		}
		density := c.density(k, j)
		if density <= known {
			return k, density
		}
		c.tiers[j].Update(k, density)
	}
}

// Expect implements stack.Expecter.
func (c *Cache) Expect(k policy.Object, step container.Step) {
	for j := range c.tiers {
		c.tiers[j].Expect(k, step)
	}
}

func (c *Cache) rescore() {
	for j := range c.tiers {
		heap := &c.tiers[j]
		heap.Rescore(func(at int, k policy.Object) float64 {
			if c.Scorer != nil {
				c.scout.Before(at, heap.Len(), func(i int, step container.Step) {
					c.scout.Expect(heap.At(i), step)
					c.Scorer.Expect(heap.At(i), step)
				})
			}
			return c.density(k, j)
		})
	}
	c.stale = false
}

// ReadRate is r_nj: the copies of k that a tier can produce in a slot.
func ReadRate(n policy.Node, k policy.Object, tier int) float64 {
	return Copies(n.Tiers()[tier].Read, n.Links(), n.Size(k), n.SlotLength())
}

// Copies is how many objects of a size a tier can produce in some time. A cache that takes no time is held back
// only by its node's links.
func Copies(read policy.Speed, links []policy.Link, size policy.Bytes, within policy.Seconds) float64 {
	if !read.Instant() {
		return float64(within / read.Time(size, size))
	}
	var all policy.BitRate
	for _, l := range links {
		if !l.Down {
			all += l.Capacity
		}
	}
	return all.Carries(within) / float64(size)
}

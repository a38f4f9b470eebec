package cache

import "github.com/weir-ndn/weir/policy"

// Replacement is a caching policy for one tier.
type Replacement interface {
	// OnRequest hears of each request for an object that the tier could hold. Hit reports whether it does hold it.
	OnRequest(r policy.Request)
	// Offer presents an object that takes so much room, which is no more than the tier's Size.
	Offer(o policy.Offer, need int64)
}

// Tier is the part of a cache that a [Replacement] looks after. Free, Evict and Put may be used only during an Offer.
type Tier struct {
	node  policy.Node
	index int
	store policy.Store
	rule  Replacement
}

// Size is the tier's room, in bytes or in objects.
func (t *Tier) Size() int64 { return t.node.Tiers()[t.index].Size.Amount }

// Footprint is how much of the Size an object takes.
func (t *Tier) Footprint(k policy.Object) int64 {
	footprint, _ := t.node.Footprint(k, t.index)
	return footprint
}

// Free is how much of the Size is not in use.
func (t *Tier) Free() int64 { return t.store.Free(t.index) }

// Evict removes an object that the tier holds.
func (t *Tier) Evict(k policy.Object) { t.store.Evict(k) }

// Put places the offered object in the tier, which must have room for it.
func (t *Tier) Put() { t.store.Put(t.index) }

// Tiered is a policy.Cacher with a [Replacement] in each tier. A newcomer is offered to the first tier that could
// hold it, and a victim to the next one below its own. What a tier declines is offered to the next.
type Tiered struct {
	node  policy.Node
	tiers []Tier
}

// PerTier returns a cache that runs what build returns in each of the node's tiers.
func PerTier(n policy.Node, build func(*Tier) Replacement) *Tiered {
	c := &Tiered{n, make([]Tier, len(n.Tiers()))}
	for j := range c.tiers {
		c.tiers[j] = Tier{node: n, index: j}
		c.tiers[j].rule = build(&c.tiers[j])
	}
	return c
}

// OnRequest implements policy.RequestObserver.
func (c *Tiered) OnRequest(r policy.Request) {
	holder, held := c.node.Holds(r.Object)
	for j := range c.tiers {
		if r.Hit = held && j == holder; r.Hit || c.fits(r.Object, j) {
			c.tiers[j].rule.OnRequest(r)
		}
	}
}

func (c *Tiered) fits(k policy.Object, tier int) bool {
	_, fits := c.node.Footprint(k, tier)
	return fits
}

// Offer implements policy.Cacher.
func (c *Tiered) Offer(o policy.Offer, s policy.Store) {
	for j, need := tierAfter(c.node, o.Object, o.From); j >= 0; j, need = tierAfter(c.node, o.Object, j) {
		t := &c.tiers[j]
		t.store = s
		t.rule.Offer(o, need)
		if _, held := c.node.Holds(o.Object); held {
			return
		}
	}
}

// tierAfter returns the first tier after the given one that could hold k, with k's footprint there, or -1.
func tierAfter(n policy.Node, k policy.Object, after int) (tier int, footprint int64) {
	for j := after + 1; j < len(n.Tiers()); j++ {
		if footprint, fits := n.Footprint(k, j); fits {
			return j, footprint
		}
	}
	return -1, 0
}

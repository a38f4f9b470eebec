package sim

import (
	"errors"
	"fmt"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

var (
	errPutTwice    = errors.New("the caching policy put an object twice, or outside Offer")
	errEvictAbsent = errors.New("the caching policy evicted an object that the cache does not hold")
)

// contentStore is a node's cache. As the policy.Store it holds a policy to the rules, so that a faulty one fails and gives no numbers.
type contentStore struct {
	objects container.Table[policy.Object, stored]
	tiers   []*tier
	// offered is the object that the policy may put, while it is being asked.
	offered policy.Object

	catalog  *catalog
	meters   *meters
	policies *policies
}

// tier is a level of a cache.
type tier struct {
	Tier
	device
	used  int64
	meter *tierMeter
}

// stored is an object in a tier, or one that has been evicted and may yet move to another.
type stored struct {
	tier    *tier // nil once evicted
	reads   int32 // evictions under way
	missing int32
	arrived []chunkSet
	few     [2]chunkSet // where arrived mostly fits
	// born has, for an object that goes stale, the time at which each chunk left its source.
	born *[]unit.Seconds
}

const noObject policy.Object = -1

// lookup returns the tier that can answer the first of a run of Interests, or nil, and keeps as much of the run as fares alike.
func (c *contentStore) lookup(r *run) *tier {
	o := c.objects.Find(r.object)
	if o == nil || o.tier == nil || o.missing > 0 && !r.alike(o.arrived[blockOf(r.chunk)]) {
		return nil
	}
	if r.of.Freshness > 0 {
		if r.born = (*o.born)[r.chunk]; c.stale(o, r.of, r.chunk) {
			c.meters.countStale(o.tier.meter.Node, &r.header)
			return nil
		}
	}
	return o.tier
}

func (c *contentStore) stale(o *stored, whole *object, chunk int32) bool {
	return whole.Freshness > 0 && o.arrived[blockOf(chunk)].has(chunk) && c.meters.agenda.now >= (*o.born)[chunk]+whole.Freshness
}

// hasFresh reports whether the cache holds a copy that has not begun to go stale.
func (c *contentStore) hasFresh(k policy.Object) bool {
	o := c.objects.Find(k)
	return o != nil && o.tier != nil && !c.stale(o, &c.catalog.objects[k], 0)
}

// keep offers an object to the policy at its first chunk, if it may, and writes the chunks of an object that has a place.
func (c *contentStore) keep(r *run, offer bool) {
	p := r.packet
	o := c.objects.Find(p.object)
	if offer && p.chunk == 0 && (o == nil || o.tier == nil) {
		c.offer(policy.Offer{Object: p.object, Hops: int(p.hops), From: policy.Network, PassedCache: p.marks&passedCache != 0, Tag: r.tag.Unpack()})
		o = c.objects.Find(p.object)
	}
	if o == nil || o.missing == 0 && r.of.Freshness == 0 {
		return
	}
	arrived := &o.arrived[blockOf(p.chunk)]
	fresh := r.chunks &^ *arrived
	*arrived, o.missing = *arrived|fresh, o.missing-fresh.len()
	if r.of.Freshness > 0 && (fresh != 0 || r.born > (*o.born)[p.chunk]) { // newer Data renews the copy in place
		(*o.born)[p.chunk], fresh = r.born, r.chunks
	}
	if t := o.tier; t != nil && !t.Write.Instant() && fresh != 0 {
		t.work(t.Write.Time(r.bytes(), r.of.Size))
	}
}

func (c *contentStore) offer(o policy.Offer) {
	for j := range c.tiers {
		if _, fits := c.footprint(o.Object, j); fits {
			c.policies.wake()
			c.offered, o.At = o.Object, c.policies.now()
			c.policies.Cacher.Offer(o, c)
			if c.offered != noObject && c.policies.decided != nil {
				c.policies.decided(o.Object, Decision{Kind: Decline})
			}
			c.offered = noObject
			return
		}
	}
}

// release is for a victim that has been read out of a tier. It may now move to another.
func (c *contentStore) release(k policy.Object, from *tier) {
	o := c.objects.Find(k)
	if o.tier == nil {
		c.offer(policy.Offer{Object: k, From: from.meter.Tier})
	}
	if o.reads--; o.reads == 0 && o.tier == nil {
		c.objects.Delete(k)
	}
}

func (c *contentStore) footprint(k policy.Object, j int) (int64, bool) {
	t, o := c.tiers[j], &c.catalog.objects[k]
	return t.Size.Footprint(o.Size), t.Admits(&o.Object)
}

func (c *contentStore) holds(k policy.Object) (int, bool) {
	if o := c.objects.Find(k); o != nil && o.tier != nil {
		return o.tier.meter.Tier, true
	}
	return 0, false
}

func (c *contentStore) Free(j int) int64 { return c.tiers[j].Size.Amount - c.tiers[j].used }

func (c *contentStore) Put(j int) {
	k := c.offered
	if k == noObject {
		panic(errPutTwice)
	}
	if footprint, fits := c.footprint(k, j); !fits || footprint > c.Free(j) {
		panic(fmt.Errorf("the caching policy put an object in tier %d, which has no room for it", j))
	}
	c.offered = noObject
	o, added := c.objects.Reuse(k)
	if whole := &c.catalog.objects[k]; added {
		if o.arrived == nil {
			o.arrived = o.few[:]
		}
		o.reads, o.missing, o.arrived = 0, whole.chunks, container.Zeroed(o.arrived, whole.blocks())
		if whole.Freshness > 0 {
			if o.born == nil {
				o.born = new([]unit.Seconds)
			}
			*o.born = container.Zeroed(*o.born, int(whole.chunks))
		}
	}
	o.tier = c.tiers[j]
	c.move(k, o, o.tier, o.tier.Write, +1)
}

func (c *contentStore) Evict(k policy.Object) {
	o := c.objects.Find(k)
	if o == nil || o.tier == nil {
		panic(errEvictAbsent)
	}
	t := o.tier
	o.tier = nil
	if c.move(k, o, t, t.Read, -1); len(c.tiers) == 1 {
		c.objects.Delete(k)
		return
	}
	o.reads++
	out := t.enqueue()
	out.victim, out.data[0].object = true, k
}

// move takes an object into a tier, with change +1, or out of it, with -1. The device handles the chunks that have arrived.
func (c *contentStore) move(k policy.Object, o *stored, t *tier, speed unit.Speed, change int64) {
	whole := &c.catalog.objects[k]
	size, last := unit.Bytes(whole.chunks-o.missing)*whole.Chunk, whole.chunks-1
	if o.arrived[blockOf(last)].has(last) {
		size -= whole.Chunk - whole.bytes(last, 1)
	}
	t.work(speed.Time(size, whole.Size))
	t.used += change * t.Size.Footprint(whole.Size)
	c.meters.countMove(t.meter, whole, change)
	if c.policies.decided != nil {
		d := Decision{Kind: Admit, Tier: t.meter.Tier}
		if change < 0 {
			d.Kind = Evict
		}
		c.policies.decided(k, d)
	}
	for _, observer := range c.policies.Cache {
		observer.OnCache(k, change > 0)
	}
}

// wipe empties the cache, at no cost.
func (c *contentStore) wipe() {
	for k, o := range c.objects.All() {
		if whole := &c.catalog.objects[k]; o.tier != nil {
			c.meters.cached[whole.Catalog] -= whole.Size
			o.tier.used -= o.tier.Size.Footprint(whole.Size)
		}
		c.objects.Delete(k)
	}
}

package sim

import (
	"fmt"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// cache is a node's content store.
type cache struct {
	tiers   []*tier
	specs   []policy.Tier
	objects container.Table[policy.Object, stored]
	// offered is the object that the policy may put, while it is being asked.
	offered policy.Object
}

// tier is a level of a cache, and the device that reads and writes it.
type tier struct {
	spec Tier
	fifo
	node *node
	used int64
	TierResult
}

// stored is an object in a tier, or one that has been evicted and may yet move to another.
type stored struct {
	tier    *tier // nil once evicted
	reads   int32 // evictions under way
	missing int32
	arrived container.Bits
	few     [2]uint64 // where arrived mostly fits
}

const noObject policy.Object = -1

// serving returns the tier that can answer an Interest, or nil, and for how much of a span of chunks that holds.
func (c *cache) serving(p *packet, span int32) (*tier, int32) {
	o := c.objects.Find(p.object)
	if o == nil || o.tier == nil {
		return nil, span
	}
	if o.missing == 0 {
		return o.tier, span
	}
	arrived, span := o.arrived.Stretch(p.chunk, span)
	if !arrived {
		return nil, span
	}
	return o.tier, span
}

// work gives a device something to do, and returns when it will begin.
func (s *sim) work(t *tier, span unit.Seconds) unit.Seconds {
	start := later(s.now, t.free)
	t.free = start + span
	return start
}

// read answers a burst of hits.
func (s *sim) read(t *tier, to port, p *packet, span int32) {
	if p.marks&counted != 0 {
		t.Hits += int64(span)
	}
	if t.spec.Read.Instant() && t.free <= s.now {
		s.answerBurst(t.node, to, p, span)
		return
	}
	p.to = int32(to)
	for i := range span {
		s.follow(p, i)
		p.queued = float32(s.work(t, t.spec.Read.Time(s.sizeOf(p), s.objects[p.object].Size)) - s.now)
		s.push(&t.fifo, p, t.free)
	}
}

// keep offers an object to the policy at its first chunk, and writes the chunks of an object that has a place.
func (s *sim) keep(n *node, p *packet, size unit.Bytes) {
	o := n.cache.objects.Find(p.object)
	if p.chunk == 0 && (o == nil || o.tier == nil) {
		s.offer(n, policy.Offer{At: s.now, Object: p.object, Hops: int(p.hops), From: policy.Network})
		o = n.cache.objects.Find(p.object)
	}
	if o == nil || o.missing == 0 || !o.arrived.Add(p.chunk) {
		return
	}
	o.missing--
	if t := o.tier; t != nil && !t.spec.Write.Instant() {
		s.work(t, t.spec.Write.Time(size, s.objects[p.object].Size))
	}
}

func (s *sim) offer(n *node, o policy.Offer) {
	for j := range n.cache.tiers {
		if _, fits := n.Footprint(o.Object, j); fits {
			s.wake(n)
			n.cache.offered = o.Object
			n.Cacher.Offer(o, store{n})
			n.cache.offered = noObject
			return
		}
	}
}

// onRead ends a device's read: of a chunk that was hit, or of a victim, which may now move to another tier.
func (s *sim) onRead(t *tier, p *packet) {
	n := t.node
	if p.kind == dataKind {
		s.answer(n, port(p.to), p, s.sizeOf(p))
		return
	}
	o := n.cache.objects.Find(p.object)
	if o.tier == nil {
		s.offer(n, policy.Offer{At: s.now, Object: p.object, From: t.Tier})
	}
	if o.reads--; o.reads == 0 && o.tier == nil {
		n.cache.objects.Delete(p.object)
	}
}

// Footprint implements policy.Node.
func (n *node) Footprint(k policy.Object, j int) (int64, bool) {
	t, o := n.cache.tiers[j], &n.sim.objects[k]
	return t.spec.Size.Footprint(o.Size), t.spec.Admits(&o.Object)
}

// Holds implements policy.Node.
func (n *node) Holds(k policy.Object) (int, bool) {
	if o := n.cache.objects.Find(k); o != nil && o.tier != nil {
		return o.tier.Tier, true
	}
	return 0, false
}

// store is policy.Store. It holds a policy to the rules, so that a faulty one fails and gives no numbers.
type store struct{ n *node }

func (st store) Free(j int) int64 {
	return st.n.cache.tiers[j].spec.Size.Amount - st.n.cache.tiers[j].used
}

func (st store) Put(j int) {
	n, s, k := st.n, st.n.sim, st.n.cache.offered
	if k == noObject {
		panic(errPutTwice)
	}
	if footprint, fits := n.Footprint(k, j); !fits || footprint > st.Free(j) {
		panic(fmt.Errorf("the caching policy put an object in tier %d, which has no room for it", j))
	}
	n.cache.offered = noObject
	o, added := n.cache.objects.Reuse(k)
	if chunks := s.objects[k].chunks; added {
		if o.arrived == nil {
			o.arrived = o.few[:]
		}
		o.reads, o.missing, o.arrived = 0, chunks, container.Zeroed(o.arrived, container.Words(chunks))
	}
	o.tier = n.cache.tiers[j]
	s.work(o.tier, s.transferTime(o.tier.spec.Write, k, o))
	s.book(o.tier, k, +1)
}

func (st store) Evict(k policy.Object) {
	n, s := st.n, st.n.sim
	o := n.cache.objects.Find(k)
	if o == nil || o.tier == nil {
		panic(errEvictAbsent)
	}
	t := o.tier
	o.tier = nil
	s.work(t, s.transferTime(t.spec.Read, k, o))
	if len(n.cache.tiers) > 1 {
		o.reads++
		s.push(&t.fifo, &packet{kind: victimKind, object: k}, t.free)
	} else {
		n.cache.objects.Delete(k)
	}
	s.book(t, k, -1)
}

// transferTime is how long a device takes for those chunks of an object that have arrived.
func (s *sim) transferTime(speed unit.Speed, k policy.Object, o *stored) unit.Seconds {
	whole := &s.objects[k]
	size := unit.Bytes(whole.chunks-o.missing) * whole.Chunk
	if o.arrived.Has(whole.chunks - 1) {
		size -= whole.Chunk - whole.chunkSize(whole.chunks-1)
	}
	return speed.Time(size, whole.Size)
}

// book records an admission, with change +1, or an eviction, with -1.
func (s *sim) book(t *tier, k policy.Object, change int64) {
	o := &s.objects[k]
	t.used += change * t.spec.Size.Footprint(o.Size)
	s.cached[o.Catalog] += unit.Bytes(change) * o.Size
	switch {
	case s.now < s.cfg.Warmup:
	case change > 0:
		t.Admissions++
		t.Penalty += t.spec.AdmitCost
	default:
		t.Evictions++
		t.Penalty += t.spec.EvictCost
	}
	for _, observer := range t.node.Cache {
		observer.OnCache(k, change > 0)
	}
}

// wipe empties a failed node's cache, at no cost, and loses the reads under way.
func (s *sim) wipe(c *cache) {
	for k, o := range c.objects.All() {
		if o.tier != nil {
			s.cached[s.objects[k].Catalog] -= s.objects[k].Size
		}
		c.objects.Delete(k)
	}
	for _, t := range c.tiers {
		s.empty(&t.fifo, nil)
		t.used = 0
	}
}

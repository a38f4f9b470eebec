package sim_test

import (
	"slices"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

type refTier struct {
	spec      sim.Tier
	busyUntil unit.Seconds
	sim.TierResult
}

// refStored is an object in a tier or, with a nil tier, a victim that is being read out.
type refStored struct {
	tier    *refTier
	arrived map[int]bool
	born    map[int]unit.Seconds
	bytes   unit.Bytes // of the chunks that have arrived
	reads   int
}

func (n *refNode) Tiers() (specs []policy.Tier) {
	for _, t := range n.tiers {
		specs = append(specs, t.spec.Tier)
	}
	return specs
}

func (n *refNode) Footprint(k policy.Object, j int) (int64, bool) {
	spec, o := n.tiers[j].spec, n.s.object(k)
	footprint := int64(o.Size)
	if spec.Size.InObjects {
		footprint = 1
	}
	return footprint, footprint <= spec.Size.Amount && (spec.Catalogs == nil || slices.Contains(spec.Catalogs, o.Catalog))
}

func (n *refNode) Holds(k policy.Object) (int, bool) {
	if o := n.stored[k]; o != nil && o.tier != nil {
		return o.tier.Tier, true
	}
	return 0, false
}

func (n *refNode) serving(k policy.Object, chunk int) *refTier {
	if o := n.stored[k]; o != nil && o.arrived[chunk] {
		return o.tier
	}
	return nil
}

func (n *refNode) stale(k policy.Object, chunk int) bool {
	lasts := n.s.object(k).Freshness
	return n.serving(k, chunk) != nil && lasts > 0 && n.s.now >= n.stored[k].born[chunk]+lasts
}

func (n *refNode) hasFresh(k policy.Object) bool {
	_, held := n.Holds(k)
	return held && !n.stale(k, 0)
}

// occupy queues a read or a write of part of an object, and returns how long it waits.
func (n *refNode) occupy(t *refTier, speed unit.Speed, k policy.Object, part unit.Bytes) unit.Seconds {
	start := max(n.s.now, t.busyUntil)
	t.busyUntil = start + speed.Time(part, n.Size(k))
	return start - n.s.now
}

// whenRead runs then once the device has done all that it has been given, unless the node fails first.
func (n *refNode) whenRead(t *refTier, p *refWait, then func()) {
	n.reading[p] = true
	n.s.schedule(t.busyUntil, rankDevice+10*int(n.id)+t.Tier, func() {
		if n.reading[p] {
			delete(n.reading, p)
			then()
		}
	})
}

func (n *refNode) read(t *refTier, to policy.Face, p refPacket) {
	p.born = n.stored[p.request.object].born[p.chunk]
	p.tier, p.queued = t, float32(n.occupy(t, t.spec.Read, p.request.object, p.size))
	if t.busyUntil == n.s.now {
		n.answer(to, p, p.tag)
	} else {
		n.whenRead(t, &refWait{to, p}, func() { n.answer(to, p, p.tag) })
	}
}

func (n *refNode) keep(p refPacket, offer bool) {
	k := p.request.object
	if _, held := n.Holds(k); offer && p.chunk == 0 && !held {
		n.offer(policy.Offer{At: n.s.now, Object: k, Hops: p.hops, From: policy.Network, PassedCache: p.passedCache, Tag: p.tag})
	}
	if o := n.stored[k]; o != nil && (!o.arrived[p.chunk] || n.s.object(k).Freshness > 0 && p.born > o.born[p.chunk]) {
		if !o.arrived[p.chunk] {
			o.arrived[p.chunk], o.bytes = true, o.bytes+p.size
		}
		if o.born[p.chunk] = p.born; o.tier != nil {
			n.occupy(o.tier, o.tier.spec.Write, k, p.size)
		}
	}
}

func (n *refNode) offer(o policy.Offer) {
	for j := range n.tiers {
		if _, fits := n.Footprint(o.Object, j); fits && n.Cacher != nil {
			n.wake()
			n.Cacher.Offer(o, refStore{n, o.Object})
			return
		}
	}
}

type refStore struct {
	n       *refNode
	offered policy.Object
}

func (st refStore) Free(j int) int64 {
	free := st.n.tiers[j].spec.Size.Amount
	for k, o := range st.n.stored {
		if footprint, _ := st.n.Footprint(k, j); o.tier == st.n.tiers[j] {
			free -= footprint
		}
	}
	return free
}

func (st refStore) Put(j int) {
	n, k, t := st.n, st.offered, st.n.tiers[j]
	if n.stored[k] == nil {
		n.stored[k] = &refStored{arrived: map[int]bool{}, born: map[int]unit.Seconds{}}
	}
	n.stored[k].tier = t
	n.occupy(t, t.spec.Write, k, n.stored[k].bytes)
	if n.s.now >= n.s.cfg.Warmup {
		t.Admissions, t.Penalty = t.Admissions+1, t.Penalty+t.spec.AdmitCost
	} else {
		t.EarlyAdmissions++
	}
	for _, observer := range n.Cache {
		observer.OnCache(k, true)
	}
}

func (st refStore) Evict(k policy.Object) {
	n, o := st.n, st.n.stored[k]
	t := o.tier
	o.tier = nil
	n.occupy(t, t.spec.Read, k, o.bytes)
	if len(n.tiers) == 1 {
		delete(n.stored, k)
	} else {
		o.reads++
		n.whenRead(t, &refWait{}, func() {
			if o.tier == nil {
				n.offer(policy.Offer{At: n.s.now, Object: k, From: t.Tier})
			}
			if o.reads--; o.reads == 0 && o.tier == nil {
				delete(n.stored, k)
			}
		})
	}
	if n.s.now >= n.s.cfg.Warmup {
		t.Evictions, t.Penalty = t.Evictions+1, t.Penalty+t.spec.EvictCost
	}
	for _, observer := range n.Cache {
		observer.OnCache(k, false)
	}
}

package price

import "github.com/weir-ndn/weir/policy"

// demand holds two estimates of an object's request rate: pooled popularity × reach, which is quick but takes all
// users to be alike, and the requests seen here. Trust in the first follows how well it predicts them.
type demand struct {
	seen  popularity
	trust float64

	// Requests a second: all that reach the node, and its own users'.
	all, own             mean
	allInSlot, ownInSlot float64
	// bySize is the share of the links' prices that grows with an object's size.
	bySize float64
}

func (d *demand) average(span policy.Seconds) {
	const remembered = 1000 // requests
	memory := remembered / d.all.value
	d.all.add(d.allInSlot/float64(span), float64(span), memory)
	d.own.add(d.ownInSlot/float64(span), float64(span), memory)
	d.allInSlot, d.ownInSlot = 0, 0
}

// rates returns the two estimates, each weighted by its trust.
func (m *market) rates(k policy.Object, o *object) (pooled, seen float64) {
	d, known := &m.demand, &m.pool.known
	if known.total > 0 {
		pooled = d.trust * m.reach(o) * max(known.get(k), 1) / max(known.sum(), 1)
	}
	return pooled, (1 - d.trust) * d.seen.share(k) * d.all.value
}

const leastTrust, mostTrust = 0.01, 0.95

// observe counts a request. One by the node's own users is also a step of expectation-maximisation for the trust.
// The pooled estimate gets a head start there, for its counts are always somewhat behind.
func (m *market) observe(r policy.Request) {
	const step, headStart = 1.0 / 300, 1.2
	d := &m.demand
	if d.allInSlot++; r.From == policy.Local {
		d.ownInSlot++
		if pooled, seen := m.rates(r.Object, m.objects.Find(r.Object)); pooled > 0 {
			share := headStart * pooled / (headStart*pooled + seen)
			d.trust = min(max(d.trust+step*(share-d.trust), leastTrust), mostTrust)
		}
	}
	d.seen.observe(r.Object, 1)
}

// Saving is the delay that a copy of k in a tier saves each second. It is negative if the tier is dearer than a miss.
func (m *market) Saving(k policy.Object, tier int) float64 {
	o := m.objects.Find(k)
	pooled, seen := m.rates(k, o)
	bulk := 1 + m.demand.bySize*(float64(m.node.Size(k))/max(m.size.value, 1)-1)
	return (pooled + seen) * bulk * (m.miss(o, m.node.Origin(k)) - m.tiers[tier].price)
}

// Toll is the delay that writing k and reading its victims costs, spread over a third of the time that the node has run:
// estimates are still moving, so a copy may not stay for longer.
func (m *market) Toll(k policy.Object, tier, evictions int) float64 {
	size, t := m.node.Size(k), m.node.Tiers()[tier]
	if t.Read.Instant() {
		return 0
	}
	reads := float64(t.Write.Time(size, size)/t.Read.Time(size, size)) + float64(evictions)
	return 3 * reads * m.tiers[tier].price / float64(m.now-m.started+rememberedSlots*m.node.SlotLength())
}

// useCache charges a hit to its tier. Every saving drifts with the prices, so the whole cache is scored again
// at a cost of a few objects for each request.
func (m *market) useCache(r policy.Request) {
	if o := m.objects.Find(r.Object); o != nil && o.held {
		m.useTier(r.Object, o, m.node.Tiers()[o.tier].Read)
		m.cache.Changed(r.Object)
	}
	if m.unscored++; m.unscored > m.cached/3 {
		m.unscored = 0
		m.cache.AllChanged()
	}
}

func (m *market) useTier(k policy.Object, o *object, speed policy.Speed) {
	size := m.node.Size(k)
	m.tiers[o.tier].use(m.now, speed.Time(size, size))
}

func (m *market) OnCache(k policy.Object, held bool) {
	o := m.objects.At(k)
	if o.held = held; held {
		tier, _ := m.node.Holds(k)
		o.tier = int16(tier)
		m.useTier(k, o, m.node.Tiers()[tier].Write)
		m.cached++
	} else {
		m.useTier(k, o, m.node.Tiers()[o.tier].Read)
		m.cached--
	}
	m.review.push(k)
}

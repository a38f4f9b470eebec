package price

import "github.com/weir-ndn/weir/policy"

// Saving is the delay that a copy of k in a tier saves each second. It is negative if the tier is dearer than a miss.
func (m *market) Saving(k policy.Object, tier int) float64 {
	o := m.objects.Find(k)
	mine, others := m.rates(k, o)
	miss, hit := m.miss(o, m.node.Origin(k)), m.tiers[tier].price
	return m.bulk(k) * (mine*(min(miss, m.aside(o))+m.streaming-hit) + others*(miss-hit))
}

// bulk is k's price over that of an object of the typical size. In an M/G/1 queue, an object adds to the others'
// wait by the square of its size, and its own wait does not depend on its size at all.
func (m *market) bulk(k policy.Object) float64 {
	excess := float64(m.node.Size(k))/max(m.size.value, 1) - 1
	return 1 + m.bySize*excess + m.bySquare*excess*excess
}

// Toll is the delay of writing k and reading its victims, plus ω × the tier's costs. It is spread over a third of the
// time that the forecasts look back, since they will have moved by then.
func (m *market) Toll(k policy.Object, tier, evictions int) float64 {
	size, t := m.node.Size(k), m.node.Tiers()[tier]
	toll := m.omega * (t.AdmitCost + float64(evictions)*t.EvictCost)
	if !t.Read.Instant() {
		toll += (float64(t.Write.Time(size, size)/t.Read.Time(size, size)) + float64(evictions)) * m.tiers[tier].price
	}
	if toll == 0 {
		return 0
	}
	return 3 * toll / (m.lookback()*float64(m.now-m.started) + float64(rememberedSlots*m.node.SlotLength()))
}

// useCache charges a hit to its tier. Every saving drifts with the prices and the forecasts, so the whole cache is
// scored again now and then.
func (m *market) useCache(k policy.Object, o *object) {
	if o != nil && o.held {
		m.useTier(k, o, m.node.Tiers()[o.tier].Read)
		m.show(k, o)
	}
	if m.unscored++; m.unscored*m.scoredEach() > m.cached {
		m.unscored = 0
		m.cache.AllChanged()
	}
}

// scoredEach is how many objects are scored for each request. A large cache changes less with one request, and has to
// fetch them from main memory.
func (m *market) scoredEach() int {
	if m.cached < 500 {
		return 6
	}
	return 2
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
		m.show(k, o)
	} else {
		m.useTier(k, o, m.node.Tiers()[o.tier].Read)
		m.cached--
		o.shown = false
		m.list(k, o)
	}
}

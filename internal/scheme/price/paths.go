package price

import (
	"math"

	"github.com/weir-ndn/weir/internal/scheme/classic"
	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/pathcost"
)

// The changes that are worth a note: relative for a price, absolute for a discount or a share of a flow.
const (
	priceTolerance = 0.03
	shareTolerance = 0.15
)

const untold = -1

// hop is a next hop, with its price for an origin.
type hop = pathcost.Offer

func leadsOn(hops []hop, f policy.Face) bool { return pathcost.Find(hops, f) >= 0 }

// guessOrigins prices the next hops that have yet to speak by their hops. Until a size was known, links cost nothing.
func (m *market) guessOrigins() {
	for o := range policy.Origin(len(m.told)) {
		for i, h := range m.paths.Heard(o) {
			if h.Cost == 0 {
				m.paths.Hear(h.Face, o, float64(m.node.Route(o).Next[i].Hops)*m.paths.Links[h.Face])
			}
		}
	}
}

// via is the price of an object through a next hop.
func (m *market) via(o *object, h hop) float64 {
	return m.paths.Links[h.Face] + float64(h.Cost*(1-o.from(h.Face).discount))
}

// miss is the least price of fetching an object.
func (m *market) miss(o *object, from policy.Origin) float64 {
	least := m.paths.Usual(from)
	if o != nil && len(o.neighbours) > 0 {
		for _, h := range m.paths.Heard(from) {
			least = min(least, m.via(o, h))
		}
	}
	return least
}

// NextHop adds the queues of the moment to the prices. Those further off are left out: they are known too late,
// and every node would swerve at once.
func (m *market) NextHop(k policy.Object, route *policy.Route) policy.Face {
	o, hops := m.objects.Find(k), m.paths.Heard(m.node.Origin(k))
	return classic.Least(route, m.node.Rand(), func(f policy.Face) float64 { return m.priceNow(o, hops, f) })
}

// priceNow is the price of an object through any face, queue included. It is infinite if the face does not lead to it.
func (m *market) priceNow(o *object, hops []hop, f policy.Face) float64 {
	switch n, i := o.from(f), pathcost.Find(hops, f); {
	case n.awaits:
		return m.faces[f].price + m.queued(f)
	case i >= 0:
		return m.via(o, hops[i]) + m.queued(f)
	case n.copy > 0:
		return m.faces[f].price + float64(n.copy) + m.queued(f)
	}
	return math.Inf(1)
}

// tellOrigins goes on where the budget last stopped it. A next hop is not told: routes have no loops.
func (m *market) tellOrigins() {
	for range m.told {
		if !m.budget.allows() {
			return
		}
		o := policy.Origin(m.nextOrigin)
		m.nextOrigin = (m.nextOrigin + 1) % len(m.told)
		hops := m.paths.Heard(o)
		if price := m.paths.Usual(o); differs(m.told[o], price, priceTolerance) {
			m.told[o] = price
			for f := range policy.Face(len(m.faces)) {
				if !leadsOn(hops, f) {
					m.budget.tell(f, o, priceNote, price)
				}
			}
		}
	}
}

package price

import (
	"math"
	"slices"

	"github.com/weir-ndn/weir/internal/scheme/classic"
	"github.com/weir-ndn/weir/policy"
)

// A node tells its neighbours the price of each origin. For an object that a copy makes cheaper it tells the
// share that comes off, which stays true while prices swing, and so seldom needs telling again.

// The changes that are worth a note: relative for a price, absolute for a discount or a share of a flow.
const (
	priceTolerance = 0.03
	shareTolerance = 0.15
)

const untold = -1

// outOfReach is the price of an origin at a node whose route leads nowhere. It is above that of any path, so that
// the copies that are left are kept, and found.
const outOfReach = 1e9

type origin struct {
	hops []hop // in the route's order
	told float64
}

type hop struct {
	face  policy.Face
	hops  int32
	price float64 // the neighbour's, or untold
}

// neighbour is what has passed over one face about one object.
type neighbour struct {
	face policy.Face
	// A next hop tells its discount and is told a flow. Any other neighbour tells a flow.
	discount, toldFlow, flow float32
}

func (o *object) find(f policy.Face) int {
	return slices.IndexFunc(o.neighbours, func(n neighbour) bool { return n.face == f })
}

// from is what has passed over a face. The object may be nil.
func (o *object) from(f policy.Face) neighbour {
	if o != nil {
		for _, n := range o.neighbours {
			if n.face == f {
				return n
			}
		}
	}
	return neighbour{face: f}
}

func (o *object) record(n neighbour) {
	i := o.find(n.face)
	if i < 0 {
		i, o.neighbours = len(o.neighbours), append(o.neighbours, neighbour{})
	}
	o.inflow += float64(n.flow) - float64(o.neighbours[i].flow)
	if o.neighbours[i] = n; n == (neighbour{face: n.face}) {
		o.neighbours = slices.Delete(o.neighbours, i, i+1)
	}
}

func (o *object) forget(f policy.Face) {
	if o.find(f) >= 0 {
		o.record(neighbour{face: f})
	}
}

func (m *market) hops(o policy.Origin) []hop {
	g := &m.origins[o]
	if len(g.hops) == 0 {
		for _, next := range m.node.Route(o).Next {
			g.hops = append(g.hops, hop{next.Face, next.Hops, untold})
		}
	}
	return g.hops
}

func hopBy(hops []hop, f policy.Face) *hop {
	for i := range hops {
		if hops[i].face == f {
			return &hops[i]
		}
	}
	return nil
}

// reroute takes up an origin's new next hops, and forgets what the one behind f has said.
func (m *market) reroute(o policy.Origin, f policy.Face) {
	before := m.origins[o].hops
	m.origins[o] = origin{}
	for i, h := range m.hops(o) {
		if was := hopBy(before, h.face); was != nil && h.face != f {
			m.origins[o].hops[i].price = was.price
		}
	}
}

// usual is a next hop's price for its origin. Until it tells one, its hops are priced like the link to it.
func (m *market) usual(h hop) float64 {
	if h.price == untold {
		return float64(h.hops) * m.faces[h.face].price
	}
	return h.price
}

// via is the price of an object through a next hop, and with a nil object that of its origin.
func (m *market) via(o *object, h hop) float64 {
	return m.faces[h.face].price + m.usual(h)*float64(1-o.from(h.face).discount)
}

// miss is the least price of fetching an object. It is 0 at a source.
func (m *market) miss(o *object, from policy.Origin) float64 {
	hops := m.hops(from)
	if len(hops) == 0 && m.node.Route(from).Hops == 0 {
		return 0
	}
	least := float64(outOfReach)
	for i, h := range hops {
		if price := m.via(o, h); i == 0 || price < least {
			least = price
		}
	}
	return least
}

// NextHop adds the queues of the moment to the prices. Those further off are left out: they are known too late,
// and every node would swerve at once.
func (m *market) NextHop(k policy.Object, route *policy.Route) policy.Face {
	o, hops := m.objects.Find(k), m.hops(m.node.Origin(k))
	return classic.Least(route, m.node.Rand(), func(f policy.Face) float64 {
		if h := hopBy(hops, f); h != nil {
			return m.via(o, *h) + m.queued(f)
		}
		return math.Inf(1)
	})
}

// tellOrigins goes on where the budget last stopped it. A next hop is not told: routes have no loops.
func (m *market) tellOrigins() {
	for range m.origins {
		if !m.budget.allows() {
			return
		}
		o := policy.Origin(m.nextOrigin)
		m.nextOrigin = (m.nextOrigin + 1) % len(m.origins)
		hops := m.hops(o)
		if price := m.miss(nil, o); differs(m.origins[o].told, price, priceTolerance) {
			m.origins[o].told = price
			for f := range policy.Face(len(m.faces)) {
				if hopBy(hops, f) == nil {
					m.budget.tell(f, o, priceNote, price)
				}
			}
		}
	}
}

func (m *market) hearPrice(from policy.Face, o policy.Origin, price float64) {
	if h := hopBy(m.hops(o), from); h != nil {
		h.price = price
	}
}

func (m *market) tellObjects() {
	for m.review.len() > 0 && m.budget.allows() {
		m.tellObject(m.review.pop())
	}
}

// tellObject brings the neighbours up to date on one object. Word of a copy goes beyond the next node only for
// pooled objects, or the tail of a large catalogue would leave state everywhere.
func (m *market) tellObject(k policy.Object) {
	o, from := m.objects.Find(k), m.node.Origin(k)
	if o == nil {
		return
	}
	hops := m.hops(from)
	if usual := m.miss(nil, from); usual > 0 && m.without != copies {
		price := usual
		if o.held {
			price = m.tiers[o.tier].price
		} else if o.pooled {
			price = m.miss(o, from)
		}
		m.tellDiscount(k, o, hops, float32(max(0, 1-price/usual)))
	}
	if o.pooled {
		m.tellFlows(k, o, hops)
	} else if !o.held && len(o.neighbours) == 0 {
		m.objects.Delete(k)
	}
}

func (m *market) tellDiscount(k policy.Object, o *object, hops []hop, off float32) {
	if off < shareTolerance/2 {
		off = 0
	}
	const whole = 1
	sameKind := (off == 0) == (o.toldOff == 0) && (off == whole) == (o.toldOff == whole)
	if sameKind && math.Abs(float64(off-o.toldOff)) < shareTolerance {
		return
	}
	o.toldOff = off
	for f := range policy.Face(len(m.faces)) {
		if hopBy(hops, f) == nil {
			m.budget.tellOf(f, k, discountNote, float64(off))
		}
	}
}

func (m *market) hearDiscount(from policy.Face, k policy.Object, off float64) {
	if hopBy(m.hops(m.node.Origin(k)), from) == nil {
		return
	}
	o := m.objects.At(k)
	n := o.from(from)
	n.discount = float32(min(off, 1))
	o.record(n)
	m.heardOf(k, o)
}

// heardOf leaves a pooled object to its turn in the rota. Passing news on at once doubled the work, and gained nothing.
func (m *market) heardOf(k policy.Object, o *object) {
	if o.held {
		m.cache.Changed(k)
	} else if !o.pooled && len(o.neighbours) == 0 && o.toldOff == 0 {
		m.objects.Delete(k)
	}
}

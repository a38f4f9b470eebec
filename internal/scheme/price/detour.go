package price

import (
	"math"

	"github.com/weir-ndn/weir/policy"
)

// detourer is the forwarder of a node that can name its neighbours, which is all that it takes from the map.
type detourer struct {
	market *market
	self   policy.NodeID
	edges  []policy.Edge
}

// forwarder makes no detours where there is no map, so that a live node can do without one.
func (m *market) forwarder() policy.Forwarder {
	network, self, err := policy.MapOf(m.node)
	if m.detours = err == nil && m.without != detours; !m.detours {
		return m
	}
	return detourer{m, self, network.Nodes[self].Edges}
}

func (d detourer) NextHop(k policy.Object, route *policy.Route) policy.Face {
	return d.market.NextHop(k, route)
}

// aside is the price of the cheapest copy at a neighbour off the route. It is infinite if there is none.
func (m *market) aside(o *object) float64 {
	least := math.Inf(1)
	if o != nil && m.detours {
		for _, n := range o.neighbours {
			if n.copy > 0 {
				least = min(least, m.faces[n.face].price+float64(n.copy))
			}
		}
	}
	return least
}

// Via sends a user's request to a neighbour off the route, if that has or awaits a copy and no next hop is as cheap.
func (d detourer) Via(k policy.Object) policy.NodeID {
	m := d.market
	o, via := m.objects.Find(k), d.self
	if o == nil || o.held || o.awaited {
		return via
	}
	hops, least := m.paths.Heard(m.node.Origin(k)), math.Inf(1)
	for _, h := range hops {
		least = min(least, m.priceNow(o, hops, h.Face))
	}
	for _, n := range o.neighbours {
		if price := m.priceNow(o, hops, n.face); price < least {
			via, least = d.edges[n.face].To, price
		}
	}
	return via
}

package sim

import "github.com/weir-ndn/weir/policy"

// oracle is policy.Oracle.
type oracle struct{ n *node }

func (o oracle) KnowsPopularity() bool { return !o.n.cfg.Demand.Traced() }
func (o oracle) MovesPackets() bool    { return !o.n.cfg.VirtualOnly }

func (o oracle) Popularity(k policy.Object) float64 {
	return o.n.catalog.demand.Popularity(o.n.catalog.id(k), o.n.now())
}

func (o oracle) NearestCopy(k policy.Object, f policy.Face) int {
	routes := o.n.routing.to(o.n.object(k).Origin)
	hops, found := o.n.neighbors[f].search(func(n *node) bool {
		for _, hop := range routes[n.id].Next {
			n.neighbors[hop.Face].visit()
		}
		_, held := n.Holds(k)
		return held || routes[n.id].Hops == 0
	})
	if !found {
		return len(routes)
	}
	return hops
}

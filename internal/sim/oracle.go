package sim

import (
	"errors"
	"fmt"

	"github.com/weir-ndn/weir/policy"
)

// maxFuture requests take 2 GiB.
const maxFuture = 1 << 27

var errLongFuture = fmt.Errorf("a scheme that knows the future can hold %d requests; shorten the demand", maxFuture)

// oracle is policy.Seer.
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
		return n.store.hasFresh(k) || routes[n.id].Hops == 0
	})
	if !found {
		return len(routes)
	}
	return hops
}

func (o oracle) NearestHolder(k policy.Object) policy.NodeID {
	routes := o.n.routing.to(o.n.object(k).Origin)
	for _, id := range o.n.routing.nearestFirst(o.n.id) {
		if o.n.nodes[id].store.hasFresh(k) || routes[id].Hops == 0 {
			return policy.NodeID(id)
		}
	}
	return policy.NodeID(o.n.id)
}

func (o oracle) RouteAt(id policy.NodeID, origin policy.Origin) *policy.Route {
	return o.n.nodes[id].Route(origin)
}

func (o oracle) FootprintAt(id policy.NodeID, k policy.Object, tier int) (int64, bool) {
	return o.n.nodes[id].Footprint(k, tier)
}

func (o oracle) Future() []policy.Wish {
	if o.n.future != nil {
		return o.n.future
	}
	demand, err := o.n.cfg.Demand.Open(o.n.seed)
	if err != nil {
		panic(err)
	}
	o.n.future = []policy.Wish{}
	for r, more := demand.Next(); more; r, more = demand.Next() {
		if len(o.n.future) == maxFuture {
			panic(errors.Join(errLongFuture, demand.Close()))
		}
		o.n.future = append(o.n.future, policy.Wish{At: r.At, Node: policy.NodeID(r.Node), Object: o.n.catalog.number(r.Object, demand)})
	}
	if err := demand.Close(); err != nil {
		panic(err)
	}
	return o.n.future
}

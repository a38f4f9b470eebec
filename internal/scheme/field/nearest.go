package field

import (
	"github.com/weir-ndn/weir/policy"
)

// nearest is the ideal nearest-replica routing of Rossini and Rossi, "Coupling caching and forwarding", ACM ICN 2014.
//
// It has no gate. A cache on the way holds no copy, or it would be the nearest, and a policy that counts requests
// must hear of those that pass it.
var nearest = policy.Forwarding{
	Name: "nearest", Doc: "by way of the nearest copy, on or off the route", UsesOracle: true,
	New: func(n policy.Node) (policy.Forwarder, error) {
		seer, err := policy.SeerOf(n)
		if err != nil {
			return nil, err
		}
		_, self, err := policy.MapOf(n)
		return &toNearest{node: n, seer: seer, self: self}, err
	},
}

type toNearest struct {
	shortest
	node policy.Node
	seer policy.Seer
	self policy.NodeID
}

func (f *toNearest) Via(k policy.Object) policy.NodeID {
	holder := f.seer.NearestHolder(k)
	if f.seer.RouteAt(holder, f.node.Origin(k)).Hops == 0 {
		return f.self // the route leads there anyway, and on it the Interest can join others
	}
	return holder
}

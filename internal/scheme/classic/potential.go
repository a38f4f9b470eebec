package classic

import (
	"errors"

	"github.com/weir-ndn/weir/policy"
)

// potential is reconstructed from section VII-A of the VIP paper: a copy has the lowest potential, and a node's
// potential rises with its distance from the nearest one. Every node knows of every copy at once, for free.
var potential = policy.Forwarding{
	Name: "potential", Doc: "the neighbour nearest to a copy", UsesOracle: true,
	New: func(n policy.Node) (policy.Forwarder, error) {
		oracle, ok := n.Oracle()
		if !ok {
			return nil, errors.New("needs to see every cache, which only the simulator can show it")
		}
		return downhill{n, oracle}, nil
	},
}

type downhill struct {
	node   policy.Node
	oracle policy.Oracle
}

func (d downhill) NextHop(k policy.Object, route *policy.Route) policy.Face {
	return Least(route, d.node.Rand(), func(f policy.Face) float64 { return float64(d.oracle.NearestCopy(k, f)) })
}

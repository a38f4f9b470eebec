package capacity

import (
	"slices"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/policy"
)

// network is a scenario's links and nodes once the events of time 0 have happened. What is down then was never a route.
type network struct {
	*topology.Router
	ports [][]topology.Port
	// ways is by arc, for the Interests.
	ways []topology.Way
	// failed is by node.
	failed []bool
}

func eventsAtStart(cfg *sim.Config) []sim.Event {
	return slices.DeleteFunc(slices.Clone(cfg.Events), func(e sim.Event) bool { return e.At > 0 })
}

func atStart(cfg *sim.Config) *network {
	g, outset := cfg.Graph, cfg.Outset()
	net := &network{Router: topology.NewRouter(g, cfg.Metric, cfg.Routing), ports: g.Ports(), ways: outset.Ways, failed: outset.NodeDown}
	copy(net.Down, outset.LinkDown)
	return net
}

// linksOf lists a node's links that are up.
func (net *network) linksOf(n topology.NodeID) (links []policy.Link) {
	for _, port := range net.ports[n] {
		if !net.Down[port.Link] {
			links = append(links, topology.SeenFrom(net.ways[port.Way^1], net.ways[port.Way]))
		}
	}
	return links
}

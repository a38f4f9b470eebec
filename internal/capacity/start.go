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
	links []policy.Link
	// failed is by node.
	failed []bool
}

func eventsAtStart(cfg *sim.Config) []sim.Event {
	return slices.DeleteFunc(slices.Clone(cfg.Events), func(e sim.Event) bool { return e.At > 0 })
}

func atStart(cfg *sim.Config) *network {
	g := cfg.Graph
	net := &network{Router: topology.NewRouter(g, cfg.Metric, cfg.Routing), ports: g.Ports(), failed: make([]bool, len(g.Nodes))}
	for _, l := range g.Links {
		net.links = append(net.links, policy.Link{Capacity: l.Capacity, Delay: l.Delay})
	}
	for _, e := range eventsAtStart(cfg) {
		switch e.Kind {
		case sim.LinkCapacity:
			net.links[e.Link].Capacity = e.Capacity
		case sim.LinkDown, sim.LinkUp:
			net.Down[e.Link] = e.Kind == sim.LinkDown
		case sim.NodeDown, sim.NodeUp:
			net.failed[e.Node] = e.Kind == sim.NodeDown
		}
	}
	for i, l := range g.Links {
		net.Down[i] = net.Down[i] || net.failed[l.A] || net.failed[l.B]
	}
	return net
}

// linksOf lists a node's links that are up.
func (net *network) linksOf(n topology.NodeID) (links []policy.Link) {
	for _, port := range net.ports[n] {
		if !net.Down[port.Link] {
			links = append(links, net.links[port.Link])
		}
	}
	return links
}

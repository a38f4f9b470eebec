package sim

import "github.com/weir-ndn/weir/internal/topology"

// Outset is a network once the events of time 0 have happened. What is down then was never a route.
type Outset struct {
	// Ways is numbered as for Graph.Way.
	Ways []topology.Way
	// LinkDown is by link. A node that is down takes its links with it.
	LinkDown, NodeDown []bool
}

// Outset needs only the Graph and the Events.
func (cfg *Config) Outset() Outset {
	g := cfg.Graph
	o := Outset{LinkDown: make([]bool, len(g.Links)), NodeDown: make([]bool, len(g.Nodes))}
	for i := range 2 * len(g.Links) {
		o.Ways = append(o.Ways, g.Way(i))
	}
	for _, e := range cfg.Events {
		switch {
		case e.At > 0:
		case e.Kind == LinkCapacity:
			o.Ways[2*e.Link].Capacity, o.Ways[2*e.Link+1].Capacity = e.Capacity, e.Capacity
		case e.Kind == LinkDown, e.Kind == LinkUp:
			o.LinkDown[e.Link] = e.Kind == LinkDown
		default:
			o.NodeDown[e.Node] = e.Kind == NodeDown
		}
	}
	for i, l := range g.Links {
		o.LinkDown[i] = o.LinkDown[i] || o.NodeDown[l.A] || o.NodeDown[l.B]
	}
	return o
}

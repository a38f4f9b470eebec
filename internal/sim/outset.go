package sim

import "github.com/weir-ndn/weir/internal/unit"

// Outset is a network once the events of time 0 have happened. What is down then was never a route.
type Outset struct {
	// Capacity and LinkDown are by link. A node that is down takes its links with it.
	Capacity           []unit.BitRate
	LinkDown, NodeDown []bool
}

// Outset needs only the Graph and the Events.
func (cfg *Config) Outset() Outset {
	g := cfg.Graph
	o := Outset{LinkDown: make([]bool, len(g.Links)), NodeDown: make([]bool, len(g.Nodes))}
	for _, l := range g.Links {
		o.Capacity = append(o.Capacity, l.Capacity)
	}
	for _, e := range cfg.Events {
		switch {
		case e.At > 0:
		case e.Kind == LinkCapacity:
			o.Capacity[e.Link] = e.Capacity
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

package testbed

import (
	"slices"

	"github.com/weir-ndn/weir/internal/live/fw"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// world is the state of a scenario's links and routes, which its events change by the simulator's rules.
type world struct {
	cfg    *sim.Config
	events []sim.Event
	// ways is numbered as for Graph.Way.
	ways              []topology.Way
	severed, nodeDown []bool
	// router knows which links the routes take to be down. reroutes are the states that are on their way to it.
	router   *topology.Router
	reroutes []reroute
	// routes and last are by origin and node. last is what Router.Reroute needs.
	routes, last [][]policy.Route
}

type reroute struct {
	at   unit.Seconds
	down []bool
}

// newWorld is the state once the events of time 0 have happened.
func newWorld(cfg *sim.Config, s *script) *world {
	w := &world{
		cfg: cfg, ways: cfg.Outset().Ways, severed: make([]bool, len(cfg.Graph.Links)), nodeDown: make([]bool, len(cfg.Graph.Nodes)),
		router: s.router, routes: slices.Clone(s.routes),
	}
	for w.events = cfg.Events; len(w.events) > 0 && w.events[0].At <= 0; {
		w.takeEvent()
	}
	for _, routes := range s.routes {
		w.last = append(w.last, slices.Clone(routes))
	}
	return w
}

// next is when advance has something to do.
func (w *world) next() unit.Seconds {
	at := unit.Never
	if len(w.events) > 0 {
		at = w.events[0].At
	}
	if len(w.reroutes) > 0 {
		at = min(at, w.reroutes[0].at)
	}
	return at
}

// advance carries out the events and the changes of routes that are due.
func (w *world) advance(now unit.Seconds, net *network) {
	for at := w.next(); at <= now; at = w.next() {
		crashed := -1
		if len(w.reroutes) > 0 && w.reroutes[0].at == at {
			w.takeReroute()
		} else {
			if e := w.events[0]; e.Kind == sim.NodeDown && !w.nodeDown[e.Node] {
				crashed = int(e.Node)
			}
			before := w.linksDown()
			if w.takeEvent(); !slices.Equal(before, w.linksDown()) {
				w.reroutes = append(w.reroutes, reroute{at + w.cfg.Loss.Reroute, w.linksDown()})
			}
		}
		w.describe(net.configs)
		for id, node := range net.nodes {
			node.Change(net.configs[id])
		}
		if crashed >= 0 {
			net.nodes[crashed].Crash()
		}
	}
}

func (w *world) takeEvent() {
	e := w.events[0]
	switch w.events = w.events[1:]; e.Kind {
	case sim.LinkCapacity:
		w.ways[2*e.Link].Capacity, w.ways[2*e.Link+1].Capacity = e.Capacity, e.Capacity
	case sim.LinkDown, sim.LinkUp:
		w.severed[e.Link] = e.Kind == sim.LinkDown
	case sim.NodeDown, sim.NodeUp:
		w.nodeDown[e.Node] = e.Kind == sim.NodeDown
	}
}

// takeReroute makes a new router, since the nodes still use the old one.
func (w *world) takeReroute() {
	w.router = topology.NewRouter(w.cfg.Graph, w.cfg.Metric, w.cfg.Routing)
	w.router.Down, w.reroutes = w.reroutes[0].down, w.reroutes[1:]
	for origin, sources := range w.cfg.Demand.Origins() {
		w.routes[origin] = w.router.Reroute(sources, w.last[origin])
	}
}

// linksDown lists, by link, whether it or either end has failed.
func (w *world) linksDown() []bool {
	down := slices.Clone(w.severed)
	for i, l := range w.cfg.Graph.Links {
		down[i] = down[i] || w.nodeDown[l.A] || w.nodeDown[l.B]
	}
	return down
}

// describe writes the links and routes into the nodes' settings.
func (w *world) describe(configs []fw.Config) {
	cut := w.linksDown()
	for id, ports := range w.cfg.Graph.Ports() {
		c := &configs[id]
		c.Neighbors, c.Routes, c.Atlas.Router = slices.Clone(c.Neighbors), nil, w.router
		for f, p := range ports {
			nb, out, in := &c.Neighbors[f], w.ways[p.Way], w.ways[p.Way^1]
			nb.Capacity, nb.Delay, nb.Buffer, nb.Inward = out.Capacity, out.Delay, out.Buffer, policy.Way{Capacity: in.Capacity, Delay: in.Delay}
			nb.Cut, nb.Down = cut[p.Link], w.router.Down[p.Link]
		}
		for origin, routes := range w.routes {
			route := fw.Route{Prefix: prefix(origin), Unreachable: routes[id].Hops != 0}
			for i, hop := range routes[id].Next {
				route.Via = append(route.Via, fw.Via{Neighbor: int(hop.Face), Hops: hop.Hops, Longer: i >= int(routes[id].Shortest)})
			}
			c.Routes = append(c.Routes, route)
		}
	}
}

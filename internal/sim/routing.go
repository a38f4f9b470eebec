package sim

import (
	"slices"

	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/policy"
)

// routing holds every node's routes. Those to an origin are worked out when they are first needed.
type routing struct {
	router  *topology.Router
	origins [][]topology.NodeID
	// states lists which links were down at the start, and at each change of routes since.
	states [][]bool
	// routes and last are by origin and node. last is what Router.Reroute needs.
	routes, last [][]policy.Route
	// detours and around are by node, and hold until the routes change.
	detours [][]policy.Route
	around  [][]topology.NodeID
}

func newRouting(cfg *Config) *routing {
	origins := cfg.Demand.Origins()
	return &routing{
		router: topology.NewRouter(cfg.Graph, cfg.Metric, cfg.Routing), origins: origins,
		routes: make([][]policy.Route, len(origins)), last: make([][]policy.Route, len(origins)),
		detours: make([][]policy.Route, len(cfg.Graph.Nodes)), around: make([][]topology.NodeID, len(cfg.Graph.Nodes)),
	}
}

// epoch counts the changes of routes.
func (r *routing) epoch() int32 { return int32(len(r.states) - 1) }

func (r *routing) to(o int32) []policy.Route {
	if routes := r.routes[o]; routes != nil {
		return routes
	}
	return r.replay(o)
}

// toNode gives every node one next hop towards a node, if that is in reach.
func (r *routing) toNode(id topology.NodeID) []policy.Route {
	if r.detours[id] == nil {
		r.router.Down = r.states[r.epoch()]
		r.detours[id] = r.router.Routes([]topology.NodeID{id})
		for i := range r.detours[id] {
			route := &r.detours[id][i]
			route.Next = route.Next[:min(len(route.Next), 1)]
		}
	}
	return r.detours[id]
}

// nearestFirst lists the nodes in reach of one.
func (r *routing) nearestFirst(id topology.NodeID) []topology.NodeID {
	if r.around[id] == nil {
		r.router.Down = r.states[r.epoch()]
		r.around[id] = r.router.Around(id)
	}
	return r.around[id]
}

func (r *routing) replay(o int32) []policy.Route {
	r.router.Down = r.states[0]
	r.routes[o] = r.router.Routes(r.origins[o])
	for _, down := range r.states[1:] {
		r.update(o, down)
	}
	return r.routes[o]
}

// follow moves the routes on to a new state of the links.
func (r *routing) follow(down []bool) {
	r.states = append(r.states, down)
	clear(r.detours)
	clear(r.around)
	for o, routes := range r.routes {
		if routes != nil {
			r.update(int32(o), down)
		}
	}
}

func (r *routing) update(o int32, down []bool) {
	if r.router.Down = down; r.last[o] == nil {
		r.last[o] = slices.Clone(r.routes[o])
	}
	copy(r.routes[o], r.router.Reroute(r.origins[o], r.last[o])) // in place, since policies may point to them
}

package topology

import (
	"cmp"
	"container/heap"
	"math"
	"slices"

	"github.com/weir-ndn/weir/policy"
)

// Port is one end of a link.
type Port struct {
	// Link indexes Graph.Links, and Way is the number of the direction that leaves here, as Graph.Way takes it.
	Link, Way int
	// Peer is the node at the far end, and Back is that node's face on the same link.
	Peer NodeID
	Back policy.Face
}

// Ports lists each node's link ends, by face.
func (g *Graph) Ports() [][]Port {
	ports := make([][]Port, len(g.Nodes))
	for i, l := range g.Links {
		atA, atB := policy.Face(len(ports[l.A])), policy.Face(len(ports[l.B]))
		ports[l.A] = append(ports[l.A], Port{i, 2 * i, l.B, atB})
		ports[l.B] = append(ports[l.B], Port{i, 2*i + 1, l.A, atA})
	}
	return ports
}

// Router computes routes on one graph.
type Router struct {
	ports [][]Port
	// lengths are by direction. A path is measured the way that Interests go.
	lengths []float64
	rule    Routing
	// Down marks, by link, those that routes must avoid.
	Down []bool
}

// NewRouter prepares to route by a metric and a rule.
func NewRouter(g *Graph, metric Metric, rule Routing) *Router {
	r := &Router{ports: g.Ports(), rule: rule, lengths: make([]float64, 2*len(g.Links)), Down: make([]bool, len(g.Links))}
	for i := range r.lengths {
		// Whole numbers add up exactly, so that 0.1 + 0.2 and 0.3 are equally far.
		switch metric {
		case ByWeight:
			r.lengths[i] = math.Round(g.Way(i).Weight * 1e9)
		case ByDelay:
			r.lengths[i] = math.Round(float64(g.Way(i).Delay) * 1e12)
		case ByHops:
		}
	}
	return r
}

// distance orders paths by length and then by hops, so that a link of no length still leads somewhere.
type distance struct {
	length float64
	hops   int32
}

func (d distance) compare(e distance) int {
	return cmp.Or(cmp.Compare(d.length, e.length), cmp.Compare(d.hops, e.hops))
}

func (r *Router) through(way int, beyond distance) distance {
	return distance{beyond.length + r.lengths[way], beyond.hops + 1}
}

// Routes returns every node's route to the nearest of the sources.
func (r *Router) Routes(sources []NodeID) []policy.Route {
	far := r.distances(sources)
	routes := make([]policy.Route, len(r.ports))
	all := make([]policy.NextHop, 0, len(r.Down)) // a link is a next hop in one direction at most
	for a, ports := range r.ports {
		route, first := &routes[a], len(all)
		if route.Hops = far[a].hops; route.Hops <= 0 {
			continue
		}
		for f, p := range ports {
			order := cmp.Or(far[p.Peer].compare(far[a]), cmp.Compare(p.Peer, NodeID(a)))
			if r.Down[p.Link] || order > 0 {
				continue
			}
			all = append(all, policy.NextHop{Face: policy.Face(f), Hops: far[p.Peer].hops})
			if r.through(p.Way, far[p.Peer]) == far[a] {
				route.Shortest++
			}
		}
		slices.SortFunc(all[first:], func(x, y policy.NextHop) int {
			p, q := ports[x.Face], ports[y.Face]
			return cmp.Or(r.through(p.Way, far[p.Peer]).compare(r.through(q.Way, far[q.Peer])), cmp.Compare(p.Peer, q.Peer))
		})
		if r.rule == Single {
			route.Shortest = 1
		}
		if r.rule != LoopFree {
			all = all[:first+int(route.Shortest)]
		}
		route.Next = slices.Clip(all[first:])
	}
	return routes
}

// Reroute is Routes after links have failed or been repaired. A node with no source in reach keeps those of its old
// next hops that are up, so that caches on the way go on answering. It finds them in last, which holds each node's
// latest route to a source and is brought up to date. No loop arises, since a node's next hop had a route whenever it had.
func (r *Router) Reroute(sources []NodeID, last []policy.Route) []policy.Route {
	routes := r.Routes(sources)
	for a, old := range last {
		if routes[a].Hops != policy.Unreachable {
			last[a] = routes[a]
			continue
		}
		kept := policy.Route{Hops: old.Hops}
		for i, hop := range old.Next {
			if r.Down[r.ports[a][hop.Face].Link] {
				continue
			}
			if kept.Next = append(kept.Next, hop); i < int(old.Shortest) || kept.Shortest == 0 {
				kept.Shortest++
			}
			routes[a] = kept
		}
	}
	return routes
}

// Around lists the nodes that are in reach of one, itself first, by their distance and then in node order.
func (r *Router) Around(center NodeID) (nodes []NodeID) {
	far := r.distances([]NodeID{center})
	for a, d := range far {
		if d.hops != policy.Unreachable {
			nodes = append(nodes, NodeID(a))
		}
	}
	slices.SortStableFunc(nodes, func(a, b NodeID) int { return far[a].compare(far[b]) })
	return nodes
}

// distances is Dijkstra's algorithm from all the sources at once.
func (r *Router) distances(sources []NodeID) []distance {
	far := slices.Repeat([]distance{{math.Inf(1), policy.Unreachable}}, len(r.ports))
	var open frontier
	for _, s := range sources {
		far[s], open = distance{}, append(open, reached{node: s})
	}
	for len(open) > 0 {
		next := open[0]
		heap.Pop(&open)
		if next.distance != far[next.node] {
			continue
		}
		for _, p := range r.ports[next.node] {
			if d := r.through(p.Way^1, next.distance); !r.Down[p.Link] && d.compare(far[p.Peer]) < 0 {
				far[p.Peer], open = d, append(open, reached{d, p.Peer})
				heap.Fix(&open, len(open)-1)
			}
		}
	}
	return far
}

type reached struct {
	distance
	node NodeID
}

// frontier is a heap whose items are appended and read in place, which spares boxing them.
type frontier []reached

func (f *frontier) Len() int           { return len(*f) }
func (f *frontier) Less(i, j int) bool { return (*f)[i].compare((*f)[j].distance) < 0 }
func (f *frontier) Swap(i, j int)      { (*f)[i], (*f)[j] = (*f)[j], (*f)[i] }
func (f *frontier) Push(any)           {}
func (f *frontier) Pop() any           { *f = (*f)[:len(*f)-1]; return nil }

package topology_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

func nextNodes(g *topology.Graph, a int, route policy.Route) (next []topology.NodeID) {
	for _, hop := range route.Next {
		next = append(next, g.Ports()[a][hop.Face].Peer)
	}
	return next
}

func TestRoutesByHand(t *testing.T) {
	// A diamond from node 3 to the source 0, with a link across it.
	g := &topology.Graph{Nodes: make([]topology.Node, 4), Links: []topology.Link{
		{A: 3, B: 2, Weight: 0.15}, {A: 3, B: 1, Weight: 0.2}, {A: 2, B: 1, Weight: 0.05},
		{A: 1, B: 0, Weight: 0.1, Delay: 1}, {A: 2, B: 0, Weight: 0.15},
	}}
	type next = [][]topology.NodeID
	for name, c := range map[string]struct {
		metric topology.Metric
		rule   topology.Routing
		want   next
	}{
		"loop-free":         {topology.ByHops, topology.LoopFree, next{nil, {0}, {0, 1}, {1, 2}}},
		"equal-cost":        {topology.ByHops, topology.EqualCost, next{nil, {0}, {0}, {1, 2}}},
		"single":            {topology.ByHops, topology.Single, next{nil, {0}, {0}, {1}}},
		"0.1 + 0.2 is 0.3":  {topology.ByWeight, topology.EqualCost, next{nil, {0}, {0}, {1, 2}}},
		"links of no delay": {topology.ByDelay, topology.LoopFree, next{nil, {2, 0}, {0}, {2, 1}}},
	} {
		for a, route := range topology.NewRouter(g, c.metric, c.rule).Routes([]topology.NodeID{0}) {
			if got := nextNodes(g, a, route); !slices.Equal(got, c.want[a]) {
				t.Errorf("%s: node %d goes to %v, want %v", name, a, got, c.want[a])
			}
		}
	}
}

// A path's cost is 100 for each unit of length and 1 for each hop, so that hops only break ties.
const perLength, noPath = 100, 1 << 30

// cheapest tries every simple path. costs is by pair of nodes, and 0 where no link is up.
func cheapest(costs [][]int, sources, path []topology.NodeID) int {
	a, best := path[len(path)-1], noPath
	if slices.Contains(sources, a) {
		return 0
	}
	for b, cost := range costs[a] {
		if cost > 0 && !slices.Contains(path, topology.NodeID(b)) {
			best = min(best, cost+cheapest(costs, sources, append(path, topology.NodeID(b))))
		}
	}
	return best
}

func randomNetwork(random *rand.Rand, metric topology.Metric) (g *topology.Graph, down []bool, costs [][]int) {
	n := 2 + random.IntN(6)
	g = &topology.Graph{Nodes: make([]topology.Node, n)}
	for range n {
		costs = append(costs, make([]int, n))
	}
	for _, pair := range random.Perm(n * n) {
		a, b := pair/n, pair%n
		if a >= b || random.IntN(3) == 0 {
			continue
		}
		way := func(from, to int) topology.Way {
			tenths, millis := 1+random.IntN(3), random.IntN(3)
			costs[from][to] = 1 + perLength*map[topology.Metric]int{topology.ByWeight: tenths, topology.ByDelay: millis}[metric]
			return topology.Way{Weight: float64(tenths) / 10, Delay: unit.Seconds(millis) / 1000}
		}
		forth := way(a, b)
		link := topology.Link{A: topology.NodeID(a), B: topology.NodeID(b), Weight: forth.Weight, Delay: forth.Delay}
		if costs[b][a] = costs[a][b]; random.IntN(2) == 0 {
			link.Back = way(b, a)
		}
		g.Links = append(g.Links, link)
		if down = append(down, random.IntN(6) == 0); down[len(down)-1] {
			costs[a][b], costs[b][a] = 0, 0
		}
	}
	return g, down, costs
}

func allowedHops(costs, far []int, a int, rule topology.Routing) (next []topology.NodeID, shortest int) {
	for b, cost := range costs {
		if cost == 0 || far[a] == 0 || far[a] == noPath {
			continue
		}
		if cost+far[b] == far[a] && (rule != topology.Single || shortest == 0) {
			next, shortest = append(next, topology.NodeID(b)), shortest+1
		} else if rule == topology.LoopFree && (far[b] < far[a] || far[b] == far[a] && b < a) {
			next = append(next, topology.NodeID(b))
		}
	}
	slices.SortStableFunc(next, func(x, y topology.NodeID) int { return cmp.Compare(costs[x]+far[x], costs[y]+far[y]) })
	return next, shortest
}

func TestRoutesAgainstBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 3000 {
		metric, rule := topology.Metric(trial%3), topology.Routing(trial/3%3)
		g, down, costs := randomNetwork(random, metric)
		sources := slices.Compact([]topology.NodeID{topology.NodeID(random.IntN(len(costs))), topology.NodeID(random.IntN(2))})
		router := topology.NewRouter(g, metric, rule)
		router.Down = down
		routes, far := router.Routes(sources), make([]int, len(costs))
		for a := range far {
			far[a] = cheapest(costs, sources, []topology.NodeID{topology.NodeID(a)})
		}
		for a, route := range routes {
			want, shortest := allowedHops(costs[a], far, a, rule)
			hops := int32(far[a] % perLength)
			if far[a] == noPath {
				hops = policy.Unreachable
			}
			if got := nextNodes(g, a, route); !slices.Equal(got, want) || route.Hops != hops || int(route.Shortest) != shortest {
				t.Fatalf("trial %d, node %d: %+v leads to %v; want %v, %d shortest, %d hops", trial, a, route, got, want, shortest, hops)
			}
			for i, b := range want {
				if route.Next[i].Hops != routes[b].Hops {
					t.Fatalf("trial %d: node %d takes node %d to be %d hops away", trial, a, b, route.Next[i].Hops)
				}
			}
		}
	}
}

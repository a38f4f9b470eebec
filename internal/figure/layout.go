package figure

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/weir-ndn/weir/internal/topology"
)

// MaxNodes is the size of the largest network that is worth a map. A layout's cost grows with its square.
const MaxNodes = 2000

// Layout is a network with a place for each node.
type Layout struct {
	graph *topology.Graph
	at    []xy
	// Width is that of the map in points, or 0 for five inches.
	Width float64
}

// NewLayout uses the graph's positions if every node has one, and otherwise finds some, always the same.
func NewLayout(g *topology.Graph) Layout {
	if at := givenPositions(g); at != nil {
		return Layout{graph: g, at: at}
	}
	at := leastStress(hopCounts(g))
	level(at)
	return Layout{graph: g, at: at}
}

func givenPositions(g *topology.Graph) []xy {
	var at []xy
	var latitude float64
	for _, n := range g.Nodes {
		if n.At == nil {
			return nil
		}
		at = append(at, xy{n.At.X, -n.At.Y})
		latitude += n.At.Y / float64(len(g.Nodes))
	}
	if !slices.ContainsFunc(at, func(p xy) bool { return p != at[0] }) {
		return nil
	}
	if g.Nodes[0].At.OnEarth {
		for i := range at {
			at[i].x *= math.Cos(latitude * math.Pi / 180)
		}
	}
	return at
}

// hopCounts has the distance between every two nodes. Those that no path joins are a hop further apart than any others.
func hopCounts(g *topology.Graph) (hops [][]int32, longest int32) {
	neighbours := make([][]topology.NodeID, len(g.Nodes))
	for _, l := range g.Links {
		neighbours[l.A], neighbours[l.B] = append(neighbours[l.A], l.B), append(neighbours[l.B], l.A)
	}
	var queue []topology.NodeID
	for from := range g.Nodes {
		row := slices.Repeat([]int32{-1}, len(g.Nodes))
		row[from], queue = 0, append(queue[:0], topology.NodeID(from))
		for i := 0; i < len(queue); i++ {
			for _, next := range neighbours[queue[i]] {
				if row[next] < 0 {
					row[next], queue = row[queue[i]]+1, append(queue, next)
				}
			}
		}
		hops, longest = append(hops, row), max(longest, slices.Max(row))
	}
	for _, row := range hops {
		for i := range row {
			if row[i] < 0 {
				row[i] = longest + 1
			}
		}
	}
	return hops, longest + 1
}

// leastStress places nodes so that their distances resemble their hop counts. It moves one pair at a time towards its
// right distance, by ever smaller steps: Zheng, Pawar and Goodman's graph drawing by stochastic gradient descent.
func leastStress(hops [][]int32, longest int32) []xy {
	const lastStep = 0.02
	random, n := rand.New(rand.NewPCG(1, 1)), len(hops)
	at := make([]xy, n)
	for i := range at {
		at[i] = xy{random.Float64(), random.Float64()}
	}
	rounds, firstStep := min(max(10_000_000/(n*n+1), 10), 200), float64(longest)*float64(longest)
	for round := range rounds {
		step := firstStep * math.Pow(lastStep/firstStep, float64(round)/float64(rounds-1))
		order := random.Perm(n)
		for k, i := range order {
			for _, j := range order[:k] {
				want, dx, dy := float64(hops[i][j]), at[i].x-at[j].x, at[i].y-at[j].y
				move := min(1, step/(want*want)) * (1 - want/(math.Sqrt(dx*dx+dy*dy)+1e-9)) / 2
				at[i], at[j] = xy{at[i].x - move*dx, at[i].y - move*dy}, xy{at[j].x + move*dx, at[j].y + move*dy}
			}
		}
	}
	return at
}

// level turns the points so that they spread most from left to right, with the first on the left.
func level(at []xy) {
	var centre xy
	for _, p := range at {
		centre = xy{centre.x + p.x/float64(len(at)), centre.y + p.y/float64(len(at))}
	}
	var squares, products float64
	for i, p := range at {
		p = xy{p.x - centre.x, p.y - centre.y}
		at[i], squares, products = p, squares+p.x*p.x-p.y*p.y, products+2*p.x*p.y
	}
	sin, cos := math.Sincos(math.Atan2(products, squares) / 2)
	if len(at) > 0 && at[0].x*cos+at[0].y*sin > 0 {
		sin, cos = -sin, -cos
	}
	for i, p := range at {
		at[i] = xy{p.x*cos + p.y*sin, p.y*cos - p.x*sin}
	}
}

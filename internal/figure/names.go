package figure

import (
	"cmp"
	"math"
	"slices"

	"github.com/weir-ndn/weir/internal/topology"
)

const (
	// Every node is named on a map with up to mostNames of them. A larger one names up to mostNotable of each
	// kind that matters, and then its hubs, until it has fewNames.
	mostNames, mostNotable, fewNames = 60, 8, 12
	nameWidth                        = 70
)

type box struct{ centre, half xy }

func (a box) overlaps(b box) bool {
	return math.Abs(a.centre.x-b.centre.x) < a.half.x+b.half.x && math.Abs(a.centre.y-b.centre.y) < a.half.y+b.half.y
}

// toName lists the nodes that get a name, and how many at the start of the list must not go without.
func (l Layout) toName(t Traffic) (nodes []topology.NodeID, notable int) {
	add := func(most int, more ...topology.NodeID) {
		for _, id := range more[:min(len(more), most)] {
			if !slices.Contains(nodes, id) {
				nodes = append(nodes, id)
			}
		}
	}
	for _, way := range t.Overloaded[:min(len(t.Overloaded), mostNotable/2)] {
		from, to := l.ends(way)
		add(2, from, to)
	}
	if len(t.Sources) <= mostNotable {
		add(mostNotable, t.Sources...)
	}
	if len(t.Caches) <= mostNotable {
		add(mostNotable, t.Caches...)
	}
	add(mostNotable/2, largest(t.Hits)...)
	notable = len(nodes)

	degrees := slices.Repeat([]float64{1}, len(l.at))
	for _, link := range l.graph.Links {
		degrees[link.A]++
		degrees[link.B]++
	}
	if add(len(l.at), largest(degrees)...); len(l.at) > mostNames {
		nodes = nodes[:max(notable, fewNames)]
	}
	return nodes, notable
}

// largest lists the nodes whose measure is above zero, the largest first.
func largest(measure []float64) (nodes []topology.NodeID) {
	for id, x := range measure {
		if x > 0 {
			nodes = append(nodes, topology.NodeID(id))
		}
	}
	slices.SortStableFunc(nodes, func(a, b topology.NodeID) int { return cmp.Compare(measure[b], measure[a]) })
	return nodes
}

// name writes each name on the side of its node where it covers the least of the links. A name that would cover a node
// or another name on every side is left to the tip, unless it is notable: that moves away, and a line leads to it.
func (l Layout) name(d *Drawing, at []xy, t Traffic, top float64) {
	radius := l.Radius()
	var taken, links []box
	for _, p := range at {
		taken = append(taken, box{p, xy{radius, radius}})
	}
	for _, link := range l.graph.Links {
		a, b := at[link.A], at[link.B]
		for t := 0.0; t < 1; t += 3 / max(3, math.Hypot(b.x-a.x, b.y-a.y)) {
			links = append(links, box{a.towards(b, t), xy{radius / 3, radius / 3}})
		}
	}
	// covered is how much of the links a place hides, or the greatest int if it cannot be used.
	covered := func(place box) (count int) {
		if math.Abs(place.centre.x-d.width/2)+place.half.x > d.width/2 || place.centre.y < top+place.half.y ||
			place.centre.y > d.height-place.half.y || slices.ContainsFunc(taken, place.overlaps) {
			return math.MaxInt
		}
		for _, part := range links {
			if place.overlaps(part) {
				count++
			}
		}
		return count
	}
	var names []shape
	nodes, notable := l.toName(t)
	for rank, id := range nodes {
		text, near := shorten(l.graph.Nodes[id].Name, nameWidth), radius+2
		if slices.Contains(t.Sources, id) {
			near += radius / 2
		}
		half := xy{textWidth(text) / 2, fontSize / 2}
		for away := near; away == near || rank < notable && away < mapHeight; away += 5 {
			best, corner, least := box{}, xy{}, math.MaxInt
			for _, side := range []xy{{0, -1}, {0, 1}, {1, 0}, {-1, 0}, {1, -1}, {-1, -1}, {1, 1}, {-1, 1}} {
				gap := away / math.Hypot(side.x, side.y)
				start := xy{at[id].x + side.x*gap, at[id].y + side.y*gap}
				place := box{xy{start.x + side.x*half.x, start.y + side.y*half.y}, half}
				if count := covered(place); count < least {
					best, corner, least = place, start, count
				}
			}
			if least == math.MaxInt {
				continue
			}
			// Among many nodes, a name beside its own is beside others too.
			if away > near || len(at) > mostNames {
				d.add(rule(black, 0.4, at[id].towards(corner, radius/away), corner))
			}
			if least > 0 {
				corners := rectangle(xy{best.centre.x - half.x, best.centre.y - half.y}, xy{best.centre.x + half.x, best.centre.y + half.y})
				d.add(shape{points: corners, closed: true, fill: white})
			}
			taken, names = append(taken, best), append(names, label(text, best.centre, 0.5))
			break
		}
	}
	d.add(names...)
}

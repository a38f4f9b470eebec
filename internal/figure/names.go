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

// canvas is what lies on a map while its names are placed.
type canvas struct {
	frame box
	// A name may cover links, but nothing that is taken.
	taken, links []box
}

func (l Layout) newCanvas(frame box, at []xy, overloaded []int) *canvas {
	c, radius := &canvas{frame: frame}, l.Radius()
	for _, p := range at {
		c.taken = append(c.taken, box{p, xy{radius, radius}})
	}
	for _, way := range overloaded {
		from, to := l.ends(way)
		c.taken = append(c.taken, box{at[from].towards(at[to], 0.5), xy{radius + 1, radius + 1}})
	}
	for _, link := range l.graph.Links {
		a, b := at[link.A], at[link.B]
		for t := 0.0; t < 1; t += 3 / max(3, math.Hypot(b.x-a.x, b.y-a.y)) {
			c.links = append(c.links, box{a.towards(b, t), xy{radius / 3, radius / 3}})
		}
	}
	return c
}

// spot is a place for a name. Its corner is the point nearest to the node.
type spot struct {
	box
	corner  xy
	covered int
}

// beside finds the side of a point where a name, so far away, covers the least of the links.
func (c *canvas) beside(at xy, away float64, half xy) (best spot, found bool) {
	room := box{c.frame.centre, xy{c.frame.half.x - half.x, c.frame.half.y - half.y}}
	for _, side := range []xy{{0, -1}, {0, 1}, {1, 0}, {-1, 0}, {1, -1}, {-1, -1}, {1, 1}, {-1, 1}} {
		gap := away / math.Hypot(side.x, side.y)
		s := spot{corner: xy{at.x + side.x*gap, at.y + side.y*gap}}
		s.box = box{xy{s.corner.x + side.x*half.x, s.corner.y + side.y*half.y}, half}
		if !room.overlaps(box{centre: s.centre}) || slices.ContainsFunc(c.taken, s.overlaps) {
			continue
		}
		for _, part := range c.links {
			if s.overlaps(part) {
				s.covered++
			}
		}
		if !found || s.covered < best.covered {
			best, found = s, true
		}
	}
	return best, found
}

// name writes the names on the map, which lies below top. One that has no room beside its node is left to the tip,
// unless it is notable: that moves away, and a line leads to it.
func (l Layout) name(d *Drawing, at []xy, t Traffic, top float64) {
	c := l.newCanvas(box{xy{d.width / 2, (top + d.height) / 2}, xy{d.width / 2, (d.height - top) / 2}}, at, t.Overloaded)
	var names []shape
	nodes, notable := l.toName(t)
	for rank, id := range nodes {
		text, near := shorten(l.graph.Nodes[id].Name, nameWidth), l.Radius()+2
		if slices.Contains(t.Sources, id) {
			near += l.Radius() / 2
		}
		away, half := near, xy{textWidth(text) / 2, fontSize / 2}
		s, found := c.beside(at[id], away, half)
		for !found && rank < notable && away < mapHeight {
			away += 5
			s, found = c.beside(at[id], away, half)
		}
		if !found {
			continue
		}
		// Among many nodes, a name beside its own is beside others too.
		if away > near || len(at) > mostNames {
			d.add(rule(black, 0.4, at[id].towards(s.corner, l.Radius()/away), s.corner))
		}
		if s.covered > 0 {
			d.add(shape{points: rectangle(xy{s.centre.x - half.x, s.centre.y - half.y}, xy{s.centre.x + half.x, s.centre.y + half.y}), closed: true, fill: white})
		}
		c.taken, names = append(c.taken, s.box), append(names, label(text, s.centre, 0.5))
	}
	d.add(names...)
}

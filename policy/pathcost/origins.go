package pathcost

import (
	"math"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/prefetch"
	"github.com/weir-ndn/weir/policy"
)

// outOfReach is the cost of an origin at a node whose route leads nowhere. It is above that of any path, so that
// the copies that are left are kept, and found.
const outOfReach = 1e9

// Offer is what a next hop says that something costs from there on.
type Offer struct {
	Face policy.Face
	Cost float32
}

// Find returns the place of a face's offer, or -1.
func Find(offers []Offer, face policy.Face) int {
	for i := range offers {
		if offers[i].Face == face {
			return i
		}
	}
	return -1
}

// Origins is the part of a Field that concerns no single object: what each origin costs by each next hop.
// A policy that has its own way to tell of copies can use it alone.
type Origins struct {
	// Links has the cost of each face's link, which the owner keeps up.
	Links []float64

	node  policy.Node
	heard [][]Offer
}

// NewOrigins returns those of a node that has heard nothing, and whose links cost nothing.
func NewOrigins(n policy.Node) Origins {
	return Origins{Links: make([]float64, len(n.Links())), node: n, heard: make([][]Offer, n.Origins())}
}

// Heard returns what each next hop has said of an origin, in the route's order. Until one speaks, its hops are taken
// to cost what the link to it did when this was first asked.
func (t *Origins) Heard(o policy.Origin) []Offer {
	if len(t.heard[o]) == 0 {
		for _, hop := range t.node.Route(o).Next {
			t.heard[o] = append(t.heard[o], Offer{hop.Face, float32(float64(hop.Hops) * t.Links[hop.Face])})
		}
	}
	return t.heard[o]
}

// Hear takes a neighbour's cost, and reports whether that neighbour is a next hop.
func (t *Origins) Hear(from policy.Face, o policy.Origin, cost float64) bool {
	heard := t.Heard(o)
	i := Find(heard, from)
	if i >= 0 {
		heard[i].Cost = float32(cost)
	}
	return i >= 0
}

// Reroute takes up the new next hops, and forgets what the one behind a face has said.
func (t *Origins) Reroute(face policy.Face) {
	for o, was := range t.heard {
		t.heard[o] = nil
		for i, fresh := range t.Heard(policy.Origin(o)) {
			if j := Find(was, fresh.Face); j >= 0 && fresh.Face != face {
				t.heard[o][i] = was[j]
			}
		}
	}
}

// Usual is the least cost of an origin. It is 0 at a source.
func (t *Origins) Usual(o policy.Origin) float64 {
	switch heard := t.Heard(o); {
	case len(heard) > 0:
		return t.cheapest(heard, math.MaxFloat32)
	case t.node.Route(o).Hops == policy.Unreachable:
		return outOfReach
	}
	return 0
}

func (t *Origins) cheapest(offers []Offer, least float64) float64 {
	for _, o := range offers {
		if cost := t.Links[o.Face] + float64(o.Cost); cost < least {
			least = cost
		}
	}
	return least
}

// Expect is the host's hint that k will soon be dealt with. It only buys speed.
func (t *Origins) Expect(k policy.Object, step int) {
	switch step {
	case container.Value:
		prefetch.Value(&t.heard[t.node.Origin(k)])
	case container.Beyond:
		prefetch.Slice(t.heard[t.node.Origin(k)])
	}
}

// Package topology holds networks: the graph, its routes, the built-in and generated ones, and readers for files.
package topology

import (
	"cmp"
	"fmt"

	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// NodeID is a node's place in the node order, which is the order of first appearance.
type NodeID int32

// Node is a router.
type Node struct {
	Name string
	// At is where to draw the node, or nil.
	At *Position
}

// Position is a place on a plane, or on the Earth with X the longitude and Y the latitude.
type Position struct {
	X, Y    float64
	OnEarth bool
}

// Link joins two nodes. Its values are those from A to B, and of the way back too unless Back is set.
// Read them through From or Graph.Way.
type Link struct {
	A, B     NodeID
	Capacity unit.BitRate
	Delay    unit.Seconds
	// Buffer is unit.Unlimited if the link never drops.
	Buffer unit.Bytes
	// Weight is the link's length under the metric ByWeight.
	Weight float64
	// Loss is the probability that a packet is lost on the wire.
	Loss float64 `json:",omitzero"`
	// Back is the direction from B to A, or zero if the two are alike.
	Back Way `json:",omitzero"`
}

// Way is one direction of a link, with the values that Link describes.
type Way struct {
	Capacity unit.BitRate
	Delay    unit.Seconds
	Buffer   unit.Bytes
	Weight   float64
	Loss     float64
}

func newLink(a, b NodeID, forth, back Way) Link {
	if back == forth {
		back = Way{}
	}
	return Link{a, b, forth.Capacity, forth.Delay, forth.Buffer, forth.Weight, forth.Loss, back}
}

// Ways returns the direction from A to B, and then that from B to A.
func (l Link) Ways() [2]Way {
	forth := Way{l.Capacity, l.Delay, l.Buffer, l.Weight, l.Loss}
	return [2]Way{forth, cmp.Or(l.Back, forth)}
}

// From returns the direction in which one of the link's ends sends.
func (l Link) From(end NodeID) Way {
	if end == l.A {
		return l.Ways()[0]
	}
	return l.Ways()[1]
}

// GoString is the text that the keys of stored runs digest. It leaves out Loss and Back where they are zero,
// so that runs stored without those fields are still found.
func (l Link) GoString() string {
	more := ""
	if l.Loss != 0 || l.Back != (Way{}) {
		more = fmt.Sprintf(", Loss:%#v, Back:%#v", l.Loss, l.Back)
	}
	return fmt.Sprintf("topology.Link{A:%#v, B:%#v, Capacity:%#v, Delay:%#v, Buffer:%#v, Weight:%#v%s}", l.A, l.B, l.Capacity, l.Delay, l.Buffer, l.Weight, more)
}

// Graph is a network with every value filled in. It has no self loops and no parallel links.
// A node's faces are its links, in the order of Links.
type Graph struct {
	Nodes []Node
	Links []Link
	// CountsPackets is set if some buffer is given in packets, so that they depend on Spec.Packet.
	CountsPackets bool
	// Lacked says what some link has from the Spec, and not from the file.
	Lacked struct{ Capacity, Delay, Buffer, Loss bool } `json:"-"`
}

// Way returns a direction by its number: Links[i] has 2i, from A to B, and 2i+1.
func (g *Graph) Way(i int) Way { return g.Links[i/2].Ways()[i%2] }

// SeenFrom is what a node knows of a link in which it receives by one Way and sends by another.
func SeenFrom(in, out Way) policy.Link {
	l := policy.Link{Capacity: in.Capacity, Delay: in.Delay}
	if outward := (policy.Way{Capacity: out.Capacity, Delay: out.Delay}); outward != l.Out() {
		l.Outward = outward
	}
	return l
}

// Every reports whether something holds for both directions of every link.
func (g *Graph) Every(holds func(Way) bool) bool {
	for i := range 2 * len(g.Links) {
		if !holds(g.Way(i)) {
			return false
		}
	}
	return true
}

// Metric is how the length of a path is measured.
type Metric int

// The metrics.
const (
	ByHops Metric = iota
	ByWeight
	ByDelay
)

// Routing is the rule for which neighbours may be next hops.
type Routing int

// The rules. Each allows a subset of the one before.
const (
	// LoopFree allows every neighbour that is closer to a source, and those as far that come earlier in the node order.
	LoopFree Routing = iota
	// EqualCost allows every neighbour on a shortest path.
	EqualCost
	// Single allows the first neighbour on a shortest path.
	Single
)

// Package topology holds networks: the graph, its routes, the built-in and generated ones, and readers for files.
package topology

import "github.com/weir-ndn/weir/internal/unit"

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

// Link joins two nodes. Each direction has the whole capacity and buffer.
type Link struct {
	A, B     NodeID
	Capacity unit.BitRate
	Delay    unit.Seconds
	// Buffer is unit.Unlimited if the link never drops.
	Buffer unit.Bytes
	// Weight is the link's length under the metric ByWeight.
	Weight float64
}

// Graph is a network with every value filled in. It has no self loops and no parallel links.
// A node's faces are its links, in the order of Links.
type Graph struct {
	Nodes []Node
	Links []Link
	// CountsPackets is set if the file gives buffers in packets, so that they depend on Spec.Packet.
	CountsPackets bool
	// Lacked says what some link has from the Spec, and not from the file.
	Lacked struct{ Capacity, Delay, Buffer bool } `json:"-"`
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

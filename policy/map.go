package policy

import (
	"errors"
	"sync"
)

// NodeID is a node's place in Map.Nodes.
type NodeID int32

// Map is what an operator knows of the network before it runs. Failures do not show in it. Policies must not change it.
// Each run has its own.
type Map struct {
	Nodes []Site
	// Sources lists the nodes of each origin.
	Sources [][]NodeID

	derived sync.Map
}

// Site is a node of a Map.
type Site struct {
	Name string
	// Tiers is empty if the node has no cache.
	Tiers []Tier
	// Edges is by face.
	Edges []Edge
}

// Edge is a link of a Map, as one of its ends sees it.
type Edge struct {
	Link
	To NodeID
}

// Mapped is a Node whose host can show it the Map. Use [MapOf] instead.
type Mapped interface {
	Node
	// Map returns nil if the host has been given none.
	Map() (m *Map, self NodeID)
}

// MapOf returns the map of the network, and which of its nodes n is. Definition.New can return the error as it is.
func MapOf(n Node) (m *Map, self NodeID, err error) {
	if mapped, ok := n.(Mapped); ok {
		m, self = mapped.Map()
	}
	if m == nil {
		err = errors.New("needs a map of the whole network, which this node has not been given")
	}
	return m, self, err
}

// Derive returns what every node would work out alike, such as the nodes' centrality. Nodes that share a Map then
// do the work once. The result must not be changed.
func Derive[T any](m *Map, topic string, build func() T) T {
	entry, _ := m.derived.LoadOrStore(topic, sync.OnceValue(build))
	value, ok := entry.(func() T)
	if !ok {
		panic("two kinds of value are derived under the topic " + topic)
	}
	return value()
}

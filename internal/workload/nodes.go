package workload

import (
	"strings"

	"github.com/weir-ndn/weir/internal/topology"
)

// nodeIndex finds the nodes that files name. Letter case counts only where it tells two nodes apart.
type nodeIndex struct {
	exact  map[string]topology.NodeID
	folded map[string][]topology.NodeID
}

func newNodeIndex(g *topology.Graph) nodeIndex {
	index := nodeIndex{map[string]topology.NodeID{}, map[string][]topology.NodeID{}}
	for n, node := range g.Nodes {
		lower := strings.ToLower(node.Name)
		index.exact[node.Name], index.folded[lower] = topology.NodeID(n), append(index.folded[lower], topology.NodeID(n))
	}
	return index
}

func (index nodeIndex) find(name string) (topology.NodeID, bool) {
	if node, ok := index.exact[name]; ok {
		return node, true
	}
	if alike := index.folded[strings.ToLower(name)]; len(alike) == 1 {
		return alike[0], true
	}
	digits, _ := topology.WholeNumber(name)
	node, ok := index.exact[digits]
	return node, ok
}

func (index nodeIndex) has(name string) bool {
	_, ok := index.find(name)
	return ok
}

package field

import (
	"cmp"
	"slices"

	"github.com/weir-ndn/weir/policy"
)

// betweenness sums, for each node, its share of the paths of fewest hops between all ordered pairs of other nodes.
// It is Algorithm 1 of Brandes (2001). Gonum's keeps its state in maps, which is slow and sums in a varying order.
func betweenness(m *policy.Map) []float64 {
	type state struct {
		hops              int // from 1, so that 0 is unseen
		paths, dependency float64
	}
	total, nodes := make([]float64, len(m.Nodes)), make([]state, len(m.Nodes))
	var reached []policy.NodeID
	for start := range policy.NodeID(len(m.Nodes)) {
		clear(nodes)
		nodes[start], reached = state{hops: 1, paths: 1}, append(reached[:0], start)
		for i := 0; i < len(reached); i++ {
			v := nodes[reached[i]]
			for _, e := range m.Nodes[reached[i]].Edges {
				w := &nodes[e.To]
				if w.hops == 0 {
					w.hops, reached = v.hops+1, append(reached, e.To)
				}
				if w.hops == v.hops+1 {
					w.paths += v.paths
				}
			}
		}
		for _, id := range slices.Backward(reached[1:]) {
			w := nodes[id]
			for _, e := range m.Nodes[id].Edges {
				if v := &nodes[e.To]; v.hops == w.hops-1 {
					v.dependency += v.paths / w.paths * (1 + w.dependency)
				}
			}
			total[id] += w.dependency
		}
	}
	return total
}

// ranked replaces each value with its rank from 1 up. Values that differ only by rounding share one.
func ranked(values []float64) []int {
	const rounding = 1e-9
	order, ranks := make([]int, len(values)), make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	rank, last := 0, -1.0
	for _, i := range order {
		if values[i]-last > rounding*values[i] {
			rank++
		}
		ranks[i], last = rank, values[i]
	}
	return ranks
}

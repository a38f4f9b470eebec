package field

import (
	"iter"

	"github.com/weir-ndn/weir/policy"
)

// foresight is what the yardsticks know: the network, and every request of the run.
type foresight struct {
	policy.Seer
	node  policy.Node
	atlas *policy.Map
	self  policy.NodeID
}

func foresee(n policy.Node) (f foresight, err error) {
	f.node = n
	if f.Seer, err = policy.SeerOf(n); err == nil {
		f.atlas, f.self, err = policy.MapOf(n)
	}
	return f, err
}

// path yields each node that a request would leave on its shortest path if nothing were cached, and by which face.
func (f foresight) path(w policy.Wish) iter.Seq2[policy.NodeID, policy.Face] {
	return func(yield func(policy.NodeID, policy.Face) bool) {
		at, origin := w.Node, f.node.Origin(w.Object)
		for range f.atlas.Nodes {
			next := f.RouteAt(at, origin).Next
			if len(next) == 0 || !yield(at, next[0].Face) {
				return
			}
			at = f.atlas.Nodes[at].Edges[next[0].Face].To
		}
	}
}

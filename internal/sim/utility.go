package sim

import (
	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/policy"
)

// admissions counts the requests that have been admitted, for each node and object that users have asked for.
// Only the end of the run needs the counts, so they are made in batches, whose waits for memory overlap.
type admissions struct {
	byNode []container.Table[policy.Object, int64]
	batch  [64]admission
	waits  int
}

type admission struct {
	node   topology.NodeID
	object policy.Object
	count  int64
}

// add takes a count of 0 for a request that was not admitted in time.
func (a *admissions) add(node topology.NodeID, k policy.Object, count int64) {
	a.batch[a.waits] = admission{node, k, count}
	if a.waits++; a.waits == len(a.batch) {
		a.flush()
	}
}

func (a *admissions) flush() {
	batch := a.batch[:a.waits]
	for step := range container.Beyond {
		for _, x := range batch {
			a.byNode[x.node].Expect(x.object, step)
		}
	}
	for _, x := range batch {
		*a.byNode[x.node].At(x.object) += x.count
	}
	a.waits = 0
}

// utility sums −1/x over the counts. Half a request stands in for none.
func (a *admissions) utility() (sum float64) {
	a.flush()
	for i := range a.byNode {
		for _, x := range a.byNode[i].All() {
			sum -= 1 / max(float64(*x), 0.5)
		}
	}
	return sum
}

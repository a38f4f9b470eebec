package sim

import (
	"cmp"
	"math"
	"slices"

	"github.com/weir-ndn/weir/policy"
)

// rankObjects sums up the objects by how often they were asked for, in bands that end at the ranks 1, 2, 5, 10, 20...
// Of two that were asked for equally often, the one seen first ranks higher.
func (net *network) rankObjects() (bands []Band) {
	objects := net.catalog.objects
	order := make([]uint64, len(objects))
	for k := range objects {
		order[k] = uint64(math.MaxUint32-objects[k].requests)<<32 | uint64(k)
	}
	slices.Sort(order)
	ranks := make([]int32, len(objects))
	for i, key := range order {
		o, rank := &objects[uint32(key)], int64(i+1)
		if ranks[uint32(key)] = int32(rank); o.requests == 0 {
			continue
		}
		if i == 0 || rank > bandEnd(len(bands)-1) {
			bands = append(bands, Band{First: rank})
		}
		b := &bands[len(bands)-1]
		b.Last, b.CompletionTime = rank, b.CompletionTime+o.completionTime
		b.Requests, b.Completed, b.RequestHits = b.Requests+int64(o.requests), b.Completed+int64(o.completed), b.RequestHits+int64(o.hits)
	}
	for _, n := range net.nodes {
		net.countCopies(n, ranks, bands)
	}
	return bands
}

func bandEnd(i int) int64 { return [...]int64{1, 2, 5}[i%3] * int64(math.Pow10(i/3)) }

// countCopies adds what a node holds to the bands, and to the log.
func (net *network) countCopies(n *node, ranks []int32, bands []Band) {
	var held []policy.Object
	for k, o := range n.store.objects.All() {
		if o.tier == nil {
			continue
		}
		if i, _ := slices.BinarySearchFunc(bands, int64(ranks[k]), func(b Band, rank int64) int { return cmp.Compare(b.Last, rank) }); i < len(bands) {
			bands[i].Copies++
		}
		if net.log.Copy != nil {
			held = append(held, k)
		}
	}
	slices.SortFunc(held, func(a, b policy.Object) int { return cmp.Compare(ranks[a], ranks[b]) })
	for _, k := range held {
		tier, _ := n.store.holds(k)
		net.log.Copy(Copy{Node: n.id, Tier: tier, Object: net.catalog.item(k), Size: n.Size(k), Rank: int64(ranks[k]), Requests: int64(n.object(k).requests)})
	}
}

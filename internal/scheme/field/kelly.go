package field

import (
	"cmp"
	"container/heap"
	"slices"

	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/cache"
)

// kelly is the run's demand on its shortest paths, with each link and device a queue. By Little's law, the total delay
// goes with the mean number of requests that are in the queues or on the wires.
type kelly struct {
	foresight
	span policy.Seconds
	// meanSize stands for the footprint of an object in a tier that counts objects.
	meanSize float64
	// By node. The queues for Data that comes in are then by face, and the shelves by tier.
	stops   [][]*stop
	links   [][]queue
	shelves [][]shelf
}

// stop is a node that requests for an object pass.
type stop struct {
	node   policy.NodeID
	object policy.Object
	face   policy.Face
	// next is nil before the source.
	next     *stop
	requests float64
	tier     int
}

const uncached = -1

type queue struct {
	speed policy.Speed
	// wire is the time for which a request is under way outside the queue.
	wire policy.Seconds
	load float64
}

type shelf struct {
	queue
	free int64
}

// occupancy is ρ/(1−ρ), the mean number in an M/M/1 queue. Near overload it goes on as a parabola, so that it stays finite.
func occupancy(load float64) float64 {
	const knee, idle = 0.95, 1 - 0.95
	if load <= knee {
		return load / (1 - load)
	}
	over := (load - knee) / idle
	return (knee + over + over*over) / idle
}

func newKelly(f foresight) *kelly {
	nodes, future := f.atlas.Nodes, f.Future()
	k := &kelly{foresight: f, stops: make([][]*stop, len(nodes)), links: make([][]queue, len(nodes)), shelves: make([][]shelf, len(nodes))}
	k.span = max(future[len(future)-1].At-future[0].At, f.node.SlotLength())
	for id, site := range nodes {
		for _, e := range site.Edges {
			k.links[id] = append(k.links[id], queue{speed: policy.Speed{Rate: e.Capacity}, wire: e.Out().Delay + e.Delay})
		}
		for _, tier := range site.Tiers {
			k.shelves[id] = append(k.shelves[id], shelf{queue{speed: tier.Read}, tier.Size.Amount})
		}
	}
	known := make([]cache.Table[stop], len(nodes))
	for _, w := range future {
		k.meanSize += float64(f.node.Size(w.Object)) / float64(len(future))
		var below *stop
		for at, face := range f.path(w) {
			s := known[at].At(w.Object)
			if s.requests == 0 {
				*s, k.stops[at] = stop{node: at, object: w.Object, face: face, tier: uncached}, append(k.stops[at], s)
			}
			if s.requests++; below != nil {
				below.next = s
			}
			below = s
		}
	}
	for at, stops := range k.stops {
		for _, s := range stops {
			k.serve(&k.links[at][s.face], s.object, s.requests, true)
		}
	}
	return k
}

// serve returns what so many more requests at a queue add to the delay, and makes the change if it is for real.
func (k *kelly) serve(q *queue, object policy.Object, requests float64, forReal bool) float64 {
	size, rate := k.node.Size(object), requests/float64(k.span)
	before, after := q.load, q.load+rate*float64(q.speed.Time(size, size))
	if forReal {
		q.load = after
	}
	return occupancy(after) - occupancy(before) + rate*float64(q.wire)
}

// divert is serve for a copy at s, with sign +1, or for its removal, with −1. A copy answers all requests but the first.
func (k *kelly) divert(s *stop, tier int, sign float64, forReal bool) (delay float64) {
	hits := sign * (s.requests - 1)
	delay = k.serve(&k.shelves[s.node][tier].queue, s.object, hits, forReal)
	for {
		delay += k.serve(&k.links[s.node][s.face], s.object, -hits, forReal)
		if s = s.next; s == nil {
			return delay
		}
		if forReal {
			s.requests -= hits
		}
		if s.tier != uncached {
			return delay + k.serve(&k.shelves[s.node][s.tier].queue, s.object, -hits, forReal)
		}
	}
}

func (k *kelly) vacate(s *stop) {
	if s.tier != uncached {
		footprint, _ := k.FootprintAt(s.node, s.object, s.tier)
		k.divert(s, s.tier, -1, true)
		k.shelves[s.node][s.tier].free += footprint
		s.tier = uncached
	}
}

// option is a copy that could be placed.
type option struct {
	*stop
	shelf     int
	footprint int64
	// gain is the delay saved for each byte, when it was last worked out.
	gain float64
}

func (k *kelly) gain(o *option) float64 {
	bytes := float64(o.footprint)
	if k.atlas.Nodes[o.node].Tiers[o.shelf].Size.InObjects {
		bytes = k.meanSize
	}
	return -k.divert(o.stop, o.shelf, +1, false) / bytes
}

// fill places the copy of highest gain among these stops, again and again. Other copies only lower a gain, so it need
// be worked out anew only when it is about to win. The tolerance spares that for crowds of near equals.
func (k *kelly) fill(stops ...[]*stop) {
	const tolerance = 1e-3
	var open options
	for _, s := range slices.Concat(stops...) {
		for j := range k.shelves[s.node] {
			if footprint, fits := k.FootprintAt(s.node, s.object, j); fits && s.requests > 1 {
				open = append(open, option{stop: s, shelf: j, footprint: footprint})
				open[len(open)-1].gain = k.gain(&open[len(open)-1])
			}
		}
	}
	for heap.Init(&open); len(open) > 0 && open[0].gain > 0; {
		best := &open[0]
		if shelf := &k.shelves[best.node][best.shelf]; best.tier == uncached && best.footprint <= shelf.free {
			if gain := k.gain(best); gain < (1-tolerance)*best.gain {
				best.gain = gain
				heap.Fix(&open, 0)
				continue
			}
			k.divert(best.stop, best.shelf, +1, true)
			best.tier, shelf.free = best.shelf, shelf.free-best.footprint
		}
		heap.Pop(&open)
	}
}

// options is a heap with the highest gain first. Ties go by the order of objects, nodes and tiers.
type options []option

func (o options) Len() int      { return len(o) }
func (o options) Swap(i, j int) { o[i], o[j] = o[j], o[i] }
func (o *options) Push(x any)   { *o = append(*o, x.(option)) }

func (o *options) Pop() any {
	*o = (*o)[:len(*o)-1]
	return nil
}

func (o options) Less(i, j int) bool {
	a, b := &o[i], &o[j]
	if a.gain != b.gain {
		return a.gain > b.gain
	}
	return cmp.Or(cmp.Compare(a.object, b.object), cmp.Compare(a.node, b.node), cmp.Compare(a.shelf, b.shelf)) < 0
}

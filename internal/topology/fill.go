package topology

import (
	"cmp"

	"github.com/weir-ndn/weir/internal/unit"
)

// graph gives each direction of each link its values: the user's edits, else the file's, else the defaults.
func (m *Map) graph(spec Spec) (*Graph, error) {
	graph := &Graph{Nodes: m.Nodes, Links: make([]Link, len(m.Links))}
	for i, bundle := range m.Links {
		var ways [2]Way
		for side, edit := range cmp.Or(bundle.edits, &[2]Values{}) {
			for j, strand := range bundle.Strands {
				values := edit.or(strand.sides()[side])
				if values.Capacity == 0 && spec.Capacity == 0 {
					return nil, m.origin.Errorf(strand.Line, "the link from %s %w; set topology.capacity, like 500 Mb/s", m.ends(bundle), ErrNoCapacity)
				}
				if values.Capacity == 0 && values.Weight == 0 && spec.CapacityByWeight {
					return nil, m.origin.Errorf(strand.Line, "the link from %s has no weight, which capacity_by: weight needs", m.ends(bundle))
				}
				graph.takeStock(values, spec)
				if j == 0 {
					ways[side] = spec.fill(values)
				} else {
					ways[side].addParallel(spec.fill(values), edit)
				}
			}
		}
		graph.Links[i] = newLink(bundle.A, bundle.B, ways[0], ways[1])
	}
	if graph.CountsPackets && spec.Packet > 0 {
		m.notef("a buffer of n packets holds n times the run's largest packet, %v", spec.Packet)
	}
	return graph, nil
}

func (g *Graph) takeStock(v Values, spec Spec) {
	queue := cmp.Or(v.Buffer, spec.Buffer)
	g.CountsPackets = g.CountsPackets || queue != nil && queue.Packets > 0
	lacked := &g.Lacked
	lacked.Capacity, lacked.Delay = lacked.Capacity || v.Capacity == 0, lacked.Delay || v.Delay == nil
	lacked.Buffer, lacked.Loss = lacked.Buffer || v.Buffer == nil, lacked.Loss || v.Loss == nil
}

func (s Spec) fill(v Values) Way {
	way := Way{
		Weight: cmp.Or(v.Weight, 1),
		Delay:  *cmp.Or(v.Delay, &s.Delay),
		Buffer: cmp.Or(v.Buffer, s.Buffer, &Queue{Bytes: unit.Unlimited}).size(s.Packet),
		Loss:   *cmp.Or(v.Loss, &s.Loss),
	}
	if s.CapacityByWeight {
		s.Capacity /= unit.BitRate(way.Weight)
	}
	way.Capacity = cmp.Or(v.Capacity, s.Capacity)
	return way
}

// addParallel adds up capacities and buffers, but for those that an edit gives the link as a whole.
// Each link's loss counts by its share of the capacity.
func (w *Way) addParallel(other Way, edit Values) {
	w.Loss += (other.Loss - w.Loss) * float64(other.Capacity/(w.Capacity+other.Capacity))
	w.Delay, w.Weight = min(w.Delay, other.Delay), min(w.Weight, other.Weight)
	if edit.Capacity == 0 {
		w.Capacity += other.Capacity
	}
	if edit.Buffer == nil {
		w.Buffer += min(other.Buffer, unit.Unlimited-w.Buffer)
	}
}

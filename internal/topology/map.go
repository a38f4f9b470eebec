package topology

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/weir-ndn/weir/internal/text"
	"github.com/weir-ndn/weir/internal/unit"
)

// Map is a network as its file gives it, so values may be missing. A reader for a format adds nodes and links as it
// meets them, and leaves the rest to tidy.
type Map struct {
	Nodes []Node
	Links []Bundle
	// Notes are lines for the user on how the map was read.
	Notes []string
	// Format is one of Formats, or empty if the map is not from a file.
	Format string

	origin text.File
	ids    map[string]NodeID
}

// Bundle is all that joins two nodes: a strand for each parallel link.
type Bundle struct {
	A, B    NodeID
	Strands []Strand
}

// Strand is one link of a file. What the file does not give is 0, or nil where 0 is a value.
type Strand struct {
	Capacity unit.BitRate
	Weight   float64
	Delay    *unit.Seconds
	Buffer   *Queue
	Line     int
	way      direction
}

// direction is what a file says of a link. Unless it is twoWay, a later link from b to a is its way back.
type direction uint8

const (
	unstated direction = iota
	oneWay
	twoWay
)

// Queue is the size of a buffer: in packets, or if that is 0, in bytes.
type Queue struct {
	Packets int64
	Bytes   unit.Bytes
}

func (q Queue) String() string {
	if q.Packets > 0 {
		return plural(int(q.Packets), "packet")
	}
	return q.Bytes.String()
}

func (q Queue) size(packet unit.Bytes) unit.Bytes {
	if q.Packets > 0 {
		return unit.Bytes(min(float64(q.Packets)*float64(packet), float64(unit.MaxBytes)))
	}
	return q.Bytes
}

func newMap(origin text.File) *Map { return &Map{origin: origin, ids: map[string]NodeID{}} }

// node returns the node that the file calls id, and adds it under that name if it is new.
// A format with labels apart from ids renames it afterwards.
func (m *Map) node(id string) NodeID {
	n, known := m.ids[id]
	if !known {
		n, id = NodeID(len(m.Nodes)), strings.Clone(id)
		m.ids[id], m.Nodes = n, append(m.Nodes, Node{Name: id})
	}
	return n
}

func (m *Map) join(a, b NodeID, strand Strand) {
	m.Links = append(m.Links, Bundle{a, b, []Strand{strand}})
}

func checkSize(nodes, links float64) error {
	if nodes > MaxNodes || links > MaxLinks {
		return fmt.Errorf("the network is larger than the limit of %d nodes and %d links", MaxNodes, MaxLinks)
	}
	return nil
}

func (m *Map) notef(format string, args ...any) { m.noteAt(0, format, args...) }

func (m *Map) noteAt(line int, format string, args ...any) {
	m.Notes = append(m.Notes, m.origin.Errorf(line, format, args...).Error())
}

func (m *Map) ends(link Bundle) string {
	return quoted(m.Nodes[link.A].Name) + " to " + quoted(m.Nodes[link.B].Name)
}

func quoted(name string) string { return fmt.Sprintf("%.80q", name) }

// graph fills in the defaults. Parallel links then add their capacities and buffers, and have the least delay and weight.
func (m *Map) graph(spec Spec) (*Graph, error) {
	graph := &Graph{Nodes: m.Nodes, Links: make([]Link, len(m.Links))}
	for i, bundle := range m.Links {
		link := spec.fill(bundle.Strands[0])
		for j, strand := range bundle.Strands {
			if strand.Capacity == 0 && spec.Capacity == 0 {
				return nil, m.origin.Errorf(strand.Line, "the link from %s %w; set topology.capacity, like 500 Mb/s", m.ends(bundle), ErrNoCapacity)
			}
			if strand.Capacity == 0 && strand.Weight == 0 && spec.CapacityByWeight {
				return nil, m.origin.Errorf(strand.Line, "the link from %s has no weight, which capacity_by: weight needs", m.ends(bundle))
			}
			graph.CountsPackets = graph.CountsPackets || strand.Buffer != nil && strand.Buffer.Packets > 0
			lacked := &graph.Lacked
			lacked.Capacity, lacked.Delay, lacked.Buffer = lacked.Capacity || strand.Capacity == 0, lacked.Delay || strand.Delay == nil, lacked.Buffer || strand.Buffer == nil
			if j > 0 {
				link.addParallel(spec.fill(strand))
			}
		}
		link.A, link.B = bundle.A, bundle.B
		graph.Links[i] = link
	}
	if graph.CountsPackets && spec.Packet > 0 {
		m.notef("a buffer of n packets holds n times the run's largest packet, %v", spec.Packet)
	}
	return graph, nil
}

func (s Spec) fill(strand Strand) Link {
	link := Link{
		Weight: cmp.Or(strand.Weight, 1),
		Delay:  *cmp.Or(strand.Delay, &s.Delay),
		Buffer: *cmp.Or(s.Buffer, new(unit.Unlimited)),
	}
	if strand.Buffer != nil {
		link.Buffer = strand.Buffer.size(s.Packet)
	}
	if s.CapacityByWeight {
		s.Capacity /= unit.BitRate(link.Weight)
	}
	link.Capacity = cmp.Or(strand.Capacity, s.Capacity)
	return link
}

func (l *Link) addParallel(other Link) {
	l.Capacity += other.Capacity
	l.Buffer += min(other.Buffer, unit.Unlimited-l.Buffer)
	l.Delay, l.Weight = min(l.Delay, other.Delay), min(l.Weight, other.Weight)
}

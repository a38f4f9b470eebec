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
	// Format names one of Formats for each file that the map is from.
	Format string

	origin text.File
	ids    map[string]NodeID
}

// Bundle is all that joins two nodes: a strand for each parallel link.
type Bundle struct {
	A, B    NodeID
	Strands []Strand
	// edits are the user's values for the whole link, from A to B and back, or nil.
	edits *[2]Values
}

type pair struct{ a, b NodeID }

func (b Bundle) pair() pair { return pair{b.A, b.B} }

func (p pair) sorted() pair { return pair{min(p.a, p.b), max(p.a, p.b)} }

// Strand is one link of a file, with its values from A to B.
type Strand struct {
	Values
	// Back has those from B to A, or is nil if they are the same.
	Back *Values
	Line int
	way  direction
}

// sides returns the values from A to B, and then those from B to A.
func (s Strand) sides() [2]Values { return [2]Values{s.Values, *cmp.Or(s.Back, &s.Values)} }

func (s *Strand) setSides(forth, back Values) {
	if s.Values, s.Back = forth, nil; len(forth.differences(back)) > 0 {
		s.Back = new(back)
	}
}

// Values are what is said of one direction of a link. What is not said is 0, or nil where 0 is a value.
type Values struct {
	Capacity unit.BitRate
	Weight   float64
	Delay    *unit.Seconds
	Buffer   *Queue
	Loss     *float64
}

// or fills the gaps in v from w.
func (v Values) or(w Values) Values {
	return Values{
		cmp.Or(v.Capacity, w.Capacity), cmp.Or(v.Weight, w.Weight), cmp.Or(v.Delay, w.Delay), cmp.Or(v.Buffer, w.Buffer), cmp.Or(v.Loss, w.Loss),
	}
}

// differences names the Quantities in which v and w differ.
func (v Values) differences(w Values) (names []string) {
	for q, agree := range [quantities]bool{
		capacity: v.Capacity == w.Capacity, weight: v.Weight == w.Weight,
		delay: same(v.Delay, w.Delay), buffer: same(v.Buffer, w.Buffer), loss: same(v.Loss, w.Loss),
	} {
		if !agree {
			names = append(names, Quantities[q])
		}
	}
	return names
}

func same[T comparable](x, y *T) bool { return x == y || x != nil && y != nil && *x == *y }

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

// linksByEnds is for a tidy map. It gives the place of each link by its sorted pair.
func (m *Map) linksByEnds() map[pair]int {
	index := make(map[pair]int, len(m.Links))
	for i, link := range m.Links {
		index[link.pair().sorted()] = i
	}
	return index
}

// nodesByName is for a tidy map, whose names are distinct.
func (m *Map) nodesByName() map[string]NodeID {
	named := make(map[string]NodeID, len(m.Nodes))
	for n, node := range m.Nodes {
		named[node.Name] = NodeID(n)
	}
	return named
}

func (m *Map) join(a, b NodeID, strand Strand) {
	m.Links = append(m.Links, Bundle{A: a, B: b, Strands: []Strand{strand}})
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

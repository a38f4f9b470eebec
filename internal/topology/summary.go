package topology

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/weir-ndn/weir/internal/unit"
)

// Summary is a map for JSON, in base units. What the file does not give is left out.
type Summary struct {
	Format     string `json:"format,omitempty"`
	Nodes      int    `json:"nodes"`
	Links      int    `json:"links"`
	Components int    `json:"components"`
	// Largest is the number of nodes that a run uses.
	Largest  int           `json:"largest_component"`
	NodeList []nodeSummary `json:"node_list"`
	// LinkList has an entry for each parallel link.
	LinkList []linkSummary `json:"link_list"`
}

type nodeSummary struct {
	Name      string   `json:"name"`
	Longitude *float64 `json:"longitude,omitempty"`
	Latitude  *float64 `json:"latitude,omitempty"`
	X         *float64 `json:"x,omitempty"`
	Y         *float64 `json:"y,omitempty"`
}

type linkSummary struct {
	A string `json:"a"`
	B string `json:"b"`
	valueSummary
	// Back has the values from b to a, if they differ.
	Back *valueSummary `json:"back,omitempty"`
}

type valueSummary struct {
	Capacity  unit.BitRate  `json:"capacity_bps,omitempty"`
	Delay     *unit.Seconds `json:"delay_s,omitempty"`
	Bytes     *unit.Bytes   `json:"buffer_bytes,omitempty"`
	Packets   int64         `json:"buffer_packets,omitempty"`
	Unlimited bool          `json:"buffer_unlimited,omitempty"`
	Weight    float64       `json:"weight,omitempty"`
	Loss      *float64      `json:"loss,omitempty"`
}

func (v Values) summary() valueSummary {
	s := valueSummary{Capacity: v.Capacity, Delay: v.Delay, Weight: v.Weight, Loss: v.Loss}
	if queue := v.Buffer; queue != nil {
		if s.Packets, s.Unlimited = queue.Packets, queue.Bytes == unit.Unlimited; s.Packets == 0 && !s.Unlimited {
			s.Bytes = &queue.Bytes
		}
	}
	return s
}

// Summary describes the whole map.
func (m *Map) Summary() Summary {
	_, sizes := m.components()
	s := Summary{Format: m.Format, Nodes: len(m.Nodes), Links: len(m.Links), Components: len(sizes), Largest: slices.Max(sizes)}
	for _, node := range m.Nodes {
		n := nodeSummary{Name: node.Name}
		if at := node.At; at != nil && at.OnEarth {
			n.Longitude, n.Latitude = &at.X, &at.Y
		} else if at != nil {
			n.X, n.Y = &at.X, &at.Y
		}
		s.NodeList = append(s.NodeList, n)
	}
	for _, link := range m.Links {
		for _, strand := range link.Strands {
			l := linkSummary{A: m.Nodes[link.A].Name, B: m.Nodes[link.B].Name, valueSummary: strand.summary()}
			if strand.Back != nil {
				l.Back = new(strand.Back.summary())
			}
			s.LinkList = append(s.LinkList, l)
		}
	}
	return s
}

// Describe writes the counts, how many links have each value, and the first links. printable makes a name safe to show.
func (m *Map) Describe(w io.Writer, printable func(string) string) error {
	const mostRows = 40
	var (
		rows     [][]string
		given    [quantities]int
		strands  int
		placed   = slices.DeleteFunc(slices.Clone(m.Nodes), func(n Node) bool { return n.At == nil })
		_, sizes = m.components()
	)
	for _, link := range m.Links {
		for _, strand := range link.Strands {
			values := strand.written(false)
			for q, back := range strand.sides()[1].written(false) {
				if given[q] += min(len(values[q]), 1); back != values[q] {
					values[q] += ", back " + back
				}
				values[q] = cmp.Or(values[q], "-")
			}
			if strands++; strands <= mostRows {
				rows = append(rows, append([]string{printable(m.Nodes[link.A].Name), printable(m.Nodes[link.B].Name)}, values...))
			}
		}
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if m.Format != "" {
		fmt.Fprintf(table, "format\t%s\n", m.Format)
	}
	fmt.Fprintf(table, "nodes\t%d, %d with a position\nlinks\t%d", len(m.Nodes), len(placed), len(m.Links))
	if strands > len(m.Links) {
		fmt.Fprintf(table, ", or %d with parallel ones", strands)
	}
	fmt.Fprintf(table, "\ncomponents\t%d", len(sizes))
	if len(sizes) > 1 {
		fmt.Fprintf(table, "; a run uses the largest, of %d nodes", slices.Max(sizes))
	}
	for q, name := range Quantities {
		fmt.Fprintf(table, "\n%s\tgiven for %d of %d", name, given[q], strands)
	}
	fmt.Fprintf(table, "\n\na\tb\t%s\n", strings.Join(Quantities, "\t"))
	for _, row := range rows {
		fmt.Fprintln(table, strings.Join(row, "\t"))
	}
	if strands > mostRows {
		fmt.Fprintf(table, "and %d more; --json and --out give them all\n", strands-mostRows)
	}
	return table.Flush()
}

// Outline is the map's nodes and links without their values, for a drawing.
func (m *Map) Outline() *Graph {
	g := &Graph{Nodes: m.Nodes}
	for _, link := range m.Links {
		g.Links = append(g.Links, Link{A: link.A, B: link.B})
	}
	return g
}

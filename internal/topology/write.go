package topology

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/weir-ndn/weir/internal/unit"
)

var coordinates = []string{"longitude", "latitude", "x", "y"}

// written returns the Quantities, if exact then with every digit. What the file did not give is empty.
func (v Values) written(exact bool) []string {
	values := make([]string, quantities)
	if v.Capacity != 0 {
		values[capacity] = withUnit(v.Capacity, exact, unit.ParseBitRate, "b/s")
	}
	if v.Delay != nil {
		values[delay] = withUnit(*v.Delay, exact, unit.ParseSeconds, "s")
	}
	if v.Buffer != nil {
		if values[buffer] = v.Buffer.String(); v.Buffer.Packets == 0 && v.Buffer.Bytes != unit.Unlimited {
			values[buffer] = withUnit(v.Buffer.Bytes, exact, unit.ParseBytes, "B")
		}
	}
	if v.Weight != 0 {
		values[weight] = number(v.Weight)
	}
	if v.Loss != nil {
		values[loss] = fmt.Sprintf("%.12g%%", *v.Loss*100)
		if back, _ := ParseLoss(values[loss]); exact && back != *v.Loss {
			values[loss] = number(*v.Loss)
		}
	}
	return values
}

func (v Values) String() string {
	return strings.Join(slices.DeleteFunc(v.written(false), func(value string) bool { return value == "" }), ", ")
}

// withUnit prefers the short form, such as 10 Gb/s, where that loses nothing.
func withUnit[T unit.BitRate | unit.Seconds | unit.Bytes](x T, exact bool, parse func(string) (T, error), base string) string {
	if back, err := parse(fmt.Sprint(x)); !exact || err == nil && back == x {
		return fmt.Sprint(x)
	}
	return number(float64(x)) + " " + base
}

func number(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

// values writes the coordinates.
func (p *Position) values() []string {
	switch {
	case p == nil:
		return []string{"", "", "", ""}
	case p.OnEarth:
		return []string{number(p.X), number(p.Y), "", ""}
	}
	return []string{"", "", number(p.X), number(p.Y)}
}

// isDirected reports whether some link differs by direction.
func (m *Map) isDirected() bool {
	return slices.ContainsFunc(m.Links, func(link Bundle) bool {
		return slices.ContainsFunc(link.Strands, func(s Strand) bool { return s.Back != nil })
	})
}

// listings yields the ends and the values of each link, parallel ones too. If the map isDirected, each way back follows.
func (m *Map) listings() iter.Seq2[[2]string, Values] {
	return func(yield func([2]string, Values) bool) {
		directed := m.isDirected()
		for _, link := range m.Links {
			a, b := m.Nodes[link.A].Name, m.Nodes[link.B].Name
			for _, strand := range link.Strands {
				if !yield([2]string{a, b}, strand.Values) || directed && !yield([2]string{b, a}, strand.sides()[1]) {
					return
				}
			}
		}
	}
}

// CSV writes a row for each listing. Rows for the nodes come first, unless the links tell all about them.
func (m *Map) CSV() []byte {
	rows := [][]string{slices.Concat([]string{"a", "b"}, Quantities, []string{"node"}, coordinates)}
	if !m.linksTellNodes() || m.wholeNames() != nil {
		for _, node := range m.Nodes {
			rows = append(rows, slices.Concat(make([]string, 2+quantities), []string{nameCell(node.Name)}, node.At.values()))
		}
	}
	for ends, values := range m.listings() {
		rows = append(rows, slices.Concat([]string{nameCell(ends[0]), nameCell(ends[1])}, values.written(true), make([]string, 1+len(coordinates))))
	}
	var used []int
	for column := range rows[0] {
		if slices.ContainsFunc(rows[1:], func(row []string) bool { return row[column] != "" }) {
			used = append(used, column)
		}
	}
	var out []byte
	for _, row := range rows {
		for _, column := range used {
			out = append(append(out, row[column]...), ',')
		}
		out[len(out)-1] = '\n'
	}
	return out
}

// linksTellNodes reports whether every node first appears in the links in its turn, and none has a position.
func (m *Map) linksTellNodes() bool {
	var next NodeID
	for _, link := range m.Links {
		for _, end := range []NodeID{link.A, link.B} {
			if end > next {
				return false
			}
			next = max(next, end+1)
		}
	}
	return int(next) == len(m.Nodes) && !slices.ContainsFunc(m.Nodes, func(n Node) bool { return n.At != nil })
}

// nameCell keeps a name from being taken for a formula, a comment or several cells.
func nameCell(name string) string {
	if needsApostrophe(name) {
		name = "'" + name
	}
	if strings.ContainsAny(name, `,;"#`) {
		return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	}
	return name
}

// GraphML writes a graph whose ids are the names. A value carries its unit.
func (m *Map) GraphML() []byte {
	var out bytes.Buffer
	out.WriteString(xml.Header + `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">` + "\n")
	const key = `  <key id="%[1]s" for="%s" attr.name="%[1]s" attr.type="%[3]s"/>` + "\n"
	for _, name := range coordinates {
		fmt.Fprintf(&out, key, name, "node", "double")
	}
	for q, kind := range [quantities]string{"string", "string", "string", "double", "string"} {
		fmt.Fprintf(&out, key, Quantities[q], "edge", kind)
	}
	edges := "undirected"
	if m.isDirected() {
		edges = "directed"
	}
	fmt.Fprintf(&out, `  <graph edgedefault="%s">`+"\n", edges)
	for _, node := range m.Nodes {
		fmt.Fprintf(&out, `    <node id="%s">%s</node>`+"\n", escapeXML(node.Name), dataElements(coordinates, node.At.values()))
	}
	for ends, values := range m.listings() {
		fmt.Fprintf(&out, `    <edge source="%s" target="%s">%s</edge>`+"\n", escapeXML(ends[0]), escapeXML(ends[1]), dataElements(Quantities, values.written(true)))
	}
	out.WriteString("  </graph>\n</graphml>\n")
	return out.Bytes()
}

func dataElements(keys, values []string) (elements string) {
	for i, value := range values {
		if value != "" {
			elements += fmt.Sprintf(`<data key="%s">%s</data>`, keys[i], value)
		}
	}
	return elements
}

var escapeXML = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;").Replace

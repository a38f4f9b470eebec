package topology

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/weir-ndn/weir/internal/text"
)

// list turns rows of cells into links. CSV and plain text differ only in how they find the cells.
type list struct {
	*reader
	// header is nil if nothing names the columns.
	header text.Header
	a, b   int
	// node is the column of a row that lists a node, or -1.
	node       int
	listsNodes bool
	rows       int
	// mayHaveHeader is set if the user names the columns, and the file has no header that is known as one.
	mayHaveHeader bool
	// unnamed has the rows, if nothing names the columns.
	unnamed [][]string
	// hasUnits and hasUnused say what their cells after the second are.
	hasUnits, hasUnused bool
}

func findEnds(h text.Header) (a, b int) {
	return h.Find("a", "source", "src", "from", "node_a", "node a", "source_node", "source node", "srcnode"),
		h.Find("b", "target", "dst", "dest", "destination", "to", "node_b", "node b", "target_node", "target node", "dstnode")
}

// pairsUp reports whether a header starts with two names such as node1 and node2, or u and v, and goes on to a value.
func pairsUp(h text.Header) bool {
	if len(h) < 3 || h[0] == h[1] || len(h[0]) != len(h[1]) || isMeasure(h[0]) {
		return false
	}
	stem := len(h[0]) - 1
	return h[0][:stem] == h[1][:stem] && slices.ContainsFunc(h[2:], isMeasure)
}

// nodeColumn finds the names in a table that only places nodes, or returns -1.
func nodeColumn(h text.Header) int {
	if a, b := findEnds(h); a >= 0 && b >= 0 || h.Find("latitude", "lat", "y") < 0 || h.Find("longitude", "lon", "lng", "long", "x") < 0 {
		return -1
	}
	return h.Find("node", "id", "name", "label")
}

func isLinkHeader(h text.Header) bool {
	if slices.ContainsFunc(h, isNumeric) {
		return false
	}
	a, b := findEnds(h)
	return a >= 0 && b >= 0 || len(h) > 2 && slices.ContainsFunc(h, isMeasure) || nodeColumn(h) >= 0
}

func isMeasure(name string) bool { return measureOf(name).quantity != quantities }

// isHeaderLine reports whether a line is the header of a CSV file.
func isHeaderLine(line string) bool {
	cells := strings.FieldsFunc(line, func(c rune) bool { return strings.ContainsRune(",;|\t", c) })
	for i := range cells {
		cells[i] = strings.Trim(cells[i], ` "`)
	}
	a, b := findEnds(cells)
	return a >= 0 && b >= 0 && !strings.ContainsAny(line, "{<") && isLinkHeader(cells)
}

// isNumeric reports whether a cell starts with a number.
func isNumeric(cell string) bool {
	return strings.IndexAny(strings.TrimLeft(cell, "+-."), "0123456789") == 0
}

func isWord(cell string) bool { return !isNumeric(cell) }

// newList takes the file's header, or nil. The user's names for the columns replace it.
func (r *reader) newList(header text.Header, line int) (*list, error) {
	mayHaveHeader := header == nil
	if len(r.columns) > 0 {
		header = nil
		for _, name := range r.columns {
			header = append(header, strings.TrimSpace(name))
		}
	}
	l := &list{reader: r, header: header, b: 1, node: -1, mayHaveHeader: mayHaveHeader}
	if header == nil {
		return l, nil
	}
	r.needsUnits = true
	l.a, l.b = findEnds(header)
	l.node = header.Find("node")
	switch {
	case l.a >= 0 && l.b >= 0:
		return l, nil
	case nodeColumn(header) >= 0:
		l.node, l.a, l.b = nodeColumn(header), -1, -1
		return l, nil
	case len(r.columns) == 0 && pairsUp(header):
		l.a, l.b = 0, 1
		r.roles = append(r.roles, fmt.Sprintf("the columns %.40q and %.40q are a link's ends (`columns` can say otherwise)", header[0], header[1]))
		return l, nil
	case len(r.columns) > 0:
		return nil, badOption("columns", "no column is a or b; name the ends of a link, like [a, b, weight]")
	}
	return nil, r.errorf(line, "the header does not name the ends of a link; call those columns a and b, there or like `columns: [a, b, weight]`")
}

func (l *list) add(line int, cells []string, more ...attribute) error {
	if l.header == nil {
		return l.addUnnamed(line, cells, more)
	}
	if len(cells) != len(l.header) {
		return l.errorf(line, "the row has %d values, but there are names for %d columns", len(cells), len(l.header))
	}
	if l.rows++; l.rows == 1 && l.mayHaveHeader && l.isWords(cells) {
		l.noteAt(line, "skipped as the header, since it has words where values belong")
		return nil
	}
	if l.rows == 1 && l.isCrossTable(cells) {
		return l.errorf(line, "this looks like an adjacency matrix, but its rows are not whole or not named as its columns; if it is a list of links, name its `columns`")
	}
	if l.a < 0 || l.node >= 0 && cells[l.a] == "" && cells[l.b] == "" {
		return l.addNode(line, cells)
	}
	for i, name := range l.header {
		if i != l.a && i != l.b && name != "_" {
			if name == "" {
				name = "column " + strconv.Itoa(i+1)
			}
			more = append(more, attribute{name, cells[i]})
		}
	}
	return l.link(line, unguard(cells[l.a]), unguard(cells[l.b]), unstated, more...)
}

// isWords reports whether a row has a word in every column of values, and there is such a column.
func (l *list) isWords(cells []string) (words bool) {
	for i, name := range l.header {
		if isMeasure(name) {
			if words = true; isNumeric(cells[i]) || isAbsent(cells[i]) || strings.EqualFold(cells[i], "unlimited") {
				return false
			}
		}
	}
	return words
}

func (l *list) addNode(line int, cells []string) error {
	at, err := l.place(line, func(names ...string) string {
		if column := l.header.Find(names...); column >= 0 {
			return cells[column]
		}
		return ""
	})
	if err != nil {
		return err
	}
	l.listsNodes = true
	return l.declare(line, unguard(cells[l.node]), "", at)
}

func (l *list) addUnnamed(line int, cells []string, more []attribute) error {
	if len(cells) < 2 || slices.ContainsFunc(cells[2:], func(cell string) bool { return cell != "" && isWord(cell) && parseTechnology(cell) == 0 }) {
		return l.errorf(line, "this is not a list of links, each two names and perhaps numbers; if it is, name its columns in a header or "+
			"like `columns: [a, b, _]`, and else give its `format`")
	}
	l.unnamed = append(l.unnamed, slices.Clone(cells))
	for _, cell := range cells[2:] {
		if q := quantityByUnit(cell); q == capacity || q == delay {
			more, l.hasUnits = append(more, attribute{Quantities[q], cell}), true
		} else {
			l.hasUnused = l.hasUnused || cell != ""
		}
	}
	return l.link(line, cells[0], cells[1], unstated, more...)
}

// finish speaks up where columns without a name leave doubt.
func (l *list) finish() error {
	var heading []string
	if len(l.unnamed) > 0 && l.judgeFirstRow() {
		heading, l.unnamed = l.unnamed[0], l.unnamed[1:]
	}
	if !l.listsNodes {
		l.joinWholeFloats()
	}
	if len(l.unnamed) == 0 {
		return nil
	}
	width := len(l.unnamed[0])
	if doubt := l.doubt(heading); doubt != "" {
		return l.errorf(0, "this looks like %s; if it is a list of links as it stands, give `columns: [a, b%s]`", doubt, strings.Repeat(", _", min(max(width-2, 0), 8)))
	}
	if l.hasUnits {
		l.roles = append(l.roles, "after a link's two ends, a rate is its capacity and a time its delay (`columns` can say otherwise)")
	}
	if l.hasUnused {
		l.notef("columns after the second are not used, as nothing says what they hold; name them like `columns: [a, b, weight]` or `columns: [a, b, delay (ms)]`")
	}
	return nil
}

// judgeFirstRow looks at a first row whose nodes no other row has. Words above numbers are a header.
func (l *list) judgeFirstRow() (mayBeHeader bool) {
	first, rest := l.Links[0], l.Links[1:]
	if len(rest) < 2 || first.A == first.B || slices.ContainsFunc(rest, func(link Bundle) bool { return link.A < 2 || link.B < 2 }) {
		return false
	}
	line, isNumber := first.Strands[0].Line, func(n Node) bool { return isNumeric(n.Name) }
	reason := "it has words where all other rows have numbers"
	if namesEnds(l.Nodes) {
		reason = "it seems to name a link's ends, and no other row has such names"
	} else if slices.ContainsFunc(l.Nodes[:2], isNumber) || slices.ContainsFunc(l.Nodes[2:], func(n Node) bool { return !isNumber(n) }) {
		l.noteAt(line, "read as a link from %s, though no other link has those nodes; if it is a header or title, put # before it", l.ends(first))
		return isWord(l.Nodes[0].Name) && isWord(l.Nodes[1].Name)
	}
	l.noteAt(line, "skipped as the header, since %s", reason)
	l.Nodes, l.Links = l.Nodes[2:], rest
	for i := range rest {
		rest[i].A, rest[i].B = rest[i].A-2, rest[i].B-2
	}
	return true
}

// namesEnds reports whether the first two nodes are called like start and end, or like node1 and node2 while no other is.
func namesEnds(nodes []Node) bool {
	a, b := strings.ToLower(nodes[0].Name), strings.ToLower(nodes[1].Name)
	if stem := strings.TrimRight(a[:len(a)-1], " _-"); matchesAny(stem, "node", "router", "site", "city", "end", "endpoint", "vertex") {
		return b == a[:len(a)-1]+string(a[len(a)-1]+1) &&
			!slices.ContainsFunc(nodes[2:], func(n Node) bool { return strings.HasPrefix(strings.ToLower(n.Name), stem) })
	}
	return matchesAny(a+" "+b, "start end", "head tail", "tail head", "parent child", "child parent", "origin destination")
}

// WholeNumber returns 3 for 3.0, which is how a data frame saves that node if its column has a gap.
func WholeNumber(name string) (digits string, is bool) {
	mark := strings.IndexAny(name, ".,")
	if mark < 1 || mark == len(name)-1 || strings.Trim(name[:mark], "0123456789")+strings.Trim(name[mark+1:], "0") != "" {
		return name, false
	}
	return name[:mark], true
}

// wholeNames returns the nodes' names as whole numbers, if all are such and one is written both as 3 and as 3.0.
func (m *Map) wholeNames() []string {
	names := make([]string, len(m.Nodes))
	for n, node := range m.Nodes {
		if names[n], _ = WholeNumber(node.Name); strings.Trim(names[n], "0123456789") != "" {
			return nil
		}
	}
	if !hasRepeats(names) {
		return nil
	}
	return names
}

// joinWholeFloats makes 3 and 3.0 one node.
func (l *list) joinWholeFloats() {
	names := l.wholeNames()
	if names == nil {
		return
	}
	l.roles = append(l.roles, "a name such as 3.0 is the node 3")
	l.Nodes = nil
	clear(l.ids)
	for i, link := range l.Links {
		l.Links[i].A, l.Links[i].B = l.reader.node(names[link.A]), l.reader.node(names[link.B])
	}
}

// needsApostrophe reports whether a name, less any apostrophes before it, would pass for a formula or for empty cells.
func needsApostrophe(name string) bool {
	name = strings.TrimLeft(name, "'")
	return name != "" && (strings.IndexAny(name, "=+-@") == 0 || strings.Trim(name, "\",; \u00a0") == "")
}

func unguard(cell string) string {
	if needsApostrophe(cell) {
		return strings.TrimPrefix(cell, "'")
	}
	return cell
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

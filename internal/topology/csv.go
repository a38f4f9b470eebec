package topology

import (
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/text"
)

// readCSV reads a table with a link a row.
func readCSV(r *reader) error {
	table, err := r.openTable(isLinkHeader)
	if err != nil {
		return err
	}
	defer table.Close()
	r.Notes = nil // The table decodes the file anew, and so repeats them.
	// The first number such as 1.500 is judged again at the end, when the file's decimal mark is known.
	var doubtful item
	r.decimal = func(cell string) (string, error) {
		if doubtful.text == "" && text.MayBeGrouped(cell) && !strings.Contains(cell, ",") {
			doubtful = item{text: cell, line: table.Line}
		}
		return table.Decimal(cell)
	}
	headerLine := table.Line
	links, err := r.newList(table.Header, headerLine)
	if err != nil {
		return err
	}
	var widths widths
	for table.Next() {
		if err := links.add(table.Line, table.Row); err != nil {
			return err
		}
		widths.add(table.Line, cellsWritten(table.Row))
	}
	if table.Err() != nil {
		return table.Err()
	}
	if _, err := table.Decimal(doubtful.text); err != nil {
		return r.errorf(doubtful.line, "%w", err)
	}
	if len(table.Header) == 2 && r.mayLackLink(table.Header[0], table.Header[1]) {
		table.Notef(headerLine, "read as the header, though a node has one of its names; if it is a link, put a line a,b above it")
	}
	r.Notes = append(table.Notes(), r.Notes...)
	// A last row that ends in a separator has left its last cell empty on purpose.
	if err := r.checkEnd(widths); err != nil && !matches(`([,;\t]|"")\s*$`, r.content[max(0, len(r.content)-8):]) {
		return err
	}
	return links.finish()
}

// openTable also knows | for a separator, where the first line has no other.
func (r *reader) openTable(isHeader func(text.Header) bool) (*text.Table, error) {
	for _, first := range r.lines("#") {
		if strings.Contains(first, "|") && !strings.ContainsAny(first, ",;\t") {
			return r.origin.TableSplitBy('|', MaxFile, isHeader)
		}
		break
	}
	return r.origin.Table(MaxFile, isHeader)
}

// cellsWritten counts the cells up to the last that has text.
func cellsWritten(row []string) int {
	for len(row) > 0 && row[len(row)-1] == "" {
		row = row[:len(row)-1]
	}
	return len(row)
}

// mayLackLink reports whether one of the names is a node's, but no link joins the two.
func (m *Map) mayLackLink(nameA, nameB string) bool {
	a, hasA := m.ids[nameA]
	b, hasB := m.ids[nameB]
	joins := func(l Bundle) bool { return l.A == a && l.B == b || l.A == b && l.B == a }
	return hasA != hasB || hasA && !slices.ContainsFunc(m.Links, joins)
}

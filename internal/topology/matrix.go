package topology

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/text"
)

// matrix is the layout of an adjacency matrix.
type matrix struct {
	separator byte
	// above counts the rows before the numbers: a title or a count, and the header.
	above int
	// names are the header's, or nil. corner stands before them.
	names  []string
	corner string
	// labelled is 1 if each row starts with its node's name, and else 0.
	labelled int
	size     int
}

// isNoLink knows what a matrix has for two nodes that no link joins.
func isNoLink(cell string) bool {
	if len(cell) <= 1 {
		return cell == "" || cell == "0" || cell == "-"
	}
	digits := strings.TrimLeft(cell, "0.,")
	isZero := digits != cell && (!isNumeric(digits) || digits[0] == '-' || digits[0] == '+')
	return isZero || isAbsent(cell) || matchesAny(cell, "-1", "-1.0", "inf", "infinity", "∞")
}

// cellRows yields each row's line and cells. Unlike lines, it keeps the tabs that stand for empty cells.
func (r *reader) cellRows(separator byte) iter.Seq2[int, []string] {
	return func(yield func(int, []string) bool) {
		number := 0
		for line := range strings.Lines(r.content) {
			number++
			cells, _ := text.Split(line[:min(len(line), text.MaxLine)], separator)
			if len(cells) == 0 || strings.IndexAny(strings.TrimSpace(line), "#%") == 0 {
				continue
			}
			if separator != text.Blanks { // Split leaves off empty cells at the end.
				padding := line[len(strings.TrimRight(line, " \n\""+string(separator))):]
				cells = append(cells, make([]string, min(strings.Count(padding, string(separator)), MaxNodes))...)
			}
			if !yield(number, cells) {
				return
			}
		}
	}
}

// findMatrix returns a layout that the first rows fit, or nil. It is sure if they could hardly be a list of links.
func (r *reader) findMatrix() (found *matrix, sure bool) {
	const sampled, mostTitles = 12, 2
	for _, separator := range []byte{'\t', ';', ',', '|', text.Blanks} {
		var rows [][]string
		for _, cells := range r.cellRows(separator) {
			if rows = append(rows, cells); len(rows) == sampled {
				break
			}
		}
		total := len(rows)
		if total == sampled && len(rows[total-1]) >= sampled-mostTitles-1 {
			total = 0
			for range r.cellRows(separator) {
				total++
			}
		}
		for above := 0; above <= mostTitles && above+2 <= len(rows); above++ {
			first := withoutPadding(rows[above])
			for _, m := range []matrix{
				{above: 1, labelled: 1, size: len(first) - 1, names: first[1:], corner: first[0]},
				{above: 1, labelled: 1, size: len(first), names: first},
				{above: 1, size: len(first), names: first},
				{labelled: 1, size: total - above},
				{size: total - above},
			} {
				m.separator, m.above = separator, above+m.above
				fits, sure := m.judge(rows[m.above:], total-m.above)
				if fits && sure {
					return &m, true
				} else if fits && found == nil && above == 0 {
					found = &m
				}
			}
			if len(first) > 2 {
				break
			}
		}
	}
	return found, false
}

func withoutPadding(cells []string) []string { return cells[:cellsWritten(cells)] }

// entries returns a row's numbers, or nil if they are too few or too many.
func (m *matrix) entries(cells []string) []string {
	if end := m.labelled + m.size; len(cells) >= end && cellsWritten(cells) <= end {
		return cells[m.labelled:end]
	}
	return nil
}

// judge looks at the first of the rows of numbers.
func (m *matrix) judge(rows [][]string, total int) (fits, sure bool) {
	isNamed := m.names != nil && m.labelled == 1
	if m.size < 2 || len(rows) < 2 || !isNamed && total != m.size || isNumeric(m.corner) {
		return false, false
	}
	var (
		block  [][]string
		labels []string
	)
	for _, cells := range rows[:min(len(rows), m.size)] {
		entries := m.entries(cells)
		if entries == nil || isNamed && !slices.Contains(m.names, cells[0]) ||
			slices.ContainsFunc(entries, func(cell string) bool { return isWord(cell) && !isNoLink(cell) && parseTechnology(cell) == 0 }) {
			return false, false
		}
		block, labels = append(block, entries), append(labels, cells[:m.labelled]...)
	}
	isOurList := len(m.names) >= 3 && slices.Equal(m.names[:3], []string{"a", "b", "node"})
	if hasRepeats(m.names) || hasRepeats(labels) || slices.ContainsFunc(m.names, isMeasure) || isOurList {
		return false, false
	}
	noLoops, symmetric, binary := true, true, true
	for i, entries := range block {
		noLoops = noLoops && isNoLink(entries[i])
		for j := range block {
			symmetric, binary = symmetric && entries[j] == block[j][i], binary && (isNoLink(entries[j]) || entries[j] == "1")
		}
	}
	signs := len(slices.DeleteFunc([]bool{noLoops, symmetric, binary, m.size > 3}, func(holds bool) bool { return !holds }))
	return true, m.size > 2 && signs >= 2 || isNamed && (isWord(rows[0][0]) || noLoops && symmetric)
}

func hasRepeats(names []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names)
}

func readMatrix(r *reader) error {
	m, _ := r.findMatrix()
	if m == nil {
		return r.errorf(0, "an adjacency matrix has as many rows as columns of numbers, and perhaps names above and before them; check that this one is whole")
	}
	if len(r.columns) > 1 || len(r.columns) == 1 && !isMeasure(r.columns[0]) {
		return badOption("columns", "for a matrix, name what its numbers are, like [delay (ms)]")
	}
	if err := m.declareNodes(r); err != nil {
		return err
	}
	r.needsUnits = true
	name, rows, listed := m.corner, -m.above, map[NodeID]bool{}
	if len(r.columns) == 1 {
		name = r.columns[0]
	}
	for line, cells := range r.cellRows(m.separator) {
		if rows++; rows <= 0 {
			continue
		}
		from, known := NodeID(rows-1), rows <= m.size
		if m.labelled == 1 {
			from, known = r.ids[cells[0]]
		}
		if !known || listed[from] || m.entries(cells) == nil {
			return r.errorf(line, "this is not the one row of a node, with a value for each of %d columns; check that the file is whole", m.size)
		}
		listed[from] = true
		for to, cell := range m.entries(cells) {
			if isNoLink(cell) {
				continue
			}
			if err := r.connectNodes(line, from, NodeID(to), unstated, attribute{roleOf(name, cell), cell}); err != nil {
				return err
			}
		}
	}
	if rows != m.size {
		return r.errorf(0, "the matrix has %d columns but %s; check that the file is whole", m.size, plural(rows, "row"))
	}
	m.explain(r, isMeasure(name))
	return nil
}

func (m *matrix) declareNodes(r *reader) error {
	names, rows := m.names, 0
	if names == nil && m.labelled == 0 {
		return r.number(0, 0, m.size)
	}
	for _, cells := range r.cellRows(m.separator) {
		if m.names != nil {
			break
		}
		if rows++; rows > m.above {
			names = append(names, cells[0])
		}
	}
	for _, name := range names {
		if err := r.declare(0, name, "", nil); err != nil {
			return err
		}
	}
	return nil
}

// roleOf says what a cell holds: what the user or the corner calls it, else what its unit shows, else a weight.
func roleOf(name, cell string) string {
	if name != "" && isMeasure(name) {
		return name
	}
	return Quantities[quantityByUnit(cell)]
}

// explain says what was guessed. Ones alone only mark the links.
func (m *matrix) explain(r *reader, isRoleGiven bool) {
	how := "a number is a link from its row's node to its column's"
	if m.names == nil && m.labelled == 0 {
		how += ", counted from 0"
	}
	switch {
	case isRoleGiven:
	case slices.ContainsFunc(r.Links, func(link Bundle) bool { return cmp.Or(link.Strands[0].Weight, 1) != 1 }):
		how += ", and is its weight (`columns: [delay (ms)]` or the like can say otherwise)"
	default:
		for _, link := range r.Links {
			link.Strands[0].Weight = 0
		}
	}
	r.roles = append(r.roles, how)
}

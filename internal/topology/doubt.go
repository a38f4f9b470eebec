package topology

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// Nearly any table can pass for a list of links. This file says what speaks against one whose columns have no names.

// headsOtherTable knows the headers of traces, of lists of sources and of tables of nodes.
func headsOtherTable(name string) bool {
	return matchesAny(name, "time", "timestamp", "date", "object", "object_id", "obj_id", "url", "size", "bytes", "label", "degree")
}

// doubt returns what the rows look like instead, or "". heading is a row above them that seems to be no link.
func (l *list) doubt(heading []string) string {
	first, second := l.column(0), l.column(1)
	isFirst := make(map[string]bool, len(first))
	for _, name := range first {
		isFirst[name] = true
	}
	// In most networks, some node is the first end of one link and the second of another.
	isApart, neverRepeats := !slices.ContainsFunc(second, func(name string) bool { return isFirst[name] }), len(isFirst) == len(first)
	switch {
	case slices.ContainsFunc(heading, headsOtherTable):
		return "a trace, or a table of sources or nodes, by its first row"
	case l.isMatrix():
		return "an adjacency matrix, or a part of one; if it is whole, give `format: matrix`"
	case l.isLGL(second):
		return "the LGL format, in which a line # name starts that node's links; save it as GraphML or a list of links"
	case slices.ContainsFunc(first, isSyntax) || slices.ContainsFunc(second, isSyntax):
		return "settings, a program or lists of neighbours, with marks such as : or = among the names; write a link a line"
	case mixesSeparators(first, second):
		return "rows with two kinds of separator; use one throughout"
	case startsWithLabels(first, second):
		return "the Trivial Graph Format, or another list of nodes above a list of links; leave only the links"
	case len(first) < 2:
		return ""
	case neverRepeats && l.listsNeighbours():
		return "a list of each node's neighbours; write a link a line"
	case len(isFirst) <= 2 && all(first, isLetter) && all(second, isNumeric) && all(l.column(2), isNumeric):
		return "DIMACS, or other rows that start with a tag; give `columns: [_, a, b]`"
	case isApart && (slices.ContainsFunc(first, isReading) || slices.ContainsFunc(second, isReading)):
		return "a trace or a table of measurements, with fractions or times where nodes belong"
	case neverRepeats && (all(first, isWord) && all(second, isNumeric) || all(first, isNumeric) && all(second, isWord)):
		return "a trace or a table of nodes, with names in one column and numbers in the other"
	case l.isScattered():
		return "a table of something else, as few rows share a node"
	case l.numbersItsLinks():
		return "links that start with their own number; if so, give `columns: [_, a, b" + strings.Repeat(", _", min(len(l.unnamed[0])-3, 8)) + "]`"
	case l.hasSizes():
		return "a trace, in which each object of the second column keeps its size in the third"
	}
	return ""
}

// isScattered reports whether the rows fall into many parts, of which none has half of the nodes.
func (l *list) isScattered() bool {
	_, sizes := l.components()
	return len(sizes) > 2 && 2*slices.Max(sizes) < len(l.Nodes)
}

// numbersItsLinks looks for a running number before two columns that make a mesh: each pair once, and no node's number left out.
func (l *list) numbersItsLinks() bool {
	ids, a, b := wholeNumbers(l.column(0)), wholeNumbers(l.column(1)), wholeNumbers(l.column(2))
	if len(ids) < 5 || a == nil || b == nil || ids[0] > 1 || !hasRepeats(l.column(1)) {
		return false
	}
	joined := map[[2]int]bool{}
	for i, id := range ids {
		ends := [2]int{a[i], b[i]}
		if id != ids[0]+i || a[i] == b[i] || joined[ends] {
			return false
		}
		joined[ends] = true
	}
	nodes := slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
	return len(nodes) <= len(ids) && nodes[len(nodes)-1]-nodes[0] == len(nodes)-1
}

// hasSizes reports whether the third cell mostly follows from the second, for too many values to be a few kinds of link.
func (l *list) hasSizes() bool {
	const many = 20
	sizeOf, recurs, lead := map[string]string{}, map[string]bool{}, 0
	second, third := l.column(1), l.column(2)
	for i, object := range second {
		if size, seen := sizeOf[object]; seen && size != third[i] {
			lead--
		} else if seen {
			recurs[size], lead = true, lead+1
		}
		sizeOf[object] = third[i]
	}
	return lead > 0 && len(recurs) >= many
}

func all(names []string, holds func(string) bool) bool {
	return !slices.ContainsFunc(names, func(name string) bool { return !holds(name) })
}

func (l *list) column(i int) []string {
	cells := make([]string, len(l.unnamed))
	for j, row := range l.unnamed {
		if i < len(row) {
			cells[j] = row[i]
		}
	}
	return cells
}

func isLetter(name string) bool { return len(name) == 1 && isWord(name) }

// isMatrix looks for zeros on the diagonal, for a square that is wide or has −1, and for rows of nothing but 0 and 1.
func (l *list) isMatrix() bool {
	rows, width := len(l.unnamed), len(l.unnamed[0])
	if width < 3 || rows < 2 || !all(l.column(1), isNumeric) {
		return false
	}
	hasLoop, onDiagonal, binary := false, rows > 2 && (width > 3 || rows == 3), true
	for i, row := range l.unnamed {
		hasLoop = hasLoop || row[0] == row[1]
		onDiagonal = onDiagonal && (i >= len(row) && width > 4 || i < len(row) && isNoLink(row[i]))
		binary = binary && all(row, func(cell string) bool { return cell == "0" || cell == "1" })
	}
	return onDiagonal || binary && (hasLoop || width > 3) || rows == width && (width > 5 || width > 3 && hasLoop || slices.Contains(l.column(0), "-1"))
}

// isLGL looks for comments of one word between rows of a name and a number.
func (l *list) isLGL(second []string) bool {
	if len(l.unnamed[0]) != 2 || !all(second, isNumeric) {
		return false
	}
	heads, head := 0, ""
	for _, line := range l.lines("") {
		switch fields := strings.Fields(line); {
		case len(fields) == 2 && fields[0] == "#":
			heads, head = heads+1, fields[1]
		case head == "", fields[0] == head, line[0] == '#':
			return false
		}
	}
	// In a list of links, titles such as # core may stand above numbers.
	return heads > 1 && (isNumeric(head) || !all(l.column(0), isNumeric))
}

// startsWithLabels looks for rows of a number and a word, and then only rows that join those numbers.
func startsWithLabels(first, second []string) bool {
	nodes := slices.IndexFunc(second, isNumeric)
	if nodes < 2 || !all(first, isNumeric) || hasRepeats(first[:nodes]) {
		return false
	}
	ids := slices.Sorted(slices.Values(first[:nodes]))
	return all(slices.Concat(first[nodes:], second[nodes:]), func(name string) bool {
		_, isListed := slices.BinarySearch(ids, name)
		return isListed
	})
}

// isCrossTable reports whether a first row stands under a header such as ,A,B,C, which names nodes and not a link's ends.
func (l *list) isCrossTable(cells []string) bool {
	if len(l.columns) > 0 || l.a < 0 || !isLetter(l.header[l.a]) {
		return false
	}
	namesRow := l.a > 0 && cells[0] != "" && l.header.Find(cells[0]) >= 0 && (isNumeric(cells[l.a]) || isNoLink(cells[l.a]))
	return namesRow || l.header.Find("c") == l.a+2 && (l.header[0] == "" || l.header.Find("d") == l.a+3)
}

func isSyntax(name string) bool {
	return len(name) > 1 && strings.ContainsAny(name[len(name)-1:], ":,;=") && !strings.HasSuffix(name, "::") ||
		strings.Trim(name, "=:<>-{}[]|") == "" || strings.Contains(name, "->") || strings.Contains(name, " = ") || strings.Count(name, "|") > 1
}

// mixesSeparators finds x,y 1, which is read as "x" and "y 1", or as "x,y" and "1".
func mixesSeparators(first, second []string) bool {
	stems := map[string]bool{}
	hasNumber := func(name string) bool {
		space := strings.LastIndexAny(name, " \t")
		stems[name[:max(space, 0)]] = true
		return space > 0 && isNumeric(name[space+1:])
	}
	if all(second, hasNumber) && len(stems) > 1 && !slices.ContainsFunc(first, hasNumber) {
		return true
	}
	return all(second, isNumeric) && all(first, func(name string) bool { return strings.ContainsAny(name, ",;|") && name[0] != '(' })
}

// listsNeighbours reports whether further cells are nodes too, in rows that differ in width or that all name each other.
func (l *list) listsNeighbours() bool {
	listed, isRagged, isWide := map[[2]string]bool{}, false, false
	for _, row := range l.unnamed {
		row = withoutPadding(row)
		isRagged, isWide = isRagged || len(row) != cellsWritten(l.unnamed[0]), isWide || len(row) > 2
		for _, cell := range row[1:] {
			if _, isNode := l.ids[cell]; !isNode {
				return false
			}
			listed[[2]string{row[0], cell}] = true
		}
	}
	for ends := range listed {
		if !isRagged && (ends[0] == ends[1] || !listed[[2]string{ends[1], ends[0]}]) {
			return false
		}
	}
	return isWide
}

// isReading reports whether a name is a number that would hardly name a node: a fraction, below zero, or a Unix time.
func isReading(name string) bool {
	x, err := strconv.ParseFloat(strings.Replace(name, ",", ".", 1), 64)
	return isNumeric(name) && err == nil && (x != math.Trunc(x) || x < 0 || x >= 1e9)
}

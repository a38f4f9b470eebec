package topology

import (
	"slices"
	"strconv"

	"github.com/weir-ndn/weir/internal/text"
)

// This file reads two kinds of map of the Internet's autonomous systems.

// readCAIDA reads AS relationships: provider|customer|-1 or peer|peer|0, and in serial 2 their source.
func readCAIDA(r *reader) error {
	table, err := r.openTable(func(text.Header) bool { return false })
	if err != nil {
		return err
	}
	defer table.Close()
	r.leaveUnused("the relationships, so any AS may carry traffic for any other")
	for table.Next() {
		if table.Width < 3 || wholeNumbers(table.Row[:3]) == nil {
			return table.Errorf("this is not a relationship such as 10|20|-1; check that the file is whole")
		}
		if err := r.link(table.Line, table.Row[0], table.Row[1], unstated); err != nil {
			return err
		}
	}
	return table.Err()
}

// readInet reads the output of the Inet generator: the counts, a line id x y for each node, and a line a b weight for each link.
func readInet(r *reader) error {
	var counts []int
	for number, line := range r.lines("#%") {
		var err error
		switch fields := words(line); {
		case counts == nil:
			if counts = wholeNumbers(fields); len(counts) != 2 {
				err = r.errorf(number, "an Inet file starts with its numbers of nodes and links")
			}
		case len(fields) != 3:
			err = r.errorf(number, "a line of an Inet file has 3 values, but this has %d; check that the file is whole", len(fields))
		case len(r.Nodes) < counts[0]:
			var at *Position
			if at, err = r.position(number, fields[1], fields[2], false); err == nil {
				err = r.declare(number, fields[0], "", at)
			}
		default:
			err = r.connect(number, fields[0], fields[1], twoWay, attribute{"weight", fields[2]})
		}
		if err != nil {
			return err
		}
	}
	if counts == nil {
		return nil
	}
	return r.checkListed(counts[0], counts[1])
}

// isInet tells Inet from a list of links with counts. Its first rows are numbered in turn, and are too many or hold no node.
func isInet(head []string, total int) bool {
	counts := wholeNumbers(words(head[0]))
	if len(counts) != 2 || counts[0] < 2 || len(head) < 3 {
		return false
	}
	nodes, links := counts[0], counts[1]
	holdsPlace := false
	for i, line := range head[1:min(len(head), 1+min(nodes, MaxNodes))] {
		fields := words(line)
		if len(fields) != 3 || fields[0] != strconv.Itoa(i) || slices.ContainsFunc(fields, isWord) {
			return false
		}
		x := wholeNumbers(fields[1:2])
		holdsPlace = holdsPlace || x == nil || x[0] > nodes || x[0] == i
	}
	return total-1 == nodes+links && nodes != links || holdsPlace && total-1 != links
}

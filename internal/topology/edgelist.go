package topology

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/weir-ndn/weir/internal/text"
)

// edgeListLine matches a count, or two names and then numbers or NetworkX's dictionary.
const edgeListLine = `^(\d+|(([^\s,;"]*[^\s,;"|]|\([^()]*\))(\s+|$)){2}([-+]?[\d.]+(,\d+)?[\w/+-]*(\s+|$))*(#.*)?|[^"]+[\s,;]\{.*\}|\([^()]*,.*)$`

// row is a line of an edge list.
type row struct {
	line  int
	cells []string
	// dictionary is what NetworkX writes after the two names: {'weight': 3}.
	dictionary string
}

// readEdgeList reads a link a line, with spaces between the values. A header, or counts of nodes and links, may come first.
func readEdgeList(r *reader) error {
	rows, err := r.rows()
	if err != nil || len(rows) == 0 {
		return err
	}
	header, rows := r.takeHeader(rows)
	links, err := r.newList(header.cells, header.line)
	if err != nil {
		return err
	}
	counts, rows := takeCounts(rows)
	if strings.HasPrefix(r.content, "%%MatrixMarket") && len(rows) > 0 {
		size := wholeNumbers(rows[0].cells)
		if len(size) != 3 || size[0] != size[1] {
			return r.errorf(rows[0].line, "of Matrix Market files, only a square matrix in coordinate form is read; save it so, or as a list of links")
		}
		counts, rows = size[1:], rows[1:]
	}
	for i := range rows {
		if len(rows[i].cells) != len(links.header) {
			rows[i].joinUnits()
		}
	}
	for _, row := range rows {
		if len(row.cells) != len(rows[0].cells) {
			return r.errorf(row.line, "this line has %s and line %d has %d; in a list of links, unlike one of neighbours, all have as many, and no name has a space; "+
				"check that the file is whole, or give its `format`", plural(len(row.cells), "value"), rows[0].line, len(rows[0].cells))
		}
		values, whole := parseDictionary(row.dictionary)
		if !whole || row.dictionary == "" && rows[0].dictionary != "" && r.origin.EndsMidLine() {
			return r.errorf(row.line, "the link's values are not written like {'weight': 3}; check that the file is whole")
		}
		// NetworkX's attributes have no header that could carry a unit.
		r.needsUnits = r.needsUnits && row.dictionary == ""
		if err := links.add(row.line, row.cells, values...); err != nil {
			return err
		}
	}
	if err := r.checkCounts(counts, rows, links.header == nil); err != nil {
		return err
	}
	return links.finish()
}

func (r *reader) rows() ([]row, error) {
	var rows []row
	for number, line := range r.lines("#%") {
		if len(line) > text.MaxLine {
			return nil, r.errorf(number, "the line is longer than the limit of 1 MiB")
		}
		next := row{line: number}
		next.split(line)
		if rows = append(rows, next); len(rows) > MaxLinks+3 {
			return nil, r.errorf(number, "%w", checkSize(0, float64(len(rows))))
		}
	}
	return rows, nil
}

// split parts a line at spaces, or at the delimiter that NetworkX has put before its dictionary.
// A tuple such as (0, 1), which names a node of NetworkX's grids, stays whole.
func (w *row) split(line string) {
	delimiter := ' '
	if i := strings.IndexByte(line, '{'); i > 0 && strings.IndexByte(" \t,;", line[i-1]) >= 0 {
		delimiter, line, w.dictionary = rune(line[i-1]), line[:i-1], line[i:]
	}
	if delimiter == ' ' || !strings.ContainsRune(line, delimiter) {
		delimiter, line = ' ', strings.Join(words(line), " ")
	}
	start, inTuple := 0, false
	for i, c := range line + string(delimiter) {
		inTuple = (inTuple || c == '(' && i == start) && c != ')' && i < len(line)
		if c == delimiter && !inTuple {
			w.cells, start = append(w.cells, line[start:i]), i+1
		}
	}
}

// joinUnits makes one cell of 10 Gb/s or 5 ms.
func (w *row) joinUnits() {
	const ends = 2
	if len(w.cells) < ends+2 {
		return
	}
	joined := w.cells[:ends+1]
	for _, cell := range w.cells[ends+1:] {
		if last := &joined[len(joined)-1]; isWord(cell) && isNumeric(*last) && len(cell) < 10 && quantityByUnit(*last+" "+cell) != weight {
			*last += " " + cell
		} else {
			joined = append(joined, cell)
		}
	}
	w.cells = joined
}

// names reads a row as a header, in which a unit in brackets belongs to the word before it.
func (w row) names() row {
	var names []string
	for _, word := range w.cells {
		if len(names) > 0 && strings.IndexAny(word, "([") == 0 {
			names[len(names)-1] += " " + word
		} else {
			names = append(names, word)
		}
	}
	return row{line: w.line, cells: names}
}

// takeHeader looks in the first rows, past a title, and then in the comment above them.
func (r *reader) takeHeader(rows []row) (header row, rest []row) {
	for i, first := range rows[:min(len(rows), 4)] {
		hasItsNames := func(w row) bool {
			return slices.ContainsFunc(w.cells, func(c string) bool { return slices.Contains(first.cells, c) })
		}
		// A line such as "a b" is a link if others have those nodes.
		isLink := first.dictionary != "" || !slices.ContainsFunc(first.cells, isMeasure) && (len(rows) == 1 || slices.ContainsFunc(rows[i+1:], hasItsNames))
		if header = first.names(); isLinkHeader(header.cells) && !isLink {
			if i > 0 {
				r.notef("line %d is the header, and the text above it was skipped as a title", header.line)
			}
			return header, rows[i+1:]
		}
		if len(first.cells) == len(rows[len(rows)-1].cells) {
			break
		}
	}
	for number, line := range r.lines("") {
		if number == rows[0].line {
			break
		}
		header = row{line: number, cells: strings.Fields(strings.TrimLeft(line, "#%"))}.names()
		if a, b := findEnds(header.cells); (a >= 0 && b >= 0 || pairsUp(header.cells)) && len(header.cells) == len(rows[0].cells) {
			return header, rows
		}
	}
	return row{}, rows
}

// takeCounts takes the numbers of nodes and links off the top, where they stand on lines narrower than a link's.
func takeCounts(rows []row) (counts []int, rest []row) {
	for len(rows) > 1 && len(counts)+len(rows[0].cells) <= 2 {
		numbers := wholeNumbers(rows[0].cells)
		if numbers == nil || len(numbers) == 2 && len(rows[1].cells) <= 2 {
			break
		}
		counts, rows = append(counts, numbers...), rows[1:]
	}
	return counts, rows
}

func wholeNumbers(cells []string) (numbers []int) {
	for _, cell := range cells {
		n, err := strconv.Atoi(cell)
		if err != nil {
			return nil
		}
		numbers = append(numbers, n)
	}
	return numbers
}

func (r *reader) checkCounts(counts []int, rows []row, unnamed bool) error {
	switch {
	case len(counts) == 0 && unnamed && len(rows) > 2 && rows[0].dictionary == "":
		others := map[string]bool{}
		for _, row := range rows[1:] {
			others[row.cells[0]], others[row.cells[1]] = true, true
		}
		if slices.Equal(wholeNumbers(rows[0].cells), []int{len(others), len(rows) - 1}) {
			return r.errorf(rows[0].line, "this may be a link, or the counts of nodes and links; for a link give `columns: [a, b]`, and else put # before it")
		}
	case len(counts) == 2 && counts[1] != len(rows) && 2*counts[1] != len(rows):
		return r.errorf(0, "the file says that it has %s, but lists %d; check that it is whole", plural(counts[1], "link"), len(rows))
	case len(counts) > 0 && counts[0] != len(r.Nodes) && (len(counts) == 2 || counts[0] != len(rows)):
		if counts[0] < len(r.Nodes) || len(counts) == 1 {
			return r.errorf(0, "the file starts with a count of %d, but lists %s and %s; check that it is whole",
				counts[0], plural(len(r.Nodes), "node"), plural(len(rows), "link"))
		}
		r.notef("the file counts %d nodes, but only the %d that have a link are read", counts[0], len(r.Nodes))
	}
	return nil
}

var entry = regexp.MustCompile(`^\s*['"]([^'"]*)['"]\s*:\s*(?:'([^']*)'|"([^"]*)"|np\.\w+\(([^()]*)\)|(\[[^\]]*\]|\([^)]*\)|\{[^}]*\}|[^,{}]+))\s*(?:,|$)`)

// parseDictionary reads a dictionary as Python prints it.
func parseDictionary(dictionary string) (values []attribute, whole bool) {
	if dictionary == "" {
		return nil, true
	}
	rest, closed := strings.CutSuffix(dictionary[1:], "}")
	for strings.TrimSpace(rest) != "" {
		parts := entry.FindStringSubmatch(rest)
		if parts == nil {
			return nil, false
		}
		values, rest = append(values, attribute{parts[1], strings.Join(parts[2:], "")}), rest[len(parts[0]):]
	}
	return values, closed
}

package topology

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/weir-ndn/weir/internal/text"
)

// reader is what all formats share: the decoded file, the map so far, and what there is to say about it.
type reader struct {
	*Map
	content string
	// columns are the user's names for the columns of a list.
	columns []string
	// units holds, for each quantity, the unit of a bare number, or "".
	units   [quantities]string
	ignored [quantities]bool
	// guessed marks the units that are a guess, and bare those that some number has needed.
	guessed, bare [quantities]bool
	// roles says what the columns or cells were taken for, where that is a guess.
	roles []string
	// degrees is set if plain positions are longitudes and latitudes.
	degrees bool
	// decimal turns a decimal comma into a point.
	decimal func(string) (string, error)
	// needsUnits makes a bare number of unknown unit an error, where else it is left unused.
	needsUnits bool

	measures  map[string]measure
	labels    map[attribute]Values
	unused    []string
	isUnused  map[string]bool
	unitless  [quantities]tally
	misplaced tally
	labelled  tally
	implied   int
}

func (r *reader) errorf(line int, format string, args ...any) error {
	return r.origin.Errorf(line, format, args...)
}

// lines yields the number and text of each line that has any, less comments.
func (r *reader) lines(commentMarks string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.Lines(r.content) {
			number++
			line = strings.TrimSpace(strings.ReplaceAll(line, "\u00a0", " "))
			if line != "" && strings.IndexByte(commentMarks, line[0]) < 0 && !yield(number, line) {
				return
			}
		}
	}
}

// words splits a line at spaces, up to a comment.
func words(line string) []string {
	all := strings.Fields(line)
	for i, word := range all {
		if word[0] == '#' {
			return all[:i]
		}
	}
	return all
}

// matchesAny compares in any letter case.
func matchesAny(word string, choices ...string) bool {
	return slices.ContainsFunc(choices, func(choice string) bool { return strings.EqualFold(word, choice) })
}

// declare adds a node that the file lists apart from its links. An empty label leaves the id as its name.
func (r *reader) declare(line int, id, label string, at *Position) error {
	id = text.Name(id)
	if id == "" {
		return r.errorf(line, "this node has no id")
	}
	if _, known := r.ids[id]; known {
		return r.errorf(line, "the node %.60q is listed twice; give each node its own id", id)
	}
	r.describe(r.node(id), label, at)
	return r.checkSize(line)
}

// number adds nodes whose ids count up from first.
func (r *reader) number(line, first, count int) error {
	if err := checkSize(float64(count), 0); err != nil {
		return r.errorf(line, "%w", err)
	}
	for i := range count {
		r.node(strconv.Itoa(first + i))
	}
	return nil
}

func (r *reader) describe(n NodeID, label string, at *Position) {
	node := &r.Nodes[n]
	node.Name = strings.Clone(cmp.Or(cleanName(label), node.Name))
	if at != nil {
		at.OnEarth = at.OnEarth || r.degrees
		if node.At = at; at.OnEarth && !at.fitsEarth() {
			node.At = nil
			r.misplaced.add(quoted(node.Name))
		}
	}
}

// connect joins two declared nodes.
func (r *reader) connect(line int, a, b string, way direction, values ...attribute) error {
	var ends [2]NodeID
	for i, id := range [2]string{a, b} {
		var known bool
		if ends[i], known = r.ids[text.Name(id)]; id == "" {
			return r.errorf(line, "a link needs two nodes, but this one has %.60q and %.60q", a, b)
		} else if !known {
			return r.errorf(line, "a link ends at %.60q, which is not among the nodes; add it, or check that the file is whole", id)
		}
	}
	return r.connectNodes(line, ends[0], ends[1], way, values...)
}

func (r *reader) connectNodes(line int, a, b NodeID, way direction, values ...attribute) error {
	strand, err := r.strand(line, values)
	if err != nil {
		return err
	}
	strand.way = way
	r.join(a, b, strand)
	return r.checkSize(line)
}

// link joins two nodes of a format that names them only in its links.
func (r *reader) link(line int, a, b string, way direction, values ...attribute) error {
	r.node(text.Name(a))
	r.node(text.Name(b))
	return r.connect(line, text.Name(a), text.Name(b), way, values...)
}

func (r *reader) checkSize(line int) error {
	if err := checkSize(float64(len(r.Nodes)), float64(len(r.Links))); err != nil {
		return r.errorf(line, "%w", err)
	}
	return nil
}

// checkListed is for a format that counts its nodes and links.
func (r *reader) checkListed(nodes, links int) error {
	if nodes != len(r.Nodes) || links != len(r.Links) {
		return r.errorf(0, "the file says that it has %d nodes and %d edges, but lists %d and %d; check that it is whole", nodes, links, len(r.Nodes), len(r.Links))
	}
	return nil
}

// positionUnlessZero is for a format that writes 0 0 for no position.
func (r *reader) positionUnlessZero(line int, x, y string) (*Position, error) {
	at, err := r.position(line, x, y, false)
	if at != nil && *at == (Position{}) {
		at = nil
	}
	return at, err
}

// position returns nil if a coordinate is missing.
func (r *reader) position(line int, x, y string, onEarth bool) (*Position, error) {
	if isAbsent(x) || isAbsent(y) {
		return nil, nil
	}
	var at [2]float64
	for i, written := range [2]string{x, y} {
		var err error
		if at[i], err = strconv.ParseFloat(strings.Replace(strings.TrimSpace(written), ",", ".", 1), 64); err != nil || !(math.Abs(at[i]) < 1e15) {
			return nil, r.errorf(line, "the coordinate %.60q is not a number such as -3.25", written)
		}
	}
	return &Position{at[0], at[1], onEarth}, nil
}

// widths finds a last line that was cut short, in a format that has no closing mark.
type widths struct {
	// narrowest is the least number of values on the lines before the last.
	narrowest, last, line, count int
}

func (w *widths) add(line, width int) {
	if w.count++; w.count <= 2 || w.last < w.narrowest {
		w.narrowest = w.last
	}
	w.last, w.line = width, line
}

func (r *reader) checkEnd(w widths) error {
	const fewest = 4 // Fewer lines show no habit.
	if w.count >= fewest && w.last < w.narrowest && r.origin.EndsMidLine() && w.line == strings.Count(r.content, "\n") {
		return r.errorf(w.line, "the file seems cut short: this line has fewer values than the others, and no ending; if it is whole, add a line break")
	}
	return nil
}

// leaveUnused records something of the file that has no place in the map.
func (r *reader) leaveUnused(what string) {
	const most = 12
	if !r.isUnused[what] && len(r.unused) <= most {
		r.isUnused[what] = true
		if len(r.unused) == most {
			what = "and more"
		}
		r.unused = append(r.unused, fmt.Sprintf("%.60s", what))
	}
}

// noteGuesses says in one line how the file was read, if anything was guessed.
func (r *reader) noteGuesses() {
	var units []string
	for q := range quantities {
		if r.guessed[q] && r.bare[q] {
			units = append(units, Quantities[q]+" "+describeUnit(r.units[q]))
		}
	}
	guesses := r.roles
	if units != nil {
		guesses = append(guesses, "bare numbers give "+strings.Join(units, " and ")+" (`units` can say otherwise)")
	}
	if r.labelled.count > 0 {
		guesses = append(guesses, fmt.Sprintf("%s gave values, such as %s (`ignore: capacity` leaves capacities out)", plural(r.labelled.count, "label"), r.labelled.first))
	}
	if len(guesses) > 0 {
		r.notef("read as %s: %s", r.Format, strings.Join(guesses, "; "))
	}
}

func describeUnit(symbol string) string {
	if symbol == "probability" {
		return "as a probability, not in percent"
	}
	return "in " + symbol
}

func (r *reader) noteLeftovers() {
	if len(r.unused) > 0 {
		r.notef("not used: %s", strings.Join(r.unused, ", "))
	}
	for q, t := range r.unitless {
		r.report(t, fmt.Sprintf("%s values left unused, as they have no unit (`units: %s` would give one)", Quantities[q], exampleUnits[q]))
	}
	r.report(r.misplaced, "nodes whose longitude or latitude is out of range, left without a position")
}

package report

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/weir-ndn/weir/internal/sweep"
)

// shownColumn is a Column as the terminal shows it.
type shownColumn struct {
	Column
	heading  string
	notation func(least float64) notation
}

// shown lists a comparison's columns. It is ranked by the first.
func (c Comparison) shown() []shownColumn {
	if c[0][0].VirtualOnly {
		return []shownColumn{{meanBacklog, "mean backlog", numbers}, {virtualPenalty, "penalty per slot", numbers}}
	}
	times := []shownColumn{{meanCompletion, "mean completion", durations}, {meanDelay, "mean delay", durations}}
	if sizesDiffer(c[0][0]) {
		return append(times, shownColumn{requestHitRatio, "request hit ratio", percentages}, shownColumn{byteHitRatio, "byte hit ratio", percentages})
	}
	return append(times, shownColumn{hitRatio, "hit ratio", percentages})
}

// sizesDiffer reports whether a hit ratio by chunks would be neither that by requests nor that by bytes.
func sizesDiffer(r record) bool { return r.SmallestObject != r.LargestObject }

// WriteRanking writes a table of ranked schemes for each point of the sweep and, if there is one scheme, of the points.
func WriteRanking(w io.Writer, records []sweep.Record) error {
	var text bytes.Buffer
	comparisons := Compare(records)
	for i, comparison := range comparisons {
		if i > 0 {
			text.WriteByte('\n')
		}
		comparison.Ranked().write(&text)
	}
	if points := rankPoints(comparisons); points != nil {
		text.WriteString("\nAll points\n")
		table, footnotes := points.pointTable()
		writeTable(&text, table)
		fmt.Fprintln(&text, strings.Join(append([]string{Printable(headline(comparisons))}, footnotes...), "\n"))
	}
	_, err := text.WriteTo(w)
	return err
}

func (c Comparison) write(w io.Writer) {
	if point := c.Point(); len(point) > 0 {
		fmt.Fprintln(w, Printable(point.String()))
	}
	table, footnotes := c.table()
	writeTable(w, table)
	if len(c) > 1 && len(c[0]) > 1 {
		sentence, _, _ := c.verdict()
		fmt.Fprintln(w, Printable(sentence))
	}
	for _, line := range footnotes {
		fmt.Fprintln(w, line)
	}
}

// table is a ranked comparison as the terminal and the page show it. It starts with the places and the names.
func (c Comparison) table() (table []textColumn, footnotes []string) {
	names := c.column("scheme", func(s Series) string { return Printable(s[0].Scheme) + OracleMark(s[0].UsesOracle) })
	names.left = true
	table = []textColumn{c.places(), names}
	for i, shown := range c.shown() {
		table = append(table, c.measure(shown, i == 0)...)
	}
	for _, part := range []shownColumn{{Column: failedShare, heading: "failed"}, {Column: unserved(cutOff).share(), heading: "cut off"}} {
		if c.some(part.Column) {
			table = append(table, c.column(part.heading, func(s Series) string { return fmt.Sprintf("%.3g%%", 100*s.shareOf(part.Column)) }))
		}
	}
	if c.lacksRuns() {
		table = append(table, c.column("seeds", func(s Series) string { return strconv.Itoa(len(s)) }))
	}
	if slices.ContainsFunc(c, usesOracle) {
		footnotes = []string{OracleFootnote}
	}
	return table, slices.Concat(footnotes, c.seedFootnotes(), c.failureFootnotes())
}

// OracleFootnote explains the OracleMark.
const OracleFootnote = "* Uses knowledge that no real node has."

// OracleMark is what follows the name of a scheme or a policy.
func OracleMark(usesOracle bool) string {
	if usesOracle {
		return " *"
	}
	return ""
}

func usesOracle(records Series) bool {
	return slices.ContainsFunc(records, func(r record) bool { return r.UsesOracle })
}

func (c Comparison) some(share Column) bool {
	return slices.ContainsFunc(c, func(s Series) bool { return s.shareOf(share) > 0 })
}

func (c Comparison) lacksRuns() bool {
	return slices.ContainsFunc(c, func(s Series) bool { return len(s) != len(c[0]) })
}

// hasIntervals reports whether some scheme has more than one observation.
func (c Comparison) hasIntervals() bool {
	return slices.ContainsFunc(c, func(s Series) bool { return s.observations(s) > 1 })
}

func (c Comparison) seedFootnotes() []string {
	lines := []string{fmt.Sprintf("Means over %d seeds, ± the 95%% confidence interval.", len(c[0]))}
	switch {
	case c.lacksRuns():
		lines[0] = "Means ± the 95% confidence interval. Some runs are missing, so the schemes met different seeds."
	case len(c[0]) == 1:
		return []string{"One seed, so no confidence intervals."}
	case !c.hasIntervals():
		return []string{fmt.Sprintf("All %d seeds gave identical runs. They are one observation, so no confidence intervals.", len(c[0]))}
	}
	var counts []string
	for _, s := range c {
		if left := s.observations(s); left < len(s) {
			counts = append(counts, fmt.Sprintf("%s has %d", Printable(s[0].Scheme), left))
		}
	}
	if len(counts) > 0 {
		lines = append(lines, "Seeds that gave identical runs are one observation, so "+strings.Join(counts, ", ")+".")
	}
	return lines
}

func (c Comparison) failureFootnotes() (lines []string) {
	switch lower := c.rankedDown(); {
	case !c.some(unserved(lost).share()):
	case firstModel(c[0]):
		lines = append(lines, "Times leave out failed requests, so a scheme that fails more of them ranks lower.")
	case len(lower) > 0:
		lines = append(lines, "Times leave out failed requests. Ranked down, since those could change the order: "+Printable(lower.names())+".")
	case len(c) == 1:
		lines = append(lines, "Times leave out failed requests.")
	default:
		lines = append(lines, "Times leave out failed requests. They leave the order as it is.")
	}
	if c.some(unserved(cutOff).share()) {
		lines = append(lines, "Requests that are cut off still waited for admission when demand ended. They count as failed, but not in the times or the ranking.")
	}
	return lines
}

// rankedDown lists the schemes of a ranked comparison that stand below a slower one.
func (c Comparison) rankedDown() (lower Comparison) {
	for i, s := range c {
		if !math.IsInf(s.score(), 1) && slices.ContainsFunc(c[:i], s.rankedBelow) {
			lower = append(lower, s)
		}
	}
	return lower
}

func (c Comparison) column(heading string, cell func(Series) string) textColumn {
	cells := []string{heading}
	for _, series := range c {
		cells = append(cells, cell(series))
	}
	return textColumn{cells: cells}
}

// places numbers ranked schemes. Equal results share a place, and a scheme with no result has none.
func (c Comparison) places() textColumn {
	measure := c.shown()[0].Column
	var count, place int
	var before [2]float64
	return c.column("#", func(s Series) string {
		count++
		result := [2]float64{s.shareOf(unserved(lost).share()), s.mean(measure.Of)}
		if count == 1 || result != before {
			place, before = count, result
		}
		if math.IsNaN(result[1]) {
			return absent
		}
		return strconv.Itoa(place)
	})
}

// measure is a column of means. The one that ranks is followed by its margins, and by its ratios to the best
// and its paired differences from it.
func (c Comparison) measure(shown shownColumn, ranks bool) []textColumn {
	least := math.Inf(1)
	for _, series := range c {
		if mean := series.Estimate(shown.Column).Mean; mean > 0 {
			least = min(least, mean)
		}
	}
	style := shown.notation(least)
	columns := []textColumn{c.column(shown.heading, func(s Series) string { return style.format(s.Estimate(shown.Column).Mean) })}
	if !ranks {
		return columns
	}
	if c.hasIntervals() {
		columns = append(columns, c.column("± 95%", func(s Series) string { return style.format(s.Estimate(shown.Column).Margin) }))
	}
	best := c[0].Estimate(shown.Column).Mean
	columns = append(columns, c.column("vs best", func(s Series) string {
		if s.rankedBelow(c[0]) {
			return absent
		}
		return notation{1, 2, "×"}.format(ratio(s.Estimate(shown.Column).Mean, best))
	}))
	if len(c) == 1 || len(c[0]) == 1 || !c.hasIntervals() {
		return columns
	}
	return append(columns, c.column("paired difference", func(s Series) string {
		gap := c.behind(s, shown.Column)
		if s[0].Scheme == c[0][0].Scheme || s.rankedBelow(c[0]) || math.IsNaN(gap.Margin) {
			return absent
		}
		return notation{style.scale, style.decimals, " ± "}.format(gap.Mean) + style.format(gap.Margin)
	}))
}

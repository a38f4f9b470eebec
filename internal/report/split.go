package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/weir-ndn/weir/internal/figure"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/unit"
)

// splitParts is in the order of sim.Split.Parts.
var splitParts = [...]struct{ name, doc string }{
	{"admission", "The part of `mean_completion_s` that [went](inside.md#where-the-time-goes) on waiting for congestion control."},
	{"queues", "The part spent behind other requests' packets."},
	{"sending", "The part that links needed to send the request's own packets."},
	{"propagation", "The part spent on the wire."},
	{"devices", "The part spent at a cache's device."},
	{"joined", "The part spent waiting for the Data of another request's Interest."},
	{"repair", "The part spent on tries that failed, and on chunks that came out of order."},
}

// SplitColumns names the parts of completion time.
func SplitColumns() (names []string) {
	for _, c := range splitColumns {
		names = append(names, c.Name)
	}
	return names
}

var splitColumns = func() (columns []Column) {
	for i, part := range splitParts {
		columns = append(columns, Column{"split_" + part.name + "_s", part.doc, func(r *record) float64 { return perRequest(r, *r.Result.Split.Parts()[i]) }})
	}
	return columns
}()

// perRequest turns a part of a run's Split into its part of the mean. It is NaN if the run has no Split.
func perRequest(r *record, part unit.Seconds) float64 {
	if r.Live || r.VirtualOnly || r.Model == 1 || r.Result.Split.Sum() == 0 && r.Result.CompletionTime > 0 {
		return math.NaN()
	}
	return ratio(part, r.Result.Completed)
}

// splitTable says where each scheme's time went. Parts that took none are left out.
type splitTable struct {
	Headings []string
	Rows     []splitRow
}

type splitRow struct {
	Scheme schemeKey
	Cells  []string
	Links  string
}

func usedParts(c Comparison) (parts []int) {
	for i, column := range splitColumns {
		if slices.ContainsFunc(c, func(runs Series) bool { return runs.mean(column.Of) > 1e-6*runs.mean(meanCompletion.Of) }) {
			parts = append(parts, i)
		}
	}
	return parts
}

func (v *view) splitTable(c Comparison) (t splitTable) {
	parts := usedParts(c)
	if len(parts) == 0 {
		return t
	}
	for _, i := range parts {
		t.Headings = append(t.Headings, splitParts[i].name)
	}
	for _, runs := range c {
		row, all := splitRow{Scheme: v.key(runs[0].Scheme), Links: v.slowLinks(runs)}, runs.mean(meanCompletion.Of)
		for _, i := range parts {
			cell := "-"
			if part := runs.mean(splitColumns[i].Of); part > 1e-6*all {
				cell = fmt.Sprintf("%s (%.0f%%)", brief(part), 100*part/all)
			}
			row.Cells = append(row.Cells, cell)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// brief has three digits.
func brief(seconds float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(seconds, 'g', 3, 64), 64)
	return unit.Seconds(rounded).String()
}

// slowLinks names the directions of links at which most of a scheme's time went.
func (v *view) slowLinks(runs Series) string {
	const most, leastShare = 3, 0.01
	type spent struct {
		name        string
		all, queued float64
	}
	first, total := v.run(&runs[0]), runs.mean(meanCompletion.Of)
	var links []spent
	for i, l := range first.Result.Links {
		if all := runs.mean(func(r *record) float64 { return perRequest(r, r.Result.Links[i].Spent) }); all >= leastShare*total && all > 0 {
			links = append(links, spent{first.linkName(&l), all, runs.mean(func(r *record) float64 { return perRequest(r, r.Result.Links[i].SpentQueued) })})
		}
	}
	slices.SortStableFunc(links, func(a, b spent) int { return cmp.Compare(b.all, a.all) })
	var names []string
	for _, l := range links[:min(most, len(links))] {
		names = append(names, fmt.Sprintf("%s %.0f%% (%.0f%% queued)", Printable(l.name), 100*l.all/total, 100*l.queued/total))
	}
	return strings.Join(names, "; ")
}

func (r run) linkName(l *sim.LinkResult) string {
	return r.graph.Nodes[l.From].Name + " → " + r.graph.Nodes[l.To].Name
}

// splitChart has a group of bars for each part of the time.
func (v *view) splitChart(c Comparison, parts []int) figure.Chart {
	chart := v.perScheme(c, figure.Axis{}, figure.Axis{Label: "Mean time", Unit: "s", Scale: figure.FromZero}, len(parts),
		func(runs Series, i int) figure.Point {
			e := runs.Estimate(splitColumns[parts[i]])
			return figure.Point{X: float64(i), Y: e.Mean, YMargin: e.Margin}
		})
	for _, i := range parts {
		chart.X.Categories = append(chart.X.Categories, splitParts[i].name)
	}
	chart.Bars = true
	return chart
}

package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/weir-ndn/weir/internal/figure"
	"github.com/weir-ndn/weir/internal/sweep"
	"github.com/weir-ndn/weir/internal/unit"
)

// quantity is a Column as a chart shows it.
type quantity struct {
	Column
	file, caption string
	axis          figure.Axis
}

var (
	delayAxis = quantity{meanDelay, "delay", "From a chunk's first Interest to its Data.",
		figure.Axis{Label: "Mean delay", Unit: "s", Scale: figure.Auto}}
	completionAxis = quantity{meanCompletion, "completion", "From a request's arrival to its last chunk.",
		figure.Axis{Label: "Mean completion time", Unit: "s", Scale: figure.Auto}}
	hitAxis = quantity{hitRatio, "hit-ratio", "The share of the chunks asked for that a cache answered.",
		figure.Axis{Label: "Hit ratio"}}
	requestHitAxis = quantity{requestHitRatio, "request-hit-ratio", "The share of requests whose every chunk came from a cache.",
		figure.Axis{Label: "Hit ratio by requests"}}
	byteHitAxis = quantity{byteHitRatio, "byte-hit-ratio", "The share of the bytes asked for that a cache served.",
		figure.Axis{Label: "Hit ratio by bytes"}}
	failureAxis = quantity{failedShare, "failed", "The times in the other figures leave these requests out.",
		figure.Axis{Label: "Share of requests that failed", Scale: figure.FromZero}}
	backlogAxis = quantity{meanBacklog, "backlog", "Summed over nodes, and averaged over slots.",
		figure.Axis{Label: "Mean backlog", Unit: "VIPs", Scale: figure.Auto}}
	virtualPenaltyAxis = quantity{virtualPenalty, "penalty", "Admission and eviction costs in the virtual plane.",
		figure.Axis{Label: "Penalty per slot", Scale: figure.FromZero}}
	penaltyAxis = quantity{penalty, "penalty", "Admission and eviction costs.", figure.Axis{Label: "Penalty", Scale: figure.Auto}}
	utilityAxis = quantity{utility, "utility", "The utility of the admitted requests.", figure.Axis{Label: "Utility"}}
)

// slice is the comparisons that differ only in the key on the x axis, in that axis's order.
type slice struct {
	// title gives the values of the other keys.
	title       string
	axis        figure.Axis
	comparisons []Comparison
	at          []float64
}

// slices cuts the sweep along the key that suits an axis best: a numeric one, with the most values.
func (v *view) slices() []slice {
	if len(v.comparisons) == 1 {
		return []slice{{title: v.comparisons[0].Point().String(), comparisons: v.comparisons, at: []float64{0}}}
	}
	var key, merit int
	var axis figure.Axis
	var places map[string]float64
	for k, setting := range v.comparisons[0].Point() {
		var values []string
		for _, c := range v.comparisons {
			if !slices.Contains(values, c.Point()[k].Value) {
				values = append(values, c.Point()[k].Value)
			}
		}
		a, p := sweptAxis(setting.Key, values)
		m := len(values)
		if a.Categories == nil && m > 1 {
			m += len(v.comparisons)
		}
		if m >= merit {
			key, merit, axis, places = k, m, a, p
		}
	}
	others := func(c Comparison) sweep.Point { return slices.Delete(slices.Clone(c.Point()), key, key+1) }
	place := func(c Comparison) float64 { return places[c.Point()[key].Value] }
	var all []slice
	for _, group := range groupBy(v.comparisons, func(c *Comparison) string { return pointKey(others(*c)) }) {
		slices.SortStableFunc(group, func(a, b Comparison) int { return cmp.Compare(place(a), place(b)) })
		s := slice{title: others(group[0]).String(), axis: axis, comparisons: group}
		for _, c := range group {
			s.at = append(s.at, place(c))
		}
		all = append(all, s)
	}
	return all
}

// readers turn the text of a swept value into a number of their unit.
var readers = []struct {
	unit string
	read func(string) (float64, error)
}{
	{"", func(text string) (float64, error) { return strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64) }},
	{"%", func(text string) (float64, error) {
		number, isPercentage := strings.CutSuffix(text, "%")
		if !isPercentage && text != "0" {
			return 0, strconv.ErrSyntax
		}
		return unit.ParseNumber(number)
	}},
	{"s", asFloat(unit.ParseSeconds)},
	{"B", asFloat(unit.ParseBytes)},
	{"b/s", asFloat(unit.ParseBitRate)},
	{"objects", func(text string) (float64, error) {
		space, err := unit.ParseSpace(text)
		if err == nil && !space.InObjects && space.Amount > 0 {
			err = strconv.ErrSyntax
		}
		return float64(space.Amount), err
	}},
}

func asFloat[Q ~int64 | ~float64](parse func(string) (Q, error)) func(string) (float64, error) {
	return func(text string) (float64, error) {
		x, err := parse(text)
		return float64(x), err
	}
}

// sweptAxis places a key's values: by size if they are all of one kind of quantity, and otherwise as categories.
func sweptAxis(key string, values []string) (figure.Axis, map[string]float64) {
	places := map[string]float64{}
	for _, reader := range readers {
		var sizes []float64
		for _, text := range values {
			if x, err := reader.read(text); err == nil && !math.IsNaN(x) && !math.IsInf(x, 0) {
				places[text], sizes = x, append(sizes, x)
			}
		}
		if len(sizes) < len(values) {
			continue
		}
		axis := figure.Axis{Label: key, Unit: reader.unit}
		if strings.HasPrefix(key, "demand.") && strings.HasSuffix(key, ".rate") {
			axis.Unit = "requests per node and second"
		}
		slices.Sort(sizes)
		if last := len(sizes) - 1; last > 1 && sizes[0] > 0 && sizes[last] > 10*sizes[0] && sizes[last] > 3*sizes[last/2] {
			axis.Scale = figure.Log
		}
		return axis, places
	}
	for i, text := range values {
		places[text] = float64(i)
	}
	return figure.Axis{Label: key, Categories: values}, places
}

// across plots the means against the swept key, and against each other where one is traded for another.
func (v *view) across(s slice) (means, tradeOffs []panel) {
	var records []record
	for _, c := range s.comparisons {
		records = append(records, slices.Concat(c...)...)
	}
	some := func(c Column) bool { return slices.ContainsFunc(records, func(r record) bool { return c.Of(&r) > 0 }) }
	var shown []quantity
	if slices.ContainsFunc(records, func(r record) bool { return !r.VirtualOnly }) {
		shown = []quantity{delayAxis, completionAxis, hitAxis}
		if slices.ContainsFunc(records, sizesDiffer) {
			shown[2].axis.Label = "Hit ratio by chunks"
			shown = append(shown, requestHitAxis, byteHitAxis)
		}
		if some(failedShare) {
			shown = append(shown, failureAxis)
		}
		if admissionVaries(records) {
			tradeOffs = append(tradeOffs, v.tradeOff(s, utilityAxis, delayAxis))
		}
		if some(penalty) {
			tradeOffs = append(tradeOffs, v.tradeOff(s, penaltyAxis, delayAxis))
		}
	}
	if slices.ContainsFunc(records, func(r record) bool { return r.VirtualOnly }) {
		shown = append(shown, backlogAxis)
		if some(virtualPenalty) {
			shown, tradeOffs = append(shown, virtualPenaltyAxis), append(tradeOffs, v.tradeOff(s, virtualPenaltyAxis, backlogAxis))
		}
	}
	for _, y := range shown {
		means = append(means, v.against(s, y))
	}
	return means, tradeOffs
}

// admissionVaries reports whether the same requests gave different utilities, which takes congestion control.
func admissionVaries(records []record) bool {
	type demand struct {
		seed     uint64
		requests int64
	}
	utilities := map[demand]float64{}
	for _, r := range records {
		d := demand{r.Seed, r.Result.Requests}
		if before, ok := utilities[d]; ok && !r.VirtualOnly && math.Abs(before-r.Result.Utility) > 1e-9*math.Abs(before) {
			return true
		} else if !r.VirtualOnly {
			utilities[d] = r.Result.Utility
		}
	}
	return false
}

// curves has a series for each scheme of a slice, with a point for each comparison that the scheme is in.
func (v *view) curves(s slice, point func(runs Series, at float64) figure.Point) (curves []figure.Series) {
	for _, scheme := range v.schemes {
		curve := figure.Series{Name: scheme, Style: v.styles[scheme]}
		for i, c := range s.comparisons {
			if j := slices.IndexFunc(c, func(runs Series) bool { return runs[0].Scheme == scheme }); j >= 0 {
				p := point(c[j], s.at[i])
				p.Marked = v.marked(c[j])
				curve.Points = append(curve.Points, p)
			}
		}
		if len(curve.Points) > 0 {
			curves = append(curves, curve)
		}
	}
	return curves
}

func (v *view) against(s slice, y quantity) panel {
	chart := figure.Chart{Title: s.title, X: s.axis, Y: y.axis, Mark: OverloadMark}
	chart.Series = v.curves(s, func(runs Series, at float64) figure.Point {
		e := runs.Estimate(y.Column)
		return figure.Point{X: at, Y: e.Mean, YMargin: e.Margin}
	})
	if len(v.comparisons) == 1 { // nothing varies but the scheme
		for i, curve := range chart.Series {
			chart.X.Categories, curve.Points[0].X = append(chart.X.Categories, curve.Name), float64(i)
		}
	}
	chart.Bars = len(chart.X.Categories) > 0
	return panel{y.file, y.caption, chart}
}

func (v *view) tradeOff(s slice, x, y quantity) panel {
	caption := x.caption
	if s.axis.Label != "" {
		caption += " A curve follows " + s.axis.Label + "."
	}
	return panel{x.file + "-" + y.file, caption, figure.Chart{
		Title: s.title, X: x.axis, Y: y.axis, Mark: OverloadMark,
		Series: v.curves(s, func(runs Series, _ float64) figure.Point {
			across, up := runs.Estimate(x.Column), runs.Estimate(y.Column)
			return figure.Point{X: across.Mean, XMargin: across.Margin, Y: up.Mean, YMargin: up.Margin}
		}),
	}}
}

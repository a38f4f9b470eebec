package report

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/figure"
	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/sweep"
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

// slices cuts the sweep along a key, or if that is none of its own, along the one that suits an axis best: a numeric
// one, with the most values.
func (v *view) slices(along string) []slice {
	wanted := v.keyIndex(along)
	if len(v.comparisons) == 1 {
		return []slice{{title: caption(v.sweptKeys()), comparisons: v.comparisons, at: []float64{0}}}
	}
	var key, merit int
	var axis figure.Axis
	var places map[string]float64
	for k := range v.sweptKeys() {
		if wanted >= 0 && k != wanted {
			continue
		}
		values := distinctValues(v.comparisons, k)
		a, p := sweptAxis(values)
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
		s := slice{title: caption(others(group[0])), axis: axis, comparisons: group}
		for _, c := range group {
			s.at = append(s.at, place(c))
		}
		all = append(all, s)
	}
	return all
}

// caption words a point for the title of a figure.
func caption(p sweep.Point) string {
	parts := make([]string, len(p))
	for i, s := range p {
		words, _ := scenario.Caption(s.Key)
		parts[i] = words + ": " + s.Shown()
	}
	return strings.Join(parts, "; ")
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
	if len(v.comparisons) == 1 {
		spreadSchemes(&chart)
	}
	chart.Bars = len(chart.X.Categories) > 0
	return panel{name: y.file, caption: y.caption, Chart: chart, overSweep: true}
}

// spreadSchemes gives each series a category, for a chart in which nothing varies but the scheme.
func spreadSchemes(chart *figure.Chart) {
	chart.X.Categories = nil
	for i, curve := range chart.Series {
		chart.X.Categories, curve.Points[0].X = append(chart.X.Categories, curve.Name), float64(i)
	}
}

func (v *view) tradeOff(s slice, x, y quantity) panel {
	caption := x.caption
	if s.axis.Label != "" {
		caption += " A curve follows the sweep: " + s.axis.Label + "."
	}
	return panel{name: x.file + "-" + y.file, caption: caption, Chart: figure.Chart{
		Title: s.title, X: x.axis, Y: y.axis, Mark: OverloadMark,
		Series: v.curves(s, func(runs Series, _ float64) figure.Point {
			across, up := runs.Estimate(x.Column), runs.Estimate(y.Column)
			return figure.Point{X: across.Mean, XMargin: across.Margin, Y: up.Mean, YMargin: up.Margin}
		}),
	}}
}

package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/weir-ndn/weir/internal/figure"
	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/unit"
)

// within plots what happened inside the runs of one sweep point.
func (v *view) within(c Comparison) []panel {
	first := v.run(&c[0][0])
	var panels []panel
	overTime := func(name, caption string, y figure.Axis, of func(sim.Sample) float64) {
		chart := v.timeline(c, y, of)
		MarkTime(&chart, first.Warmup, first.Moments)
		panels = append(panels, panel{name: name + "-over-time", caption: caption, Chart: chart})
	}
	if first.VirtualOnly {
		overTime("backlog", "Summed over nodes.", figure.Axis{Label: "Backlog", Unit: "VIPs", Scale: figure.FromZero},
			func(s sim.Sample) float64 { return s.Backlog })
		overTime("penalty", "The costs paid so far, over the time so far.", figure.Axis{Label: "Mean penalty per second", Scale: figure.FromZero},
			func(s sim.Sample) float64 { return ratio(s.VirtualPenalty, s.At) })
		return panels
	}
	panels = append(panels, panel{
		name: "completion-distribution", caption: "Of completed requests. Those that took no time lie below the start of a curve.", Chart: v.distribution(c),
	})
	overTime("delay", "Of the requests that arrived in each hundredth of the demand.", completionAxis.axis,
		func(s sim.Sample) float64 { return ratio(s.CompletionTime, s.Completed) })
	overTime("open-requests", "A curve that keeps rising means that the network is overloaded.",
		figure.Axis{Label: "Requests under way", Scale: figure.Auto}, func(s sim.Sample) float64 { return float64(s.Open) })
	if len(first.Catalogs) > 1 && slices.Contains(first.Cached, true) {
		for _, i := range spread(len(first.Catalogs)) {
			overTime(fmt.Sprintf("catalog%d-share", i+1), "Its share of the bytes that all caches hold.",
				figure.Axis{Label: "Cache share of " + first.Catalogs[i], Scale: figure.FromZero},
				func(s sim.Sample) float64 { return share(s.Cached, i) })
		}
	}
	return panels
}

// MarkTime shows the warm-up and the events in a chart over time.
func MarkTime(chart *figure.Chart, warmup unit.Seconds, moments []scenario.Moment) {
	chart.Warmup = float64(warmup)
	for _, m := range moments {
		chart.Moments = append(chart.Moments, figure.Moment{X: float64(m.At), Label: m.Text})
	}
}

// share is 0 while the caches are empty, so that a scheme without any stays in the plot.
func share(cached []unit.Bytes, catalog int) float64 {
	var all unit.Bytes
	for _, held := range cached {
		all += held
	}
	if all == 0 {
		return 0
	}
	return ratio(cached[catalog], all)
}

// perScheme makes a chart with a curve for each scheme.
func (v *view) perScheme(c Comparison, x, y figure.Axis, points int, point func(runs Series, i int) figure.Point) figure.Chart {
	chart := figure.Chart{Title: caption(c.Point()), X: x, Y: y}
	for _, runs := range c {
		curve := figure.Series{Name: runs[0].Scheme, Style: v.styles[runs[0].Scheme]}
		for i := range points {
			// A period in which no request arrived is no gap in the curve.
			if p := point(runs, i); !math.IsNaN(p.X + p.Y) {
				curve.Points = append(curve.Points, p)
			}
		}
		chart.Series = append(chart.Series, curve)
	}
	return chart
}

// nth averages something of the i-th element of a list that each run has.
func nth[E sim.Sample | sim.Band | unit.Seconds](runs Series, list func(*sim.Result) []E, i int, of func(E) float64) float64 {
	return runs.mean(func(r *record) float64 {
		if elements := list(&r.Result); i < len(elements) {
			return of(elements[i])
		}
		return math.NaN()
	})
}

func (v *view) timeline(c Comparison, y figure.Axis, of func(sim.Sample) float64) figure.Chart {
	samples := func(r *sim.Result) []sim.Sample { return r.Timeline }
	return v.perScheme(c, figure.Axis{Label: "Time", Unit: "s", Scale: figure.FromZero}, y, sim.Samples, func(runs Series, i int) figure.Point {
		return figure.Point{X: nth(runs, samples, i, func(s sim.Sample) float64 { return float64(s.At) }), Y: nth(runs, samples, i, of)}
	})
}

func (v *view) distribution(c Comparison) figure.Chart {
	x, y := figure.Axis{Label: "Completion time", Unit: "s", Scale: figure.Auto}, figure.Axis{Label: "Share completed within that time"}
	percentiles := func(r *sim.Result) []unit.Seconds { return r.Completion }
	chart := v.perScheme(c, x, y, 101, func(runs Series, i int) figure.Point {
		if slices.ContainsFunc(runs, func(r record) bool { return completionPercentile(i)(&r) == 0 }) {
			return figure.Point{Y: float64(i) / 100} // a mean with zeros would be a time that no request took
		}
		return figure.Point{X: nth(runs, percentiles, i, func(t unit.Seconds) float64 { return float64(t) }), Y: float64(i) / 100}
	})
	// Requests answered at their own node take no time. They must not rule out a logarithmic axis, so each curve
	// starts at its first time above zero, and at the height that it has reached by then.
	for i, curve := range chart.Series {
		if start := slices.IndexFunc(curve.Points, func(p figure.Point) bool { return p.X > 0 }); start > 0 {
			chart.Series[i].Points = curve.Points[start:]
		}
	}
	return chart
}

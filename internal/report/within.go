package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/weir-ndn/weir/internal/figure"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/unit"
)

// within plots what happened inside the runs of one sweep point.
func (v *view) within(c Comparison) []panel {
	first := v.run(&c[0][0])
	var panels []panel
	overTime := func(name, caption string, y figure.Axis, of func(sim.Sample) float64) {
		if first.Warmup > 0 {
			caption += fmt.Sprintf(" The warm-up, which the means leave out, ends at %v.", first.Warmup)
		}
		panels = append(panels, panel{name + "-over-time", caption, v.timeline(c, y, of)})
	}
	if first.VirtualOnly {
		overTime("backlog", "Summed over nodes.", figure.Axis{Label: "Backlog", Unit: "VIPs", Scale: figure.FromZero},
			func(s sim.Sample) float64 { return s.Backlog })
		overTime("penalty", "The costs paid so far, over the time so far.", figure.Axis{Label: "Mean penalty per second", Scale: figure.FromZero},
			func(s sim.Sample) float64 { return ratio(s.VirtualPenalty, s.At) })
		return panels
	}
	panels = append(panels, panel{"completion-distribution", "Of completed requests. Those that took no time lie below the start of a curve.", v.distribution(c)})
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
	chart := figure.Chart{Title: c.Point().String(), X: x, Y: y}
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

// traffic averages each scheme's link loads and cache hits over seeds. All are drawn to one scale.
func traffic(c Comparison) []figure.Traffic {
	all, most := make([]figure.Traffic, len(c)), 1.0
	for s, runs := range c {
		t := &all[s]
		t.Loads, t.Hits = make([]float64, len(runs[0].Result.Links)), make([]float64, len(runs[0].Result.Nodes))
		for i := range t.Loads {
			t.Loads[i] = average(runs, 1e4, func(r *sim.Result) float64 { return r.Links[i].Load })
		}
		for i := range t.Hits {
			t.Hits[i] = average(runs, 10, func(r *sim.Result) float64 { return float64(r.Nodes[i].CacheHits) })
			most = max(most, t.Hits[i])
		}
	}
	for s := range all {
		all[s].MostHits = most
	}
	return all
}

// average is rounded to so many parts of one, which keeps the page small.
func average(runs Series, parts float64, of func(*sim.Result) float64) (sum float64) {
	for i := range runs {
		sum += of(&runs[i].Result)
	}
	return math.Round(parts*sum/float64(len(runs))) / parts
}

package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/figure"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/unit"
)

// why plots what lies behind the means of one sweep point: the parts of the time, the objects by rank and the busiest links.
func (v *view) why(c Comparison) (panels []panel) {
	if parts := usedParts(c); len(parts) > 0 {
		panels = append(panels, panel{name: "time-split", caption: "A scheme's bars add up to its mean completion time.", Chart: v.splitChart(c, parts)})
	}
	if first := &c[0][0]; len(first.Result.Ranks) > 1 && !first.VirtualOnly {
		const ranks = "Objects are ranked by their requests in the run, in bands that end at 1, 2, 5, 10 and so on."
		panels = append(panels,
			panel{name: "hit-ratio-by-rank", caption: ranks, Chart: v.byRank(c, figure.Axis{Label: "Request hit ratio", Scale: figure.FromZero},
				func(b sim.Band) float64 { return ratio(b.RequestHits, b.Requests) })},
			panel{name: "completion-by-rank", caption: ranks, Chart: v.byRank(c, completionAxis.axis,
				func(b sim.Band) float64 { return ratio(b.CompletionTime, b.Completed) })})
	}
	if best := v.run(&c.Ranked()[0][0]); slices.ContainsFunc(best.Result.Links, func(l sim.LinkResult) bool { return len(l.Loads) > 0 }) {
		caption := fmt.Sprintf("The busiest links in one run: that of the first-ranked scheme with seed %d. The log of loads has every link.", best.Seed)
		panels = append(panels, panel{name: "load-over-time", caption: caption, Chart: v.busiest(best)})
	}
	return panels
}

func (v *view) byRank(c Comparison, y figure.Axis, of func(sim.Band) float64) figure.Chart {
	bands := func(r *sim.Result) []sim.Band { return r.Ranks }
	var count int
	for _, r := range c[0] {
		count = max(count, len(r.Result.Ranks))
	}
	return v.perScheme(c, figure.Axis{Label: "Popularity rank", Scale: figure.Log}, y, count, func(runs Series, i int) figure.Point {
		middle := nth(runs, bands, i, func(b sim.Band) float64 { return math.Sqrt(float64(b.First) * float64(b.Last)) })
		return figure.Point{X: middle, Y: nth(runs, bands, i, of)}
	})
}

func (v *view) busiest(r run) figure.Chart {
	links := slices.DeleteFunc(slices.Clone(r.Result.Links), func(l sim.LinkResult) bool { return len(l.Loads) == 0 })
	slices.SortStableFunc(links, func(a, b sim.LinkResult) int { return cmp.Compare(b.Load, a.Load) })
	chart := figure.Chart{
		Title: strings.TrimSuffix(r.Scheme+"; "+caption(r.Point), "; "),
		X:     figure.Axis{Label: "Time", Unit: "s", Scale: figure.FromZero}, Y: figure.Axis{Label: "Link load", Scale: figure.FromZero},
	}
	MarkTime(&chart, r.Warmup, r.Moments)
	var names []string
	for _, l := range links[:min(len(links), sim.Busiest)] {
		curve := figure.Series{Name: r.linkName(&l)}
		for i, load := range l.Loads {
			at := r.Warmup + (r.End-r.Warmup)*unit.Seconds(i+1)/sim.Samples
			curve.Points = append(curve.Points, figure.Point{X: float64(at), Y: float64(load)})
		}
		chart.Series, names = append(chart.Series, curve), append(names, curve.Name)
	}
	styles := figure.Styles(names)
	for i, name := range names {
		chart.Series[i].Style = styles[name]
	}
	return chart
}

var rankColumns = []string{"first_rank", "last_rank", "requests", "completed", "request_hit_ratio", "mean_completion_s", "copies"}

func rankRows(r run, add func(...string)) {
	for _, b := range r.Result.Ranks {
		add(whole(b.First), whole(b.Last), whole(b.Requests), whole(b.Completed),
			numberCell(ratio(b.RequestHits, b.Requests)), numberCell(ratio(b.CompletionTime, b.Completed)), whole(b.Copies))
	}
}

package study

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/weir-ndn/weir/internal/figure"
	"github.com/weir-ndn/weir/internal/report"
	"github.com/weir-ndn/weir/internal/suggest"
	"github.com/weir-ndn/weir/internal/sweep"
)

// Figure is one of the paper's figures. It has a line for each scheme and measure.
type Figure struct {
	Name string
	// Kind is a key of kinds, by default sweep.
	Kind string
	X, Y Axis
	// Schemes are by default all.
	Schemes []string
	// RelativeTo is a scheme by whose measure each bar is divided.
	RelativeTo string `yaml:"relative_to"`
}

// Axis says what a figure shows in one direction.
type Axis struct {
	Label, Unit string
	// Of lists the measures, and Names what the legend calls them.
	Of, Names []string
	Log       bool
}

func (f Figure) path(e *Experiment) string { return "figures/" + e.Name + "-" + f.Name }

// plot is a figure whose names have been found in the scenario.
type plot struct {
	Figure
	x, y   []measure
	points []string
}

// kinds has, for each kind of figure, the points of one scheme's line.
var kinds = map[string]func(p plot, all runs, scheme string, y measure) []figure.Point{
	"sweep":        plot.overSweep,
	"trade-off":    plot.overSweep,
	"bars":         plot.bar,
	"time":         plot.overTime,
	"distribution": plot.distribution,
}

func (t *Trial) plot(f Figure) (p plot, err error) {
	f.Kind = cmp.Or(f.Kind, "sweep")
	if len(f.Schemes) == 0 {
		f.Schemes = t.schemes()
	}
	p = plot{Figure: f, points: t.points()}
	if p.x, err = t.measures(f.X.Of); err != nil {
		return p, err
	}
	if p.y, err = t.measures(f.Y.Of); err != nil {
		return p, err
	}
	return p, cmp.Or(p.check(), need("scheme", t.schemes(), append([]string{f.RelativeTo}, f.Schemes...)...))
}

func (t *Trial) measures(names []string) (all []measure, err error) {
	all = make([]measure, len(names))
	for i, name := range names {
		if all[i], err = t.measure(name); err != nil {
			return nil, err
		}
	}
	return all, nil
}

func (p plot) check() error {
	swept := p.Kind == "sweep" || p.Kind == "trade-off"
	switch {
	case kinds[p.Kind] == nil:
		return fmt.Errorf("there is no kind %q%s", p.Kind, suggest.Hint(p.Kind, []string{"sweep", "trade-off", "bars", "time", "distribution"}))
	case len(p.y) == 0 || len(p.Y.Names) > 0 && len(p.Y.Names) != len(p.y):
		return errors.New("list its measures under y.of, and as many names, or none, under y.names")
	case (p.Kind == "trade-off") != (len(p.x) > 0) || len(p.x) > 1:
		return errors.New("a trade-off needs one measure under x.of, and other kinds take none")
	case p.RelativeTo != "" && p.Kind != "bars":
		return errors.New("only bars take relative_to")
	case slices.Contains(p.Schemes, ""):
		return errors.New("a name under schemes is empty; remove it")
	case !swept && len(p.points) > 1:
		return fmt.Errorf("the kind %s shows one point, and the scenario has a sweep", p.Kind)
	case p.Kind == "time" && slices.ContainsFunc(p.y, func(m measure) bool { return m.during == nil }):
		return errors.New("only cache_share has a course in time")
	case p.Kind == "distribution" && slices.ContainsFunc(p.y, func(m measure) bool { return m.quantiles == nil }):
		return errors.New("only completion has a distribution")
	}
	return nil
}

// Draw adds the trial's figures to files, as SVG and PDF. The records must be those of all its runs.
func (t *Trial) Draw(records []sweep.Record, files map[string][]byte) error {
	all, overloaded := index(records), report.NewInput(t.Sweep.Scenario, records).Overloaded()
	for _, p := range t.plots {
		chart := p.chart(all, t.schemes(), overloaded)
		chart.Title = t.Title
		if first := t.Sweep.Points[0]; p.Kind == "time" {
			report.MarkTime(&chart, first.Config.Warmup, first.Moments)
		}
		if err := chart.Draw().AddTo(files, p.path(&t.Experiment)); err != nil {
			return err
		}
	}
	return nil
}

func (p plot) chart(all runs, schemes []string, overloaded func(report.Series) bool) figure.Chart {
	chart := figure.Chart{X: p.X.axis(figure.Linear), Y: p.Y.axis(figure.FromZero), Bars: p.Kind == "bars", Mark: report.OverloadMark}
	names := p.Y.Names
	if len(names) == 0 {
		names = p.Y.Of
	}
	for i, y := range p.y {
		for _, scheme := range p.Schemes {
			name, points := p.legend(scheme, names[i]), kinds[p.Kind](p, all, scheme, y)
			if p.Kind != "time" && p.Kind != "distribution" { // the others have a mean for each point of the sweep
				for j := range points {
					points[j].Marked = overloaded(all[cell{scheme, p.points[j]}])
				}
			}
			if last := len(chart.Series) - 1; last >= 0 && chart.Series[last].Name == name {
				chart.Series[last].Points = append(chart.Series[last].Points, points...)
			} else {
				chart.Series = append(chart.Series, figure.Series{Name: name, Points: points})
			}
		}
	}
	switch _, numeric := p.positions(); {
	case chart.Bars:
		chart.X.Categories = p.Schemes
	case p.Kind == "sweep" && !numeric:
		chart.X.Categories = p.points
	}
	paint(chart.Series, schemes)
	return chart
}

func (a Axis) axis(scale figure.Scale) figure.Axis {
	if a.Log {
		scale = figure.Log
	}
	return figure.Axis{Label: cmp.Or(a.Label, strings.Join(a.Of, ", ")), Unit: a.Unit, Scale: scale}
}

func (p plot) legend(scheme, measure string) string {
	switch {
	case p.Kind == "bars" || len(p.Schemes) == 1 && len(p.y) > 1:
		return measure
	case len(p.y) > 1:
		return scheme + ", " + measure
	}
	return scheme
}

// paint gives a line that is named after a scheme the style which that scheme has in the experiment's report.
func paint(lines []figure.Series, schemes []string) {
	var names []string
	for _, line := range lines {
		names = append(names, line.Name)
	}
	if slices.Contains(schemes, names[0]) {
		names = schemes
	}
	styles := figure.Styles(names)
	for i := range lines {
		lines[i].Style = styles[lines[i].Name]
	}
}

// positions places the points of the sweep by their numbers if all have one and the same unit, and else in a row.
func (p plot) positions() (places []float64, numeric bool) {
	_, unit, _ := strings.Cut(p.points[0], " ")
	numeric = true
	for _, point := range p.points {
		digits, rest, _ := strings.Cut(point, " ")
		x, err := strconv.ParseFloat(digits, 64)
		places, numeric = append(places, x), numeric && err == nil && rest == unit
	}
	for i := range places {
		if !numeric {
			places[i] = float64(i)
		}
	}
	return places, numeric
}

func point(x, y report.Estimate) figure.Point {
	return figure.Point{X: x.Mean, XMargin: x.Margin, Y: y.Mean, YMargin: y.Margin}
}

func (p plot) overSweep(all runs, scheme string, y measure) (line []figure.Point) {
	places, _ := p.positions()
	for i, name := range p.points {
		at, x := cell{scheme, name}, report.Estimate{Mean: places[i]}
		if len(p.x) > 0 {
			x = all[at].Estimate(report.Column{Of: p.x[0].of})
		}
		line = append(line, point(x, all[at].Estimate(report.Column{Of: y.of})))
	}
	return line
}

func (p plot) bar(all runs, scheme string, y measure) []figure.Point {
	own, other := cell{scheme, p.points[0]}, cell{p.RelativeTo, p.points[0]}
	heights := all.samples(own, y)
	for seed, whole := range all.samples(other, y) {
		heights[seed] /= whole
	}
	if all[other] == nil {
		other = own
	}
	return []figure.Point{point(report.Estimate{Mean: float64(slices.Index(p.Schemes, scheme))}, report.Mean(heights).Over(all[own], all[other]))}
}

// mean leaves out the interval, which would hide a line of a hundred points.
func (p plot) mean(all runs, scheme string, of func(*sweep.Record) float64) float64 {
	return report.Mean(all.samples(cell{scheme, p.points[0]}, measure{of: of})).Mean
}

func (p plot) overTime(all runs, scheme string, y measure) (line []figure.Point) {
	for i, sample := range all[cell{scheme, p.points[0]}][0].Result.Timeline {
		value := p.mean(all, scheme, func(r *sweep.Record) float64 { return y.during(&r.Result.Timeline[i]) })
		line = append(line, figure.Point{X: float64(sample.At), Y: value})
	}
	return line
}

// distribution averages each percentile over the seeds. It leaves out the slowest request, which would stretch the axis.
func (p plot) distribution(all runs, scheme string, y measure) (line []figure.Point) {
	for percent := range 100 {
		value := p.mean(all, scheme, func(r *sweep.Record) float64 {
			if quantiles := y.quantiles(r); len(quantiles) > 0 {
				return float64(quantiles[percent])
			}
			return math.NaN()
		})
		line = append(line, figure.Point{X: value, Y: float64(percent) / 100})
	}
	return line
}

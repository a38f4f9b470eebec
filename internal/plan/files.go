package plan

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/weir-ndn/weir/internal/figure"
	"github.com/weir-ndn/weir/internal/report"
	"github.com/weir-ndn/weir/internal/topology"
)

// ScenarioName is the file that has the scenario with the plan's caches.
const ScenarioName = "scenario.yaml"

// Files returns the scenario, the JSON and the figures, by name.
func (p *Plan) Files() (files map[string][]byte, err error) {
	files = map[string][]byte{}
	if files[ScenarioName], err = p.written(); err != nil {
		return nil, err
	}
	if files["plan.json"], err = p.JSON(); err != nil {
		return nil, err
	}
	if err := p.gainChart().Draw().AddTo(files, "figures/gain"); err != nil {
		return nil, err
	}
	if graph := p.point.Config.Graph; len(graph.Nodes) <= figure.MaxNodes {
		var discs []figure.Disc
		for _, s := range p.Outcomes[planned].sites() {
			discs = append(discs, figure.Disc{Node: topology.NodeID(s.node), Area: float64(s.amount), Label: p.Budget.format(s.amount)})
		}
		err = figure.NewLayout(graph).DrawDiscs(fmt.Sprintf("Caches within %v", p.Budget), discs, p.sources()).AddTo(files, "figures/map")
	}
	return files, err
}

// written is the scenario with the plan's caches, and with the seeds and the warm-up that its figures came from.
func (p *Plan) written() ([]byte, error) {
	var groups, seeds []string
	for _, s := range p.Outcomes[planned].sites() {
		groups = append(groups, fmt.Sprintf("{nodes: [%q], size: %s}", p.nodeName(s), p.Budget.format(s.amount)))
	}
	for _, s := range p.heldOut {
		seeds = append(seeds, strconv.FormatUint(s.seed, 10))
	}
	sets := []string{"cache=[" + strings.Join(groups, ", ") + "]", "seeds=[" + strings.Join(seeds, ", ") + "]"}
	header := fmt.Sprintf("# %s, with the caches that weir plan found within %v for the least %s.\n",
		report.Printable(p.scenario.Name), p.Budget, objectives[p.Objective].name)
	if len(p.parts) > 0 {
		sets = append(sets, "warmup="+strconv.FormatFloat(float64(p.heldOut[0].from), 'f', -1, 64)+" s")
		header += "# The warm-up is the part of the trace that the search saw.\n"
	}
	text, err := p.point.Standalone(sets...)
	return []byte(header + text), err
}

func (p *Plan) gainChart() figure.Chart {
	point := func(o Outcome) figure.Point {
		return figure.Point{X: float64(o.room()) / float64(p.Budget.factor), Y: 100 * o.Gain.Value, YMargin: 100 * (o.Gain.High - o.Gain.Low) / 2}
	}
	best := figure.Series{Name: "planned"}
	for _, o := range p.Curve {
		best.Points = append(best.Points, point(o))
	}
	chart := figure.Chart{
		X:      figure.Axis{Label: "Budget", Unit: p.Budget.symbol, Scale: figure.FromZero},
		Y:      figure.Axis{Label: "Cut in " + objectives[p.Objective].name, Unit: "%", Scale: figure.FromZero},
		Series: []figure.Series{best},
	}
	for i, o := range p.Outcomes[evenShares : singleSite+1] {
		chart.Series = append(chart.Series, figure.Series{Name: o.Name, Style: figure.Style(i + 1), Points: []figure.Point{point(o)}})
	}
	return chart
}

func (p *Plan) sources() []topology.NodeID {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(p.point.Config.Demand.Origins()...))))
}

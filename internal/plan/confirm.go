package plan

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/weir-ndn/weir/internal/report"
	"github.com/weir-ndn/weir/internal/sim"
)

// Plan is the answer to a Problem. All its figures are from the held-out demand.
type Plan struct {
	*Problem
	// Outcomes has those at the places below, and then that of the scenario's own caches, if it has any.
	Outcomes []Outcome
	// Curve has the best sizes found for each of some budgets, from none up.
	Curve []Outcome
	// Warnings are about the figures.
	Warnings []string
}

// The places in Outcomes.
const (
	planned = iota
	noCache
	evenShares
	singleSite
)

// Outcome is what some caches give.
type Outcome struct {
	Name   string
	Caches []sim.Cache
	// Measures has one for each Objective.
	Measures [len(objectives)]report.Estimate
	// Gain is the part of the objective without caches that these save.
	Gain Interval
	// Saving is the part of the objective with these caches that the plan saves.
	Saving Interval
	// Failed is the share of requests that failed.
	Failed float64

	// heldOut has a run for each held-out sample, and repeats those that the intervals come from.
	heldOut, repeats []*sim.Result
}

// Interval is a value with its 95% confidence interval. What is not known is NaN.
type Interval struct{ Value, Low, High float64 }

// confirm measures the plan, what it is compared with, and the plans for other budgets.
func (p *planner) confirm(ctx context.Context, f finding, others []shares) (*Plan, error) {
	outcome := func(name string, s shares) Outcome {
		return Outcome{Name: name, Caches: p.grid.caches(p.grid.amounts(s))}
	}
	even := outcome("even shares", p.even(p.candidates))
	if p.sites < len(p.candidates) {
		even = outcome("even shares at its sites", p.even(f.plan.sites()))
	}
	site := p.point.Config.Graph.Nodes[f.single.sites()[0]].Name
	all := []Outcome{outcome("plan", f.plan), outcome("no cache", p.none()), even, outcome("all at "+site, f.single)}
	if p.hasCaches() {
		all = append(all, Outcome{Name: "the scenario's caches", Caches: p.point.Config.Caches})
	}
	plan := &Plan{Problem: p.Problem, Outcomes: all, Curve: slices.Clone(all[:noCache+1])}
	for _, s := range others {
		plan.Curve = append(plan.Curve, outcome("", s))
	}
	forCurve := p.division
	if p.hasLongRuns() {
		forCurve = division{heldOut: p.heldOut[:1]}
	}
	if err := p.measure(ctx, "confirming the plan", plan.Outcomes, p.division); err != nil {
		return nil, err
	}
	if err := p.measure(ctx, "confirming other budgets", plan.Curve, forCurve); err != nil {
		return nil, err
	}
	slices.SortStableFunc(plan.Curve, func(a, b Outcome) int { return cmp.Compare(a.room(), b.room()) })
	if slices.Contains(all[planned].heldOut, nil) {
		return nil, p.failure
	}
	plan.warn(p.failure)
	return plan, nil
}

// measure fills in the outcomes.
func (p *planner) measure(ctx context.Context, stage string, all []Outcome, d division) error {
	var sets [][]sim.Cache
	for _, o := range all {
		sets = append(sets, o.Caches)
	}
	samples := slices.Concat(d.heldOut, d.parts)
	results, err := p.simulate(ctx, sets, samples, p.begin(stage, len(sets)*len(samples), false))
	if err != nil {
		return err
	}
	for i, runs := range results {
		o := &all[i]
		if o.heldOut, o.repeats = runs[:len(d.heldOut)], runs; len(d.parts) > 0 {
			o.repeats = runs[len(d.heldOut):]
		}
		for objective := range Objective(len(objectives)) {
			o.Measures[objective] = o.estimate(objective)
		}
		for _, r := range o.heldOut {
			if r != nil && r.Failed > 0 {
				o.Failed += float64(r.Failed) / float64(r.Requests) / float64(len(o.heldOut))
			}
		}
	}
	for i := range all {
		all[i].Gain, all[i].Saving = all[i].saves(all[noCache], p.Objective), all[planned].saves(all[i], p.Objective)
	}
	return nil
}

func (o Objective) ofEach(runs []*sim.Result) []float64 {
	values := make([]float64, len(runs))
	for i, r := range runs {
		values[i] = o.of(r)
	}
	return values
}

// estimate is the mean of the held-out runs, as weir run gives it, with the relative margin of the repeats.
func (o Outcome) estimate(objective Objective) report.Estimate {
	mean, repeats := report.Mean(objective.ofEach(o.heldOut)).Mean, report.Mean(objective.ofEach(o.repeats))
	if repeats.Mean > 0 {
		repeats.Margin *= mean / repeats.Mean
	}
	return report.Estimate{Mean: mean, Margin: repeats.Margin}
}

// saves is 1 − o/other. Both met the same requests, so the interval is that of paired runs.
func (o Outcome) saves(other Outcome, objective Objective) Interval {
	value := 1 - o.Measures[objective].Mean/other.Measures[objective].Mean
	r := report.PairedRatio(objective.ofEach(o.repeats), objective.ofEach(other.repeats))
	known := func(x float64) float64 {
		if math.IsInf(x, 0) {
			return math.NaN()
		}
		return x
	}
	return Interval{known(value), known(value - (r.High - r.Value)), min(known(value+(r.Value-r.Low)), 1)}
}

// site is a node with a cache.
type site struct {
	node   int
	amount int64
}

// sites lists the caches, the largest first.
func (o Outcome) sites() (sites []site) {
	for node, c := range o.Caches {
		if len(c.Tiers) > 0 {
			sites = append(sites, site{node, c.Tiers[0].Size.Amount})
		}
	}
	slices.SortStableFunc(sites, func(a, b site) int { return cmp.Compare(b.amount, a.amount) })
	return sites
}

func (o Outcome) room() (amount int64) {
	for _, s := range o.sites() {
		amount += s.amount
	}
	return amount
}

func (p *Plan) warn(failure error) {
	add := func(format string, args ...any) { p.Warnings = append(p.Warnings, fmt.Sprintf(format, args...)) }
	if failure != nil {
		add("some runs failed and are left out; the first: %v", failure)
	}
	for i, o := range p.Outcomes {
		if slices.ContainsFunc(o.heldOut, func(r *sim.Result) bool { return r != nil && report.Growing(r, false) }) {
			add("%s: the network is overloaded, so times grow with the length of the run", o.Name)
		}
		if o.Failed > 0 {
			add("%s: %.3g%% of the requests failed, and the completion time leaves them out", o.Name, 100*o.Failed)
		}
		if withinBudget := i == evenShares || i == singleSite; withinBudget && o.Saving.High < 0 {
			add("%s does better than the plan on the held-out demand, which differs from what the search saw", o.Name)
		}
	}
	if gain := p.Outcomes[planned].Gain; math.IsNaN(gain.Value) || gain.Value <= 0 || gain.Low <= 0 {
		add("the plan's gain cannot be told from none")
	}
}

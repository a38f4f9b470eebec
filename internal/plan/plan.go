// Package plan shares a budget of cache among the nodes of a scenario. A model of the caches proposes sizes, the simulator
// chooses among them and refines the best, and the figures come from demand that neither has seen.
package plan

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/fault"
	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/sweep"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/policy"
)

// Question is what a plan is to answer.
type Question struct {
	Budget    Budget
	Objective Objective
	// Nodes chooses the nodes that may get a cache, with the terms of a scenario. With none, all may.
	Nodes []string
	// Sites, if not 0, is the most that may.
	Sites int
	// Effort multiplies the length of the search. It is above 0.
	Effort float64
}

// Problem is a question that has been checked against its scenario.
type Problem struct {
	Question
	// Notes say how the scenario is taken.
	Notes []string

	scenario *scenario.Scenario
	point    scenario.Point
	scheme   stack.Scheme
	// candidates are in the node order, and sites is how many of them may have a cache.
	candidates []int
	sites      int
	grid       grid
	division
}

// Pose checks that a question can be answered for a scenario's first scheme. Every error is a [fault.Input].
func Pose(s *scenario.Scenario, q Question) (*Problem, error) {
	p := &Problem{Question: q, scenario: s, point: s.Points[0], scheme: s.Points[0].Schemes[0]}
	for _, check := range []func() error{p.checkScenario, p.chooseCandidates, p.cutBudget, p.divide} {
		if err := check(); err != nil {
			return nil, fault.Input(err)
		}
	}
	return p, nil
}

func (p *Problem) checkScenario() error {
	cfg := p.point.Config
	switch {
	case len(p.scenario.Points) > 1:
		var sets []string
		for i, key := range p.scenario.Keys {
			sets = append(sets, "--set '"+strings.ReplaceAll(key+"="+p.point.Values[i], "'", `'\''`)+"'")
		}
		return fmt.Errorf("a plan is for one setting, and the sweep has %d points; choose one, as in %s", len(p.scenario.Points), strings.Join(sets, " "))
	case cfg.VirtualOnly:
		return errors.New("the scenario moves no packets, so caches have nothing to save; add --set packets=true")
	case p.scheme.Caching.Name == "none":
		return fmt.Errorf("a plan is for the first scheme, and %s caches nothing; put another first, as in --set 'schemes=[lce-lru]'", p.scheme.Name)
	}
	for node, c := range cfg.Caches {
		if !isPlain(c) {
			return fmt.Errorf("a plan replaces the scenario's caches by plain ones, and that of %s has more than a size: tiers, a speed, shares, "+
				"a limit or its own policy; to plan without these, add --set cache=null", cfg.Graph.Nodes[node].Name)
		}
	}
	if p.hasCaches() {
		p.Notes = append(p.Notes, "the plan replaces all the scenario's caches, which are shown beside it")
	}
	if len(p.point.Schemes) > 1 {
		p.Notes = append(p.Notes, fmt.Sprintf("the plan is for %s, the first of the %d schemes", p.scheme.Name, len(p.point.Schemes)))
	}
	return nil
}

func isPlain(c sim.Cache) bool {
	if len(c.Tiers) != 1 {
		return len(c.Tiers) == 0
	}
	t := c.Tiers[0]
	return c.Caching == nil && t.Tier == policy.Tier{Size: t.Size} && t.Catalogs == nil && t.MaxObject == 0
}

func (p *Problem) hasCaches() bool {
	return slices.ContainsFunc(p.point.Config.Caches, func(c sim.Cache) bool { return len(c.Tiers) > 0 })
}

// chooseCandidates leaves out the nodes that are a source of everything, since a source never caches its own.
func (p *Problem) chooseCandidates() error {
	cfg := p.point.Config
	nodes, err := cfg.Graph.Select(p.Nodes...)
	if err != nil {
		return fmt.Errorf("--nodes: %w", err)
	}
	for node := range topology.NodeID(len(cfg.Graph.Nodes)) {
		lacks := func(sources []topology.NodeID) bool { return !slices.Contains(sources, node) }
		if _, chosen := slices.BinarySearch(nodes, node); (chosen || len(p.Nodes) == 0) && slices.ContainsFunc(cfg.Demand.Origins(), lacks) {
			p.candidates = append(p.candidates, int(node))
		}
	}
	if len(p.candidates) == 0 {
		return errors.New("each node that may get a cache is a source of every object, and would cache nothing; name others with --nodes")
	}
	if p.sites = len(p.candidates); p.Sites > 0 {
		p.sites = min(p.sites, p.Sites)
	}
	return nil
}

func (p *Problem) content() workload.Summary {
	return p.point.Config.Demand.(*workload.Workload).Summary()
}

func (p *Problem) cutBudget() error {
	if smallest := p.content().SmallestObject; p.Budget.Footprint(smallest) > p.Budget.Amount {
		return fmt.Errorf("--budget: %v holds no object, as the smallest has %v", p.Budget, smallest)
	}
	p.grid = newGrid(p.Budget, p.content(), p.sites)
	amounts := make([]int64, len(p.point.Config.Caches))
	amounts[p.candidates[0]] = p.Budget.Amount
	cfg := *p.point.Config
	cfg.Caches = p.grid.caches(amounts)
	if err := sim.Check(&cfg, p.scheme); err != nil {
		return fmt.Errorf("%s cannot run with a plain cache of %v: %w", p.scheme.Name, p.Budget, err)
	}
	return nil
}

func (p *Problem) divide() (err error) {
	if cfg := p.point.Config; cfg.Demand.Traced() {
		p.division, err = divideTrace(cfg.Demand, p.scenario.Seeds, cfg.Warmup)
	} else {
		p.division = divideSeeds(p.scenario.Seeds, cfg.Warmup, p.content().Requests)
	}
	return err
}

// Options say how a plan is worked out. None changes it.
type Options struct {
	// Workers is how many runs or searches go on at once, 1 or more.
	Workers int
	// Store, if set, supplies the work that it has and takes the rest.
	Store *sweep.Store
	// Progress may be nil. A stage may end short of its total.
	Progress func(stage string, done, total int)
}

// planner is the state of one call of Solve.
type planner struct {
	*Problem
	Options
	requests *requests
	spread   spread
	flows    flows
	// trialWork is the most that a trial has taken.
	trialWork float64
	// known has the runs so far.
	known map[sweep.Key]*sim.Result
	// failure is that of the first run that failed.
	failure error
}

// Solve searches for the best sizes, and measures them.
func (p *Problem) Solve(ctx context.Context, options Options) (*Plan, error) {
	planner := &planner{Problem: p, Options: options, known: map[sweep.Key]*sim.Result{}}
	if err := planner.readRequests(ctx); err != nil {
		return nil, err
	}
	found, err := planner.find(ctx)
	if err != nil {
		return nil, err
	}
	others, err := planner.rescale(ctx, found, planner.otherBudgets())
	if err != nil {
		return nil, err
	}
	return planner.confirm(ctx, found, others)
}

// otherBudgets lists, in steps, those that the curve shows. It has more where runs are short.
func (p *planner) otherBudgets() (totals []int) {
	factors := []float64{0.25, 0.5, 2}
	if !p.hasLongRuns() {
		factors = []float64{0.125, 0.25, 0.5, 0.75, 1.5, 2, 3}
	}
	for _, factor := range factors {
		total := int(factor * float64(p.grid.steps))
		if total > 0 && total != p.grid.steps && int64(total)*p.grid.step <= int64(unit.MaxBytes) {
			totals = append(totals, total)
		}
	}
	return slices.Compact(totals)
}

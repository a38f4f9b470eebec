package plan

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/sweep"
)

// trial is shares with their mean score on the search's samples.
type trial struct {
	shares shares
	score  float64
}

func byScore(a, b trial) int { return cmp.Compare(a.score, b.score) }

// try simulates each of the shares on the search's samples.
func (p *planner) try(ctx context.Context, list []shares, stage *stage) ([]trial, error) {
	sets := make([][]sim.Cache, len(list))
	for i, s := range list {
		sets[i] = p.grid.caches(p.grid.amounts(s))
	}
	results, err := p.simulate(ctx, sets, p.search, stage)
	trials := make([]trial, len(results))
	for i, runs := range results {
		trials[i].shares = list[i]
		var work float64
		for j, r := range runs {
			trials[i].score += p.Objective.score(r, p.config(sets[i], p.search[j])) / float64(len(runs))
			work += p.work(r, p.search[j])
		}
		p.trialWork = max(p.trialWork, work)
	}
	return trials, err
}

// searchWork is what the search may spend on runs, in packet hops: about half a minute of one core. Work is counted and
// not timed, so that a plan does not depend on the machine.
const searchWork = 2e8

// work is roughly what a run took, in packet hops.
func (p *planner) work(r *sim.Result, s sample) float64 {
	const setUp, perRequest = 5e4, 2
	if r == nil {
		return searchWork
	}
	end := s.of(p.point.Config.Demand).End()
	counted := float64(r.PacketHops + perRequest*r.Received)
	if r.ControlBytes > 0 { // the scheme works in slots
		counted += float64(r.ControlBytes)/100 + float64((end-s.from)/p.point.Config.Slot)*float64(len(r.Links))
	}
	// A hop takes longer once the tables outgrow the processor's caches.
	counted *= 1 + min(float64(p.content().Objects)/5e4, 2)
	return setUp + counted*float64(end/max(end-s.from, end/100, 1e-9))
}

// affordable is how many trials the effort allows.
func (p *planner) affordable() int { return int(p.Effort * searchWork / p.trialWork) }

// hasLongRuns reports whether the curve must make do with few.
func (p *planner) hasLongRuns() bool { return p.affordable() < 30 }

// draft is a start from which the model is to improve.
type draft struct {
	ageing ageing
	shares shares
}

func (p *planner) model(a ageing) *model {
	return newModel(p.requests, p.point.Config.Graph, p.candidates, p.grid, p.Objective, a)
}

// readRequests gives the model the paths that best explain the links' traffic in a run with even shares.
func (p *planner) readRequests(ctx context.Context) (err error) {
	if p.requests, err = readRequests(p.point.Config, p.search, firstHop); err != nil {
		return err
	}
	if p.scheme.Forwarding.Name != "shortest" {
		even := p.evenWithinSites()
		runs, err := p.simulate(ctx, [][]sim.Cache{p.grid.caches(p.grid.amounts(even))}, p.search, p.begin("following the scheme's paths", len(p.search), true))
		if err != nil {
			return err
		}
		for _, s := range []spread{shortestHops, allHops} {
			q, err := readRequests(p.point.Config, p.search, s)
			if err != nil {
				return err
			}
			if p.misfit(q, even, runs[0]) < p.misfit(p.requests, even, runs[0]) {
				p.requests, p.spread = q, s
			}
		}
	}
	p.flows = newFlows(p.requests, p.candidates, len(p.point.Config.Caches))
	return nil
}

// misfit is how far the model is from some runs in each link's part of the bytes.
func (p *planner) misfit(q *requests, s shares, runs []*sim.Result) float64 {
	m := newModel(q, p.point.Config.Graph, p.candidates, p.grid, Bytes, byRecency)
	modelled, simulated := make([]float64, len(m.ways)), make([]float64, len(m.ways))
	for i, t := range m.pass(s, m.bare()).traffic {
		modelled[i] = t.time / m.ways[i].perByte
		for _, r := range runs {
			if r != nil {
				simulated[i] += float64(r.Links[i].DataBytes)
			}
		}
	}
	floats.Scale(1/floats.Sum(modelled), modelled)
	floats.Scale(1/floats.Sum(simulated), simulated)
	return floats.Distance(modelled, simulated, 1)
}

// rankSites orders the candidates by what each would gain with the whole budget, under either ageing.
func (p *planner) rankSites(ctx context.Context) ([][]int, error) {
	const checked = 6
	return p.modelEach(ctx, "ranking the sites", []draft{{ageing: byRecency}, {ageing: byFrequency}}, func(d draft) ([]int, error) {
		m := p.model(d.ageing)
		bare, costs := m.bare(), map[int]float64{}
		for _, node := range p.candidates {
			costs[node] = bare.cost - bare.curves[node].at(m.room(p.grid.steps))
		}
		byCost := func(a, b int) int { return cmp.Compare(costs[a], costs[b]) }
		nodes := slices.SortedStableFunc(slices.Values(p.candidates), byCost)
		// A curve takes the tolls as fixed, and a large cache changes them.
		first := nodes[:min(checked, len(nodes))]
		for _, node := range first {
			costs[node] = m.pass(p.allAt(node), bare).cost
		}
		slices.SortStableFunc(first, byCost)
		return nodes, ctx.Err()
	})
}

// propose has the model improve each draft, in about so many passes, or more if they are short.
func (p *planner) propose(ctx context.Context, stage string, drafts []draft, passes float64) ([]shares, error) {
	passes *= p.Effort * min(max(1.5e6/float64(p.flows.through.total()+1), 1), 5)
	found, err := p.modelEach(ctx, stage, drafts, func(d draft) ([]int, error) {
		proposer := proposer{model: p.model(d.ageing), flows: p.flows, candidates: p.candidates, sites: p.sites, mostPasses: int(passes)}
		return proposer.improve(ctx, d.shares)
	})
	list := make([]shares, len(found))
	for i, s := range found {
		list[i] = s
	}
	return list, err
}

// modelEach works on the drafts side by side. The store keeps the answers, so that an interrupted plan goes on from them.
func (p *planner) modelEach(ctx context.Context, name string, drafts []draft, work func(draft) ([]int, error)) ([][]int, error) {
	stage := p.begin(name, len(drafts), true)
	answers, errs := make([][]int, len(drafts)), make([]error, len(drafts))
	var workers sync.WaitGroup
	var turn sync.Mutex
	places := make(chan struct{}, p.Workers)
	for i, d := range drafts {
		places <- struct{}{}
		workers.Go(func() {
			defer func() { <-places }()
			question := fmt.Sprintln(name, d, p.point.Resolved, p.spread, p.search, p.grid.InObjects, p.grid.step, p.grid.steps,
				p.candidates, p.sites, p.Objective, p.Effort)
			answers[i], errs[i] = p.remember(question, func() ([]int, error) { return work(d) })
			turn.Lock()
			defer turn.Unlock()
			stage.advance(1)
		})
	}
	workers.Wait()
	return answers, cmp.Or(ctx.Err(), errors.Join(errs...))
}

func (p *planner) remember(question string, work func() ([]int, error)) ([]int, error) {
	if p.Store == nil {
		return work()
	}
	name := fmt.Sprintf("proposals/%x", sha256.Sum256([]byte(question)))
	if answer, err := sweep.Unseal[[]int](p.Store.Dir.Path(name)); err == nil {
		return answer, nil
	}
	answer, err := work()
	if err != nil {
		return nil, err
	}
	content, err := sweep.Seal(answer)
	return answer, cmp.Or(err, p.Store.Dir.Write(name, content))
}

func (p *planner) none() shares { return make(shares, len(p.point.Config.Graph.Nodes)) }

func (p *planner) allAt(node int) shares { return p.none().with(node, p.grid.steps) }

// even shares the budget alike among nodes.
func (p *planner) even(nodes []int) shares {
	s := p.none()
	for _, node := range nodes {
		s[node] = 1
	}
	return s.scaled(p.grid.steps)
}

// evenWithinSites is even shares at the candidates or, if there are too many, at those with the most links.
func (p *planner) evenWithinSites() shares {
	ports := p.point.Config.Graph.Ports()
	return p.even(slices.SortedStableFunc(slices.Values(p.candidates), func(a, b int) int { return cmp.Compare(len(ports[b]), len(ports[a])) })[:p.sites])
}

// atUsers shares the budget among the candidates by the requests that reach them first.
func (p *planner) atUsers() shares {
	s := p.flows.first
	if s.total() == 0 {
		s = p.even(p.candidates)
	}
	return s.largest(p.sites).scaled(p.grid.steps)
}

// finding is what the search ends with.
type finding struct {
	plan, single shares
	// ageing is that of the model's best proposal.
	ageing ageing
}

// Passes of the model: from a start, and from a plan for another budget.
const passesFromStart, passesFromPlan = 80, 30

// find has the model propose shares, and the simulator choose among them and refine the best.
func (p *planner) find(ctx context.Context) (f finding, err error) {
	ranks, err := p.rankSites(ctx)
	if err != nil {
		return f, err
	}
	var drafts []draft
	users := p.atUsers()
	for a, nodes := range ranks {
		drafts = append(drafts, draft{ageing(a), p.allAt(nodes[0])}, draft{ageing(a), users})
	}
	proposals, err := p.propose(ctx, "searching the model", drafts, passesFromStart)
	if err != nil {
		return f, err
	}
	proposals = append(proposals, p.evenWithinSites())
	trials, err := p.try(ctx, proposals, p.begin("simulating its proposals", len(proposals)*len(p.search), true))
	if err != nil {
		return f, err
	}
	best := slices.MinFunc(trials[:len(drafts)], byScore)
	f.ageing = drafts[slices.IndexFunc(trials, func(t trial) bool { return t.score == best.score })].ageing

	var singles []shares
	for _, node := range ranks[f.ageing][:min(max(p.affordable()/8, 2), len(p.candidates))] {
		singles = append(singles, p.allAt(node))
	}
	sites, err := p.try(ctx, singles, p.begin("simulating single sites", len(singles)*len(p.search), true))
	if err != nil {
		return f, err
	}
	single := slices.MinFunc(sites, byScore)
	trials = append(trials, single)
	slices.SortStableFunc(trials, byScore)
	if math.IsInf(trials[0].score, 1) {
		return f, p.failure
	}
	f.single = single.shares
	f.plan, err = p.refine(ctx, trials, p.affordable()-len(trials)-len(sites))
	return f, err
}

// rescale finds shares for other budgets: what the model makes of the plan scaled or, if that runs better, the plan scaled.
func (p *planner) rescale(ctx context.Context, f finding, totals []int) ([]shares, error) {
	var drafts []draft
	var scaled []shares
	for _, total := range totals {
		drafts, scaled = append(drafts, draft{f.ageing, f.plan.scaled(total)}), append(scaled, f.plan.scaled(total))
	}
	found, err := p.propose(ctx, "searching the model for other budgets", drafts, passesFromPlan)
	if err != nil {
		return nil, err
	}
	if p.hasLongRuns() {
		return found, nil
	}
	trials, err := p.try(ctx, slices.Concat(found, scaled), p.begin("simulating other budgets", 2*len(totals)*len(p.search), true))
	if err != nil {
		return nil, err
	}
	for i := range found {
		if trials[len(found)+i].score < trials[i].score {
			found[i] = scaled[i]
		}
	}
	return found, nil
}

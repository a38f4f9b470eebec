package plan

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// proposer improves shares under the model.
type proposer struct {
	*model
	flows      flows
	candidates []int
	sites      int
	// mostPasses ends the search.
	mostPasses int

	total  int
	random *rand.Rand
	best   *estimate
	tried  map[string]bool
}

// worthwhile is the least part of the cost that a move must promise.
const worthwhile = 2e-4

// improve descends from a start, and then from each jump. It keeps the best that it comes to.
func (p *proposer) improve(ctx context.Context, start shares) (shares, error) {
	const patience, patienceAfterJump = 8, 2
	p.total, p.random, p.tried = start.total(), rand.New(rand.NewPCG(1, 2)), map[string]bool{}
	p.best = p.settle(start, p.bare(), math.Inf(1))
	p.descend(ctx, patience, math.Inf(1))
	for jumps := p.flows.jumps(p.best.shares, p.sites); len(jumps) > 0 && p.goesOn(ctx); {
		before, s := p.best, jumps[0](p.best.shares)
		if jumps = jumps[1:]; p.tried[fmt.Sprint(s)] {
			continue
		}
		p.tried[fmt.Sprint(s)] = true
		p.best = p.settle(s, before, before.cost)
		if p.descend(ctx, patienceAfterJump, before.cost); p.best.cost < before.cost*(1-worthwhile) {
			p.descend(ctx, patience, math.Inf(1))
			jumps = p.flows.jumps(p.best.shares, p.sites)
		} else {
			p.best = before
		}
	}
	if p.best.shares.total() == 0 {
		return start, ctx.Err()
	}
	return p.best.shares.scaled(p.total), ctx.Err()
}

func (p *proposer) goesOn(ctx context.Context) bool {
	return p.passes < p.mostPasses && ctx.Err() == nil
}

// descend takes some nodes, shares their room out again as their curves say is best, and keeps that if a pass agrees.
// It takes many nodes for small changes and few for any, in turn. It stops when so many turns in a row have brought
// next to nothing, or promised too little to get under the goal.
func (p *proposer) descend(ctx context.Context, patience int, goal float64) {
	reach := 0.5
	for idle := 0; idle < patience && p.goesOn(ctx); idle++ {
		before := p.best.cost
		if p.try(p.reshareMany(reach), goal) {
			reach = min(1.5*reach, 1)
		} else if reach /= 2; reach < 0.02 {
			reach = 0.5
		}
		if p.try(p.reshareFew(), goal); p.best.cost < before*(1-5*worthwhile) {
			idle = -1
		}
	}
}

// offer is shares with what the curves promise for them.
type offer struct {
	shares shares
	gain   float64
}

func (p *proposer) fresh(o offer) bool {
	return o.gain > worthwhile*p.best.cost && !p.tried[fmt.Sprint(o.shares)]
}

func (p *proposer) try(o offer, goal float64) (kept bool) {
	if !p.fresh(o) || p.best.cost-2*o.gain > goal {
		return false
	}
	p.tried[fmt.Sprint(o.shares)] = true
	e := p.settle(o.shares, p.best, p.best.cost)
	if kept = e.cost < p.best.cost; kept {
		p.best = e
	}
	return kept
}

// reshareMany lets most caches, and some new ones, change by a part of their size and of the mean size.
func (p *proposer) reshareMany(reach float64) offer {
	const most, newcomers = 64, 4
	s := p.best.shares
	open := s.sites()
	closed := slices.DeleteFunc(slices.Clone(p.candidates), func(node int) bool { return s[node] > 0 })
	nodes := slices.Concat(p.draw(open, min(most, max(3, len(open)*3/4))), p.draw(closed, min(p.sites-len(open), newcomers+len(open)/4, most)))
	var choices []choice
	for _, node := range nodes {
		change := int(math.Ceil(reach * float64(s[node]+p.total/max(len(open), 1)) / 2))
		choices = append(choices, choice{node, max(s[node]-change, 0), s[node] + change})
	}
	return p.knapsack(choices)
}

// reshareFew returns the most promising of some draws of a few nodes.
func (p *proposer) reshareFew() (best offer) {
	open := p.best.shares.sites()
	for range min(len(p.candidates), 24) {
		givers := p.draw(open, 1+p.random.IntN(3))
		nodes := slices.Concat(givers, p.draw(p.candidates, 1+p.random.IntN(3)))
		slices.Sort(nodes)
		nodes = slices.Compact(nodes)
		allowed := p.sites - len(open)
		for _, node := range nodes {
			allowed += min(p.best.shares[node], 1)
		}
		var choices []choice
		for i, node := range p.draw(nodes, len(nodes)) {
			if choices = append(choices, choice{node: node}); i < allowed {
				choices[i].most = p.total
			}
		}
		if o := p.knapsack(choices); o.gain > best.gain && p.fresh(o) {
			best = o
		}
	}
	return best
}

// draw returns up to so many of the nodes, in random order.
func (p *proposer) draw(nodes []int, count int) []int {
	drawn := slices.Clone(nodes)
	p.random.Shuffle(len(drawn), func(i, j int) { drawn[i], drawn[j] = drawn[j], drawn[i] })
	return drawn[:min(count, len(drawn))]
}

// choice is the sizes that a node may take in a move.
type choice struct{ node, least, most int }

// knapsack shares the nodes' room, and any that is unused, so that the sum of their curves is greatest.
// It is a dynamic program over the room, so a curve may have any shape.
func (p *proposer) knapsack(choices []choice) offer {
	const mostSizes = 64
	s := slices.Clone(p.best.shares)
	gainAt := func(node, steps int) float64 { return p.best.curves[node].at(p.room(steps)) }
	free := p.total - s.total()
	for _, c := range choices {
		free += s[c.node] - c.least
	}
	// gains[r] is the most that the nodes so far gain from r steps, and taken[i][r] is what node i then gets of those.
	gains, taken := make([]float64, free+1), make([][]int32, len(choices))
	for i, c := range choices {
		before, most := slices.Clone(gains), min(c.most-c.least, free)
		taken[i] = make([]int32, free+1)
		stride, base, last := most/mostSizes+1, gainAt(c.node, c.least), 0.0
		for next := (s[c.node] - c.least) % stride; next < most+stride; next += stride {
			extra := min(next, most)
			gain := gainAt(c.node, c.least+extra) - base
			if gain <= last {
				continue
			}
			last = gain
			for r := extra; r <= free; r++ {
				if before[r-extra]+gain > gains[r] {
					gains[r], taken[i][r] = before[r-extra]+gain, int32(extra)
				}
			}
		}
	}
	var gain float64
	for i, c := range slices.Backward(choices) {
		steps := c.least + int(taken[i][free])
		gain += gainAt(c.node, steps) - gainAt(c.node, s[c.node])
		s[c.node], free = steps, free-int(taken[i][free])
	}
	return offer{s, gain}
}

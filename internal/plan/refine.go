package plan

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
)

// refiner improves shares by simulation, which knows what the model does not: the scheme, aggregation, loss and events.
type refiner struct {
	*planner
	stage  *stage
	random *rand.Rand
	best   trial
	tried  map[string]bool
}

// The parts of the budget that moves shift: the coarsest, and how often that is halved.
const coarsest, halvings = 4, 6

// farOff is the gain at which shifts of one size are followed by larger ones again.
const farOff = 0.01

// refine starts from the first of the finalists, and makes up to so many trials.
func (p *planner) refine(ctx context.Context, finalists []trial, trials int) (shares, error) {
	if trials <= 0 {
		return finalists[0].shares, nil
	}
	r := refiner{p, p.begin("refining by simulation", trials*len(p.search), true), rand.New(rand.NewPCG(1, 3)), finalists[0], map[string]bool{}}
	var blends []move
	for _, f := range finalists {
		r.tried[fmt.Sprint(f.shares)] = true
		blends = append(blends, func(s shares) shares { return s.plus(f.shares).largest(p.sites).scaled(p.grid.steps) })
	}
	used, err := r.descend(ctx, blends, trials)
	// Too few trials to look at each node would find next to nothing.
	if trials -= used; trials < 2*len(r.best.shares.sites()) {
		return r.best.shares, err
	}
	for before := -1.0; err == nil && trials > 0 && r.best.score != before; {
		before = r.best.score
		used, err = r.descend(ctx, p.flows.jumps(r.best.shares, p.sites), trials/halvings)
		trials -= used
		for level := 0; err == nil && level < halvings; level++ {
			score := r.best.score
			used, err = r.descend(ctx, r.shifts(max(p.grid.steps/coarsest>>level, 1), level%3 == 0), trials/(halvings+1-level))
			if trials -= used; level > 0 && r.best.score < score*(1-farOff) {
				level -= 2
			}
		}
	}
	return r.best.shares, err
}

// descend goes round the moves and keeps each that helps, until none does or the trials are used up.
func (r *refiner) descend(ctx context.Context, moves []move, trials int) (used int, err error) {
	// A batch has the same size on every machine, so that the plan does not depend on the cores.
	const batchSize = 4
	for next, idle := 0, 0; idle < len(moves) && used < trials; {
		var batch []shares
		var made []int
		for ; idle < len(moves) && len(batch) < min(batchSize, trials-used); next, idle = (next+1)%len(moves), idle+1 {
			s := moves[next](r.best.shares)
			if key := fmt.Sprint(s); !r.tried[key] && s.total() == r.grid.steps && len(s.sites()) <= r.sites {
				r.tried[key], batch, made = true, append(batch, s), append(made, next)
			}
		}
		results, err := r.try(ctx, batch, r.stage)
		if err != nil {
			return used, err
		}
		used += len(batch)
		for i, t := range results {
			if t.score < r.best.score*(1-worthwhile) {
				r.best, next, idle = t, made[i], 0
			}
		}
	}
	return used, nil
}

// shifts lists the moves of so many steps: first between one node and all the others, then between two nodes.
// If whole is set, it adds those of a whole cache.
func (r *refiner) shifts(steps int, whole bool) []move {
	const mostPairs = 2000
	var spreads, pairs []move
	for _, node := range r.candidates {
		for _, change := range []int{steps, -steps} {
			spreads = append(spreads, func(s shares) shares {
				size := min(max(s[node]+change, 0), r.grid.steps)
				return s.with(node, 0).scaled(r.grid.steps-size).with(node, size)
			})
		}
	}
	for _, from := range r.best.shares.sites() {
		for _, to := range r.candidates {
			if from == to || len(pairs) >= mostPairs {
				continue
			}
			if pairs = append(pairs, transfer(from, to, steps)); whole {
				pairs = append(pairs, transfer(from, to, r.grid.steps))
			}
		}
	}
	for _, moves := range [][]move{spreads, pairs} {
		r.random.Shuffle(len(moves), func(i, j int) { moves[i], moves[j] = moves[j], moves[i] })
	}
	return slices.Concat(spreads, pairs)
}

// transfer moves so many steps, or all that there are.
func transfer(from, to, steps int) move {
	return func(s shares) shares {
		moved := min(steps, s[from])
		return s.with(from, s[from]-moved).with(to, s[to]+moved)
	}
}

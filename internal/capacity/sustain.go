package capacity

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// The budgets of the search, in kinds' pairs: for one round of balance and for all of them, for the bids of the proof,
// for one local search, and for starting that again.
const roundWork, balanceWork, proofWork, moveWork, restartWork = 1e5, 6e6, 3e6, 1e6, 3e6

// Sustained encloses the highest λ that real caches and devices carry without aggregation. A cache answers only the
// requests that find the object there, a device shares its time among its objects, and Interests take their time on
// links. θ plays no part.
type Sustained struct {
	// Lower is carried by one placement that never changes. Upper holds even if the caches' contents do.
	Lower, Upper float64
	// Links are the bottlenecks, and DeviceShare is like a link's Share, for all devices.
	Links       []Bottleneck
	DeviceShare float64

	placed placement
}

// Sustain returns proved bounds: +Inf if every request can be answered at once where it is made, and 0 if some can
// reach no source. The relaxation lets objects be held for a share of the time. Its prices prove the upper bound,
// and its shares are rounded for the lower.
func (p *Problem) Sustain(ctx context.Context) (Sustained, error) {
	if _, ok := p.stranded(); ok {
		return Sustained{}, nil
	}
	best := Sustained{Upper: math.Inf(1)}
	if placed, ok := p.allAtHome(); ok {
		err := best.consider(p, placed)
		return best, err
	}
	batches, l := p.batches(p.finestRatio(roundWork)), p.newLedger()
	effort := p.effort(batches)
	price, err := p.balance(ctx, batches, l, effort.rounds, effort.tolerance)
	if err != nil {
		return best, err
	}
	if best.Upper, err = p.proveCeiling(price, p.bidder()); err != nil {
		return best, fmt.Errorf("the solver's prices could not be proved: %w", err)
	}
	if worth := floats.Sum(price[:p.timed()]); !math.IsInf(best.Upper, 1) {
		best.Links = p.bottlenecks(func(arc int) float64 { return price[arc] / worth })
		best.DeviceShare = roundShare(floats.Sum(price[p.device(0):p.timed()]) / worth)
	}

	s, err := p.dive(ctx, batches, l, effort.rounds/25+1)
	if err != nil {
		return best, err
	}
	// Each cycle of the local search goes from the relaxation's prices to the busiest resource alone.
	cycle, random := []float64{3, 30, 1000}, rand.New(rand.NewPCG(0, 0))
	for step := 0; ; step++ {
		if err := best.consider(p, s.placed); err != nil || step == effort.cycles*len(cycle) || best.Upper <= best.Lower*(1+5*effort.tolerance) {
			return best, err
		}
		blind := 0
		if step > 0 && step%len(cycle) == 0 {
			blind = 2 + len(p.tiers)
		}
		clear(l.base)
		copy(l.base, price[:p.timed()])
		s.improve(l, cycle[step%len(cycle)], blind, effort.moves, random)
		fixed := s.fix(batches...)
		if _, err := p.balance(ctx, fixed, l, effort.rounds/4, effort.tolerance); err != nil {
			return best, err
		}
		s.reroute(fixed)
	}
}

// consider keeps a placement if it is proved to carry the most so far.
func (b *Sustained) consider(p *Problem, placed placement) error {
	rate, err := p.proveCarried(placed)
	if err != nil {
		return fmt.Errorf("the solver's placement could not be proved: %w", err)
	}
	if rate > b.Lower {
		b.Lower, b.placed = rate, nil
		for _, services := range placed {
			b.placed = append(b.placed, slices.Clone(services))
		}
	}
	return nil
}

// effort is how far the search goes. It counts steps and not time, so that results are the same on every machine.
type effort struct {
	rounds, moves, cycles int
	tolerance             float64
}

func (p *Problem) effort(batches []*batch) effort {
	var work, choices float64
	for _, b := range batches {
		k := p.kinds[b.kind]
		work, choices = work+k.pairs(), choices+float64(len(b.members)*len(k.stops))
	}
	each := work / float64(len(batches))
	rounds, moves := min(max(balanceWork/work, 30), 500), min(moveWork/each, 100*choices)
	return effort{
		rounds: int(rounds), moves: int(moves), cycles: int(min(max(restartWork/(rounds*work+3*moves*each), 1), 12)),
		tolerance: min(max(2e-9*work, fineGap), roughGap/5),
	}
}

// bidder haggles for the middle object of each run of like ones, and starts from the bids of the run before.
func (p *Problem) bidder() bidder {
	const sweeps = 30
	ratio := p.finestRatio(proofWork)
	var bids []float64
	return func(k *kind, m *market, first int) ([]float64, int) {
		if first == 0 {
			bids = make([]float64, len(m.users))
		}
		objects := alike(k.objects[first:], ratio)
		m.haggle(k.demands(k.objects[first+objects/2]), bids, sweeps)
		return bids, objects
	}
}

package capacity

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// The budgets of the search, in kinds' pairs.
const (
	roundWork   = 1e5 // one round of balance
	balanceWork = 6e6 // all its rounds
	patientWork = 2e8 // the same, where they would otherwise be too few to get near
	proofWork   = 3e6 // the bids of the proof
	moveWork    = 1e6 // one local search
	restartWork = 3e6 // starting that again
)

// Sustained encloses the highest λ that real caches and devices carry if no request waits for another's fetch. A cache
// answers only the requests that find the object there, a device shares its time among its objects, and Interests take
// their time on links. θ plays no part.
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
	price, err := p.balance(ctx, batches, l, effort.firstRounds, effort.tolerance)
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

	s, err := p.dive(ctx, batches, l, effort)
	if err != nil {
		return best, err
	}
	// Each cycle of the local search goes from the relaxation's prices to the busiest resource alone.
	cycle, random := []float64{3, 30, 1000}, rand.New(rand.NewPCG(0, 0))
	for step := 0; ; step++ {
		if err := best.consider(p, s.placed); err != nil || step == effort.cycles*len(cycle) || best.Upper <= best.Lower*(1+3*effort.tolerance) {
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
	// firstRounds is for the relaxation itself, and rounds what later, smaller corrections take a part of.
	firstRounds, rounds, moves, cycles int
	// stageGrowth is how much of the batches before it a stage of the dive adds.
	tolerance, stageGrowth float64
}

func (p *Problem) effort(batches []*batch) effort {
	var work, choices float64
	for _, b := range batches {
		k := p.kinds[b.kind]
		work, choices = work+k.pairs(), choices+float64(len(b.members)*len(k.stops))
	}
	within := func(least, x, most float64) float64 { return min(max(x, least), most) }
	each := work / float64(len(batches))
	rounds, moves := within(20, balanceWork/work, 500), min(moveWork/each, 100*choices)
	return effort{
		firstRounds: int(max(rounds, within(20, patientWork/work, 100))),
		rounds:      int(rounds), moves: int(moves), cycles: int(within(1, restartWork/(rounds*work+3*moves*each), 12)),
		tolerance: within(fineGap, 5e-9*work, roughGap), stageGrowth: within(0.25, work/roundWork/4, 4),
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

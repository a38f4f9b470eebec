package capacity

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/weir-ndn/weir/internal/fault"
)

// The bounds are brought within fineGap of each other while a step of the solver costs under cheapWork, and within
// roughGap as long as it costs under maxWork.
const (
	fineGap, cheapWork = 1e-6, 1e7
	roughGap, maxWork  = 5e-3, 1e9
	// maxShared limits the arcs and tiers in use, which are the rows of a dense matrix.
	maxShared = 2500
)

var errTooLarge = fault.Input(errors.New("topology.from: the network is too large to bound its capacity; " +
	"use fewer nodes, links or caches, or fewer catalog.sources"))

// Bounds enclose the highest λ in the stability region. Both are +Inf if no request ever leaves its node,
// and 0 if some can reach no source.
type Bounds struct {
	Lower, Upper float64
	// Links are the bottlenecks, the most valuable first.
	Links []Bottleneck
	// RoomShare and ReadShare are like a link's Share: for the sizes of all caches, and for the limit that a cache gives
	// one object no more than its read rate.
	RoomShare, ReadShare float64
}

// Bottleneck is a direction of a link that holds the rate down. Data goes From one node To the other.
type Bottleneck struct {
	From string `json:"from"`
	To   string `json:"to"`
	// Share is the link's part of the network's worth at the prices that prove Upper.
	Share float64 `json:"share"`
}

// Gap is how far Upper is above Lower, as a share of it.
func (b Bounds) Gap() float64 { return b.Upper/b.Lower - 1 }

// Solve returns proved bounds. It starts with one group for each kind, and splits the groups that keep the bounds apart.
func (p *Problem) Solve(ctx context.Context) (Bounds, error) {
	best := Bounds{Upper: math.Inf(1)}
	if len(p.kinds) == 0 {
		return Bounds{Lower: best.Upper, Upper: best.Upper}, nil
	}
	if _, ok := p.stranded(); ok {
		return Bounds{}, nil
	}
	shared := &program{}
	if p.addSharedRows(shared); len(shared.limits) > maxShared {
		return best, errTooLarge
	}
	var groups []*group
	for _, k := range p.kinds {
		groups = append(groups, newGroup(k, 0, len(k.objects)))
	}
	for guess := p.guess(groups); ; {
		rate, y, err := p.optimise(ctx, groups, guess)
		if err != nil {
			return best, err
		}
		p.repair(groups, rate)
		b, err := p.prove(groups, y)
		if err != nil {
			return best, fmt.Errorf("the solver's answer could not be proved: %w", err)
		}
		lower := max(best.Lower, b.Lower)
		if b.Upper < best.Upper {
			best = b
		}
		best.Lower = lower

		finer, work := refine(groups, rate)
		stuck := len(finer) == len(groups) && rate > guess/10 // a poor guess costs accuracy, and is worth another try
		if gap := best.Gap(); gap <= fineGap || gap <= roughGap && work > cheapWork || work > maxWork || stuck || !(rate > 0) {
			return best, nil
		}
		groups, guess = finer, rate
	}
}

// refine splits the groups whose loss is not far below the mean.
func refine(groups []*group, rate float64) (finer []*group, work float64) {
	total := 0.0
	for _, g := range groups {
		total += g.loss(rate)
	}
	for _, g := range groups {
		parts := []*group{g}
		if total > rate*fineGap/4 && g.loss(rate) > total/float64(4*len(groups)) {
			parts = g.split()
		}
		finer, work = append(finer, parts...), work+g.work()*float64(len(parts))
	}
	return finer, work
}

// prove hands each object's part of the groups' solution to the proofs.
func (p *Problem) prove(groups []*group, y prices) (b Bounds, err error) {
	ofKind := map[*kind][]*group{}
	for _, g := range groups {
		ofKind[g.kind] = append(ofKind[g.kind], g)
	}
	groupOf := func(k *kind, object int) *group {
		gs := ofKind[k]
		return gs[sort.Search(len(gs), func(i int) bool { return gs[i].first > object })-1]
	}
	var own plan
	b.Lower, err = p.proveLower(func(k *kind, object int) plan {
		g := groupOf(k, object)
		g.plan.scaleTo(&own, k.objects[object].weight()/g.weight)
		return own
	})
	if err != nil {
		return b, err
	}
	y.time = func(k *kind, object int) []float64 { return groupOf(k, object).timePrice }
	var worth float64
	if b.Upper, worth, err = p.proveUpper(y); err == nil {
		p.explain(&b, y, worth)
	}
	return b, err
}

// explain shares the network's worth out among links and caches.
func (p *Problem) explain(b *Bounds, y prices, worth float64) {
	b.Links = p.bottlenecks(func(arc int) float64 { return y.arcs[arc] * p.capacity[arc] / worth })
	rest := 1 - floats.Dot(y.arcs, p.capacity)/worth
	for j, price := range y.tiers {
		b.RoomShare += price * p.tiers[j].room / worth
	}
	b.RoomShare, b.ReadShare = roundShare(b.RoomShare), roundShare(max(0, rest-b.RoomShare))
}

// bottlenecks lists the arcs that have a share, the largest first.
func (p *Problem) bottlenecks(shareOf func(arc int) float64) (links []Bottleneck) {
	for arc := range p.capacity {
		if share := roundShare(shareOf(arc)); share > 0 {
			asker, sender := p.ends(arc)
			links = append(links, Bottleneck{From: sender, To: asker, Share: share})
		}
	}
	slices.SortStableFunc(links, func(a, b Bottleneck) int { return cmp.Compare(b.Share, a.Share) })
	return links
}

// roundShare hides what the solver's tolerance leaves on constraints that do not bind.
func roundShare(share float64) float64 { return math.Round(share*1e4) / 1e4 }

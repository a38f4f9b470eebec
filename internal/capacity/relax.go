package capacity

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// batch is objects of one kind and of like popularity, which the search takes as one.
type batch struct {
	// kind indexes the Problem's kinds, and members its objects.
	kind    int
	members []int
	// demand is by stop, for the mean member.
	demand []float64
	// fixed says that it is decided where the members are held, so that ways differ only in their splits.
	fixed bool

	ways []way
	bids []float64
}

// way is a service that a share of a batch gets, with what it would use if the whole batch did.
type way struct {
	service
	uses  []entry
	share float64
}

// alike counts the objects, from the first on, whose rates are all within a ratio of the first's.
func alike(objects []object, ratio float64) int {
	for i, o := range objects {
		for law, rate := range o.rates {
			if first := objects[0].rates[law]; rate > ratio*first || first > ratio*rate {
				return i
			}
		}
	}
	return len(objects)
}

// pairs is about how many operations it takes to serve one object of the kind at given prices.
func (k *kind) pairs() (pairs float64) {
	users, sites := 0, 0
	for _, s := range k.stops {
		users, sites = users+min(1, len(s.laws)), sites+len(s.stores)
	}
	return float64(users*sites)/4 + float64(k.hops+len(k.stops)+20)
}

// finestRatio is the least ratio of popularity that cuts the objects into few enough runs for their pairs to stay within
// a budget. It always allows a dozen runs a kind.
func (p *Problem) finestRatio(budget float64) float64 {
	for ratio := 1.002; ; ratio = math.Pow(ratio, 1.5) {
		runs, work := 0, 0.0
		for _, k := range p.kinds {
			before := runs
			for rest := k.objects; len(rest) > 0; runs++ {
				rest = rest[alike(rest, ratio):]
			}
			work += float64(runs-before) * k.pairs()
		}
		if work <= budget || runs <= 12*len(p.kinds) {
			return ratio
		}
	}
}

func (p *Problem) newBatch(kind int, members []int) *batch {
	k, mean := p.kinds[kind], object{rates: make([]float64, len(p.laws))}
	for _, i := range members {
		floats.AddScaled(mean.rates, 1/float64(len(members)), k.objects[i].rates)
	}
	return &batch{kind: kind, members: members, demand: k.demands(mean), bids: make([]float64, len(k.stops))}
}

// batches cuts each kind into runs that span a ratio of popularity, and are held nowhere.
func (p *Problem) batches(ratio float64) (batches []*batch) {
	for kind, k := range p.kinds {
		all, bare := make([]int, len(k.objects)), p.bare(k)
		for i := range all {
			all[i] = i
		}
		for first := 0; first < len(all); {
			members := all[first:][:alike(k.objects[first:], ratio)]
			b := p.newBatch(kind, members)
			b.ways = []way{p.newWay(b, bare, 1)}
			batches, first = append(batches, b), first+len(members)
		}
	}
	return batches
}

// newWay leaves out the copies that no request reaches, unless the batch is fixed.
func (p *Problem) newWay(b *batch, sv service, share float64) way {
	k, members := p.kinds[b.kind], float64(len(b.members))
	requests := floats.ScaleTo(make([]float64, len(k.stops)), members, b.demand)
	uses := p.follow(k, sv, requests, nil)
	for n, j := range sv.held {
		switch {
		case j == notHeld:
		case requests[n] == 0 && !b.fixed:
			sv.held = with(sv.held, n, notHeld)
		default:
			st := k.stops[n].stores[j]
			uses = append(uses, entry{p.room(st.tier), members * st.footprint})
		}
	}
	return way{sv, uses, share}
}

// balance is column generation: in each round every batch learns its cheapest way at the ledger's prices, and shares
// move to cheaper ways. The batches have ways to start from. It returns the prices that promise the best upper bound.
func (p *Problem) balance(ctx context.Context, batches []*batch, l *ledger, rounds int, tolerance float64) (best []float64, err error) {
	best = slices.Clone(l.base)
	random, order, change := rand.New(rand.NewPCG(0, 0)), slices.Clone(batches), make([]float64, len(l.used))
	least := math.Inf(-1) // of the busiest resource's use, by the prices
	for round := range rounds {
		clear(l.used) // afresh, or rounding would pile up
		for _, b := range batches {
			for _, w := range b.ways {
				l.add(w.uses, w.share)
			}
		}
		if cost := p.addWays(batches, l.base) - l.roomWorth(); cost > least {
			least, best = cost, slices.Clone(l.base)
		}
		if ctx.Err() != nil || l.within(least, tolerance) {
			break
		}
		// Prices that move several times a round get near quickly, but may circle for want of the right ways.
		const shifts, hastyRounds = 10, 60
		rebases := 1
		if round < hastyRounds {
			rebases = 5
		}
		for range rebases {
			l.stiffen(1)
			random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
			for range shifts / rebases {
				for _, b := range order {
					b.shift(l, change)
				}
			}
			l.rebase()
		}
	}
	return best, ctx.Err()
}

// addWays drops all but a few of the ways that are out of use, and offers each batch its cheapest one, and the cheapest that holds
// what its main way does. It returns what all batches cost by their cheapest ways.
func (p *Problem) addWays(batches []*batch, price []float64) (cost float64) {
	const spareWays = 3
	var m *market
	priced := -1 // the kind that m is for
	for _, b := range batches {
		k, least := p.kinds[b.kind], math.Inf(1)
		for len(b.ways) > spareWays {
			oldest := slices.IndexFunc(b.ways, func(w way) bool { return w.share == 0 })
			if oldest < 0 {
				break
			}
			b.ways = slices.Delete(b.ways, oldest, oldest+1)
		}
		offer := func(held []int8, ceiling float64) {
			w := p.newWay(b, p.cheapest(k, held, price), 0)
			if own := dot(w.uses, price); own < ceiling {
				b.ways, least = append(b.ways, w), min(least, own)
			}
		}
		main, same := b.main().held, math.Inf(1)
		for _, w := range b.ways {
			if least = min(least, dot(w.uses, price)); slices.Equal(w.held, main) {
				same = min(same, dot(w.uses, price))
			}
		}
		offer(main, same)
		if !b.fixed {
			if priced != b.kind {
				m, priced = p.newMarket(k, price), b.kind
			}
			if held := m.locate(b.demand, b.bids); !slices.Equal(held, main) {
				offer(held, least)
			}
		}
		cost += least
	}
	return cost
}

// shift trades shares between the way most in use and each other one, towards the cheaper of the two, but never past
// where they would cost the same. change is all zeros, before and after.
func (b *batch) shift(l *ledger, change []float64) {
	if len(b.ways) == 1 {
		return
	}
	main := b.main()
	cost := dot(main.uses, l.price)
	for i := range b.ways {
		other := &b.ways[i]
		if other == main {
			continue
		}
		saving := cost - dot(other.uses, l.price)
		if saving == 0 || saving < 0 && other.share == 0 {
			continue
		}
		for _, u := range main.uses {
			change[u.row] -= u.value
		}
		for _, u := range other.uses {
			change[u.row] += u.value
		}
		curvature := 0.0
		for _, uses := range [][]entry{main.uses, other.uses} {
			for _, u := range uses {
				curvature, change[u.row] = curvature+l.slope[u.row]*change[u.row]*change[u.row], 0
			}
		}
		share := max(-other.share, min(main.share, saving/curvature))
		main.share, other.share = main.share-share, other.share+share
		l.add(main.uses, -share)
		l.add(other.uses, share)
		cost = dot(main.uses, l.price)
	}
}

// main is the way with the largest share.
func (b *batch) main() *way {
	main := &b.ways[0]
	for i := range b.ways {
		if b.ways[i].share > main.share {
			main = &b.ways[i]
		}
	}
	return main
}

// blend is the one split under which a batch's requests flow as they do under all its ways together. At a stop that
// none of them passes, it is the ways' own choice.
func (p *Problem) blend(b *batch) []float64 {
	k := p.kinds[b.kind]
	split := make([]float64, k.hops)
	for _, w := range b.ways {
		requests := slices.Clone(b.demand)
		p.follow(k, w.service, requests, nil)
		for n, s := range k.stops {
			if w.held[n] != notHeld {
				requests[n] = 0
			}
			floats.AddScaled(s.part(split), w.share*max(requests[n], 1e-200), s.part(w.split))
		}
	}
	for _, s := range k.stops {
		own, all := s.part(split), floats.Sum(s.part(split))
		for h := range own {
			own[h] = math.Round(own[h]/all*1e9) / 1e9
		}
	}
	return split
}

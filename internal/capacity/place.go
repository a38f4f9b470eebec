package capacity

import (
	"cmp"
	"context"
	"slices"
	"sort"
)

// shelves is a placement in the making, which always fits. Services share their slices, so none is changed in place.
type shelves struct {
	*Problem
	placed placement
	// free and holds are by tier.
	free  []float64
	holds [][]item
}

// item is an object at one of its stores.
type item struct {
	kind, object, stop int
	store              int8
}

func (p *Problem) newShelves() *shelves {
	s := &shelves{Problem: p, holds: make([][]item, len(p.tiers))}
	for _, k := range p.kinds {
		s.placed = append(s.placed, slices.Repeat([]service{p.bare(k)}, len(k.objects)))
	}
	for _, t := range p.tiers {
		s.free = append(s.free, t.room)
	}
	return s
}

// bare holds nothing, and takes each stop's first hop.
func (p *Problem) bare(k *kind) service {
	return p.cheapest(k, slices.Repeat([]int8{notHeld}, len(k.stops)), make([]float64, p.resources()))
}

func (s *shelves) store(it item) *store { return &s.kinds[it.kind].stops[it.stop].stores[it.store] }

func (s *shelves) shelve(it item) {
	st := s.store(it)
	s.free[st.tier], s.holds[st.tier] = s.free[st.tier]-st.footprint, append(s.holds[st.tier], it)
}

func (s *shelves) unshelve(it item) {
	st := s.store(it)
	at := slices.Index(s.holds[st.tier], it)
	s.free[st.tier], s.holds[st.tier] = s.free[st.tier]+st.footprint, slices.Delete(s.holds[st.tier], at, at+1)
}

// hold gives an object that is held nowhere those of the stores that have room.
func (s *shelves) hold(kind, object int, held []int8) {
	for n, j := range held {
		it := item{kind, object, n, j}
		if j == notHeld {
			continue
		}
		if st := s.store(it); st.footprint <= s.free[st.tier] {
			s.shelve(it)
		} else {
			held = with(held, n, notHeld)
		}
	}
	s.placed[kind][object].held = held
}

func with(held []int8, stop int, store int8) []int8 {
	held = slices.Clone(held)
	held[stop] = store
	return held
}

// allAtHome holds every object wherever it is asked for, in stores that take no time, if they have the room.
func (p *Problem) allAtHome() (placement, bool) {
	s := p.newShelves()
	for kind, k := range p.kinds {
		for object := range k.objects {
			held := slices.Clone(s.placed[kind][object].held)
			for n, stop := range k.stops {
				if len(stop.laws) == 0 {
					continue
				}
				j := slices.IndexFunc(stop.stores, func(st store) bool { return st.busy == 0 && st.footprint <= s.free[st.tier] })
				if held[n] = int8(j); j < 0 {
					return nil, false
				}
			}
			s.hold(kind, object, held)
		}
	}
	return s.placed, true
}

// dive rounds the batches' shares to a placement, the most popular first, and lets the others make up for what each
// stage of the rounding has upset. It is the least useful copies that may find no room.
func (p *Problem) dive(ctx context.Context, batches []*batch, l *ledger, e effort) (*shelves, error) {
	s, all := p.newShelves(), slices.Clone(batches)
	weight := func(b *batch) float64 { return p.kinds[b.kind].objects[b.members[0]].weight() }
	stageEnd := 0
	for i, b := range slices.SortedStableFunc(slices.Values(batches), func(a, b *batch) int { return cmp.Compare(weight(b), weight(a)) }) {
		fractional := slices.ContainsFunc(b.ways, func(w way) bool { return w.share > 0 && !slices.Equal(w.held, b.main().held) })
		s.deal(b)
		at := slices.Index(all, b)
		if all = slices.Replace(all, at, at+1, s.fix(b)...); fractional && i >= stageEnd {
			if _, err := p.balance(ctx, all, l, e.rounds/25+1, roughGap/2); err != nil {
				return nil, err
			}
			stageEnd = i + int(e.stageGrowth*float64(i))
		}
	}
	s.reroute(all)
	return s, nil
}

// deal gives each member of a batch in turn the stores of the way that is owed the most.
func (s *shelves) deal(b *batch) {
	split, owed := s.blend(b), make([]float64, len(b.ways))
	for _, object := range b.members {
		for i, w := range b.ways {
			owed[i] += w.share
		}
		i := slices.Index(owed, slices.Max(owed))
		owed[i]--
		s.placed[b.kind][object].split = split
		s.hold(b.kind, object, b.ways[i].held)
	}
}

// reroute gives the members of fixed batches their blended splits.
func (s *shelves) reroute(batches []*batch) {
	for _, b := range batches {
		split := s.blend(b)
		for _, object := range b.members {
			s.placed[b.kind][object].split = split
		}
	}
}

// fix cuts batches into fixed ones whose members are held alike, and starts each on the split of its first.
func (s *shelves) fix(batches ...*batch) (fixed []*batch) {
	for _, b := range batches {
		placed := s.placed[b.kind]
		order := func(x, y int) int { return slices.Compare(placed[x].held, placed[y].held) }
		for rest := slices.SortedStableFunc(slices.Values(b.members), order); len(rest) > 0; {
			same := sort.Search(len(rest), func(i int) bool { return order(rest[i], rest[0]) > 0 })
			part := s.newBatch(b.kind, rest[:same])
			part.fixed = true
			part.ways = []way{s.newWay(part, placed[rest[0]], 1)}
			fixed, rest = append(fixed, part), rest[same:]
		}
	}
	return fixed
}

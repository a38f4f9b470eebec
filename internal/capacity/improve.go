package capacity

import (
	"math"
	"math/rand/v2"
	"slices"
)

// mover is a local search on a placement.
type mover struct {
	*shelves
	ledger *ledger
	random *rand.Rand
	// price is the ledger's before this move, strain is what the move has added to it, and undo takes the move back.
	price  []float64
	strain float64
	undo   []former
	uses   []entry
}

// former is the service that an object had before a change at one of its stops.
type former struct {
	item
	service
}

// improve makes random moves, and keeps those that ease the ledger. It keeps the first, blind ones in any case,
// to leave a local optimum.
func (s *shelves) improve(l *ledger, elasticity float64, blind, moves int, random *rand.Rand) {
	m := &mover{shelves: s, ledger: l, random: random}
	clear(l.used)
	for kind, k := range s.kinds {
		for object := range k.objects {
			m.charge(item{kind: kind, object: object}, 1)
		}
	}
	l.stiffen(elasticity)
	m.price = slices.Clone(l.price)
	for move := range moves {
		m.undo, m.strain = m.undo[:0], 0
		kind := random.IntN(len(s.kinds))
		m.move(kind, skewed(len(s.kinds[kind].objects), random), random.IntN(2) == 0)
		if m.strain < 0 || move < blind {
			l.level()
			copy(m.price, l.price)
			continue
		}
		for _, was := range slices.Backward(m.undo) {
			m.serve(was.item, was.service)
		}
	}
}

// skewed draws a number below n, evenly on a log scale, so that a large catalogue's head is not lost in its tail.
func skewed(n int, random *rand.Rand) int {
	return min(n-1, int(math.Pow(float64(n+1), random.Float64()))-1)
}

// move draws one of an object's stores. It takes the object out if it is there, and else puts it in and takes others out.
// Half the time it goes on with one of these. With reroute, all that it touches take their cheapest hops.
func (m *mover) move(kind, object int, reroute bool) {
	k := m.kinds[kind]
	it := item{kind: kind, object: object, stop: m.random.IntN(len(k.stops))}
	stores := k.stops[it.stop].stores
	if len(stores) == 0 {
		return
	}
	put := func(it item, store int8) {
		sv := m.placed[it.kind][it.object]
		m.undo = append(m.undo, former{it, sv})
		if sv.held = with(sv.held, it.stop, store); reroute {
			sv = m.cheapest(m.kinds[it.kind], sv.held, m.price)
		}
		m.serve(it, sv)
	}
	it.store = int8(m.random.IntN(len(stores)))
	out := it
	if st := stores[it.store]; m.placed[kind][object].held[it.stop] == it.store {
		put(it, notHeld)
	} else {
		for swap := m.random.IntN(2) == 0; len(m.holds[st.tier]) > 0 && (swap || m.free[st.tier] < st.footprint); swap = false {
			out = m.holds[st.tier][m.random.IntN(len(m.holds[st.tier]))]
			put(out, notHeld)
		}
		put(it, it.store)
	}
	if m.random.IntN(2) == 0 {
		m.move(out.kind, out.object, reroute)
	}
}

// serve gives an object a service whose stores differ from its own at the item's stop at most.
func (m *mover) serve(it item, sv service) {
	own := &m.placed[it.kind][it.object]
	if it.store = own.held[it.stop]; it.store != notHeld {
		m.unshelve(it)
	}
	if it.store = sv.held[it.stop]; it.store != notHeld {
		m.shelve(it)
	}
	m.charge(it, -1)
	*own = sv
	m.charge(it, 1)
}

// charge enters in the ledger, so many times, what an object's requests use.
func (m *mover) charge(it item, times float64) {
	k := m.kinds[it.kind]
	m.uses = m.follow(k, m.placed[it.kind][it.object], k.demands(k.objects[it.object]), m.uses[:0])
	m.strain += m.ledger.strain(m.uses, times)
}

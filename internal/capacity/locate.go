package capacity

import (
	"math"
	"slices"
)

// haggle improves the users' bids for an object with the given demand, by stop. It is coordinate ascent on the bound
// of leastCost: the best bids for a user lie between its two cheapest ways to complete a site's rent, and it takes the
// middle. It returns the sites whose rent is more than paid.
func (m *market) haggle(demand, bids []float64, sweeps int) (open []bool) {
	unpaid := make([]float64, len(m.sites))
	for i, s := range m.sites {
		unpaid[i] = s.rent
	}
	pay := func(u *user, requests, bid float64) {
		for _, o := range u.offers {
			if bid > o.cost {
				unpaid[o.site] -= requests * (bid - o.cost)
			}
		}
	}
	for i := range m.users {
		bids[i] = min(bids[i], m.users[i].source)
		pay(&m.users[i], demand[m.users[i].stop], bids[i])
	}
	for moved := true; moved && sweeps > 0; sweeps-- {
		moved = false
		for i := range m.users {
			u := &m.users[i]
			requests := demand[u.stop]
			if requests == 0 {
				continue
			}
			pay(u, -requests, bids[i])
			first, second := u.source, u.source
			for _, o := range u.offers {
				if cost := o.cost + max(0, unpaid[o.site])/requests; cost < second {
					first, second = min(first, cost), max(first, cost)
				}
			}
			bid := (first + second) / 2
			bids[i], moved = bid, moved || math.Abs(bid-bids[i]) > 1e-7*bid
			pay(u, requests, bid)
		}
	}
	open = make([]bool, len(m.sites))
	for i := range open {
		open[i] = unpaid[i] < 0
	}
	return open
}

// settle opens or closes the site that saves the most, until none saves anything.
func (m *market) settle(demand []float64, open []bool) {
	worth := make([]float64, len(m.sites))
	for range 2 * len(m.sites) {
		clear(worth)
		for _, u := range m.users {
			best, next := offer{-1, u.source}, u.source
			for _, o := range u.offers {
				switch {
				case !open[o.site]:
				case o.cost < best.cost:
					best, next = o, best.cost
				case o.cost < next:
					next = o.cost
				}
			}
			for _, o := range u.offers {
				if o.site == best.site {
					worth[o.site] += demand[u.stop] * (next - o.cost)
				} else if o.cost < best.cost {
					worth[o.site] += demand[u.stop] * (best.cost - o.cost)
				}
			}
		}
		for i, s := range m.sites {
			if worth[i] -= s.rent; open[i] {
				worth[i] = -worth[i]
			}
		}
		most := slices.Max(worth)
		if !(most > 0) {
			return
		}
		i := slices.Index(worth, most)
		open[i] = !open[i]
	}
}

// locate returns a good choice of stores, by stop, for an object with the given demand. It carries on from the bids.
func (m *market) locate(demand, bids []float64) []int8 {
	const sweeps = 2
	open, held := m.haggle(demand, bids, sweeps), slices.Repeat([]int8{notHeld}, len(demand))
	m.settle(demand, open)
	for i, s := range m.sites {
		if open[i] {
			held[s.stop] = int8(s.store)
		}
	}
	return held
}

// cheapest sends all that each stop does not hold over its cheapest hop.
func (p *Problem) cheapest(k *kind, held []int8, price []float64) service {
	sv, cost := service{held, make([]float64, k.hops)}, make([]float64, len(k.stops))
	for n := len(k.stops) - 1; n >= 0; n-- {
		s, best := &k.stops[n], 0
		for h, hop := range s.hops {
			way := price[hop.arc]*hop.data + price[hop.arc^1]*hop.interests
			if hop.to != atSource {
				way += cost[hop.to]
			}
			if h == 0 || way < cost[n] {
				cost[n], best = way, h
			}
		}
		if s.part(sv.split)[best] = 1; held[n] != notHeld {
			st := s.stores[held[n]]
			cost[n] = price[p.device(st.tier)] * st.busy
		}
	}
	return sv
}

// follow appends the time that requests take of each resource, under splits that sum to 1 at each stop.
// It is given the requests made at each stop, and adds to them those that pass through.
func (p *Problem) follow(k *kind, sv service, requests []float64, uses []entry) []entry {
	add := func(resource int, time float64) {
		if time > 0 {
			uses = append(uses, entry{resource, time})
		}
	}
	for n := range k.stops {
		s := &k.stops[n]
		if sv.held[n] != notHeld {
			st := &s.stores[sv.held[n]]
			add(p.device(st.tier), requests[n]*st.busy)
			continue
		}
		for _, hop := range s.hops {
			flow := requests[n] * sv.split[hop.index]
			add(hop.arc, flow*hop.data)
			add(hop.arc^1, flow*hop.interests)
			if hop.to != atSource {
				requests[hop.to] += flow
			}
		}
	}
	return uses
}

// demands is an object's requests at each stop.
func (k *kind) demands(o object) []float64 {
	demand := make([]float64, len(k.stops))
	for n := range k.stops {
		demand[n] = k.stops[n].demand(o)
	}
	return demand
}

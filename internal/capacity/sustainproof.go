package capacity

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// A resource is what requests compete for. The arcs come first, each as the direction in which its Data flows, then
// the tiers' devices, and last the tiers' room. All but room are measured in busy seconds a second.
func (p *Problem) device(tier int) int { return len(p.capacity) + tier }
func (p *Problem) room(tier int) int   { return p.timed() + tier }
func (p *Problem) timed() int          { return len(p.capacity) + len(p.tiers) }
func (p *Problem) resources() int      { return p.room(len(p.tiers)) }

// service is how an object's requests are answered, for good. A stop that holds the object answers all that reach it,
// and any other splits them among its hops.
type service struct {
	// held is by stop, and indexes its stores or is notHeld.
	held []int8
	// split is by hop. Only the ratios within a stop matter.
	split []float64
}

const notHeld = -1

// placement has a service for each object, by kind.
type placement [][]service

// proveCarried follows every object's requests, and returns a λ below which no link or device is busy all the time.
// It returns an error if the objects do not fit or a request has nowhere to go.
func (p *Problem) proveCarried(placed placement) (float64, error) {
	used := make([]float64, p.resources())
	for i, k := range p.kinds {
		for j, o := range k.objects {
			if err := p.addUse(used, k, o, placed[i][j]); err != nil {
				return 0, err
			}
		}
	}
	for j, t := range p.tiers {
		if used[p.room(j)] > t.room {
			return 0, fmt.Errorf("the placement overfills the cache of %s", p.graph.Nodes[t.node].Name)
		}
	}
	if busiest := slices.Max(used[:p.timed()]); busiest != 0 {
		return down.div(1, busiest), nil
	}
	return math.Inf(1), nil
}

// addUse adds what one object takes of each resource when λ is 1, rounded up.
func (p *Problem) addUse(used []float64, k *kind, o object, sv service) error {
	use := func(resource int, requests, each float64) {
		used[resource] = up.add(used[resource], up.mul(requests, each))
	}
	arriving := make([]float64, len(k.stops))
	for n := range k.stops {
		s := &k.stops[n]
		requests := up.add(arriving[n], s.demand(o))
		if sv.held[n] != notHeld {
			st := s.stores[sv.held[n]]
			use(p.device(st.tier), requests, st.busy)
			used[p.room(st.tier)] += st.footprint // whole numbers, so exact
			continue
		}
		split, all := s.part(sv.split), 0.0
		for _, share := range split {
			all = down.add(all, share)
		}
		if !natural(split) || !(all > 0) {
			return fmt.Errorf("requests for object %d have no way on from %s", o.id, p.graph.Nodes[s.node].Name)
		}
		for h, hop := range s.hops {
			flow := up.mul(requests, up.div(split[h], all))
			use(hop.arc, flow, hop.data)
			use(hop.arc^1, flow, hop.interests)
			if hop.to != atSource {
				arriving[hop.to] = up.add(arriving[hop.to], flow)
			}
		}
	}
	return nil
}

// part is the stop's own part of values that are by hop.
func (s *stop) part(byHop []float64) []float64 { return byHop[s.hops[0].index:][:len(s.hops)] }

// market is what it costs to serve a kind, at a price for each resource. Choosing where to hold one of its objects
// is then the problem of uncapacitated facility location.
type market struct {
	sites []site
	users []user
}

// site is a store, with the price of the room that one object takes in it.
type site struct {
	stop, store int
	rent        float64
}

// user is a stop with requests of its own. source is the cost of one that goes to a source, and offers are the cheaper ways.
type user struct {
	stop   int
	source float64
	offers []offer
}

type offer struct {
	site int
	cost float64
}

// toll is the cost of one request over a hop, rounded down.
func (h *hop) toll(price []float64) float64 {
	return down.add(down.mul(price[h.arc], h.data), down.mul(price[h.arc^1], h.interests))
}

// newMarket finds the cheapest path from each user to each site. All its costs are rounded down.
func (p *Problem) newMarket(k *kind, price []float64) *market {
	m, firstSite, tolls := &market{}, make([]int, len(k.stops)), make([]float64, k.hops)
	for n, s := range k.stops {
		firstSite[n] = len(m.sites)
		for j, st := range s.stores {
			m.sites = append(m.sites, site{n, j, down.mul(price[p.room(st.tier)], st.footprint)})
		}
		for _, hop := range s.hops {
			tolls[hop.index] = hop.toll(price)
		}
	}
	far := make([]float64, len(k.stops))
	var offers []offer
	for first, from := range k.stops {
		if len(from.laws) == 0 {
			continue
		}
		u := user{stop: first, source: math.Inf(1)}
		for n := range far {
			far[n] = math.Inf(1)
		}
		far[first], offers = 0, offers[:0]
		for n := first; n < len(far); n++ {
			if far[n] >= u.source {
				continue
			}
			for j, st := range k.stops[n].stores {
				offers = append(offers, offer{firstSite[n] + j, down.add(far[n], down.mul(price[p.device(st.tier)], st.busy))})
			}
			for _, hop := range k.stops[n].hops {
				if cost := down.add(far[n], tolls[hop.index]); hop.to == atSource {
					u.source = min(u.source, cost)
				} else {
					far[hop.to] = min(far[hop.to], cost)
				}
			}
		}
		u.offers = slices.Clone(slices.DeleteFunc(offers, func(o offer) bool { return o.cost >= u.source }))
		m.users = append(m.users, u)
	}
	return m
}

// bidder gives, for a kind's objects from the first on, a bid for each user, and says for how many objects it stands.
type bidder func(k *kind, m *market, first int) (bids []float64, objects int)

// proveCeiling is weak duality. Whatever the caches hold at an instant, a user's request costs its bid less, at most,
// what the sites that hold the object undercut the bid by. So an object's requests and room together cost at least its
// bids, less each site's excess of those savings over its rent. Links and devices are worth their prices, so
//
//	λ·(Σ objects' costs − Σ price·room) ≤ Σ prices of links and devices
//
// for any contents, and hence on average if they change. The bound is +Inf if the prices prove nothing.
func (p *Problem) proveCeiling(price []float64, bid bidder) (float64, error) {
	if !natural(price) {
		return 0, errors.New("a price is negative or not finite")
	}
	var worth, spent float64
	for _, y := range price[:p.timed()] {
		worth = up.add(worth, y)
	}
	for _, k := range p.kinds {
		m := p.newMarket(k, price)
		for first := 0; first < len(k.objects); {
			bids, objects := bid(k, m, first)
			spent = down.add(spent, m.leastCost(k, bids, k.objects[first:][:objects]))
			first += objects
		}
	}
	for j, t := range p.tiers {
		spent = down.add(spent, -up.mul(price[p.room(j)], t.room))
	}
	if !(spent > 0) {
		return math.Inf(1), nil
	}
	return up.div(worth, spent), nil
}

// leastCost is a lower bound on the cost of some objects' requests and room, whatever the bids.
func (m *market) leastCost(k *kind, bids []float64, objects []object) (cost float64) {
	laws := len(objects[0].rates)
	offered, saved := make([]float64, laws), make([]float64, len(m.sites)*laws)
	for i, u := range m.users {
		bid := min(bids[i], u.source)
		for _, law := range k.stops[u.stop].laws {
			offered[law] = down.add(offered[law], bid)
			for _, o := range u.offers {
				if bid > o.cost {
					saved[o.site*laws+law] = up.add(saved[o.site*laws+law], up.add(bid, -o.cost))
				}
			}
		}
	}
	for _, o := range objects {
		own := down.dot(o.rates, offered)
		for i, s := range m.sites {
			if savings := up.dot(o.rates, saved[i*laws:]); savings > s.rent {
				own = down.add(own, -up.add(savings, -s.rent))
			}
		}
		cost = down.add(cost, own)
	}
	return cost
}

func (r rounding) dot(a, b []float64) (sum float64) {
	for i, x := range a {
		sum = r.add(sum, r.mul(x, b[i]))
	}
	return sum
}

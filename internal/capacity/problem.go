// Package capacity bounds the highest request rate that a network carries, with real caches and with those of
// Theorem 1 of the VIP papers, and measures the highest rate that a scheme sustains in simulation.
//
//	problem.go        the data of both problems, with the network in start.go, caches in tiers.go and θ in theta.go
//
//	sustainproof.go   real caches: checks a placement or a set of prices, and so proves a bound; nothing else need be trusted
//	sustain.go        the search for both
//	relax.go          the relaxation, by column generation, with its prices in ledger.go and its columns from locate.go
//	place.go          its rounding to whole objects, which improve.go betters and placementfile.go writes
//
//	proof.go          the theorem: checks a flow or a set of prices
//	solve.go          the search for both, on ever finer groups of objects (group.go, program.go, flow.go)
//	interior.go       an interior-point method, with its linear algebra in normal.go
//	lpfile.go         the linear program as text, for other solvers
//
//	measure.go        the search by simulation, under the demand of steady.go
//	report.go         the results as text and JSON
package capacity

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/weir-ndn/weir/internal/fault"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/workload"
)

// The limits of a Problem. A proof visits every node and link for every object.
const (
	maxObjects = 1_000_000
	maxVisits  = 100_000_000
)

// Problem is a network and its demand. Sustain bounds what it really carries. Solve is Theorem 1, which asks
// for the largest λ with flows f ≥ 0 and shares of time x ≥ 0 such that
//
//	λ·demand(n,k) + Σ f(·→n,k) ≤ θ·(Σ f(n→·,k) + Σ_j read(j,k)·x(j,k))   at each node n but k's sources
//	Σ_k size(k)·f(a→b,k) ≤ capacity(a→b)                                 on each arc
//	Σ_k footprint(j,k)·x(j,k) ≤ room(j)                                  in each tier
//	Σ_j x(j,k) ≤ 1                                                       over each node's tiers
//
// The first two are (7) and (8) of the scaled paper. The last two describe all that time-sharing among caching sets,
// the papers' β, can achieve.
type Problem struct {
	Theta float64
	// Rate is the scenario's own λ: its requests a second, over the number of nodes that ask.
	Rate float64

	graph *topology.Graph
	// capacity is in bytes a second. Arc 2i takes Interests over link i from A to B, and 2i+1 from B to A.
	capacity []float64
	tiers    []tier
	laws     []workload.Law
	kinds    []*kind
}

// tier counts its room in the largest unit that divides the footprints of all that it may hold.
type tier struct {
	sim.Tier
	node, level int
	unit        int64
	room        float64
	// spare is the room to leave free so that objects of unequal sizes are sure to fit whole.
	spare float64
}

// kind is the objects of one catalogue that have the same sources. They differ in popularity alone.
type kind struct {
	size    float64
	catalog string
	// first is the catalogue's first object.
	first   workload.ObjectID
	sources []topology.NodeID
	// objects are in order of falling popularity.
	objects []object
	// stops are the nodes that VIPs can reach, sources apart. Each comes before its next hops.
	stops []stop
	// hops counts those of all stops.
	hops int
}

type object struct {
	id workload.ObjectID
	// rates is by law: the requests at each of its nodes when λ is 1.
	rates []float64
}

type stop struct {
	node   int
	laws   []int
	hops   []hop
	stores []store
}

// hop is a link of L^k.
type hop struct {
	arc int
	// to indexes the stops, or is atSource.
	to int
	// index is the hop's place among those of its kind.
	index int
	// data and interests are the seconds for which one request keeps each direction of the link busy.
	data, interests float64
}

const atSource = -1

// store is a tier that may hold a kind.
type store struct {
	tier int
	// read is r_nj, in objects a second.
	read, footprint float64
	// busy is the seconds for which one hit keeps the device busy: 0 in a plain cache.
	busy float64
}

func (s *stop) demand(o object) (sum float64) {
	for _, law := range s.laws {
		sum += o.rates[law]
	}
	return sum
}

// New states the problem for the network and the demand as they are at time 0, with the sources that a seed draws.
func New(cfg *sim.Config, seed uint64, theta float64) (*Problem, error) {
	load, ok := cfg.Demand.(*workload.Workload)
	if !ok || load.Traced() {
		return nil, fault.Input(errors.New("demand.trace: the stability region is about steady rates, which a trace does not have; " +
			"give demand.rate, demand.zipf and catalog.objects instead"))
	}
	if load.HasBirths() {
		return nil, fault.Input(errors.New("catalog.births: the stability region is about steady rates, which objects that fade do not have; give catalog.objects instead"))
	}
	if load.Perishable() {
		return nil, fault.Input(errors.New("catalog.freshness: the bounds are for copies that never go stale; leave it out, and they then overstate what is carried"))
	}
	if !cfg.Graph.Every(func(w topology.Way) bool { return w.Loss == 0 }) {
		return nil, fault.Input(errors.New("topology.loss: the bounds are for links that lose nothing; set it to 0, and they then overstate what is carried"))
	}
	objects, parts := load.Summary().Objects, len(cfg.Graph.Nodes)+len(cfg.Graph.Links)
	if most := min(maxObjects, maxVisits/parts); objects > most {
		return nil, fault.Input(fmt.Errorf("catalog.objects: %d objects are too many to bound the capacity; on this network the limit is %d", objects, most))
	}
	p := &Problem{Theta: theta, graph: cfg.Graph}
	if err := p.addLaws(load.Laws(seed)); err != nil {
		return nil, err
	}
	net := atStart(cfg)
	for arc := range net.ways {
		p.capacity = append(p.capacity, net.ways[arc^1].Capacity.Carries(1)) // the Data comes the other way
	}
	for n, cache := range cfg.Caches {
		for j, t := range cache.Tiers {
			p.tiers = append(p.tiers, tier{Tier: t, node: n, level: j})
		}
	}
	stream, err := load.Open(seed)
	if err != nil {
		return nil, err
	}
	err = p.addKinds(net, cfg.Demand, stream)
	p.measureTiers()
	return p, errors.Join(err, stream.Close())
}

func (p *Problem) addLaws(laws []workload.Law) error {
	asking := map[topology.NodeID]bool{}
	for _, law := range laws {
		if law.Rate > 0 {
			p.laws = append(p.laws, law)
			for _, n := range law.Nodes {
				asking[n] = true
			}
		}
	}
	if len(asking) == 0 {
		return fault.Input(errors.New("demand.rate: every rate starts at 0, so there is nothing to scale; give one above zero"))
	}
	for _, law := range p.laws {
		p.Rate += law.Rate * (float64(len(law.Nodes)) / float64(len(asking)))
	}
	return nil
}

func (p *Problem) addKinds(net *network, demand workload.Demand, stream workload.Stream) error {
	kinds, done, work := map[workload.Object]*kind{}, map[workload.ObjectID]bool{}, 0.0
	for _, law := range p.laws {
		if done[law.First] {
			continue
		}
		done[law.First] = true
		for id := law.First; id < law.First+workload.ObjectID(law.Objects); id++ {
			o := stream.Object(id)
			k := kinds[o]
			if k == nil {
				k = &kind{size: float64(o.Size), catalog: demand.Catalogs()[o.Catalog], first: law.First, sources: demand.Origins()[o.Origin]}
				p.addStops(k, o, net)
				if kinds[o] = k; len(k.stops) > 0 {
					p.kinds = append(p.kinds, k)
				}
				if work += k.work(); work > maxWork {
					return errTooLarge
				}
			}
			rates := make([]float64, len(p.laws))
			for i, l := range p.laws {
				rates[i] = l.Rate / p.Rate * l.Probability(id)
			}
			k.objects = append(k.objects, object{id, rates})
		}
	}
	for _, k := range p.kinds {
		slices.SortStableFunc(k.objects, func(a, b object) int { return cmp.Compare(b.weight(), a.weight()) })
	}
	return nil
}

// addStops follows the routes from every node that asks for a kind, of which o is an object.
func (p *Problem) addStops(k *kind, o workload.Object, net *network) {
	ports, routes := net.ports, net.Routes(k.sources)
	var order []topology.NodeID
	seen, laws := make([]bool, len(ports)), make([][]int, len(ports))
	var visit func(topology.NodeID)
	visit = func(n topology.NodeID) {
		if !seen[n] && (routes[n].Hops != 0 || net.failed[n]) {
			seen[n] = true
			for _, next := range routes[n].Next {
				visit(ports[n][next.Face].Peer)
			}
			order = append(order, n)
		}
	}
	for i, law := range p.laws {
		for _, n := range law.Nodes {
			if law.First == k.first {
				laws[n] = append(laws[n], i)
				visit(n)
			}
		}
	}
	slices.Reverse(order)

	place := slices.Repeat([]int{atSource}, len(ports))
	interests := float64(o.Interest) * float64((o.Size-1)/o.Chunk+1)
	for i, n := range order {
		place[n] = i
	}
	for _, n := range order {
		s := stop{node: int(n), laws: laws[n]}
		if len(routes[n].Next) > 0 { // or else nothing could ever fill the cache
			s.stores = p.stores(int(n), o, net.linksOf(n))
		}
		for _, next := range routes[n].Next {
			port := ports[n][next.Face]
			arc := 2 * port.Link
			if p.graph.Links[port.Link].A != n {
				arc++
			}
			s.hops = append(s.hops, hop{arc, place[port.Peer], k.hops, k.size / p.capacity[arc], interests / p.capacity[arc^1]})
			k.hops++
		}
		k.stops = append(k.stops, s)
	}
}

// stranded names a node that asks for objects whose sources it cannot reach, if there is one.
func (p *Problem) stranded() (node string, ok bool) {
	for _, k := range p.kinds {
		for _, s := range k.stops {
			if len(s.hops) == 0 {
				return p.graph.Nodes[s.node].Name, true
			}
		}
	}
	return "", false
}

// ends names the node that sends an arc's Interests, and the node that gets them.
func (p *Problem) ends(arc int) (from, to string) {
	l := p.graph.Links[arc/2]
	if arc%2 == 1 {
		l.A, l.B = l.B, l.A
	}
	return p.graph.Nodes[l.A].Name, p.graph.Nodes[l.B].Name
}

package sim_test

import (
	"cmp"
	"container/heap"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/policy"
)

// reference is docs/model.md written down with no thought of speed: one heap of events, one pending entry for
// each chunk, and links that send one packet at a time. It shares no code with the engine but the routes and the stack.
type reference struct {
	cfg    *sim.Config
	scheme stack.Scheme
	demand *script

	now       unit.Seconds
	events    eventHeap
	scheduled int
	made      int // requests so far
	// duties counts the arrivals and samples to come, and requests lists those under way, oldest first.
	duties   int
	requests []*refRequest
	ready    []*refRequest

	nodes []*refNode
	links []*refLink
	// routes are by origin and node, and reached is each node's latest route that led to a source.
	routes, reached [][]policy.Route
	router          *topology.Router
	atlas           *policy.Map
	objects         []workload.ObjectID // in order of first appearance

	lost     []refLoss
	reroutes int
	severed  map[int]bool
	slot     policy.Slot
	ticking  bool

	result      sim.Result
	completions map[int32][]unit.Seconds // by class
	admitted    map[[2]int32]int
	paid        float64 // by the virtual plane, warm-up included
}

// The order of the events of one instant. Links, and then devices, go by their numbers.
const (
	rankLoad = iota
	rankSent
	rankEvent
	rankReroute
	rankSlot
	rankExpiry
	rankRetry
	rankLink
	rankDevice  = 1000
	rankArrival = 2000
	rankSample  = 2001
)

type event struct {
	at   unit.Seconds
	rank int
	// order decides within a rank. It is that of scheduling, but for timers, which go by name, node and chunk.
	order [3]int
	do    func()
}

type eventHeap []event

func (h eventHeap) Len() int      { return len(h) }
func (h eventHeap) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *eventHeap) Push(e any)   { *h = append(*h, e.(event)) }
func (h *eventHeap) Pop() any     { *h = (*h)[:len(*h)-1]; return nil }
func (h eventHeap) Less(i, j int) bool {
	if h[i].at != h[j].at {
		return h[i].at < h[j].at
	}
	return cmp.Or(h[i].rank-h[j].rank, slices.Compare(h[i].order[:], h[j].order[:])) < 0
}

func (s *reference) schedule(at unit.Seconds, rank int, do func()) {
	s.scheduled++
	heap.Push(&s.events, event{at, rank, [3]int{s.scheduled}, do})
}

func runReference(cfg *sim.Config, scheme stack.Scheme, seed uint64) *sim.Result {
	s := &reference{cfg: cfg, scheme: scheme, demand: cfg.Demand.(*script), atlas: cfg.Map(), severed: map[int]bool{}, admitted: map[[2]int32]int{}, completions: map[int32][]unit.Seconds{}}
	s.result.Classes = make([]sim.Traffic, len(s.demand.Classes()))
	s.result.Timeline = make([]sim.Sample, sim.Samples)
	s.build(seed)
	for _, e := range cfg.Events {
		if e.At > 0 {
			s.schedule(e.At, rankEvent, func() { s.happen(e) })
		}
	}
	for left := range sim.Samples {
		if span := s.demand.end - cfg.Warmup; span > 0 {
			s.schedule(s.demand.end-span*(unit.Seconds(left)/sim.Samples), rankLoad, func() { s.readLoads(span / sim.Samples) })
		}
	}
	for _, r := range s.demand.requests {
		s.schedule(r.At, rankArrival, func() { s.duties--; s.arrive(r) })
	}
	for i := range sim.Samples {
		s.schedule(s.demand.end*(unit.Seconds(i+1)/sim.Samples), rankSample, func() { s.duties--; s.sample(i) })
	}
	s.duties = len(s.demand.requests) + sim.Samples
	for _, n := range s.nodes {
		n.wake()
	}
	for s.duties > 0 || len(s.requests) > 0 {
		next := s.events[0]
		heap.Pop(&s.events)
		s.advance(next.at)
		next.do()
		for s.obeyControllers(); len(s.lost) > 0; s.obeyControllers() {
			s.followLosses()
		}
	}
	return s.conclude()
}

func stream(seed, kind uint64, id int) *rand.Rand {
	scramble := rand.NewPCG(seed^kind, kind+uint64(id))
	return rand.New(rand.NewPCG(scramble.Uint64(), scramble.Uint64()))
}

func (s *reference) build(seed uint64) {
	for id, cache := range s.cfg.Caches {
		n := &refNode{s: s, id: topology.NodeID(id), random: stream(seed, 0x706f6c6963696573, id)}
		for j, spec := range cache.Tiers {
			n.tiers = append(n.tiers, &refTier{spec: spec, TierResult: sim.TierResult{Node: n.id, Tier: j}})
		}
		s.nodes = append(s.nodes, n)
	}
	for _, spec := range s.cfg.Graph.Links {
		faces := map[topology.NodeID]int{spec.A: len(s.nodes[spec.A].links), spec.B: len(s.nodes[spec.B].links)}
		for _, ends := range [][2]topology.NodeID{{spec.A, spec.B}, {spec.B, spec.A}} {
			l := &refLink{s: s, spec: spec.From(ends[0]), random: stream(seed, 0x6c696e6b6c6f7373, len(s.links)), rank: rankLink + len(s.links), face: policy.Face(faces[ends[1]])}
			l.From, l.To = ends[0], ends[1]
			n := s.nodes[l.From]
			s.links, n.links = append(s.links, l), append(n.links, l)
			n.specs = append(n.specs, topology.SeenFrom(spec.From(ends[1]), l.spec))
		}
	}
	for _, e := range s.cfg.Events {
		if e.At == 0 {
			s.apply(e)
		}
	}
	s.route(s.down())
	for _, n := range s.nodes {
		n.boot()
	}
}

func (s *reference) route(down []bool) {
	router := topology.NewRouter(s.cfg.Graph, s.cfg.Metric, s.cfg.Routing)
	router.Down, s.routes, s.router = down, nil, router
	for i, l := range s.links {
		s.nodes[l.To].specs[l.face].Down = down[i/2]
	}
	for o, sources := range s.demand.origins {
		if len(s.reached) == o {
			s.reached = append(s.reached, router.Routes(sources))
		}
		s.routes = append(s.routes, router.Reroute(sources, s.reached[o]))
	}
}

func (s *reference) object(k policy.Object) workload.Object { return s.demand.objects[s.objects[k]] }

func (s *reference) chunkSize(k policy.Object, chunk int) unit.Bytes {
	o := s.object(k)
	return min(o.Chunk, o.Size-unit.Bytes(chunk)*o.Chunk)
}

// advance moves the clock, and adds the time between to every time average.
func (s *reference) advance(to unit.Seconds) {
	from := max(s.now, s.cfg.Warmup)
	s.now = to
	if to <= from {
		return
	}
	for _, l := range s.links {
		l.MeanQueue += float64(l.waitingBytes) * float64(to-from)
		if l.sending != nil {
			l.busy += to - from
		}
	}
	for _, n := range s.nodes {
		s.result.MeanBacklog += n.backlog * float64(max(0, min(to, s.demand.end)-from))
	}
}

func (s *reference) readLoads(period unit.Seconds) {
	for _, l := range s.links {
		load := float64(l.busy / period)
		l.Load, l.PeakLoad, l.busy = l.Load+load/sim.Samples, max(l.PeakLoad, load), 0
		if load >= sim.FullLoad {
			l.FullPeriods++
		}
		if l.backlog() > l.PeakBacklog {
			l.PeakBacklog, l.PeakAt = l.backlog(), s.now
		}
	}
}

func (s *reference) sample(i int) {
	sample := &s.result.Timeline[i]
	sample.At, sample.Open, sample.VirtualPenalty = s.now, int64(len(s.requests)), s.paid
	sample.Cached = make([]unit.Bytes, len(s.demand.Catalogs()))
	for _, n := range s.nodes {
		sample.Backlog += n.backlog
		for k, o := range n.stored {
			if o.tier != nil {
				sample.Cached[s.object(k).Catalog] += s.object(k).Size
			}
		}
	}
	for _, l := range s.links {
		if l.sending != nil {
			sample.Queue += l.waitingBytes + unit.Bytes(math.Round(l.spec.Capacity.Carries(l.finish-s.now)))
		}
	}
	for _, r := range s.requests {
		if i == sim.Samples-1 && !s.demand.traced && len(r.asked) == 0 {
			r.cutOff = true
			r.Refuse()
		}
	}
}

func (s *reference) conclude() *sim.Result {
	r := &s.result
	r.End = s.now
	perSecond := func(total float64, until unit.Seconds) float64 {
		if until <= s.cfg.Warmup {
			return 0
		}
		return total / float64(until-s.cfg.Warmup)
	}
	for _, n := range s.nodes {
		r.Nodes = append(r.Nodes, n.traffic)
		for _, t := range n.tiers {
			r.Tiers, r.Penalty = append(r.Tiers, t.TierResult), r.Penalty+t.Penalty
		}
	}
	for _, l := range s.links {
		l.MeanQueue = perSecond(l.MeanQueue, r.End)
		r.Links = append(r.Links, l.LinkResult)
		r.PacketHops += l.Interests + l.Data
		r.DataBytes += l.DataBytes
		r.MeanQueue += l.MeanQueue
	}
	for _, x := range s.admitted {
		r.Utility -= 1 / max(float64(x), 0.5)
	}
	r.MeanBacklog = perSecond(r.MeanBacklog, s.demand.end)
	r.VirtualPenalty = perSecond(r.VirtualPenalty, s.demand.end) * float64(s.cfg.Slot)
	var all []unit.Seconds
	for class := range r.Classes {
		r.ClassCompletion = append(r.ClassCompletion, nearestRanks(s.completions[int32(class)]))
		all = append(all, s.completions[int32(class)]...)
	}
	r.Completion = nearestRanks(all)
	return r
}

func nearestRanks(times []unit.Seconds) (quantiles []unit.Seconds) {
	slices.Sort(times)
	for percent := 0; percent <= 100 && len(times) > 0; percent++ {
		quantiles = append(quantiles, times[max(1, (percent*len(times)+99)/100)-1])
	}
	return quantiles
}

// count applies a change to the traffic of the whole run, of a node and of a class, unless it is part of the warm-up.
func (s *reference) count(n *refNode, r *refRequest, change func(*sim.Traffic)) {
	if r.counted {
		change(&s.result.Traffic)
		change(&n.traffic)
		change(&s.result.Classes[r.class])
	}
}

package successors

import (
	"cmp"
	"math"
	"slices"

	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/cache"
	"github.com/weir-ndn/weir/policy/pathcost"
)

// GP is the gradient projection of Zhang and Yeh, "Congestion-aware routing and content placement in elastic cache
// networks", arXiv 2303.01648, by the rules of the authors' simulator. A node splits the requests for an object, of
// rate t, into a cached share y and forwarded shares φ, and moves them towards the option of least marginal cost δ:
//
//	through next hop j   δ = D′(the flow from j) + m_j
//	in the cache         δ = B′/t
//	told to neighbours   m = Σ φ_j δ_j
//
// Costs are per byte, and package pathcost carries m.
var (
	gpForwarding = policy.Forwarding{
		Name: "gp", Doc: "a draw by shares, which move step by step to the next hop of least marginal cost", Params: gpParams,
		New: func(n policy.Node) (policy.Forwarder, error) { return projectionOf(n), nil },
	}
	gpCaching = policy.Caching{
		Name: "gp", Doc: "draws by shares, which grow while caching costs less at the margin than forwarding", Params: gpParams,
		New: func(n policy.Node) (policy.Cacher, error) {
			p := projectionOf(n)
			p.caches = true
			return p.cache, nil
		},
	}
	gpParams = []policy.Parameter{routeStep, cacheStep, flowSlots, memory}
)

var (
	routeStep = policy.Param[float64]{
		Name: "route_step", Default: "0.2", Parse: policy.Number(1e-6, 1),
		Doc: "the most that one next hop gives another in a period",
	}
	cacheStep = policy.Param[float64]{
		Name: "cache_step", Default: "0.5", Parse: policy.Number(1e-6, 1),
		Doc: "the most that a next hop and the cache give each other in a period",
	}
	flowSlots = policy.Param[float64]{
		Name: "flow_memory", Default: "50", Parse: policy.Number(1, 1e9),
		Doc: "the slots over which a link's flow is averaged",
	}
)

const (
	// tolerance is the relative change of a marginal cost that is worth a message.
	tolerance = 0.02
	// slightLoad is the load at which D′ is within the tolerance of an idle link's. Above it a node must not sleep.
	slightLoad = tolerance / 2
	// stepsPerRequest sets the period, which ends with the first slot by which there has been a request for so many active objects.
	stepsPerRequest = 3
)

type projection struct {
	node                 policy.Node
	routeStep, cacheStep float64
	field                *pathcost.Field
	cache                *cache.Ranked
	caches               bool

	slot     policy.Slot
	flowKept float64   // from one slot to the next
	flows    []float64 // F, by face, in bytes a second

	fading  fading
	objects cache.Table[split]
	// active lists the objects that have a cached share, or have been requested in this period.
	active   []*split
	period   int64
	requests int     // in this period
	price    float64 // B′
	routes   int     // Resyncs so far
	costs    []float64
}

// split is what a node does with the requests for an object.
type split struct {
	object policy.Object
	t, y   float64
	phi    []float64 // by place among the next hops
	routes int       // the number of Resyncs that phi has seen
	// room is the part of the cache that the object would take, and worth its t·δ for that room.
	room, worth float64
	// draw is uniform in [0, 1). The object is to be cached while y is above it.
	draw    float64
	stepped int64 // the period up to which the shares have moved
	active  bool
}

func projectionOf(n policy.Node) *projection {
	return policy.Share(n, "gp", func(n policy.Node) *projection {
		p := &projection{
			node: n, routeStep: routeStep.Of(n), cacheStep: cacheStep.Of(n), fading: newFading(n),
			flowKept: 1 - 1/flowSlots.Of(n), flows: make([]float64, len(n.Links())),
		}
		p.field, p.cache = pathcost.New(n, tolerance, p.derivative), cache.ByScore(n, p.score)
		p.field.Blend = p.marginal
		return p
	})
}

func (p *projection) load(f policy.Face) float64 {
	return p.flows[f] / p.node.Links()[f].Capacity.Carries(1)
}

// derivative is D′, for the link cost D = ρ + ρ² + ρ³.
func (p *projection) derivative(f policy.Face) float64 {
	rho := p.load(f)
	return (1 + 2*rho + 3*rho*rho) / p.node.Links()[f].Capacity.Carries(1)
}

func (p *projection) route(k policy.Object) *policy.Route { return p.node.Route(p.node.Origin(k)) }

// marginal is m.
func (p *projection) marginal(k policy.Object) (m float64, ok bool) {
	s := p.objects.Find(k)
	if s == nil || !s.active {
		return 0, false
	}
	route := p.route(k)
	if len(route.Next) == 0 {
		return (1 - s.y) * p.field.Miss(k), true
	}
	for i, phi := range p.shares(s, route) {
		if phi > 0 {
			m += phi * p.field.Via(k, route.Next[i].Face)
		}
	}
	return m, true
}

// shares returns φ. For a new object, and after a change of routes, the cheapest next hop has all that is not cached.
func (p *projection) shares(s *split, route *policy.Route) []float64 {
	if s.routes != p.routes || len(s.phi) != len(route.Next) {
		s.routes, s.phi = p.routes, make([]float64, len(route.Next))
		s.phi[p.weigh(s.object, route)] = 1 - s.y
	}
	return s.phi
}

// NextHop draws by φ. Where that is all 0, the object has yet to reach the cache, and comes the cheapest way.
func (p *projection) NextHop(k policy.Object, route *policy.Route) policy.Face {
	if s := p.objects.Find(k); s != nil && s.y < 1 {
		draw := p.node.Rand().Float64() * (1 - s.y)
		for i, phi := range p.shares(s, route) {
			if draw -= phi; draw < 0 {
				return route.Next[i].Face
			}
		}
	}
	return route.Next[p.weigh(k, route)].Face
}

// weigh sets costs to the next hops' δ, and returns the place of the least.
func (p *projection) weigh(k policy.Object, route *policy.Route) (best int) {
	p.costs = p.costs[:0]
	for i, hop := range route.Next {
		if p.costs = append(p.costs, p.field.Via(k, hop.Face)); p.costs[i] < p.costs[best] {
			best = i
		}
	}
	return best
}

// step has every option give the cheapest min(its share, step × its excess cost ÷ the largest excess among next hops).
func (p *projection) step(s *split, periods float64, withCache bool) {
	route := p.route(s.object)
	if len(route.Next) == 0 {
		return
	}
	phi, best := p.shares(s, route), p.weigh(s.object, route)
	least, cheapest, step := p.costs[best], &phi[best], p.routeStep
	caching := math.Inf(1)
	if withCache && s.worth > 0 {
		caching = least * p.price / s.worth
	}
	if caching < least {
		least, cheapest, step = caching, &s.y, p.cacheStep
	}
	largest := slices.Max(p.costs) - least
	give := func(share *float64, excess, step float64) {
		if excess > 0 {
			moved := min(*share, periods*step*min(1, excess/largest))
			*share, *cheapest = *share-moved, *cheapest+moved
		}
	}
	for i := range phi {
		give(&phi[i], p.costs[i]-least, step)
	}
	give(&s.y, caching-least, p.cacheStep)
}

// endPeriod sets B′ to the price at which the objects that are worth it just fill the cache, and takes a step.
func (p *projection) endPeriod() {
	p.period, p.requests, p.price = p.period+1, 0, 0
	for _, s := range p.active {
		s.worth = s.t * float64(p.node.Size(s.object)) * p.field.Miss(s.object) / s.room
	}
	slices.SortFunc(p.active, func(a, b *split) int { return cmp.Compare(b.worth, a.worth) })
	taken := 0.0
	for i, s := range p.active {
		if taken += s.room; taken > 1+1e-9 {
			p.price = (p.active[max(0, i-1)].worth + s.worth) / 2
			break
		}
	}
	p.active = slices.DeleteFunc(p.active, func(s *split) bool {
		p.step(s, 1, true)
		s.stepped, s.active = p.period, s.y > 0
		p.field.Changed(s.object)
		return !s.active
	})
	p.cache.AllChanged()
}

// score puts the objects that have been drawn above the others, which only fill the room that is left.
func (p *projection) score(k policy.Object) float64 {
	s := p.objects.Find(k)
	if s == nil {
		return 0
	}
	saving := s.t * float64(p.node.Size(k)) * p.field.Miss(k)
	if s.y <= s.draw {
		return saving * 1e-9
	}
	return saving
}

// room is infinite for an object that cannot be cached here.
func (p *projection) room(k policy.Object) float64 {
	copies := 0.0
	for j, tier := range p.node.Tiers() {
		if footprint, fits := p.node.Footprint(k, j); fits && p.caches {
			copies += float64(tier.Size.Amount) / float64(footprint)
		}
	}
	return 1 / copies
}

// OnRequest measures t. An object that has rested makes up the steps that it has missed.
func (p *projection) OnRequest(r policy.Request) {
	if scale, renew := p.fading.request(r.At); renew {
		p.renew(scale)
	}
	s := p.objects.At(r.Object)
	if s.room == 0 {
		*s = split{object: r.Object, room: p.room(r.Object), draw: p.node.Rand().Float64()}
	}
	s.t += p.fading.weight
	p.requests++
	if !s.active {
		s.active, p.active = true, append(p.active, s)
		p.field.Requested(r.Object)
		p.step(s, float64(p.period-s.stepped), false)
	}
	p.cache.Changed(r.Object)
}

func (p *projection) renew(scale float64) {
	for k, s := range p.objects.All() {
		if s.t *= scale; s.t < negligible && !s.active {
			p.objects.Delete(k)
		}
	}
	p.cache.AllChanged()
}

// OnForward measures F, by what is asked for.
func (p *projection) OnForward(i policy.Interest) {
	p.flows[i.Face] += (1 - p.flowKept) * float64(i.Size) / float64(p.node.SlotLength())
}

// OnCache takes y to be 1 for what another caching policy holds.
func (p *projection) OnCache(k policy.Object, held bool) {
	if p.fading.onCache(held); !p.caches {
		p.field.OnCache(k, held)
	}
}

func (p *projection) StartSlot(t policy.Slot, _ []policy.Message) {
	kept := math.Pow(p.flowKept, float64(t-p.slot))
	for f := range p.flows {
		p.flows[f] *= kept
	}
	p.slot = t
}

func (p *projection) EndSlot(_ policy.Slot, out []policy.Message) (busy bool) {
	for f := range policy.Face(len(out)) {
		p.field.SetLink(f, p.derivative(f))
		busy = busy || p.load(f) > slightLoad
	}
	ends := p.requests > 0 && stepsPerRequest*p.requests >= len(p.active)
	if ends {
		p.endPeriod()
	}
	p.field.Tell(out, ends || !busy)
	return busy
}

func (p *projection) Receive(from policy.Face, m policy.Message) { p.field.Receive(from, m) }

func (p *projection) Resync(f policy.Face) {
	p.field.Resync(f)
	p.routes++
}

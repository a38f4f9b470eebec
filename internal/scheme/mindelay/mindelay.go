// Package mindelay is MinDelay: Mahdian and Yeh, "MinDelay: low-latency forwarding and caching algorithms for
// information-centric networks", arXiv 1710.05130. Equation numbers are that paper's.
//
// As printed, (7) and (8) multiply the upstream cost by the object's size L again at every hop. What is meant is
// δ_ij = L·D′_ij + ∂D/∂r_j. All costs here are those over L, and package pathcost does the recursion (8).
package mindelay

import (
	"math"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/scheme/classic"
	"github.com/weir-ndn/weir/internal/scheme/ranking"
	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/pathcost"
)

// Registry returns MinDelay's policies and preset.
func Registry() policy.Registry {
	params := []policy.Parameter{halfLife, tolerance}
	return policy.Registry{
		Forwarding: []policy.Forwarding{{
			Name: "mindelay", Doc: "the next hop of least marginal cost", Params: params,
			New: func(n policy.Node) (policy.Forwarder, error) { return forwarder{costsOf(n)}, nil },
		}},
		Caching: []policy.Caching{{
			Name: "mindelay", Doc: "keeps the objects of highest request rate × marginal cost", Params: params,
			New: func(n policy.Node) (policy.Cacher, error) { return costsOf(n).cache, nil },
		}},
		Presets: []policy.Preset{{
			Name: "mindelay", Forwarding: "mindelay", Caching: "mindelay", Doc: "forwarding and caching by marginal delay", Family: "MinDelay",
		}},
	}
}

var (
	halfLife = policy.Param[policy.Seconds]{
		Name: "half_life", Default: "unlimited", Parse: policy.Or("unlimited", forever, policy.Duration),
		Doc: "how fast measured rates forget; unlimited gives means since the start",
	}
	tolerance = policy.Param[float64]{
		Name: "tolerance", Default: "0.01", Parse: policy.Number(0, 0.5),
		Doc: "the relative change of a cost that is worth a message",
	}
)

const (
	// heaviestLoad holds F/C below 1, where D′ is infinite and bursts do reach.
	heaviestLoad = 0.99
	// slightLoad is the F/C at which D′ is within 1% of an idle link's. Above it a node must not sleep: its costs
	// fall while nothing happens, and neighbours that did not hear so would shun it for good.
	slightLoad = 0.005
)

// costs is a node's marginal costs, and the rates that they rest on.
type costs struct {
	node  policy.Node
	field *pathcost.Field
	rates rates
	cache *ranking.Cache
	// thorough is set in the slots that go through every object, and unscored while the cache waits for one.
	thorough, unscored bool
}

// thoroughEvery is how often a change of a link's cost is worked into every object's cost and score, if slots are
// shorter than that. The paper does it every 2 to 5 s.
const thoroughEvery policy.Seconds = 1

func costsOf(n policy.Node) *costs {
	return policy.Share(n, "mindelay", func(n policy.Node) *costs {
		c := &costs{node: n, thorough: n.SlotLength() >= thoroughEvery, rates: newRates(len(n.Links()), n.SlotLength(), halfLife.Of(n))}
		c.field, c.cache = pathcost.New(n, tolerance.Of(n), c.derivative), ranking.New(n, c.score)
		c.cache.Scorer = c
		return c
	})
}

// derivative is D′ = C/(C − F)², from the link cost (3), with rates in bytes a second.
func (c *costs) derivative(f policy.Face) float64 {
	capacity := c.node.Links()[f].Capacity.Carries(1)
	spare := capacity - min(c.rates.flow(f), heaviestLoad*capacity)
	return capacity / (spare * spare)
}

// score is equation (29), t·δ, less a factor that all objects share. A cached object is scored by the cost of a miss.
func (c *costs) score(k policy.Object) float64 {
	return c.rates.requests.Get(k) * float64(c.node.Size(k)) * c.field.Miss(k)
}

type forwarder struct{ costs *costs }

// NextHop is equation (28).
func (fw forwarder) NextHop(k policy.Object, route *policy.Route) policy.Face {
	return classic.Least(route, nil, func(f policy.Face) float64 { return fw.costs.field.Via(k, f) })
}

// OnRequest measures t of equation (1).
func (c *costs) OnRequest(r policy.Request) {
	c.rates.countRequest(r.Object)
	c.field.Requested(r.Object)
	c.cache.Changed(r.Object)
}

// OnForward measures F of equation (2), by what is asked for.
func (c *costs) OnForward(i policy.Interest) { c.rates.countData(i.Face, i.Size) }

func (c *costs) OnCache(k policy.Object, held bool) { c.field.OnCache(k, held) }

func (c *costs) StartSlot(t policy.Slot, _ []policy.Message) {
	if c.rates.advance(t) {
		c.cache.AllChanged()
	}
}

// EndSlot is one iteration: (22) for each link, and the result passed one hop downstream.
func (c *costs) EndSlot(t policy.Slot, out []policy.Message) bool {
	rescaled := c.rates.advance(t + 1)
	loaded := false
	for f := range policy.Face(len(out)) {
		c.field.SetLink(f, c.derivative(f))
		loaded = loaded || c.rates.flow(f) > slightLoad*c.node.Links()[f].Capacity.Carries(1)
	}
	c.thorough = (t+1)%policy.Slot(math.Ceil(float64(thoroughEvery/c.node.SlotLength()))) == 0
	changed := c.field.Tell(out, c.thorough)
	if c.unscored = c.unscored || changed; c.unscored && c.thorough || rescaled {
		c.cache.AllChanged()
		c.unscored = false
	}
	return changed || loaded || c.unscored
}

func (c *costs) Receive(from policy.Face, m policy.Message) {
	if c.field.Receive(from, m); c.thorough {
		c.cache.AllChanged()
		return
	}
	for _, note := range m.Objects {
		c.cache.Changed(note.Object)
	}
}

func (c *costs) Expect(k policy.Object, step container.Step) {
	c.rates.requests.Expect(k, step)
	c.field.Expect(k, step)
}

func (c *costs) Resync(f policy.Face) { c.field.Resync(f) }

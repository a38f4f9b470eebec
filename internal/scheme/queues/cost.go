package queues

import (
	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/scheme/ranking"
	"github.com/weir-ndn/weir/policy"
)

var (
	congestionCost = byCost("congestion-cost", "keeps the objects whose Data has spent the most byte-seconds in queues",
		func(d policy.Data) float64 { return float64(d.Queued) })
	// volume is Vol of Table II: the same at a price of 1.
	volume = byCost("volume", "keeps the objects of which the most bytes have been wanted",
		func(policy.Data) float64 { return 1 })
)

var period = policy.Param[ranking.Memory[policy.Seconds]]{
	Name: "period", Default: "250 s+", Parse: ranking.ParseMemory(policy.Duration),
	Doc: "T: how long costs are summed for; with a +, longer if it takes that to rank the cache",
}

func byCost(name, doc string, price func(policy.Data) float64) policy.Caching {
	return policy.Caching{Name: name, Doc: doc, Params: []policy.Parameter{period}, New: func(n policy.Node) (policy.Cacher, error) {
		c := &costCache{node: n, period: period.Of(n), price: price}
		c.cache = ranking.New(n, c.cost)
		c.cache.WinsTies = true // line 10
		c.cache.Rising = true
		return c, nil
	}}
}

// costCache is Algorithm 3, deciding at an object's first chunk.
type costCache struct {
	node   policy.Node
	period ranking.Memory[policy.Seconds]
	price  func(policy.Data) float64

	current  int64   // the period under way
	requests float64 // within it
	costs    container.Table[policy.Object, cost]
	cache    *ranking.Cache
}

// cost is q of one object, in the period under way and in the one before.
type cost struct {
	running, previous float64
	lastPrice         float64
}

// cost keeps the last period in mind. With costs reset to 0, as line 3 has it, anything would evict anything.
func (c *costCache) cost(k policy.Object) float64 {
	q := c.costs.Get(k)
	return max(q.running, q.previous)
}

// advance is lines 1 to 4. Two periods count, so each needs half of the requests that rank the cache.
func (c *costCache) advance(at policy.Seconds) {
	now := int64(at / c.period.Span)
	if now == c.current || c.period.Stretches && c.requests < ranking.Enough(c.cache.Len())/2 {
		return
	}
	for k, q := range c.costs.All() {
		if q.previous, q.running = q.running, 0; now > c.current+1 && !c.period.Stretches {
			q.previous = 0
		}
		if _, held := c.node.Holds(k); !held && q.previous == 0 {
			c.costs.Delete(k)
		}
	}
	c.current, c.requests = now, 0
	c.cache.AllChanged()
}

// OnData is line 5.
func (c *costCache) OnData(d policy.Data) {
	c.advance(d.At)
	q := c.costs.At(d.Object)
	q.lastPrice = c.price(d)
	q.running += q.lastPrice * float64(d.Size)
}

// OnRequest charges a hit what its bytes last cost, since no Data comes for a cached object. Ties go to LRU.
func (c *costCache) OnRequest(r policy.Request) {
	c.advance(r.At)
	if c.requests++; r.Hit {
		q := c.costs.At(r.Object)
		q.running += q.lastPrice * float64(c.node.Size(r.Object))
	}
	c.cache.Used(r.Object)
}

func (c *costCache) Offer(o policy.Offer, s policy.Store) { c.cache.Offer(o, s) }

func (c *costCache) Expect(k policy.Object, step container.Step) { c.costs.Expect(k, step) }

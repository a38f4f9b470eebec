package field

import (
	"cmp"
	"math"
	"slices"

	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/cache"
)

// belady is MIN of Belady, "A study of replacement algorithms for a virtual-storage computer", IBM Systems Journal 1966,
// free to decline the newcomer. It is optimal for one cache and one size. In a network, a node expects every request
// whose shortest path leads through it, though a cache below may answer it.
var belady = policy.Caching{
	Name: "belady", Doc: "keeps the objects that will be requested soonest", UsesOracle: true, OnRoute: true,
	New: func(n policy.Node) (policy.Cacher, error) {
		f, err := foresee(n)
		if err != nil {
			return nil, err
		}
		return cache.PerTier(n, func(t *cache.Tier) cache.Replacement { return &clairvoyant{foresight: f, tier: t} }), nil
	},
}

// visit is a request that is due at a node. The next for its object is due again then.
type visit struct {
	due, again policy.Seconds
	object     policy.Object
}

// timetable is what is due at one node.
type timetable struct {
	visits []visit
	first  cache.Table[policy.Seconds]
}

var never = policy.Seconds(math.Inf(1))

// timetables has one for each node. Interests are taken to meet no queues.
func (f foresight) timetables() []timetable {
	tables := make([]timetable, len(f.atlas.Nodes))
	for _, w := range f.Future() {
		due := w.At
		for at, face := range f.path(w) {
			site := &f.atlas.Nodes[at]
			if len(site.Tiers) > 0 {
				tables[at].visits = append(tables[at].visits, visit{due, never, w.Object})
			}
			due += site.Edges[face].Out().Delay
		}
	}
	for i := range tables {
		t := &tables[i]
		slices.SortStableFunc(t.visits, func(a, b visit) int { return cmp.Compare(a.due, b.due) })
		for j, v := range slices.Backward(t.visits) {
			if later := t.first.Find(v.object); later != nil {
				t.visits[j].again = *later
			}
			*t.first.At(v.object) = v.due
		}
	}
	return tables
}

type clairvoyant struct {
	foresight
	tier   *cache.Tier
	table  *timetable
	passed int
	// due is when each object that has been due is due again.
	due cache.Table[policy.Seconds]
	// held ranks by −due, so that the one needed last is first.
	held    cache.Heap
	victims []policy.Object
}

func (*clairvoyant) OnRequest(policy.Request) {}

// advance goes by the time and not by the requests heard of, since some never arrive.
func (c *clairvoyant) advance(now policy.Seconds) {
	if c.table == nil {
		c.table = &policy.Derive(c.atlas, "belady", c.timetables)[c.self]
	}
	for ; c.passed < len(c.table.visits) && c.table.visits[c.passed].due <= now; c.passed++ {
		v := c.table.visits[c.passed]
		if *c.due.At(v.object) = v.again; c.held.Has(v.object) {
			c.held.Set(v.object, c.rank(v.object))
		}
	}
}

func (c *clairvoyant) rank(k policy.Object) float64 {
	return -float64(*cmp.Or(c.due.Find(k), c.table.first.Find(k), &never))
}

// Offer admits the newcomer if objects that are needed later can make room for it.
func (c *clairvoyant) Offer(o policy.Offer, need int64) {
	c.advance(o.At)
	own, room := c.rank(o.Object), c.tier.Free()
	for c.victims = c.victims[:0]; room < need; {
		victim, rank := c.held.Min()
		if rank >= own {
			for _, spared := range c.victims {
				c.held.Set(spared, c.rank(spared))
			}
			return
		}
		c.held.Remove(victim)
		c.victims, room = append(c.victims, victim), room+c.tier.Footprint(victim)
	}
	for _, victim := range c.victims {
		c.tier.Evict(victim)
	}
	c.held.Set(o.Object, own)
	c.tier.Put()
}

package classic

import (
	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/policy"
)

var (
	lru = byRecency("lru", "admits everything, evicts the least recently requested", recency{byUse: true})
	// lcd is Leave a Copy Down: only the first cache below the node that answered admits.
	lcd  = byRecency("lcd", "LRU that admits only what has passed no other cache", recency{byUse: true, oneDown: true})
	fifo = byRecency("fifo", "admits everything, evicts the oldest", recency{})
)

func byRecency(name, doc string, rules recency) policy.Caching {
	return policy.Caching{Name: name, Doc: doc, New: func(n policy.Node) (policy.Cacher, error) {
		r := rules
		r.node, r.tiers = n, make([]container.List[policy.Object], len(n.Tiers()))
		r.host, _ = n.(stack.Expecter)
		return &r, nil
	}}
}

// recency evicts the object with the oldest stamp. It spans tiers as in section VI of the multi-tier paper:
// newcomers enter the first, and each tier's victims move down to the next.
type recency struct {
	byUse, oneDown bool

	node policy.Node
	// host hears of victims ahead of time. It may be nil.
	host  stack.Expecter
	tiers []container.List[policy.Object]
	stamp uint64
	// moving holds the stamps of victims that are on their way down.
	moving container.Table[policy.Object, uint64]
}

func (r *recency) OnRequest(q policy.Request) {
	if !r.byUse {
		return
	}
	r.stamp++
	if j, held := r.node.Holds(q.Object); held {
		r.tiers[j].Set(q.Object, r.stamp)
	} else if stamp := r.moving.Find(q.Object); stamp != nil {
		*stamp = r.stamp
	}
}

func (r *recency) Expect(k policy.Object) {
	for j := range r.tiers {
		r.tiers[j].Expect(k)
	}
}

func (r *recency) Offer(o policy.Offer, s policy.Store) {
	if r.oneDown && o.PassedCache {
		return
	}
	r.stamp++
	stamp := r.stamp
	if r.byUse && o.From != policy.Network {
		stamp = r.moving.Get(o.Object)
	}
	r.moving.Delete(o.Object)

	j, need := tierAfter(r.node, o.Object, o.From)
	if j < 0 {
		return
	}
	if s.Free(j) < need {
		if _, oldest := r.tiers[j].Oldest(); oldest > stamp {
			return // all that the lower tier holds has been requested since
		}
	}
	for s.Free(j) < need {
		victim, used := r.tiers[j].Oldest()
		if r.tiers[j].Remove(victim); r.tiers[j].Len() >= container.Large && r.host != nil {
			r.host.Expect(r.tiers[j].Third())
		}
		if s.Evict(victim); j+1 < len(r.tiers) {
			*r.moving.At(victim) = used
		}
	}
	r.tiers[j].Set(o.Object, stamp)
	s.Put(j)
}

// tierAfter returns the first tier after the given one that could hold k, with k's footprint there, or -1.
func tierAfter(n policy.Node, k policy.Object, after int) (tier int, footprint int64) {
	for j := after + 1; j < len(n.Tiers()); j++ {
		if footprint, fits := n.Footprint(k, j); fits {
			return j, footprint
		}
	}
	return -1, 0
}

package cache

import (
	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/policy"
)

// LRU returns a cache that evicts the least recently requested object.
func LRU(n policy.Node) *Recency {
	r := FIFO(n)
	r.byUse = true
	return r
}

// FIFO returns a cache that evicts the object that has been in its tier the longest.
func FIFO(n policy.Node) *Recency {
	return &Recency{node: n, scout: stack.NewScout(n), tiers: make([]container.List[policy.Object], len(n.Tiers()))}
}

// Recency is a policy.Cacher that admits whatever it is offered. Newcomers enter the first tier, and each tier's
// victims move down to the next, as in section VI of Mutlu and Yeh, IEEE ICC 2024.
//
// To add an admission rule, embed it and pass on only some offers. Always pass on those that are not From the
// policy.Network: they are its own victims.
type Recency struct {
	byUse bool
	node  policy.Node
	scout stack.Scout
	tiers []container.List[policy.Object]
	stamp uint64
	// moving holds the stamps of victims that are on their way down.
	moving container.Table[policy.Object, uint64]
}

// OnRequest implements policy.RequestObserver.
func (r *Recency) OnRequest(q policy.Request) {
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

// Expect is the host's hint that k will soon be requested. It only buys speed.
func (r *Recency) Expect(k policy.Object, step int) {
	for j := range r.tiers {
		r.tiers[j].Expect(k, step)
	}
}

// Offer implements policy.Cacher.
func (r *Recency) Offer(o policy.Offer, s policy.Store) {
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
		if r.tiers[j].Remove(victim); r.tiers[j].Len() > 3 && r.scout.Active() {
			second, third := r.tiers[j].Runners()
			r.scout.Expect(third, container.Place)
			r.scout.Expect(second, container.Value)
		}
		if s.Evict(victim); j+1 < len(r.tiers) {
			*r.moving.At(victim) = used
		}
	}
	r.tiers[j].Set(o.Object, stamp)
	s.Put(j)
}

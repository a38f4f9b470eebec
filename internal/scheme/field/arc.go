package field

import (
	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/cache"
)

// arc is Figure 4 of Megiddo and Modha, "ARC: a self-tuning, low overhead replacement cache", FAST 2003.
// Where the paper counts pages, it sums footprints.
var arc = policy.Caching{
	Name: "arc", Doc: "splits the room between objects requested once and twice, and learns the split from its mistakes",
	New: func(n policy.Node) (policy.Cacher, error) {
		return cache.PerTier(n, func(t *cache.Tier) cache.Replacement { return &adaptive{tier: t} }), nil
	},
}

type adaptive struct {
	tier *cache.Tier
	// t1 holds what has been requested once, and t2 the rest. b1 and b2 remember their victims.
	t1, t2, b1, b2 cache.List
	// p is the target for the size of t1.
	p float64
}

// OnRequest is case I.
func (a *adaptive) OnRequest(r policy.Request) {
	if r.Hit {
		a.t1.Remove(r.Object)
		a.t2.Push(r.Object, a.tier.Footprint(r.Object))
	}
}

func (a *adaptive) Offer(o policy.Offer, need int64) {
	k, c := o.Object, a.tier.Size()
	b1, b2 := float64(a.b1.Size()), float64(a.b2.Size())
	_, inB1 := a.b1.Remove(k)
	_, inB2 := a.b2.Remove(k)
	home := &a.t2
	switch {
	case inB1: // case II
		a.p = min(a.p+max(1, b2/b1)*float64(need), float64(c))
	case inB2: // case III
		a.p = max(a.p-max(1, b1/b2)*float64(need), 0)
	default: // case IV
		home = &a.t1
		a.trim(c-need, c)
	}
	for a.tier.Free() < need {
		a.replace(inB2)
	}
	home.Push(k, need)
	a.tier.Put()
}

// trim cuts t1 and b1 down to room, and all four lists to room + c.
func (a *adaptive) trim(room, c int64) {
	for a.t1.Size()+a.b1.Size() > room {
		if a.b1.Len() > 0 {
			a.b1.Pop()
		} else {
			victim, _ := a.t1.Pop()
			a.tier.Evict(victim)
		}
	}
	for a.t1.Size()+a.b1.Size()+a.t2.Size()+a.b2.Size()-c > room {
		a.b2.Pop()
	}
}

func (a *adaptive) replace(inB2 bool) {
	from, ghosts := &a.t2, &a.b2
	if t1 := float64(a.t1.Size()); t1 > 0 && (t1 > a.p || inB2 && t1 == a.p || a.t2.Len() == 0) {
		from, ghosts = &a.t1, &a.b1
	}
	victim, size := from.Pop()
	ghosts.Push(victim, size)
	a.tier.Evict(victim)
}

package vip

import (
	"math"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/scheme/ranking"
	"github.com/weir-ndn/weir/policy"
)

// virtualStore is the cache of Algorithm 1, which may hold anything anew in each slot. With one tier and no costs
// it holds the largest counts, as in (4) and (5). In general it solves (3) to (6) of the multi-tier paper.
type virtualStore struct {
	plane    *plane
	byScores bool
	omega    float64

	tiers   container.Table[policy.Object, int] // s(t)
	penalty float64

	candidates container.Index[policy.Object]
	problem    assignment
}

func (v *virtualStore) holds(k policy.Object) (tier int, ok bool) {
	if j := v.tiers.Find(k); j != nil {
		return *j, true
	}
	return 0, false
}

// drifts reports whether the choice can change while nothing happens, as it does when scores leave the window.
func (v *virtualStore) drifts() bool {
	return v != nil && v.byScores && v.plane.received.Shrinks()
}

func (v *virtualStore) demand(k policy.Object) float64 {
	if v.byScores {
		return v.plane.score(k)
	}
	return v.plane.pressure(k)
}

// benefit is equation (2) of the multi-tier paper.
func (v *virtualStore) benefit(k policy.Object, j int) float64 {
	n := v.plane.node
	drained := ranking.ReadRate(n, k, j) * v.demand(k)
	if was, cached := v.holds(k); cached && was == j {
		return drained + v.omega*n.Tiers()[j].EvictCost
	}
	return drained - v.omega*n.Tiers()[j].AdmitCost
}

// choose sets s(t). Only objects that are cached or in demand can have any benefit.
func (v *virtualStore) choose() {
	p := v.plane
	v.problem.reset(p.node.Tiers())
	for k := range v.tiers.All() {
		v.consider(k)
	}
	if v.byScores {
		for k := range p.received.Sums().All() {
			v.consider(k)
		}
	} else {
		for k := range p.queues.All() {
			v.consider(k)
		}
		for k := range p.ahead.bias.All() {
			v.consider(k)
		}
	}
	for i, tier := range v.problem.solve() {
		k := v.problem.objects[i]
		v.candidates.Delete(k)
		if v.move(k, tier); tier != nowhere && p.count(k) > 0 {
			p.touch(k)
		}
	}
}

func (v *virtualStore) consider(k policy.Object) {
	if _, added := v.candidates.Add(k); !added {
		return
	}
	v.problem.objects = append(v.problem.objects, k)
	for j := range v.plane.node.Tiers() {
		o := option{benefit: math.Inf(-1)}
		if footprint, fits := v.plane.node.Footprint(k, j); fits {
			o = option{v.benefit(k, j), footprint}
		}
		v.problem.options = append(v.problem.options, o)
	}
}

// move puts k in a tier, or nowhere, and pays for it.
func (v *virtualStore) move(k policy.Object, to int) {
	tiers := v.plane.node.Tiers()
	from, cached := v.holds(k)
	if cached && from == to {
		return
	}
	if cached {
		v.penalty += tiers[from].EvictCost
		v.tiers.Delete(k)
	}
	if to != nowhere {
		v.penalty += tiers[to].AdmitCost
		*v.tiers.At(k) = to
	}
}

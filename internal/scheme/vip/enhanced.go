package vip

import (
	"math"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/policy"
)

var divisor = policy.Param[float64]{
	Name: "z", Default: "unlimited", Parse: policy.Or("unlimited", math.Inf(1), policy.Number(0.001, 1e9)),
	Doc: "links and the virtual cache see each count raised by the least among the next hops' counts, divided by this",
}

// lookahead is the bias f of enhanced VIP, which puts U = V + f in the place of V. The scheme is reconstructed.
//
// A node works f out from the counts that it hears at the end of a slot, so its neighbours know it a slot later.
type lookahead struct {
	z      float64
	bias   container.Table[policy.Object, float64] // where it is not 0
	untold container.Index[policy.Object]
}

// pressure is U.
func (p *plane) pressure(k policy.Object) float64 { return p.count(k) + p.ahead.bias.Get(k) }

// lookAhead sets f = (1/z) × the least V among the next hops.
func (p *plane) lookAhead(k policy.Object) {
	if math.IsInf(p.ahead.z, 1) {
		return
	}
	var least float64
	for i, hop := range p.route(k).Next {
		if count := p.links[hop.Face].counts.Get(k); i == 0 || count < least {
			least = count
		}
	}
	if bias := least / p.ahead.z; bias != p.ahead.bias.Get(k) {
		store(&p.ahead.bias, k, bias)
		p.ahead.untold.Add(k)
		p.weigh(k, p.count(k))
		p.onCount(k)
	}
}

// lookAgain follows a Resync, after which any object may have other next hops.
func (p *plane) lookAgain() {
	for k := range p.ahead.bias.All() {
		p.ahead.untold.Add(k)
		p.lookAhead(k)
	}
	for f := range p.links {
		for k := range p.links[f].counts.All() {
			p.lookAhead(k)
		}
	}
}

func (p *plane) tellBiases(out []policy.Message) {
	for k := range p.ahead.untold.All() {
		p.ahead.untold.Delete(k)
		p.announce(out, k, biasNote, p.ahead.bias.Get(k))
	}
}

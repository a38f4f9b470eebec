package price

import (
	"math"

	"github.com/weir-ndn/weir/policy"
)

// Counting the requests that pass is slow, and sees only those that the present copies send this way. So each node
// tells each next hop how much demand a copy there would serve. It is the rate of all requests by the users behind
// it, which the receiver multiplies by the object's popularity, so it holds while popularity changes.

// reach is the rate of requests, for any object, that follow the pool's forecast and that a copy of this one here would serve.
func (m *market) reach(o *object) float64 {
	return m.demand.trust*m.demand.streams[own].rate.value + o.inflow()
}

func (m *market) tellFlows(k policy.Object, o *object, hops []hop) {
	reach := m.reach(o)
	for _, h := range hops {
		var flow float64
		if o.pooled && !o.held {
			flow = reach * m.reliance(o, hops, h)
		}
		if n := o.from(h.Face); math.Abs(flow-float64(n.toldFlow)) > shareTolerance*reach || !o.pooled && n.toldFlow > 0 {
			n.toldFlow = float32(flow)
			o.record(n)
			m.budget.tellOf(h.Face, k, flowNote, flow)
		}
	}
}

// reliance is the share of a next hop's saving from a copy that this node would see too: all of it if there is no
// other way, and little if another is as cheap as the copy.
func (m *market) reliance(o *object, hops []hop, h hop) float64 {
	other := math.Inf(1)
	for _, rival := range hops {
		if rival != h {
			other = min(other, m.via(o, rival))
		}
	}
	// A soft minimum, since queues send some requests each way when two prices are close.
	either := func(price float64) float64 { return 1 / math.Sqrt(1/(price*price)+1/(other*other)) }

	link, beyond := m.faces[h.Face].price, m.via(o, h)-m.faces[h.Face].price
	if beyond < link*priceTolerance { // it holds the object, and without would pay the usual price
		beyond = float64(h.Cost)
	}
	if beyond == 0 {
		return 0
	}
	return (either(link+beyond) - either(link)) / beyond
}

package vip

// This file follows enhanced VIP.

import (
	"slices"
	"testing"

	"github.com/weir-ndn/weir/policy"
	st "github.com/weir-ndn/weir/policy/policytest"
)

func TestTheBiasIsTheLeastCountAmongTheNextHopsOverZ(t *testing.T) {
	w := diamond(0, 0).Start(t, scheme("z=2"))
	ask(w.Nodes[0], 0, 1)
	ask(w.Nodes[1], 0, 6)
	ask(w.Nodes[2], 0, 8)
	ask(w.Nodes[2], 1, 8)
	w.Turn(1)
	st.Near(t, "U", planeAt(w.Nodes[0]).pressure(0), 1+6./2)
	st.Near(t, "U where one next hop has no VIPs", planeAt(w.Nodes[0]).pressure(1), 0)
}

func TestALinkWeighsTheBiasAtBothEnds(t *testing.T) {
	// Only the first link carries anything, and its weight is (V₀ + V₁) − (V₁ + V₂). Plain VIP would stop at V₀ = V₁.
	w := line([]float64{1, 0, 0}).Start(t, scheme("z=1 cost_bias=false"))
	ask(w.Nodes[1], 0, 9)
	ask(w.Nodes[2], 0, 3)
	w.Turn(2)
	ask(w.Nodes[0], 0, 5)
	w.Turn(9)
	wantCounts(t, w.Nodes[0], 3)
	wantCounts(t, w.Nodes[1], 11)
}

func TestTheVirtualCacheHoldsTheLargestU(t *testing.T) {
	w := line([]float64{0, 0}, st.Device(1, 1, 0, 0)).Start(t, scheme("z=1 virtual_cache=counts"))
	ask(w.Nodes[0], 0, 5)
	ask(w.Nodes[0], 1, 3)
	ask(w.Nodes[1], 1, 4)
	w.Turn(2)
	wantCounts(t, w.Nodes[0], 5, 2)
}

func TestTheBiasFollowsTheRoutes(t *testing.T) {
	w := st.NewNetwork(5, []st.Edge{{A: 4, B: 0, Objects: 0}, {A: 0, B: 1}, {A: 0, B: 2}, {A: 1, B: 3}, {A: 2, B: 3}}, 3).Start(t, scheme("z=1"))
	ask(w.Nodes[1], 0, 6)
	ask(w.Nodes[2], 0, 8)
	for _, want := range []float64{6, 8, 6} {
		w.Turn(3)
		st.Near(t, "f, as the node below knows it", planeAt(w.Nodes[4]).links[0].biases.Get(0), want)
		w.Toggle(0, 1) // towards node 1
	}
}

// Backpressure needs a slope of counts all the way to the source. Looking a hop further, half that slope will do.
func TestEnhancedVIPKeepsFewerVIPsWaitingOnALongPath(t *testing.T) {
	backlog := func(settings string) (sum float64) {
		w := line(slices.Repeat([]float64{1}, 12)).Start(t, scheme(settings))
		for slot := range 2000 {
			if slot%10 > 0 {
				w.Nodes[0].Request(policy.Local, 0)
			}
			w.Turn(1)
			for _, n := range w.Nodes {
				sum += planeAt(n).Backlog()
			}
		}
		return sum / 2000
	}
	if plain, enhanced := backlog("cost_bias=false"), backlog("cost_bias=false z=1"); enhanced > 0.7*plain {
		t.Errorf("%g VIPs wait, and %g without the bias", enhanced, plain)
	}
}

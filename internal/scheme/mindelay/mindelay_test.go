package mindelay

// This file follows the paper. Costs are over L, and a link that carries C objects a slot has C·L bytes a second.

import (
	"math"
	"testing"

	"github.com/weir-ndn/weir/policy"
	st "github.com/weir-ndn/weir/policy/policytest"
)

func start(t *testing.T, w *st.Network, settings string) *st.Network {
	r := Registry()
	w.Sleeps = true
	return w.Start(t, st.Scheme{Forwarding: r.Forwarding[0], Caching: r.Caching[0], Settings: settings})
}

// wantDelta compares δ of equation (7), with rates in objects a slot.
func wantDelta(t *testing.T, n *st.Node, k policy.Object, f policy.Face, want float64) {
	t.Helper()
	st.Near(t, "δ", st.ObjectSize*costsOf(n).field.Via(k, f), want)
}

func wantHop(t *testing.T, n *st.Node, k policy.Object, want policy.Face) {
	t.Helper()
	if got := n.NextHop(k); got != want {
		t.Fatalf("object %d takes face %d, want %d", k, got, want)
	}
}

func pair(t *testing.T, settings string) (*st.Network, *st.Node) {
	w := start(t, st.NewNetwork(2, []st.Edge{{A: 0, B: 1, Objects: 10}}, 1), "tolerance=0 "+settings)
	return w, w.Nodes[0]
}

// diamond leads from node 0 through node 1 or 2, on its faces 0 and 1, to the source 3.
func diamond(c01, c02, c13, c23 float64) *st.Network {
	return st.NewNetwork(4, []st.Edge{
		{A: 0, B: 1, Objects: c01}, {A: 0, B: 2, Objects: c02}, {A: 1, B: 3, Objects: c13}, {A: 2, B: 3, Objects: c23},
	}, 3)
}

func TestEquations2And3GiveTheDerivativeAtTheMeanRateAskedFor(t *testing.T) {
	w, n := pair(t, "")
	wantDelta(t, n, 0, 0, 10./100)
	for _, slot := range []struct {
		interests int
		want      float64
	}{
		{5, 10. / 25}, // C/(C − F)² at F = 5
		{11, 10. / 4}, // F = 16/2
		{2, 10. / 16}, // F = 18/3
		{99, 1000},    // F is held at 9.9
	} {
		n.Forward(0, 0, slot.interests)
		w.Turn(1)
		wantDelta(t, n, 0, 0, slot.want)
	}
}

func TestEquations7And8AddCostsWithoutAFurtherL(t *testing.T) {
	w := start(t, st.NewNetwork(4, []st.Edge{{A: 0, B: 1, Objects: 2}, {A: 1, B: 2, Objects: 4}, {A: 2, B: 3, Objects: 5}}, 3), "")
	n := w.Nodes[0]
	n.Request(policy.Local, 0)
	w.Turn(5)
	wantDelta(t, n, 0, 0, 1./2+1./4+1./5)

	w.Nodes[2].Hold(0, 0) // ρ = 1
	w.Turn(1)
	wantDelta(t, w.Nodes[1], 0, 1, 1./4)
	wantDelta(t, n, 0, 0, 1./2+1./4+1./5) // costs travel one hop a slot
	w.Turn(1)
	wantDelta(t, n, 0, 0, 1./2+1./4)
	wantDelta(t, n, 1, 0, 1./2+1./4+1./5)
}

func TestEquation28TakesTheLeastMarginalCost(t *testing.T) {
	w := start(t, diamond(10, 10, 10, 5), "")
	n := w.Nodes[0]
	w.Nodes[2].Hold(1, 0)
	w.Turn(9)
	wantHop(t, n, 0, 0) // 0.2 against 0.3
	wantHop(t, n, 1, 1) // 0.2 against 0.1
	n.Forward(0, 0, 50)
	w.Turn(1)
	wantHop(t, n, 0, 1) // 0.5 against 0.3
}

func TestEquation29ScoresRateTimesTheCostOfAMiss(t *testing.T) {
	// Even objects come over a link with D′ = 1, and odd ones over one with D′ = ¼.
	w := st.NewNetwork(3, []st.Edge{{A: 0, B: 1, Objects: 1}, {A: 0, B: 2, Objects: 4}}, 1, 2)
	w.Nodes[0].Storage = []policy.Tier{st.Places(1)}
	n := start(t, w, "").Nodes[0]
	n.Fetch(0)
	w.Turn(2)
	st.Near(t, "the score of a cached object", costsOf(n).score(0), 1)
	n.Fetch(1, 1, 1)
	n.Want(t, "0")
	n.Request(0, 1) // t counts a neighbour's requests too
	n.Fetch(1)
	n.Want(t, "1")
	st.Near(t, "the score", costsOf(n).score(1), 5./4)
}

// Figure 1 starts from a point that satisfies (11) and (12), but is not optimal.
func TestFigure1ReachesTheOptimum(t *testing.T) {
	w := st.NewNetwork(3, []st.Edge{{A: 1, B: 0, Objects: 1}, {A: 1, B: 2, Objects: 1}, {A: 0, B: 2, Objects: 1}}, 2)
	w.Nodes[1].Storage = []policy.Tier{st.Places(1)}
	n := start(t, w, "").Nodes[1] // the figure's node 1, whose faces lead to its nodes 2 and 3
	n.Fetch(1, 1)
	w.Turn(3)
	wantDelta(t, n, 1, 0, 2)
	wantDelta(t, n, 1, 1, 1)
	n.Fetch(2, 2)
	n.Want(t, "1")
	n.Fetch(2) // rates of 1 and 1.5
	n.Want(t, "2")
	wantHop(t, n, 1, 1)
	wantHop(t, n, 2, 1)
}

func TestHalfLifeHalvesTheWeightOfThePast(t *testing.T) {
	w, n := pair(t, "half_life=1s")
	n.Forward(0, 0, 7)
	n.Request(policy.Local, 0)
	w.Turn(2)
	n.Forward(0, 0, 7)
	n.Request(policy.Local, 1)
	w.Turn(1)
	wantDelta(t, n, 0, 0, 10./25) // F = (¼·7 + 7)/(¼ + ½ + 1)
	st.Near(t, "the ratio of scores", costsOf(n).score(1)/costsOf(n).score(0), 4)
}

func TestHalfLifeEqualsDecayingEverySlot(t *testing.T) {
	r, decay := newRates(1, 1, 2), math.Sqrt(0.5)
	r.advance(0)
	var bytes, elapsed float64
	for slot := range policy.Slot(3000) { // long enough for several rescalings
		size := policy.Bytes(1 + slot%7)
		if slot%50 >= 30 {
			size = 0
		}
		r.countData(0, size)
		bytes, elapsed = bytes*decay+float64(size), elapsed*decay+1
		if size > 0 || slot%50 == 49 { // the silences are taken in one step
			r.advance(slot + 1)
			st.Near(t, "F", r.flow(0), bytes/elapsed)
		}
	}
}

func TestAShunnedNodeGoesOnTellingItsFallingCost(t *testing.T) {
	w := start(t, diamond(10, 10, 10, 8), "")
	w.Nodes[1].Request(0, 0)
	for range 1000 {
		w.Nodes[1].Forward(0, 1, 2)
		w.Turn(1)
	}
	wantHop(t, w.Nodes[0], 0, 1) // 0.1 + 0.156 against 0.225
	w.Turn(4000)
	wantHop(t, w.Nodes[0], 0, 0) // at F = 0.4, 0.1 + 0.109
	w.Turn(36_000)
	skipped := w.Skipped
	if w.Turn(1); w.Skipped-skipped != len(w.Nodes) {
		t.Error("a node stays awake for a slight load")
	}
}

func TestANextHopThatHasSeenNoTrafficTellsItsCost(t *testing.T) {
	w := start(t, diamond(10, 15, 1000, 15), "")
	w.Nodes[0].Request(policy.Local, 0)
	w.Turn(3)
	wantHop(t, w.Nodes[0], 0, 0) // 0.101 against 0.133
}

func TestCopiesOfWhatIsCutOffAreFound(t *testing.T) {
	w := start(t, st.Kite(), "")
	w.Nodes[2].Hold(7, 0)
	for _, want := range []policy.Face{0, 1, 0} { // the source is in reach, cut off, and back
		w.Turn(4)
		wantHop(t, w.Nodes[0], 7, want)
		w.Toggle(4, 0)
	}
}

func TestCopiesOfWhatIsCutOffAreKept(t *testing.T) {
	for cut, want := range map[bool]string{false: "1", true: "2"} {
		w := st.NewNetwork(3, []st.Edge{{A: 0, B: 1, Objects: 9}, {A: 0, B: 2, Objects: 9}}, 1, 2)
		n := w.Nodes[0]
		n.Storage = []policy.Tier{st.Places(1)}
		start(t, w, "")
		if n.Fetch(2); cut {
			w.Toggle(0, 0)
		}
		w.Turn(2)
		n.Fetch(1, 1, 1)
		n.Want(t, want)
	}
}

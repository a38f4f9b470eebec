package vip

// This file follows the VIP paper. Every expected number is worked by hand.

import (
	"testing"

	"github.com/weir-ndn/weir/policy"
	st "github.com/weir-ndn/weir/policy/policytest"
)

func scheme(settings string) st.Scheme {
	return st.Scheme{Forwarding: forwarding, Caching: caching, Settings: settings}
}

func planeAt(n *st.Node) *plane { return policy.Share(n, "vip", newPlane) }

// ask makes so many local requests for k.
func ask(n *st.Node, k policy.Object, requests int) {
	for range requests {
		n.Request(policy.Local, k)
	}
}

// wantCounts compares V of objects 0, 1, ...
func wantCounts(t *testing.T, n *st.Node, counts ...float64) {
	t.Helper()
	for k, want := range counts {
		st.Near(t, "V of object "+n.Name(policy.Object(k)), planeAt(n).count(policy.Object(k)), want)
	}
}

// line joins nodes 0, 1, ... by links that carry so many objects a slot. The last is the source, and node 0 has the tiers.
func line(links []float64, tiers ...policy.Tier) *st.Network {
	var edges []st.Edge
	for i, objects := range links {
		edges = append(edges, st.Edge{A: i, B: i + 1, Objects: objects})
	}
	w := st.NewNetwork(len(links)+1, edges, len(links))
	w.Nodes[0].Storage = tiers
	return w
}

// cutOff is a node whose link carries nothing, so that only its cache drains VIPs.
func cutOff(t *testing.T, settings string, tiers ...policy.Tier) (*st.Network, *st.Node) {
	w := line([]float64{0}, tiers...).Start(t, scheme(settings))
	return w, w.Nodes[0]
}

// diamond leads from node 0 through node 1 or 2, on its faces 0 and 1, to the source 3.
func diamond(upper, lower float64) *st.Network {
	return st.NewNetwork(4, []st.Edge{
		{A: 0, B: 1, Objects: upper}, {A: 0, B: 2, Objects: lower}, {A: 1, B: 3, Objects: 9}, {A: 2, B: 3, Objects: 9},
	}, 3)
}

func TestEquation1MovesVIPsOneHopASlotUntilTheSource(t *testing.T) {
	w := line([]float64{2, 1}).Start(t, scheme("cost_bias=false"))
	ask(w.Nodes[0], 0, 7)
	for _, want := range [][2]float64{
		{7, 0}, // arrivals cannot leave in their own slot
		{5, 2}, // 7 − 2, 0 + 2
		{3, 3}, // 5 − 2, 2 − 1 + 2
		{3, 2}, // W = 0, so the first link rests
		{1, 3},
		{1, 2},
		{1, 1},
		{1, 0},
		{0, 1}, // only 1 of the 2 allocated is there to send
		{0, 0},
	} {
		w.Turn(1)
		wantCounts(t, w.Nodes[0], want[0])
		wantCounts(t, w.Nodes[1], want[1])
		wantCounts(t, w.Nodes[2], 0)
	}
}

func TestEquation1DrainsWhatIsHeldAtTheReadRate(t *testing.T) {
	w, n := cutOff(t, "", st.Device(1, 3, 0, 0))
	ask(n, 0, 7)
	w.Turn(5)
	wantCounts(t, n, 7)
	n.Offer(0, 1)
	ask(n, 0, 1)
	for _, want := range []float64{7 + 1 - 3, 2, 0} {
		w.Turn(1)
		wantCounts(t, n, want)
	}
}

func TestOnlyLocalRequestsBecomeVIPs(t *testing.T) {
	w, n := cutOff(t, "")
	n.Request(0, 0, 0)
	n.Request(policy.Local, 0)
	w.Turn(1)
	wantCounts(t, n, 1)
}

func TestEquations2And3GiveTheLinkToTheLargestDifference(t *testing.T) {
	w := line([]float64{2, 0}).Start(t, scheme("cost_bias=false"))
	ask(w.Nodes[0], 0, 9)
	ask(w.Nodes[1], 0, 7) // W = 2
	ask(w.Nodes[0], 1, 4)
	ask(w.Nodes[1], 1, 1) // W = 3
	w.Turn(2)
	wantCounts(t, w.Nodes[0], 9, 2)
	wantCounts(t, w.Nodes[1], 7, 3)
	w.Turn(1) // W = 2 and −1
	wantCounts(t, w.Nodes[0], 7, 2)
}

func TestEquation2CountsCapacityInObjectsOfTheChosenSize(t *testing.T) {
	w := line([]float64{2})
	w.Nodes[0].Sizes = map[policy.Object]policy.Bytes{0: 4 * st.ObjectSize}
	ask(w.Start(t, scheme("")).Nodes[0], 0, 3)
	w.Turn(2)
	wantCounts(t, w.Nodes[0], 2.5)
}

func TestLinksThatWantOneObjectAreServedByWeight(t *testing.T) {
	w := diamond(4, 4).Start(t, scheme(""))
	ask(w.Nodes[0], 0, 5)
	ask(w.Nodes[1], 0, 1)
	w.Turn(2)
	wantCounts(t, w.Nodes[0], 0)
	wantCounts(t, w.Nodes[2], 4) // W = 6
	wantCounts(t, w.Nodes[1], 1) // W = 5, so it gets what is left; its own VIP has gone on
}

func TestFootnote15BiasesTowardsTheSource(t *testing.T) {
	for settings, want := range map[string]float64{"cost_bias=false": 3, "cost_bias=true": 2} {
		w := line([]float64{1, 0}).Start(t, scheme(settings))
		ask(w.Nodes[0], 0, 3)
		ask(w.Nodes[1], 0, 3)
		w.Turn(2)
		wantCounts(t, w.Nodes[0], want)
	}
}

func TestEquations4And5CacheTheLargestCounts(t *testing.T) {
	w, n := cutOff(t, "virtual_cache=counts", st.Device(2, 4, 0, 0))
	ask(n, 0, 9)
	ask(n, 1, 3)
	ask(n, 2, 6)
	for _, want := range [][]float64{{9, 3, 6}, {5, 3, 2}, {1, 0, 2}, {0, 0, 0}} {
		w.Turn(1)
		wantCounts(t, n, want...)
	}
}

func TestVirtualCacheByScoresStaysWithThePopular(t *testing.T) {
	w, n := cutOff(t, "virtual_cache=scores window=3", st.Device(1, 9, 0, 0))
	ask(n, 0, 5)
	w.Turn(1)
	ask(n, 1, 2)
	w.Turn(3)
	wantCounts(t, n, 0, 2)
	w.Turn(1) // slot 0 has left the window, and slot 1 has not
	wantCounts(t, n, 0, 0)
}

func TestEquations15And16FollowTheFlowWithinTheWindow(t *testing.T) {
	w := diamond(1, 3).Start(t, scheme("window=3 ties=first"))
	n := w.Nodes[0]
	ask(n, 0, 4)
	w.Turn(1)
	for slot := 1; slot <= 3; slot++ {
		st.Near(t, "T·ν on face 0", planeAt(n).links[0].sent.Sum(0), 1)
		st.Near(t, "T·ν on face 1", planeAt(n).links[1].sent.Sum(0), 3)
		if n.NextHop(0) != 1 || n.NextHop(1) != 0 {
			t.Fatalf("slot %d: next hops %d and %d, want 1 and 0", slot, n.NextHop(0), n.NextHop(1))
		}
		w.Turn(1)
	}
	if n.NextHop(0) != 0 {
		t.Error("a flow outside the window still counts")
	}
}

func TestTiesInEquation16AreDrawnAmongShortestPaths(t *testing.T) {
	n := st.Fork(3)
	n.Routes[0].Shortest = 2
	n.Start(t, scheme(""))
	var picks [3]int
	for range 1000 {
		picks[n.NextHop(0)]++
	}
	if picks[0] < 450 || picks[1] < 450 || picks[2] > 0 {
		t.Errorf("picks by face: %v", picks)
	}
}

func TestEquation17AveragesReceivedAndOwnVIPsOverTSlots(t *testing.T) {
	w := line([]float64{2, 9}).Start(t, scheme("window=2"))
	ask(w.Nodes[0], 0, 2) // reach node 1 in slot 1
	ask(w.Nodes[1], 0, 1)
	for _, want := range []float64{1. / 2, 3. / 2, 2. / 2, 0} {
		w.Turn(1)
		st.Near(t, "the score", planeAt(w.Nodes[1]).score(0), want)
	}
}

func TestSectionVBReplacesOnlyForAStrictlyHigherScore(t *testing.T) {
	w, n := cutOff(t, "window=2", st.Device(2, 1, 0, 0))
	ask(n, 1, 2)
	ask(n, 2, 2)
	ask(n, 3, 3)
	w.Turn(1)
	for k, want := range []string{"0", "0 1", "1 2", "2 3"} { // free room is filled even at score 0
		n.Offer(policy.Object(k), 1)
		n.Want(t, want)
	}
	n.Offer(1, 1)
	n.Want(t, "2 3")
	ask(n, 1, 1)
	ask(n, 2, 2)
	w.Turn(2) // scores are now 1, 2 and 0
	n.Offer(1, 1)
	n.Want(t, "1 2")
}

func TestFootnote11ComparesCountsInsteadOfScores(t *testing.T) {
	for by, want := range map[string]string{"scores": "0", "counts": "1"} {
		w, n := cutOff(t, "cache_by="+by, st.Device(1, 4, 0, 0))
		n.Offer(0, 1)
		ask(n, 0, 5) // drained to 1
		ask(n, 1, 2)
		w.Turn(1)
		n.Offer(1, 1)
		n.Want(t, want)
	}
}

type noPackets struct{ policy.Oracle }

func (noPackets) MovesPackets() bool { return false }

func TestDrainingWhatIsHeldNeedsPackets(t *testing.T) {
	n := st.Fork(1, st.Places(1))
	n.Knowledge = noPackets{}
	if n.Try(scheme("")) == nil {
		t.Error("virtual_cache: held was accepted")
	}
	n.Start(t, scheme("virtual_cache=counts"))
}

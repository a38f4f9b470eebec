package vip

// This file tests what no paper of the three has: fill_links, vips_per and windows that stretch. Every expected number is worked by hand.

import (
	"testing"

	"github.com/weir-ndn/weir/policy"
	st "github.com/weir-ndn/weir/policy/policytest"
)

func TestFillLinksGivesTheRestToTheNextHeaviest(t *testing.T) {
	for settings, want := range map[string][]float64{"fill_links=false": {0, 3, 2, 1}, "fill_links=true": {0, 0, 1.5, 1}} {
		w := line([]float64{8, 0})
		w.Nodes[0].Sizes = map[policy.Object]policy.Bytes{2: 2 * st.ObjectSize} // the one object's room that is left takes half
		w.Start(t, scheme(settings))
		for k := range 4 {
			ask(w.Nodes[0], policy.Object(k), 4-k)
		}
		w.Turn(2)
		wantCounts(t, w.Nodes[0], want...)
	}
}

func TestFillLinksSendsNothingUphillAndForgetsNoObject(t *testing.T) {
	w := line([]float64{9, 0}).Start(t, scheme("fill_links=true cost_bias=false"))
	ask(w.Nodes[0], 0, 2)
	ask(w.Nodes[0], 1, 3)
	ask(w.Nodes[1], 1, 3) // W = 0
	w.Turn(2)
	wantCounts(t, w.Nodes[0], 0, 3)
	ask(w.Nodes[0], 1, 1)
	w.Turn(2)
	wantCounts(t, w.Nodes[1], 2, 7)
}

func TestFillLinksServesAllLinksInOrderOfWeight(t *testing.T) {
	w := st.NewNetwork(4, []st.Edge{{A: 0, B: 1, Objects: 9}, {A: 0, B: 2, Objects: 9}, {A: 1, B: 3}, {A: 2, B: 3}}, 3)
	w.Start(t, scheme("fill_links=true cost_bias=false"))
	ask(w.Nodes[0], 0, 5)
	ask(w.Nodes[2], 0, 4) // W = 5 and 1
	ask(w.Nodes[0], 1, 3)
	ask(w.Nodes[2], 1, 1) // W = 3 and 2: the upper link's second choice comes before the lower's first
	w.Turn(2)
	wantCounts(t, w.Nodes[1], 5, 3)
	wantCounts(t, w.Nodes[2], 4, 1)
}

// wantVIPs compares the backlogs of nodes 0, 1, ...
func wantVIPs(t *testing.T, w *st.Network, vips ...float64) {
	t.Helper()
	for i, want := range vips {
		st.Near(t, "the backlog", planeAt(w.Nodes[i]).Backlog(), want)
	}
}

// inChunks starts a network whose objects have 10 chunks, unless their sizes are listed.
func inChunks(t *testing.T, w *st.Network, settings string) *st.Network {
	for _, n := range w.Nodes {
		n.ChunkSize, n.Sizes = st.ObjectSize/10, w.Nodes[0].Sizes
	}
	return w.Start(t, scheme(settings))
}

func TestVIPsPerChunkScalesLinksAndReadRatesToo(t *testing.T) {
	for per, vips := range map[string]float64{"request": 1, "chunk": 10, "300B": 4, "1MB": 1} {
		w := inChunks(t, line([]float64{2, 0}, st.Device(1, 1, 0, 0)), "vips_per="+per)
		ask(w.Nodes[0], 0, 7)
		w.Turn(1)
		wantVIPs(t, w, 7*vips, 0)
		w.Nodes[0].Offer(0, 1)
		w.Turn(1)
		wantVIPs(t, w, (7-2-1)*vips, 2*vips)
	}
}

func TestThetaAveragesTheVIPsOfChunks(t *testing.T) {
	w := inChunks(t, line([]float64{0}), "vips_per=chunk theta=ema")
	ask(w.Nodes[0], 0, 1)
	w.Turn(1)
	wantVIPs(t, w, 10/(7./8+10./8))
}

func TestTheObjectWithTheMostChunksWaitingIsHeaviest(t *testing.T) {
	for per, want := range map[string][]float64{"request": {0, 2}, "chunk": {3, 0}} {
		w := line([]float64{9, 0})
		w.Nodes[0].Sizes = map[policy.Object]policy.Bytes{1: 2 * st.ObjectSize}
		inChunks(t, w, "cost_bias=false vips_per="+per)
		ask(w.Nodes[0], 0, 3) // 30 chunks
		ask(w.Nodes[0], 1, 2) // 40
		w.Turn(2)
		wantCounts(t, w.Nodes[0], want...)
	}
}

func TestWithoutScaleRatesAVIPIsAWholeObjectToLinksAndCaches(t *testing.T) {
	w := inChunks(t, line([]float64{2, 0}, st.Device(1, 1, 0, 0)), "vips_per=chunk scale_rates=false")
	ask(w.Nodes[0], 0, 7)
	w.Turn(1)
	w.Nodes[0].Offer(0, 1)
	w.Turn(1)
	wantVIPs(t, w, 70-2-1, 2)
}

func TestScaleRatesScalesTheBias(t *testing.T) {
	for scaled, sent := range map[string]float64{"true": 10, "false": 0} {
		w := inChunks(t, line([]float64{9, 0}), "vips_per=chunk theta=2 scale_rates="+scaled)
		ask(w.Nodes[0], 0, 2)
		ask(w.Nodes[1], 0, 5) // W = 10 − 25/2, and a bias of 10 or 1
		w.Turn(2)
		wantVIPs(t, w, 10-sent, 25+sent/2)
	}
}

func TestAStretchedWindowKeepsScoresAndLetsTheNodeSleep(t *testing.T) {
	for window, want := range map[string]float64{"10": 0, "10+": 0.3} {
		w := line([]float64{9}, st.Places(1))
		w.Sleeps = true
		w.Start(t, scheme("virtual_cache=scores window="+window))
		ask(w.Nodes[0], 0, 3)
		w.Turn(100)
		ask(w.Nodes[0], 1, 1)
		if st.Near(t, "the score", planeAt(w.Nodes[0]).score(0), want); w.Skipped < 150 {
			t.Errorf("window %s: the two nodes slept through only %d slots", window, w.Skipped)
		}
	}
}

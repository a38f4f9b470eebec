package vip

// This file follows the Scaled VIP paper.

import (
	"slices"
	"testing"

	st "github.com/weir-ndn/weir/policy/policytest"
)

func TestScaledEquation3DividesAllArrivalsAndNoDepartures(t *testing.T) {
	w := line([]float64{2, 0}, st.Device(1, 1, 0, 0)).Start(t, scheme("theta=4"))
	ask(w.Nodes[0], 0, 20)
	w.Turn(1)
	wantCounts(t, w.Nodes[0], 5)
	w.Nodes[0].Offer(0, 1)
	ask(w.Nodes[0], 0, 2)
	ask(w.Nodes[1], 0, 1)
	w.Turn(1)
	wantCounts(t, w.Nodes[0], 5-2+2./4-1)
	wantCounts(t, w.Nodes[1], (1+2)/4.)
}

func TestScaledEquation10DividesTheNeighboursCount(t *testing.T) {
	w := line([]float64{1, 0}).Start(t, scheme("theta=2 cost_bias=false"))
	ask(w.Nodes[0], 0, 12)
	ask(w.Nodes[1], 0, 14) // W = 6 − 7/2, and −1 without θ
	ask(w.Nodes[0], 1, 4)  // W = 2
	w.Turn(2)
	wantCounts(t, w.Nodes[0], 5, 2)
}

func TestThetaIsAMovingAverageOfArrivalsWithAFloorOf1(t *testing.T) {
	w, n := cutOff(t, "theta=ema")
	count := 0.0
	for _, slot := range []struct {
		arrivals int
		theta    float64
	}{{9, 2}, {18, 4}, {0, 3.5}, {7, 3.9375}} { // ⅞ θ + ⅛ arrivals, from 1
		ask(n, 0, slot.arrivals)
		w.Turn(1)
		count += float64(slot.arrivals) / slot.theta
		wantCounts(t, n, count)
		st.Near(t, "V/θ at the neighbours", planeAt(n).queues.Get(0).told, count/slot.theta)
	}
	w.Turn(11) // 3.9375 × (⅞)¹¹ = 0.91
	ask(n, 0, 1)
	w.Turn(1)
	wantCounts(t, n, count+1)
}

func TestScaleScoresDividesScoresAndFlows(t *testing.T) {
	for settings, by := range map[string]float64{"scale_scores=false": 1, "scale_scores=true": 4} {
		w := line([]float64{2}).Start(t, scheme("theta=4 window=10 "+settings))
		ask(w.Nodes[0], 0, 20)
		w.Turn(1)
		st.Near(t, "the score", planeAt(w.Nodes[0]).score(0), 20./10/by)
		st.Near(t, "T·ν", planeAt(w.Nodes[0]).links[0].sent.Sum(0), 2/by)
	}
}

func TestTheta1IsPlainVIP(t *testing.T) {
	for seed := range uint64(10) {
		plain := history(t, seed, "", false)
		if !slices.Equal(plain, history(t, seed, "theta=1 beta=0.5 scale_scores=true", false)) {
			t.Errorf("seed %d: θ = 1 differs", seed)
		}
		if slices.Equal(plain, history(t, seed, "theta=1.5", false)) {
			t.Errorf("seed %d: θ = 1.5 does not differ", seed)
		}
	}
}

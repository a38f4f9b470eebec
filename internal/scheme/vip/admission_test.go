package vip

// This file follows section VI of the VIP paper.

import (
	"fmt"
	"math"
	"testing"

	"github.com/weir-ndn/weir/policy"
	st "github.com/weir-ndn/weir/policy/policytest"
)

// gate is a node under Algorithm 3 whose VIPs never leave, with requests for object 0.
type gate struct {
	*st.Node
	network  *st.Network
	requests []*st.Transfer
	admitted int
}

func newGate(t *testing.T, settings string, requests int) *gate {
	w := line([]float64{0})
	w.Sleeps = true
	w.Start(t, st.Scheme{Congestion: congestion, Settings: settings})
	g := &gate{Node: w.Nodes[0], network: w}
	g.arrive(requests)
	return g
}

func (g *gate) arrive(requests int) {
	for range requests {
		g.requests = append(g.requests, g.Open(0, 3))
	}
}

// turn returns α of the next slot. Requests must be admitted whole and in order.
func (g *gate) turn() (admitted int) {
	g.network.Turn(1)
	for ; g.admitted < len(g.requests) && g.requests[g.admitted].Unsent() == 0; g.admitted++ {
		g.Request(policy.Local, 0)
		admitted++
	}
	return admitted
}

func TestAlgorithm3SlotBySlot(t *testing.T) {
	g := newGate(t, "w=4 alpha_max=2 fairness=1", 5) // γ = min(2, 4/Y), and Y(1) = 2
	for i, want := range []struct {
		admitted int
		nextY    float64
	}{
		{2, 2},                    // Y = 2 > V = 0; 2 − 2 + 2
		{0, 4},                    // Y = 2 is not above V = 2; 2 + 2
		{2, 3},                    // 4 > 2; 4 − 2 + 1
		{0, 13. / 3},              // 3 < 4; 3 + 4/3
		{1, 13./3 - 1 + 12./13.0}, // 13/3 > 4, and Q = 1
	} {
		if got := g.turn(); got != want.admitted {
			t.Fatalf("slot %d admits %d, want %d", i+1, got, want.admitted)
		}
		st.Near(t, "Y", planeAt(g.Node).admission.reservoirs.Get(0).virtual, want.nextY)
	}
	g.turn()
	wantCounts(t, g.Node, 5) // equation (19)
}

func TestCreditBuildsUpUntilARequestLeaves(t *testing.T) {
	g := newGate(t, "w=100 alpha_max=0.4", 2) // γ stays at 0.4, and Y(1) = 0.4
	for i, want := range []struct {
		count float64
		left  int
	}{
		{0, 0},   // Y = 0.4 > V: credit 0.4
		{0.4, 0}, // Y = 0.4 is not above V
		{0.4, 0}, // Y = 0.8: credit 0.8
		{0.8, 0},
		{0.8, 1}, // Y = 1.2: credit 1.2, of which 0.2 stays
		{1.2, 0},
		{1.2, 0}, // credit 0.6
		{1.6, 0},
		{1.6, 1}, // credit 1
		{2, 0},
		{2, 0}, // Q = 0
	} {
		if got := g.turn(); got != want.left {
			t.Fatalf("in slot %d, %d requests leave, want %d", i+1, got, want.left)
		}
		wantCounts(t, g.Node, want.count)
	}
}

func TestAlphaIsNoMoreThanWhatWaits(t *testing.T) {
	for _, c := range []struct {
		most  string
		slots int
	}{{"0.1", 10}, {"0.3", 4}, {"1.5", 1}} {
		g := newGate(t, "alpha_max="+c.most, 0)
		g.network.Turn(100) // Y is far above V
		g.arrive(1)
		for slot := 1; slot <= 12; slot++ {
			if left := g.turn(); (left == 1) != (slot == c.slots) {
				t.Fatalf("α_max = %s: %d requests leave in slot %d", c.most, left, slot)
			}
		}
		wantCounts(t, g.Node, 1)
	}
}

func TestASourceAdmitsWithoutMakingVIPs(t *testing.T) {
	w := line([]float64{0}).Start(t, st.Scheme{Congestion: congestion})
	request := w.Nodes[1].Open(0, 3)
	w.Turn(2)
	if wantCounts(t, w.Nodes[1], 0); request.Sent != 3 {
		t.Errorf("%d chunks were sent, want 3", request.Sent)
	}
}

func TestDefaultsGrowWithWhatASlotCarries(t *testing.T) {
	for _, c := range []struct {
		settings string
		carried  float64
		want     utility
	}{
		{"", 0.1, utility{100, 5, 2}}, {"", 1, utility{100, 5, 2}}, {"", 10, utility{1e5, 50, 2}},
		{"fairness=1 alpha_max=3", 10, utility{1e4, 3, 1}}, {"w=7", 10, utility{7, 50, 2}},
	} {
		w := line([]float64{c.carried}).Start(t, st.Scheme{Congestion: congestion, Settings: c.settings})
		if got := planeAt(w.Nodes[0]).admission.utilityOf(0); got != c.want {
			t.Errorf("%q, with %g objects a slot: %v, want %v", c.settings, c.carried, got, c.want)
		}
	}
}

func TestEquation18RefusesWhatTheReservoirCannotHold(t *testing.T) {
	g := newGate(t, "reservoir=3 alpha_max=2", 4)
	g.turn() // Q = 3 − 2
	g.arrive(3)
	for i, r := range g.requests {
		if want := i == 3 || i == 6; r.Refused != want {
			t.Errorf("request %d refused: %v", i, r.Refused)
		}
	}
}

func TestARequestThatFailsLeavesTheReservoir(t *testing.T) {
	g := newGate(t, "alpha_max=2 reservoir=3", 3)
	g.requests[1].Window.OnClose()
	g.arrive(1) // takes its place
	g.turn()
	for i, want := range []int{3, 0, 3, 0} {
		if r := g.requests[i]; r.Sent != want || r.Refused {
			t.Errorf("request %d: %d chunks sent, want %d; refused: %v", i, r.Sent, want, r.Refused)
		}
	}
}

func TestEquation23(t *testing.T) {
	a := utility{w: 100, most: 5, fairness: 2}
	for y, want := range map[float64]float64{0: 5, 1: 5, 4: 5, 25: 2, 400: 0.5} {
		st.Near(t, fmt.Sprint("γ at Y = ", y), a.auxiliary(y), want)
	}
	// No γ on a fine grid does better on W·g(γ) − Y·γ.
	for _, a.fairness = range []float64{0.5, 2, 3} {
		const y = 70
		objective := func(γ float64) float64 { return a.w*math.Pow(γ, 1-a.fairness)/(1-a.fairness) - y*γ }
		for γ := 0.01; γ <= a.most; γ += 0.01 {
			if objective(γ) > objective(a.auxiliary(y))+1e-9 {
				t.Fatalf("α = %g: γ = %g beats %g", a.fairness, γ, a.auxiliary(y))
			}
		}
	}
}

func TestIdleSlotsEqualSteppingEquation24(t *testing.T) {
	for _, fairness := range []float64{0.1, 1, 2, 10} {
		for _, w := range []float64{0.01, 100, 1e6} {
			a, y := utility{w: w, most: 5, fairness: fairness}, 0.0
			for slots, next := int64(1), int64(1); slots <= 100_000; slots++ {
				if y += min(5, math.Pow(w/y, 1/fairness)); slots < next {
					continue
				}
				if got := a.idle(0, slots); !(math.Abs(got-y) <= 5e-4*y) {
					t.Fatalf("α = %g, W = %g: Y is %g after %d slots, want %g", fairness, w, got, slots, y)
				}
				next += 1 + next/2
			}
		}
	}
}

func TestYGrowsWhileTheNodeSleeps(t *testing.T) {
	g := newGate(t, "w=4 alpha_max=2 fairness=1", 0)
	g.network.Turn(2)
	g.arrive(1)
	g.turn() // Y runs 0, 2, 4, 5
	st.Near(t, "Y", planeAt(g.Node).admission.reservoirs.Get(0).virtual, 5-1+4./5)
}

// The time for each request must not grow with their number.
func BenchmarkRequestsThatFailWhileTheyWait(b *testing.B) {
	g := &gate{Node: st.Fork(1).Start(b, st.Scheme{Congestion: congestion})}
	g.arrive(b.N)
	for _, r := range g.requests {
		r.Window.OnClose()
	}
}

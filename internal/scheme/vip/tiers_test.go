package vip

// This file follows the multi-tier paper. Package ranking tests the rest of its equation (19).

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/weir-ndn/weir/policy"
	st "github.com/weir-ndn/weir/policy/policytest"
)

// The example of IV-A prints V_u for the count that is V_z.
func TestExampleOfSectionIVA(t *testing.T) {
	const x, y, z, u = 0, 1, 2, 3
	w := st.NewNetwork(4, []st.Edge{{A: x, B: y, Objects: 2}, {A: z, B: y, Objects: 2}, {A: z, B: u, Objects: 2}}, y)
	// The example's allocation sends from z to u as well, so the route must allow it.
	w.Nodes[z].Routes[0].Next = append(w.Nodes[z].Routes[0].Next, policy.NextHop{Face: 1, Hops: 1})
	w.Nodes[u].Routes[0].Next = nil
	w.Nodes[z].Storage = []policy.Tier{st.Device(1, 2, 0, 0), st.Device(2, 1, 0, 0)}
	w.Start(t, scheme("virtual_cache=counts cost_bias=false"))
	ask(w.Nodes[z], 0, 10)
	ask(w.Nodes[x], 0, 1)
	w.Turn(1)
	ask(w.Nodes[z], 0, 3)
	ask(w.Nodes[x], 0, 2)
	w.Turn(1)
	wantCounts(t, w.Nodes[z], 7) // 10 − 4 + 3 − 2
	wantCounts(t, w.Nodes[x], 2) // it could send only 1
}

func TestTieredEquation2AndThePenalty(t *testing.T) {
	w, n := cutOff(t, "virtual_cache=counts omega=3", st.Device(1, 2, 4, 2), st.Device(1, 1, 2, 1))
	p := planeAt(n)
	ask(n, 0, 10)
	ask(n, 1, 7)
	ask(n, 2, 5)
	w.Turn(1)
	// Benefits were 20 − 12 and 10 − 6; 14 − 12 and 7 − 6; 10 − 12 and 5 − 6. The best sum is 8 + 1.
	st.Near(t, "the penalty", p.Penalty(), 4+2)
	st.Near(t, "b of staying in tier 1", p.virtual.benefit(0, 0), 2*10+3*2)
	st.Near(t, "b of moving to tier 2", p.virtual.benefit(0, 1), 10-3*2)
	st.Near(t, "b of staying in tier 2", p.virtual.benefit(1, 1), 7+3*1)
	w.Turn(1)
	wantCounts(t, n, 8, 6, 5)
	w.Turn(9) // object 2 is never worth its admission, and the others not their eviction
	wantCounts(t, n, 0, 0, 5)
	ask(n, 2, 5)
	w.Turn(1) // 20 − 12 beats 0 + 6 in tier 1 by 2, and 10 − 6 beats 0 + 3 in tier 2 by only 1
	st.Near(t, "the penalty", p.Penalty(), 6+2+4)
}

func TestEquation19MigratesTheVictim(t *testing.T) {
	w, n := cutOff(t, "window=1 omega=1 fill_devices=false", st.Device(1, 4, 4, 2), st.Device(1, 2, 2, 1))
	for k, score := range []int{1, 3, 8, 4} {
		ask(n, policy.Object(k), score)
	}
	w.Turn(1)
	for k, want := range []string{
		"|",     // 4 − 4 and 2 − 2 are not above 0
		"1 |",   // 12 − 4 against 6 − 2
		"2 | 1", // 4·(8 − 3) − 6 ties with 16 − 2, so the first tier; then the victim has 6 − 2
		"2 | 1", // 2·(4 − 3) − 3
	} {
		n.Offer(policy.Object(k), 1)
		n.Want(t, want)
	}
}

func TestFillDevices(t *testing.T) {
	for settings, want := range map[string]string{"fill_devices=true": "0", "fill_devices=false": ""} {
		_, n := cutOff(t, settings, st.Device(1, 4, 0, 0))
		n.Offer(0, 1)
		n.Want(t, want)
	}
}

func TestEquation20BreaksTiesByResponseTime(t *testing.T) {
	w := diamond(3, 1).Start(t, scheme("ties=lrt"))
	n := w.Nodes[0]
	ask(n, 0, 4)
	w.Turn(1)
	n.Answer(policy.Data{Object: 7, From: 0, RTT: 2})
	n.Answer(policy.Data{Object: 8, From: 1, RTT: 1})
	if flowing, tied := n.NextHop(0), n.NextHop(1); flowing != 0 || tied != 1 {
		t.Errorf("next hops %d and %d, want 0 and 1", flowing, tied)
	}
}

// bestSum is the optimum of (9) to (12), by trying everything.
func bestSum(options []option, free []int64) float64 {
	if len(options) == 0 {
		return 0
	}
	rest := options[len(free):]
	best := bestSum(rest, free)
	for j, o := range options[:len(free)] {
		if o.footprint > 0 && o.footprint <= free[j] {
			free[j] -= o.footprint
			best = max(best, o.benefit+bestSum(rest, free))
			free[j] += o.footprint
		}
	}
	return best
}

// solved returns the sum of benefits, and fails if a tier is overfull.
func solved(t *testing.T, a *assignment, free []int64) (sum float64) {
	t.Helper()
	for i, j := range a.solve() {
		if j == nowhere {
			continue
		}
		o := a.option(int32(i), j)
		if sum, free[j] = sum+o.benefit, free[j]-o.footprint; free[j] < 0 {
			t.Fatalf("tier %d is overfull", j)
		}
	}
	return sum
}

func TestAssignmentEqualsBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for count := 1; count <= 4; count++ {
		var a assignment // reused, as it is from slot to slot
		for trial := range 1500 {
			tiers, free, footprint := make([]policy.Tier, count), make([]int64, count), 1+r.Int64N(2)
			for j := range tiers {
				free[j] = r.Int64N(3*footprint + 1)
				tiers[j] = st.Room(free[j])
			}
			a.reset(tiers)
			for k := range policy.Object(r.IntN(8)) {
				a.objects = append(a.objects, k)
				demand := float64(r.IntN(4)) / 10
				for j := range tiers {
					benefits := []float64{
						float64(r.IntN(6) - 1), // many ties
						r.NormFloat64(),
						demand*float64(7-j)/3 + float64(r.IntN(2))*0.1, // ties that rounding blurs
					}
					o := option{benefits[trial%3], footprint}
					if r.IntN(10) == 0 {
						o = option{benefit: math.Inf(-1)}
					}
					a.options = append(a.options, o)
				}
			}
			want := bestSum(a.options, free)
			if got := solved(t, &a, free); math.Abs(got-want) > 1e-9 {
				t.Fatalf("%d tiers, trial %d: the sum is %g, want %g", count, trial, got, want)
			}
		}
	}
}

func TestUnequalSizesArePackedByBenefitPerByte(t *testing.T) {
	var a assignment
	a.reset([]policy.Tier{st.Room(10)})
	a.objects, a.options = []policy.Object{0, 1, 2, 3, 4}, []option{{16, 8}, {12, 4}, {10, 4}, {1, 1}, {-1, 1}}
	st.Near(t, "the sum", solved(t, &a, []int64{10}), 12+10+1)
}

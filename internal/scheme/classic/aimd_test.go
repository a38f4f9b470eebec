package classic

import (
	"testing"

	st "github.com/weir-ndn/weir/policy/policytest"
)

func wantInFlight(t *testing.T, r *st.Transfer, want int) {
	t.Helper()
	if r.InFlight() != want {
		t.Fatalf("%d chunks are in flight, want %d", r.InFlight(), want)
	}
}

func TestAIMDWidensByOneAndHalvesAtTheLongestTrip(t *testing.T) {
	r := st.Fork(1).Start(t, st.Scheme{Congestion: aimd, Settings: "p_max=1"}).Open(0, 100)
	for want := 1; want < 8; want++ {
		wantInFlight(t, r, want)
		r.Receive(1, 0)
	}
	r.Receive(2, 0) // 8 becomes 4
	for _, want := range []int{7, 6, 6, 7} {
		wantInFlight(t, r, want)
		r.Receive(1, 0)
	}
	r.Window.OnTimeout(0) // 8 becomes 4
	r.Receive(1, 0)
	wantInFlight(t, r, 7)
}

func TestAIMDHalvesInProportionToLateness(t *testing.T) {
	n := st.Fork(1)
	wantShares(t, map[bool]float64{true: 0.125, false: 0.875}, func() bool { // p_max × (2 − 1)/(5 − 1)
		r := n.Start(t, st.Scheme{Congestion: aimd}).Open(0, 100)
		r.Receive(5, 0)
		r.Receive(1, 0)
		r.Receive(2, 0)
		return r.InFlight() < 4
	})
}

func TestAIMDRemembersThirtyTrips(t *testing.T) {
	var w objectWindow
	w.lateness(9)
	for range 28 {
		w.lateness(1)
	}
	st.Near(t, "lateness", w.lateness(3), 0.25)
	st.Near(t, "lateness", w.lateness(3), 1)
}

func TestAIMDSharesAWindowAmongTheRequestsForAnObject(t *testing.T) {
	n := st.Fork(1).Start(t, st.Scheme{Congestion: aimd})
	first, second, third, other := n.Open(0, 2), n.Open(0, 9), n.Open(0, 9), n.Open(1, 9)
	wantInFlight(t, second, 0)
	wantInFlight(t, other, 1)
	first.Receive(1, 0)
	wantInFlight(t, first, 1)
	wantInFlight(t, second, 1)
	second.Window.OnClose() // it fails, and gives its place back
	wantInFlight(t, third, 1)
}

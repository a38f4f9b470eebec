package queues

// This file follows the paper's three algorithms. Comments give their line numbers.

import (
	"slices"
	"testing"

	"github.com/weir-ndn/weir/policy"
	st "github.com/weir-ndn/weir/policy/policytest"
)

func TestAlgorithm1LineByLine(t *testing.T) {
	for _, c := range []struct {
		line                 string
		cwnd, ssthresh       float64
		rtt, queued          policy.Seconds
		wantCwnd, wantThresh float64
	}{
		{"6 and 7", 8, 16, 4, 3, 7, 32}, // 3: queue = 8/4·3
		{"9 at Q_max", 8, 16, 4, 2, 9, 16},
		{"12", 8, 8, 4, 3, 7, 8},
		{"11 at Q_max", 8, 8, 4, 2, 8, 8},
		{"13 at Q_min", 8, 8, 4, 1, 8, 8},
		{"14", 8, 8, 8, 1, 8.125, 8},
		{"3 with no time at all", 8, 8, 0, 0, 8.125, 8},
		{"3 with more queueing than round trip", 4, 4, 1, 9, 4, 4},
	} {
		w := window{occupancy{2, 4}, &st.Transfer{}, c.cwnd, c.ssthresh}
		if w.OnChunk(policy.Data{RTT: c.rtt, Queued: c.queued}); w.cwnd != c.wantCwnd || w.ssthresh != c.wantThresh {
			t.Errorf("line %s: cwnd %g and ssthresh %g, want %g and %g", c.line, w.cwnd, w.ssthresh, c.wantCwnd, c.wantThresh)
		}
	}
}

func TestAlgorithm1NeverShrinksBelow2(t *testing.T) {
	for _, ssthresh := range []float64{2, 4} { // 12, 7
		w := window{occupancy{0, 1}, &st.Transfer{}, 2, ssthresh}
		w.OnChunk(policy.Data{RTT: 1, Queued: 1})
		st.Near(t, "cwnd", w.cwnd, 2)
	}
}

func TestAlgorithm1PacesARequest(t *testing.T) {
	r := st.Fork(1).Start(t, st.Scheme{Congestion: vegas}).Open(0, 100)
	var inFlight []int
	run := func(chunks int) {
		for range chunks {
			inFlight = append(inFlight, r.InFlight())
			r.Receive(1, 0)
		}
	}
	run(7) // 1 and 2; then cwnd is 3, 4, 4.25, 4.49, 4.71, 4.92, 5.12
	r.Window.OnTimeout(0)
	run(3) // 15; then 3, 4
	if want := []int{2, 3, 4, 4, 4, 4, 4, 5, 4, 4}; !slices.Equal(inFlight, want) {
		t.Errorf("in flight: %v, want %v", inFlight, want)
	}
	st.Near(t, "cwnd", r.Window.(*window).cwnd, 4.25)
}

func TestVegasRefusesAnEmptyRange(t *testing.T) {
	if st.Fork(1).Try(st.Scheme{Congestion: vegas, Settings: "q_min=5"}) == nil {
		t.Error("q_min above q_max was accepted")
	}
}

func wantTurns(t *testing.T, n *st.Node, k policy.Object, want ...policy.Face) {
	t.Helper()
	var got []policy.Face
	for range want {
		got = append(got, n.NextHop(k))
	}
	if !slices.Equal(got, want) {
		t.Errorf("object %d takes faces %v, want %v", k, got, want)
	}
}

func TestAlgorithm2DealsInverselyToDelay(t *testing.T) {
	n := st.Fork(3).Start(t, st.Scheme{Forwarding: queueDelay}) // a chunk takes 1 s to send
	n.Answer(policy.Data{From: 0, Queued: 1})
	n.Answer(policy.Data{From: 2, Queued: 9})
	n.Answer(policy.Data{From: 2, Queued: 3})
	wantTurns(t, n, 0, 1, 0, 1, 1, 0, 1, 2, 1) // a round earns ½, 1 and ¼ of C_th
	wantTurns(t, n, 1, 0, 1, 2, 0)             // each object has its own delays and start_ptr
	if !n.PerChunk {
		t.Error("it does not choose for each chunk")
	}
}

func TestAlgorithm2WithoutQueuesDealsByCapacity(t *testing.T) {
	n := st.Fork(2)
	n.Faces[1] = st.Carrying(4)
	wantTurns(t, n.Start(t, st.Scheme{Forwarding: queueDelay}), 0, 1, 1, 1, 0, 1, 1, 1, 1, 0)
}

// costly is a node that caches by cost.
type costly struct{ *st.Node }

func newCostly(t *testing.T, c policy.Caching, tiers ...policy.Tier) costly {
	return costly{st.Fork(1, tiers...).Start(t, st.Scheme{Caching: c, Settings: "period=10s"})}
}

// miss fetches k at a price.
func (c costly) miss(k policy.Object, price policy.Seconds) {
	c.Request(policy.Local, k)
	c.Answer(policy.Data{Object: k, Queued: price})
	c.Offer(k, 1)
}

func (c costly) wantCost(t *testing.T, k policy.Object, want float64) {
	t.Helper()
	st.Near(t, "q", c.Cacher.(*costCache).cost(k), want*st.ObjectSize)
}

func TestAlgorithm3LineByLine(t *testing.T) {
	n := newCostly(t, congestionCost, st.Places(2))
	n.miss(1, 5)
	n.miss(2, 3)
	n.Want(t, "1 2") // 6 to 9
	n.miss(3, 2)
	n.Want(t, "1 2") // 10 fails
	n.miss(3, 1)
	n.wantCost(t, 3, 2+1) // 5
	n.Want(t, "1 3")      // 10 holds at equal cost; 13 to 15
}

func TestAlgorithm3BreaksTiesByLRU(t *testing.T) {
	n := newCostly(t, congestionCost, st.Places(2))
	n.miss(1, 0)
	n.miss(2, 0)
	n.Request(0, 1)
	n.miss(3, 0)
	n.Want(t, "1 3") // 12
}

func TestAHitCostsTheLastPriceSeen(t *testing.T) {
	n := newCostly(t, congestionCost, st.Places(1))
	n.miss(1, 4)
	n.Answer(policy.Data{Object: 1, Queued: 2})
	n.Request(0, 1, 1)
	n.wantCost(t, 1, 4+2+2+2)
	n.miss(2, 9)
	n.Want(t, "1")
}

func TestLines1To4KeepTheLastPeriod(t *testing.T) {
	n := newCostly(t, congestionCost, st.Places(1))
	n.miss(1, 5)
	n.Now = 10
	n.miss(2, 3)
	n.Request(0, 1)
	n.wantCost(t, 1, 5) // the larger of 5 and 5, not their sum
	n.Now = 20
	n.miss(2, 1)
	n.Want(t, "1") // 5 against 3
	n.Now = 30
	n.miss(3, 0.5)
	n.Want(t, "3")
	n.Now = 50 // a period has gone by in silence
	n.miss(4, 0)
	n.Want(t, "4")
}

func TestAPeriodStretchesUntilItHasEnoughRequests(t *testing.T) {
	n := st.Fork(1, st.Places(1)).Start(t, st.Scheme{Caching: volume})
	n.Answer(policy.Data{Object: 1})
	for range 2*2500 + 1 {
		st.Near(t, "the cost", n.Cacher.(*costCache).cost(1), st.ObjectSize)
		n.Now += 1000
		n.Request(0, 2)
	}
	st.Near(t, "the cost after two periods", n.Cacher.(*costCache).cost(1), 0)
}

func TestVolumeIgnoresThePrice(t *testing.T) {
	n := newCostly(t, volume, st.Places(1))
	n.miss(1, 0)
	n.Request(0, 1)
	n.miss(2, 9)
	n.wantCost(t, 1, 2)
	n.Want(t, "1")
}

func TestEqualCostsDoNotChaseEachOtherRoundTheTiers(t *testing.T) {
	n := newCostly(t, congestionCost, st.Device(1, 2, 0, 0), st.Device(1, 1, 0, 0))
	for k := range policy.Object(3) {
		n.miss(k, 0)
	}
	n.Want(t, "2 | 0")
}

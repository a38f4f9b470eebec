package deployed

import (
	"slices"
	"testing"

	"github.com/weir-ndn/weir/policy"
	st "github.com/weir-ndn/weir/policy/policytest"
)

// queued is a node whose faces all have one backlog.
type queued struct {
	*st.Node
	wait policy.Seconds
}

func (q *queued) Backlog(policy.Face) policy.Seconds { return q.wait }

// marks sends Data every millisecond, and returns when it was marked.
func marks(m *marker, from, to int) (marked []int) {
	for ms := from; ms < to; ms++ {
		if m.TagData(policy.Packet{At: policy.Seconds(ms) / 1000}, policy.Tag{}) == mark {
			marked = append(marked, ms)
		}
	}
	return marked
}

func TestMarksFollowCoDelsControlLaw(t *testing.T) {
	n := &queued{Node: st.Fork(1), wait: 0.006}
	n.Faces[0] = st.Carrying(1000)
	m := newMarker(n)
	// 100 ms, then 70.7, 57.7 and 50 more.
	if got := marks(m, 0, 300); !slices.Equal(got, []int{100, 171, 229, 279}) {
		t.Errorf("marks at %v ms", got)
	}
	n.wait = 0.004
	if m.TagData(policy.Packet{At: 0.3, Tag: mark}, policy.Tag{}) != mark {
		t.Error("a short queue took a mark off")
	}
	n.wait = 0.006
	if got := marks(m, 400, 560); !slices.Equal(got, []int{500}) {
		t.Errorf("after the queue was short, marks at %v ms", got)
	}
}

func TestTheTargetIsAtLeastThreeChunks(t *testing.T) {
	for wait, want := range map[policy.Seconds]int{2.9: 0, 3.1: 1} { // a chunk takes 1 s
		if got := marks(newMarker(&queued{st.Fork(1), wait}), 0, 150); len(got) != want {
			t.Errorf("with a wait of %v, marks at %v ms", wait, got)
		}
	}
}

func TestMarksAndTimeoutsMoveSharesToTheOtherNextHops(t *testing.T) {
	n := st.Fork(3).Start(t, st.Scheme{Forwarding: pconForwarding})
	s := n.Forwarder.(*splitter)
	want := func(shares ...float64) {
		t.Helper()
		n.NextHop(0)
		for f, share := range shares {
			st.Near(t, "a share", s.shares[0][f], share)
		}
	}
	n.Answer(policy.Data{From: 0})
	want(1, 0, 0)
	n.Answer(policy.Data{From: 0, Tag: mark})
	want(0.98, 0.01, 0.01)
	s.OnSettle(policy.Interest{Face: 0})
	n.Answer(policy.Data{From: 1})
	want(0.9604, 0.0198, 0.0198)

	n.Routes[0].Next = n.Routes[0].Next[1:]
	want(0.9604, 0.5, 0.5)
}

func TestTheWindowHalvesOnceARoundTrip(t *testing.T) {
	n := st.Fork(1).Start(t, st.Scheme{Congestion: pconCongestion, Settings: "first_window=4"})
	transfer := n.Open(0, 100)
	w := transfer.Window.(*window)
	for i, step := range []struct {
		tag      policy.Tag
		size     float64
		inFlight int
	}{
		{policy.Tag{}, 5, 5}, {policy.Tag{}, 6, 6}, // slow start
		{mark, 3, 5},
		{mark, 3, 4}, {mark, 3, 3}, {mark, 3, 3}, {mark, 3, 3}, {mark, 3, 3}, // the five that were in flight
		{policy.Tag{}, 3 + 1./3, 3},
		{mark, 5. / 3, 2},
	} {
		transfer.Received++
		w.OnChunk(policy.Data{Tag: step.tag})
		if st.Near(t, "the window", w.size, step.size); transfer.InFlight() != step.inFlight {
			t.Fatalf("after chunk %d, %d are in flight, want %d", i, transfer.InFlight(), step.inFlight)
		}
	}

	w = n.Open(0, 100).Window.(*window)
	w.OnTimeout(0)
	w.OnTimeout(0)
	st.Near(t, "the window after two timeouts", w.size, 2)
}

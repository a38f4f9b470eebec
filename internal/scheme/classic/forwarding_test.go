package classic

import (
	"testing"

	"github.com/weir-ndn/weir/policy"
	st "github.com/weir-ndn/weir/policy/policytest"
)

type shareByFace = map[policy.Face]float64

// fork has three next hops, of which the first two lie on a shortest path.
func fork(t *testing.T, f policy.Forwarding, settings string) *st.Node {
	n := st.Fork(3)
	n.Routes[0].Shortest, n.Knowledge = 2, oracle{distances: []int{2, 1, 1}}
	return n.Start(t, st.Scheme{Forwarding: f, Settings: settings})
}

func wantHops(t *testing.T, n *st.Node, k policy.Object, want shareByFace) {
	t.Helper()
	wantShares(t, want, func() policy.Face { return n.NextHop(k) })
}

func TestShortestECMPAndPotential(t *testing.T) {
	wantHops(t, fork(t, shortestPath, ""), 0, shareByFace{0: 1})
	wantHops(t, fork(t, equalCost, ""), 0, shareByFace{0: 0.5, 1: 0.5})
	wantHops(t, fork(t, potential, ""), 0, shareByFace{1: 1})
}

func TestLeastDrawsAmongLongerPathsOnlyIfNoShortestTies(t *testing.T) {
	n := st.Fork(3)
	n.Routes[0].Shortest = 1
	wantShares(t, shareByFace{1: 0.5, 2: 0.5}, func() policy.Face {
		return Least(n.Route(0), n.Random, func(f policy.Face) float64 { return []float64{2, 1, 1}[f] })
	})
}

func TestPendingDrawsInverselyToTheObjectsInterestsPlusOne(t *testing.T) {
	n := fork(t, pendingWeighted, "")
	n.Forward(0, 0, 3)
	n.Forward(0, 1, 4)
	n.Answer(policy.Data{From: 1})
	wantHops(t, n, 0, shareByFace{0: 1. / 6, 1: 1. / 6, 2: 4. / 6}) // ¼ : ¼ : 1
	wantHops(t, n, 1, shareByFace{0: 1. / 3, 1: 1. / 3, 2: 1. / 3})
}

func TestLeastPending(t *testing.T) {
	n := fork(t, leastPending, "")
	n.Forward(0, 0, 1)
	n.Forward(0, 1, 1)
	wantHops(t, n, 0, shareByFace{2: 1})
	n.Answer(policy.Data{From: 1})
	wantHops(t, n, 0, shareByFace{1: 1})
}

func TestRTTDrawsInverselyToTheMovingAverage(t *testing.T) {
	n := fork(t, rttWeighted, "")
	wantHops(t, n, 0, shareByFace{0: 1. / 3, 1: 1. / 3, 2: 1. / 3})
	n.Answer(policy.Data{From: 0, RTT: 1})
	n.Answer(policy.Data{From: 1, RTT: 2})
	n.Answer(policy.Data{From: 1, RTT: 18})                         // ⅞·2 + ⅛·18 = 4
	wantHops(t, n, 0, shareByFace{0: 4. / 9, 1: 1. / 9, 2: 4. / 9}) // the untried face counts as the best
	n.Answer(policy.Data{From: 2, RTT: 0})
	wantHops(t, n, 0, shareByFace{2: 1})
}

func TestLRTTakesTheLatestTimeOfAnyObject(t *testing.T) {
	n := fork(t, leastResponseTime, "")
	for _, step := range []struct {
		data policy.Data
		want policy.Face
	}{
		{policy.Data{Object: 1, From: 0, RTT: 2}, 1}, // untried faces come first
		{policy.Data{Object: 2, From: 1, RTT: 1}, 2},
		{policy.Data{Object: 3, From: 2, RTT: 3}, 1},
		{policy.Data{Object: 4, From: 1, RTT: 2}, 0},
	} {
		n.Answer(step.data)
		wantHops(t, n, 0, shareByFace{step.want: 1})
	}
}

func TestPerChunkIsASetting(t *testing.T) {
	for _, f := range []policy.Forwarding{pendingWeighted, leastPending, rttWeighted} {
		if fork(t, f, "").PerChunk || !fork(t, f, "per_chunk=true").PerChunk {
			t.Errorf("%s does not follow per_chunk", f.Name)
		}
	}
}

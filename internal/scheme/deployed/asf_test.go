package deployed

import (
	"math"
	"testing"

	"github.com/weir-ndn/weir/policy"
	st "github.com/weir-ndn/weir/policy/policytest"
)

// send makes a request at a time, and forwards it.
func send(n *st.Node, at policy.Seconds) policy.Face {
	n.Now = at
	n.Request(policy.Local, 0)
	face := n.NextHop(0)
	n.Forward(0, face, 1)
	return face
}

func wantFace(t *testing.T, n *st.Node, at policy.Seconds, want policy.Face, why string) {
	t.Helper()
	if got := send(n, at); got != want {
		t.Fatalf("at %v the Interest takes face %d, want %d: %s", at, got, want, why)
	}
}

func TestASFFollowsTheSmoothedRoundTrip(t *testing.T) {
	n := st.Fork(3).Start(t, st.Scheme{Forwarding: asf})
	wantFace(t, n, 0, 0, "the shortest path")
	n.Answer(policy.Data{From: 0, RTT: 0.08})
	wantFace(t, n, 5, 1, "the first probe")
	n.Answer(policy.Data{From: 1, RTT: 0.1})
	wantFace(t, n, 6, 0, "80 ms against 100")
	n.Answer(policy.Data{From: 0, RTT: 0.16})
	wantFace(t, n, 7, 0, "80 + 80/8 = 90 ms")
	n.Answer(policy.Data{From: 0, RTT: 0.178})
	wantFace(t, n, 64, 1, "90 + 88/8 = 101 ms")
	n.Answer(policy.Data{From: 1, RTT: 0.1})
	wantFace(t, n, 65, 2, "a probe prefers the unmeasured face")
}

func TestASFPutsAFaceLastAfterThreeTimeouts(t *testing.T) {
	n := st.Fork(2).Start(t, st.Scheme{Forwarding: asf})
	wantFace(t, n, 0, 0, "the shortest path")
	n.Answer(policy.Data{From: 0, RTT: 0.5}) // the timeout is 0.5 + 4 × 0.25 s
	wantFace(t, n, 5, 1, "the first probe, which is lost")
	for _, at := range []policy.Seconds{10, 11.4, 11.6, 13.2, 14.6} {
		wantFace(t, n, at, 0, "the Interests of 10, 11.6 and 13.2 s are timed, and the last has until 14.7 s")
	}
	wantFace(t, n, 14.8, 1, "unmeasured comes before timed out")
	n.Answer(policy.Data{From: 0, RTT: 4})
	wantFace(t, n, 15, 0, "any Data shows that a face works")
}

func TestASFProbesByRank(t *testing.T) {
	n := st.Fork(4).Start(t, st.Scheme{Forwarding: asf})
	const probes = 6000
	var taken [4]float64
	for i := range probes {
		for f, rtt := range []policy.Seconds{0.3, 0.1, 0.4, 0.2} {
			n.Answer(policy.Data{From: policy.Face(f), RTT: rtt})
		}
		taken[send(n, policy.Seconds(60*(i+1)))]++
	}
	for f, want := range []float64{2. / 6, 0, 1. / 6, 3. / 6} {
		if got := taken[f] / probes; math.Abs(got-want) > 0.02 {
			t.Errorf("face %d had %.3f of the probes, want %.3f", f, got, want)
		}
	}
}

func TestASFForgetsAFaceThatHasNotBeenUsedForFiveProbes(t *testing.T) {
	n := st.Fork(2).Start(t, st.Scheme{Forwarding: asf})
	n.Answer(policy.Data{From: 1, RTT: 0.1})
	wantFace(t, n, 301, 1, "a probe of the second of two unmeasured faces")
	wantFace(t, n, 301, 0, "the shortest path")
}

package capacity

import (
	"math"
	"testing"

	"github.com/weir-ndn/weir/internal/sweep"
)

func measure(t *testing.T, sets ...string) []Measurement {
	t.Helper()
	point := load(t, pair, sets...)
	p := state(t, point, 1)
	found, err := p.Measure(t.Context(), sweep.Pool{Do: sweep.Simulate}, point.Config, point.Schemes, 1, solve(t, p).Upper)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestMeasureFindsWhatThePathsCarry(t *testing.T) {
	for _, rate := range []string{"3", "500"} {
		found := measure(t, "topology.from=testdata/diamond.csv", "aggregation=false", "demand.rate="+rate,
			"schemes=[no-cache, {name: both, forwarding: ecmp, caching: none}]")
		for i, want := range []float64{10, 20} {
			if m := found[i]; m.Bounded < 0.97*want || m.Growing > 1.04*want || math.Abs(m.Growing/m.Bounded-1-Resolution) > 1e-9 {
				t.Errorf("from a rate of %s: got %+v, want about %v", rate, m, want)
			}
		}
	}
}

func TestMeasureCountsFailuresWhereBuffersAreFinite(t *testing.T) {
	m := measure(t, "aggregation=false", "topology.buffer=100 MB", "loss={retries: 0, lifetime: 20 s}")[0]
	if m.Bounded < 9.7 || m.Growing > 10.4 || m.Growing == 0 {
		t.Errorf("got %+v, want about 10", m)
	}
}

// With aggregation, two objects never have more than two Interests on the link.
func TestMeasureSaysWhenQueuesNeverGrow(t *testing.T) {
	if m := measure(t, "demand.rate=10")[0]; m.Growing != 0 || math.Abs(m.Bounded-span*10) > span*10*Resolution {
		t.Errorf("got %+v", m)
	}
}

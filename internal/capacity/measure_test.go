package capacity

import (
	"math"
	"testing"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/sweep"
)

func measure(t *testing.T, sets ...string) []Measurement {
	t.Helper()
	point := load(t, pair, sets...)
	p := state(t, point, 1)
	found, err := p.Measure(t.Context(), sweep.Pool{Do: sweep.Simulate}, point.Config, point.Schemes, 1, sustain(t, p).Upper)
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

// Each scenario has a cache that some scheme uses almost as well as can be, so the bound is put to a real test.
func TestWithoutAggregationNoSchemeIsAboveTheSustainableBound(t *testing.T) {
	for name, sets := range map[string][]string{
		"a cache for half of uniform demand": {"catalog.objects=200", "cache={nodes: [user], size: 100 objects}"},
		"a cache that answers nine in ten":   {"catalog.objects=50", "demand.zipf=1.5", "cache={nodes: [user], size: 15 objects}"},
		"caches on two levels": {"topology.from=testdata/fork.csv", "demand.nodes=[left, right]", "catalog.objects=40",
			"cache=[{nodes: [left, right], size: 2 objects}, {nodes: [router], size: 20 objects}]"},
		"a device": {"catalog.objects=20", "cache={nodes: [user], tiers: [{size: 10 objects, read: 10, write: 1000}]}"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			sets := append(sets, "aggregation=false", "demand.rate=1000", "demand.duration=1 s", "slot=10 s",
				"schemes=[lce-lru, {name: counts, preset: lfu, window: unlimited}]")
			upper, best := sustain(t, state(t, load(t, pair, sets...), 1)).Upper, 0.0
			for _, m := range measure(t, sets...) {
				if best = max(best, m.Bounded); m.Bounded > upper || m.Growing == 0 {
					t.Errorf("got %+v, above the bound of %v", m, upper)
				}
			}
			if t.Logf("the best scheme carries %.3f of the bound", best/upper); best < 0.85*upper {
				t.Error("want nearly all of it")
			}
		})
	}
}

// The bound's assumption matters: requests that wait for a window hit the copy that the one before them fetched.
func TestRequestsThatWaitForAControllerCanBeatTheBound(t *testing.T) {
	point := load(t, pair, "catalog.objects=20", "cache={nodes: [user], size: 5 objects}", "aggregation=false",
		"demand.rate=18", "demand.duration=1000 s", "schemes=[aimd-lru, lce-lru]")
	for i, want := range []bool{false, true} {
		r, err := sim.Run(t.Context(), point.Config, point.Schemes[i], 1)
		if err != nil {
			t.Fatal(err)
		}
		if got := overloaded(&sweep.Record{Result: *r}); got != want {
			t.Errorf("at 18 requests a second and a bound of 10/0.75, %s is overloaded: %v", point.Schemes[i].Name, got)
		}
	}
}

// With aggregation, two objects never have more than two Interests on the link.
func TestMeasureSaysWhenQueuesNeverGrow(t *testing.T) {
	if m := measure(t, "demand.rate=10")[0]; m.Growing != 0 || math.Abs(m.Bounded-span*10) > span*10*Resolution {
		t.Errorf("got %+v", m)
	}
}

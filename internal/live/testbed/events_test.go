package testbed

import (
	"fmt"
	"slices"
	"testing"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/sweep"
)

// sameCounts requires all but the times to be the simulator's, and those to be near.
func sameCounts(t *testing.T, what string, live, simulated []sim.Traffic) {
	t.Helper()
	for i, got := range live {
		want := simulated[i]
		if want.CompletionTime > 0 {
			near(t, fmt.Sprint("completion time of ", what, i), got.CompletionTime, want.CompletionTime, 0.2)
		}
		got.CompletionTime, got.Delay, got.FailureTime, got.CutOffTime = want.CompletionTime, want.Delay, want.FailureTime, want.CutOffTime
		if got.Retried = want.Retried; got != want {
			t.Errorf("%s %d:\n got %+v\nwant %+v", what, i, got, want)
		}
	}
}

func TestEventsRunAsSimulated(t *testing.T) {
	t.Parallel()
	var jobs []sweep.Job
	for name, c := range map[string]struct {
		trace string
		sets  []string
	}{
		// The second of three chunks is on the link when that fails, and the third waits for it.
		"detour": {"0,1,a\n3,1,b\n", []string{
			"topology.from=ring(4)", "events=[{at: 0.6 s, link: [1, 2], state: down}]", "loss.lifetime=2 s", "cache.size=0 objects",
		}},
		"crash":    {"0,0,a\n2,0,a\n4,0,a\n", []string{"events=[{at: 3.3 s, node: 1, state: down}, {at: 3.6 s, node: 1, state: up}]"}},
		"slower":   {"0,1,a\n2,1,b\n", []string{"events=[{at: 1.5 s, link: [1, 2], capacity: 80 kb/s}]"}},
		"stranded": {"0.5,1,a\n", []string{"events=[{at: 0 s, link: [1, 2], state: down}, {at: 2 s, link: [1, 2], state: up}]"}},
	} {
		jobs = append(jobs, onALine(t, c.trace, append(c.sets, "schemes=[{name: "+name+", preset: lce-lru}]")...)...)
	}
	bothWays(t, jobs, func(t *testing.T, live, simulated *sim.Result) {
		sameCounts(t, "node", live.Nodes, simulated.Nodes)
		near(t, "completed", live.Completed, live.Requests, 0)
		near(t, "drops", live.Drops, simulated.Drops, 0)
		near(t, "retries", live.Retries, simulated.Retries, 0)
		if !slices.Equal(live.Tiers, simulated.Tiers) {
			t.Errorf("tiers: got %+v, want %+v", live.Tiers, simulated.Tiers)
		}
	})
}

// The first tier reads an object in 0.5 s and the second in 2 s, so the hits on b and then on a take 2.5 s together.
func TestTiersTakeTheirTime(t *testing.T) {
	t.Parallel()
	jobs := onALine(t, "0,1,a\n1.5,1,b\n3,1,b\n4,1,a\n", "catalog.size=16 kB", "schemes=[lce-fifo]",
		"cache={nodes: [1], tiers: [{size: 1 objects, read: 2, write: 10}, {size: 1 objects, read: 0.5, write: 10}]}")
	bothWays(t, jobs, func(t *testing.T, live, simulated *sim.Result) {
		sameCounts(t, "node", live.Nodes, simulated.Nodes)
		near(t, "completion time", live.CompletionTime, 2*0.826+2.5, 0.1)
		if !slices.Equal(live.Tiers, simulated.Tiers) {
			t.Errorf("tiers: got %+v, want %+v", live.Tiers, simulated.Tiers)
		}
	})
}

func TestClassesAndCataloguesAreCountedApart(t *testing.T) {
	t.Parallel()
	jobs := example(t, "topology={from: line(3), capacity: 1 Mb/s, delay: 100 ms}", "schemes=[lce-lru]", "aggregation=false",
		"catalog=[{name: kept, objects: 1, size: 2 kB, sources: [2]}, {name: passed, objects: 1, size: 4 kB, interest: 1 kB, sources: [2]}]",
		"cache={nodes: [1], tiers: [{size: 2 objects, catalog: kept}]}",
		"demand=[{name: x, catalog: kept, nodes: [0], rate: 1, duration: 4 s}, {name: y, catalog: passed, nodes: [1], rate: 2, duration: 4 s}]")
	bothWays(t, jobs, func(t *testing.T, live, simulated *sim.Result) {
		sameCounts(t, "class", live.Classes, simulated.Classes)
		near(t, "the load of Interests", live.Links[2].Load, simulated.Links[2].Load, 0.1)
		if cached := live.Timeline[sim.Samples-1].Cached; cached[0] != 2000 || cached[1] != 0 || live.Classes[1].Forwarded == 0 {
			t.Errorf("cached: %v; the second class: %+v", cached, live.Classes[1])
		}
	})
}

// Each slot of 0.5 s admits one request, and two may wait. So of four at once, two are refused and one waits a slot longer.
func TestVIPAdmitsInsideTheForwarder(t *testing.T) {
	t.Parallel()
	jobs := onALine(t, "0,2,z\n1.2,0,a\n1.2,0,a\n1.2,0,a\n1.2,0,a\n", "slot=500 ms", "catalog.size=4 kB", "catalog.chunk=4 kB",
		"schemes=[{name: cc, preset: vip-cc, alpha_max: 1, reservoir: 2}]")
	bothWays(t, jobs, func(t *testing.T, live, simulated *sim.Result) {
		near(t, "refused", live.Failed, 2, 0)
		near(t, "completed", live.Completed, simulated.Completed, 0)
		near(t, "completion time", live.Nodes[0].CompletionTime, simulated.Nodes[0].CompletionTime, 0.15)
		near(t, "slowest", live.Completion[100], simulated.Completion[100], 0.15)
	})
}

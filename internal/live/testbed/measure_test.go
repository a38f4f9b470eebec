package testbed

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/sweep"
	"github.com/weir-ndn/weir/internal/unit"
)

// onALine replays a trace on nodes 0, 1 and 2, with the source at 2 and a cache of one object at 1.
// An object is chunks of 8, 8 and 4 kB, and takes 1 s on a link.
func onALine(t *testing.T, trace string, sets ...string) []sweep.Job {
	path := filepath.Join(t.TempDir(), "trace.csv")
	if err := os.WriteFile(path, []byte("time,node,object\n"+trace), 0o600); err != nil {
		t.Fatal(err)
	}
	return example(t, append([]string{
		"topology={from: line(3), capacity: 160 kb/s, delay: 10 ms}", "catalog={size: 20 kB, chunk: 8 kB, sources: [2]}",
		"cache={nodes: [1], size: 1 objects}", "demand={trace: '" + path + "'}",
	}, sets...)...)
}

// Requests lie far enough apart that no delay of the machine changes what meets what.
func TestEveryCountIsTheSimulators(t *testing.T) {
	t.Parallel()
	jobs := onALine(t, "0,0,a\n2.5,0,a\n4,0,b\n4.1,0,b\n6.5,1,b\n6.6,2,a\n7,1,c\n", "warmup=2.2 s",
		"schemes=[lce-lru, no-cache, {name: vegas, forwarding: shortest, caching: lru, congestion: vegas}]")
	bothWays(t, jobs, func(t *testing.T, live, simulated *sim.Result) {
		for i, got := range append(live.Nodes, live.Classes[0]) {
			want := append(simulated.Nodes, simulated.Classes[0])[i]
			if want.CompletionTime > 0 {
				near(t, "completion time", got.CompletionTime, want.CompletionTime, 0.25)
				near(t, "delay", got.Delay, want.Delay, 0.25)
			}
			if got.CompletionTime, got.Delay = want.CompletionTime, want.Delay; got != want {
				t.Errorf("node or class %d:\n got %+v\nwant %+v", i, got, want)
			}
		}
		for i, got := range live.Links {
			want := simulated.Links[i]
			near(t, "load", got.Load, want.Load, 0.1)
			if got.Data > 0 { // an Interest is too short to be sure of its hundredth
				near(t, "peak load", got.PeakLoad, want.PeakLoad, 0.01)
				near(t, "full periods", float64(got.FullPeriods), float64(want.FullPeriods), 0.2)
				near(t, "peak backlog", got.PeakBacklog, want.PeakBacklog, 0.25)
			}
			got.PeakLoad, got.FullPeriods, got.PeakBacklog, got.PeakAt = want.PeakLoad, want.FullPeriods, want.PeakBacklog, want.PeakAt
			if got.Load, got.MeanQueue, got.PathWait = want.Load, want.MeanQueue, want.PathWait; got != want {
				t.Errorf("link %d:\n got %+v\nwant %+v", i, got, want)
			}
		}
		near(t, "load", live.Links[1].Load, 2/4.8, 0.05) // two objects in the 4.8 s that count
		if !slices.Equal(live.Tiers, simulated.Tiers) {
			t.Errorf("tiers: got %+v, want %+v", live.Tiers, simulated.Tiers)
		}
		near(t, "mean queue", live.MeanQueue, simulated.MeanQueue, 0.25)
		near(t, "wait in queues", live.Links[1].PathWait, simulated.Links[1].PathWait, 0.25)
		near(t, "utility", live.Utility, simulated.Utility, 1e-9)
		near(t, "slowest request", live.Completion[100], simulated.Completion[100], 0.25)
		near(t, "bytes cached", live.Timeline[90].Cached[0], simulated.Timeline[90].Cached[0]/20*24, 0) // in whole chunks
	})
}

// The source sends three chunks at once into a buffer for one. The third is lost, two links from the users.
func TestLostChunksAreAskedForAgain(t *testing.T) {
	t.Parallel()
	var jobs []sweep.Job
	for _, loss := range []string{"{}", "{retries: 0}", "{lifetime: 4 s}", "{lifetime: 4 s, retries: 0}"} {
		jobs = append(jobs, onALine(t, "0,0,a\n", "topology.buffer=9 kB", "catalog.size=24 kB", "schemes=[no-cache]", "loss="+loss)...)
	}
	bothWays(t, jobs, func(t *testing.T, live, simulated *sim.Result) {
		near(t, "drops", live.Drops, 1, 0)
		near(t, "drops of Data", live.DataDrops, 1, 0)
		near(t, "completed", live.Completed, simulated.Completed, 0)
		near(t, "retries", live.Retries, live.Completed, 0)
		near(t, "chunks served", live.SourceHits, 2+live.Completed, 0)
		near(t, "time to complete", live.CompletionTime, 4.85*unit.Seconds(live.Completed), 0.15)
		near(t, "time to fail", live.FailureTime, 4*unit.Seconds(live.Failed), 0.15)
		near(t, "delay", live.Delay, simulated.Delay, 0.15)
		near(t, "hops", live.Hops, simulated.Hops, 0)
	})
}

// Twelve chunks take 0.4 s each on one link, so the last two wait for over 4 s.
func TestOnlyRealTimersTakeASlowChunkForLost(t *testing.T) {
	t.Parallel()
	slow := []string{"topology.buffer=1000 GB", "catalog.size=96 kB", "schemes=[no-cache]"}
	t.Run("none", func(t *testing.T) {
		t.Parallel()
		bothWays(t, onALine(t, "0,1,a\n", slow...), func(t *testing.T, live, _ *sim.Result) {
			near(t, "retries", live.Retries, 0, 0)
			near(t, "packets", live.PacketHops, 24, 0)
		})
	})
	t.Run("real", func(t *testing.T) {
		t.Parallel()
		bothWays(t, onALine(t, "0,1,a\n", append(slow, "topology.buffer=unlimited", "loss.lifetime=4.2 s")...), func(t *testing.T, live, _ *sim.Result) {
			near(t, "retries", live.Retries, 2, 0.5)
			near(t, "chunks served", live.SourceHits, 12, 0)
		})
	})
}

// The first request's Data is still on its way when the warm-up ends, and its retry comes later still.
func TestTheWarmUpsPacketsNeverCount(t *testing.T) {
	t.Parallel()
	jobs := onALine(t, "0,0,a\n5.5,1,b\n", "topology.buffer=9 kB", "catalog.size=24 kB", "schemes=[no-cache]", "warmup=0.2 s")
	bothWays(t, jobs, func(t *testing.T, live, _ *sim.Result) {
		near(t, "packets", live.PacketHops, 7, 0) // the second request's three chunks, and one Interest again
		near(t, "drops", live.Drops, 1, 0)
		near(t, "load", live.Links[1].Load, 1.2/5.3, 0.05) // which counts all traffic
	})
}

func TestLoadCoversTheTimeOfDemand(t *testing.T) {
	l := load{from: 100, until: 200}
	l.add(98, 0, 2.5)  // half a second of it counts
	l.add(150, 0, 2)   // two full hundredths
	l.add(151, 1, 0.5) // waits for those
	l.add(199.5, 0, 7) // drains after demand
	l.add(201, 5.5, 1)
	var got sim.LinkResult
	if l.conclude(&got); got != (sim.LinkResult{Load: 0.035, PeakLoad: 1, FullPeriods: 2, PeakBacklog: 6.5, PeakAt: 200}) {
		t.Errorf("got %+v", got)
	}
}

func TestPercentilesGoByNearestRank(t *testing.T) {
	got := percentiles([]unit.Seconds{4, 1, 3, 2})
	if want := []unit.Seconds{1, 1, 2, 2, 3, 4, 4}; !slices.Equal([]unit.Seconds{got[0], got[25], got[26], got[50], got[51], got[99], got[100]}, want) {
		t.Errorf("got %v", got)
	}
}

package testbed

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/sweep"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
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
			want.Loads, want.Spent, want.SpentQueued = nil, 0, 0 // only the simulator follows requests
			if got.Load, got.MeanQueue, got.PathWait = want.Load, want.MeanQueue, want.PathWait; !reflect.DeepEqual(got, want) {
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

// The way up takes 0.1 s and the way down 0.4 s a link, so the copies made at 0.2 s, and stored at 0.6 s and 1 s, go stale
// together at 2.2 s. The third request renews both, and the fourth hits.
func TestFreshnessRunsFromTheSourceOverLopsidedLinks(t *testing.T) {
	t.Parallel()
	jobs := onALine(t, "0,0,a\n1.6,0,a\n2.4,0,a\n3.9,0,a\n", "schemes=[lce-lru]", "cache.nodes=[0, 1]", "topology="+lopsided(t, 0),
		"catalog={size: 1 kB, interest: 125 B, sources: [2], freshness: 2 s}")
	bothWays(t, jobs, func(t *testing.T, live, simulated *sim.Result) {
		for _, r := range []*sim.Result{live, simulated} {
			near(t, "hits", r.CacheHits, 2, 0)
			near(t, "stale misses", r.Stale, 2, 0)
			near(t, "stale misses at the middle node", r.Nodes[1].Stale, 1, 0)
			near(t, "admissions", r.Tiers[0].Admissions, 1, 0)
			near(t, "completion time", r.CompletionTime, 2, 0.15)
			near(t, "load up", r.Links[0].Load, 2*0.05/3.9, 0.05)
			near(t, "load down", r.Links[1].Load, 2*0.1/3.9, 0.05)
		}
	})
}

// lopsided is a line whose links take 50 ms for an Interest, and 100 ms for 1 kB of Data. The last loses a share of its Data.
func lopsided(t *testing.T, loss float64) string {
	path := filepath.Join(t.TempDir(), "links.csv")
	text := fmt.Sprintf("from,to,capacity,delay,loss\n0,1,20 kb/s,50 ms,0\n1,0,80 kb/s,300 ms,0\n1,2,20 kb/s,50 ms,0\n2,1,80 kb/s,300 ms,%g\n", loss)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return "{from: '" + path + "'}"
}

// Of 40 chunks, half are lost on their first link down, give or take 3.2. Each still takes its 0.1 s there.
// The request gives up at the first loss that it notices, when all have been sent.
func TestALinkLosesPacketsAtRandom(t *testing.T) {
	t.Parallel()
	j := onALine(t, "0,0,a\n5,2,b\n", "schemes=[no-cache]", "topology="+lopsided(t, 0.5), "loss.retries=0",
		"catalog={size: 40 kB, chunk: 1 kB, interest: 0 B, sources: [2]}")[0]
	s, err := readScript(j.Config, j.Seed)
	if err != nil {
		t.Fatal(err)
	}
	live, _, err := play(t.Context(), j.Config, s, j.Scheme, j.Seed) // these counts hold however late the machine is
	if err != nil {
		t.Fatal(err)
	}
	down := live.Links[3]
	near(t, "drops", down.DataDrops, 20, 0.5)
	near(t, "all drops", live.Drops, down.DataDrops, 0)
	near(t, "Data sent and lost", down.Data+down.DataDrops, 40, 0)
	near(t, "load", down.Load, 4.0/5, 0.25)
	near(t, "failed", live.Failed, 1, 0)
}

// talker tells each neighbour 268 B in every slot.
type talker struct{}

func (talker) StartSlot(policy.Slot, []policy.Message) {}
func (talker) Receive(policy.Face, policy.Message)     {}
func (talker) Resync(policy.Face)                      {}

func (talker) EndSlot(_ policy.Slot, out []policy.Message) bool {
	for f := range out {
		out[f].Origins = make([]policy.OriginNote, 20)
	}
	return true
}

// Ten messages a second are 21,440 b/s.
func TestOnlyMessagesInBandLoadALink(t *testing.T) {
	t.Parallel()
	var jobs []sweep.Job
	for _, messages := range []string{"free", "in-band"} {
		job := onALine(t, "0,0,a\n3,2,a\n", "schemes=[no-cache]", "slot=100 ms", "catalog.interest=0 B", "messages="+messages)[0]
		job.Scheme.Forwarding.New = func(n policy.Node) (policy.Forwarder, error) {
			n.Peer("talk", func() policy.Peer { return talker{} })
			return noChoice{}, nil
		}
		jobs = append(jobs, job)
	}
	for i, fetch := range liveResults(t, jobs) {
		near(t, "load of the way up", fetch(t).Links[0].Load, float64(i)*21440/160e3, 0.25)
	}
}

func TestLoadCoversTheTimeOfDemand(t *testing.T) {
	l := load{from: 100, until: 200}
	l.add(98, 0, 2.5)  // half a second of it counts
	l.add(150, 0, 2)   // two full hundredths
	l.add(151, 1, 0.5) // waits for those
	l.add(199.5, 0, 7) // drains after demand
	l.add(201, 5.5, 1)
	var got sim.LinkResult
	if l.conclude(&got); !reflect.DeepEqual(got, sim.LinkResult{Load: 0.035, PeakLoad: 1, FullPeriods: 2, PeakBacklog: 6.5, PeakAt: 200}) {
		t.Errorf("got %+v", got)
	}
}

func TestPercentilesGoByNearestRank(t *testing.T) {
	got := percentiles([]unit.Seconds{4, 1, 3, 2})
	if want := []unit.Seconds{1, 1, 2, 2, 3, 4, 4}; !slices.Equal([]unit.Seconds{got[0], got[25], got[26], got[50], got[51], got[99], got[100]}, want) {
		t.Errorf("got %v", got)
	}
}

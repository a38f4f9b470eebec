package sim_test

import (
	"math"
	"testing"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/policy"
)

const kBps unit.BitRate = 8000

// line joins nodes by links of 1000 B/s and 0.1 s. The last is the source of three objects of 1000 B, each one chunk.
// Interests have 0 B, so an object takes 1.2 s over one link.
func line(nodes int) *sim.Config {
	g := &topology.Graph{Nodes: make([]topology.Node, nodes)}
	for a := range topology.NodeID(nodes - 1) {
		g.Links = append(g.Links, topology.Link{A: a, B: a + 1, Capacity: kBps, Delay: 0.1, Buffer: unit.Unlimited})
	}
	object := workload.Object{Size: 1000, Chunk: 1000}
	return &sim.Config{
		Graph: g, Caches: make([]sim.Cache, nodes), Aggregation: true, Slot: 1, Loss: sim.DefaultLoss(),
		Demand: &script{origins: [][]topology.NodeID{{topology.NodeID(nodes - 1)}}, objects: []workload.Object{object, object, object}, end: 1},
	}
}

func demandOf(cfg *sim.Config) *script { return cfg.Demand.(*script) }

func ask(cfg *sim.Config, at unit.Seconds, n topology.NodeID, objects ...workload.ObjectID) {
	d := demandOf(cfg)
	for _, k := range objects {
		d.requests, d.end = append(d.requests, workload.Request{At: at, Node: n, Object: k}), max(d.end, at)
	}
}

func room(objects int64) sim.Cache {
	return sim.Cache{Tiers: []sim.Tier{{Tier: policy.Tier{Size: unit.Space{Amount: objects, InObjects: true}}}}}
}

func lru() stack.Scheme { return assemble(policy.Preset{Name: "lru", Caching: "lru"}) }

func expect[N ~int64 | ~float64](t *testing.T, what string, got, want N) {
	t.Helper()
	within(t, what, got, want, 1e-9)
}

func within[N ~int64 | ~float64](t *testing.T, what string, got, want N, share float64) {
	t.Helper()
	if !(math.Abs(float64(got-want)) <= share*math.Abs(float64(want))+1e-12) {
		t.Errorf("%s is %v, want %v", what, float64(got), float64(want))
	}
}

func TestChunksArePipelinedAlongALine(t *testing.T) {
	cfg := line(3)
	demandOf(cfg).objects[0] = workload.Object{Size: 2500, Chunk: 1000, Interest: 100}
	ask(cfg, 0, 0, 0)
	r := run(t, cfg, lru(), 1)
	// The first Interest takes 2 × 0.2 s and its Data 2 × 1.1 s. The others follow by 1 s and 0.5 s.
	expect(t, "delay", r.Delay, 2.6+3.6+4.1)
	expect(t, "completion", r.CompletionTime, 4.1)
	expect(t, "end", r.End, 4.1)
	expect(t, "hops", r.PacketHops, 12)
	expect(t, "Data sent", r.DataBytes, 5000)
	expect(t, "source hits", r.Nodes[2].SourceHits, 3)
	expect(t, "mean hops", r.Hops, 3*2)
	// Demand lasts 1 s. The source sends from 0.4 s on, and node 1 only once demand is over.
	expect(t, "load", r.Links[3].Load, 0.6)
	expect(t, "peak load", r.Links[3].PeakLoad, 1)
	expect(t, "peak backlog", r.Links[3].PeakBacklog, 2.9-0.61)
	expect(t, "load while draining", r.Links[1].Load, 0)
	// Interests wait 0.1 s and 0.2 s at node 0. Chunks wait 0.9 s and 1.8 s at the source, and the short one 0.5 s at node 1.
	expect(t, "mean queue", r.MeanQueue, (100*0.3+1000*0.9+500*1.8+500*0.5)/4.1)
}

func TestAggregation(t *testing.T) {
	cfg := line(3)
	ask(cfg, 0, 1, 0)
	ask(cfg, 0.5, 0, 0)
	ask(cfg, 1, 1, 0)
	r := run(t, cfg, lru(), 1)
	expect(t, "aggregated", r.Nodes[1].Aggregated, 2)
	expect(t, "delay", r.Delay, 1.2+(2.3-0.5)+0.2)

	cfg.Aggregation = false
	r = run(t, cfg, lru(), 1)
	expect(t, "source hits without aggregation", r.SourceHits, 3)
	expect(t, "delay without aggregation", r.Delay, 1.2+(3.3-0.5)+(3.2-1))
}

func TestCacheAnswersWithTheChunksThatHaveArrived(t *testing.T) {
	cfg := line(2)
	cfg.Caches[0], demandOf(cfg).objects[0].Size = room(1), 3000
	ask(cfg, 0, 0, 0)
	ask(cfg, 2.5, 0, 0) // chunks arrive at 1.2, 2.2 and 3.2 s
	r := run(t, cfg, lru(), 1)
	expect(t, "hits", r.CacheHits, 2)
	expect(t, "bytes hit", r.HitBytes, 2000)
	expect(t, "aggregated", r.Aggregated, 1)
	expect(t, "completion", r.CompletionTime, 3.2+0.7)
}

func TestRequestFindsWhatArrivesAtTheSameInstant(t *testing.T) {
	cfg := line(3)
	for i := range cfg.Graph.Links {
		cfg.Graph.Links[i].Capacity, cfg.Graph.Links[i].Delay = 8192, 0
	}
	cfg.Caches[1], demandOf(cfg).objects[0] = room(1), workload.Object{Size: 5 * 1024, Chunk: 1024}
	ask(cfg, 0, 1, 0)
	ask(cfg, 3, 0, 0) // its Interests are at node 1 in no time, where the third chunk has just arrived
	expect(t, "hits", run(t, cfg, lru(), 1).CacheHits, 3)
}

func TestWarmUpLeavesOutEarlyRequests(t *testing.T) {
	cfg := line(2)
	cfg.Caches[0], cfg.Warmup = room(3), 2.5
	ask(cfg, 0, 0, 0)
	ask(cfg, 2, 0, 1)
	ask(cfg, 2.5, 0, 0, 2) // a hit, and a miss that waits from 2.6 to 3.1 s behind object 1
	r := run(t, cfg, lru(), 1)
	expect(t, "requests", r.Requests, 2)
	expect(t, "hits", r.CacheHits, 1)
	expect(t, "hops", r.PacketHops, 2)
	expect(t, "delay", r.Delay, 1.7)
	expect(t, "load, which is the run's where demand takes no time", r.Links[1].Load, 1.6/1.7)
	expect(t, "mean queue", r.MeanQueue, 1000*0.5/1.7)
}

func TestQuantilesAreNearestRanks(t *testing.T) {
	cfg := line(2)
	cfg.Aggregation = false
	ask(cfg, 0, 0, make([]workload.ObjectID, 10)...)
	r := run(t, cfg, lru(), 1)
	for percent, want := range map[int]unit.Seconds{0: 1.2, 10: 1.2, 11: 2.2, 50: 5.2, 95: 10.2, 100: 10.2} {
		within(t, "a quantile", r.Completion[percent], want, 1e-3)
	}
}

func TestTierQueuesReadsBehindWrites(t *testing.T) {
	cfg := line(2)
	cfg.Caches[0] = room(1)
	tier := &cfg.Caches[0].Tiers[0]
	tier.Read, tier.Write = unit.Speed{ObjectsPerSecond: 2}, unit.Speed{Rate: kBps}
	ask(cfg, 0, 0, 0)
	ask(cfg, 2, 0, 0, 0) // the write lasts until 2.2 s
	r := run(t, cfg, lru(), 1)
	expect(t, "hits", r.Tiers[0].Hits, 2)
	expect(t, "delay", r.Delay, 1.2+0.7+1.2)
}

type cacherFunc func(policy.Offer, policy.Store)

func (f cacherFunc) Offer(o policy.Offer, s policy.Store) { f(o, s) }

func caching(f cacherFunc) stack.Scheme {
	s := lru()
	s.Caching.New = func(policy.Node) (policy.Cacher, error) { return f, nil }
	return s
}

func TestVictimMigratesOnceItHasBeenRead(t *testing.T) {
	cfg := line(2)
	one := unit.Space{Amount: 1, InObjects: true}
	cfg.Caches[0].Tiers = []sim.Tier{
		{Tier: policy.Tier{Size: one, Read: unit.Speed{ObjectsPerSecond: 2}, AdmitCost: 4, EvictCost: 2}},
		{Tier: policy.Tier{Size: one, Read: unit.Speed{ObjectsPerSecond: 1}, Write: unit.Speed{ObjectsPerSecond: 1}, AdmitCost: 1}},
	}
	ask(cfg, 0, 0, 0)
	ask(cfg, 2, 0, 1) // arrives at 3.2 s; object 0 is read until 3.7 s, and written to the second tier until 4.7 s
	ask(cfg, 4, 0, 0)
	r := run(t, cfg, caching(func(o policy.Offer, s policy.Store) {
		if o.From == policy.Network && s.Free(0) == 0 {
			s.Evict(0)
		}
		s.Put(o.From + 1)
	}), 1)
	expect(t, "hits in the second tier", r.Tiers[1].Hits, 1)
	expect(t, "delay", r.Delay, 1.2+1.2+1.7)
	expect(t, "penalty", r.Penalty, 4+2+4+1)
}

func TestCapacityChangesInMidPacket(t *testing.T) {
	cfg := line(2)
	cfg.Events = []sim.Event{{At: 0.6, Kind: sim.LinkCapacity, Capacity: kBps / 2}}
	ask(cfg, 0, 0, 0, 1)
	demandOf(cfg).end = 3.7
	r := run(t, cfg, lru(), 1)
	// Half of the first object is left, and takes 1 s. The second takes 2 s.
	expect(t, "delay", r.Delay, 1.7+3.7)
	expect(t, "mean queue", r.MeanQueue, 1000*1.5/3.7)
	expect(t, "load", r.Links[1].Load, 3.5/3.7)
}

func TestCopyIsLeftAtTheFirstCacheBelowTheAnswer(t *testing.T) {
	cfg := line(5)
	cfg.Caches[0], cfg.Caches[2] = room(1), room(1)
	for i := range 3 {
		ask(cfg, unit.Seconds(10*i), 0, 0)
	}
	r := run(t, cfg, assemble(policy.Preset{Caching: "lcd"}), 1)
	expect(t, "hops", r.Hops, 4+2+0)
}

func TestWaitForAWindowIsDelay(t *testing.T) {
	cfg := line(2)
	demandOf(cfg).objects[0].Size = 2000
	ask(cfg, 0, 0, 0)
	expect(t, "delay", run(t, cfg, assemble(policy.Preset{Congestion: "aimd"}), 1).Delay, 1.2+2.4)
}

// gate admits the requests for the first object, and never the others.
type gate struct{}

func (gate) OnChunk(policy.Data)    {}
func (gate) OnTimeout(unit.Seconds) {}
func (gate) OnClose()               {}

func (g gate) Open(_ unit.Seconds, t policy.Transfer) policy.Window {
	if t.Object() == 0 {
		t.Send(t.Unsent())
	}
	return g
}

func gated() stack.Scheme {
	s := lru()
	s.Congestion.New = func(policy.Node) (policy.Controller, error) { return gate{}, nil }
	return s
}

func TestUtilityCountsAdmittedRequests(t *testing.T) {
	cfg := line(3)
	ask(cfg, 0, 0, 0, 0, 0, 0, 1, 1)
	ask(cfg, 0, 1, 0)
	expect(t, "utility without control", run(t, cfg, lru(), 1).Utility, -(1./4 + 1./2 + 1))
	r := run(t, cfg, gated(), 1)
	expect(t, "utility", r.Utility, -(1./4 + 2 + 1))
	expect(t, "failed", r.Failed, 2)
	expect(t, "cut off", r.CutOff, 2)
	expect(t, "chunks", r.Chunks, 5)
}

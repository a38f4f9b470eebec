package sim_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/policy"
)

func TestFullBufferDropsTheNewcomer(t *testing.T) {
	cfg := line(2)
	cfg.Graph.Links[0].Buffer = 1000
	ask(cfg, 0, 0, 0, 1, 2) // one is sent, one waits, and one is asked for again after 4 s
	r := run(t, cfg, lru(), 1)
	expect(t, "drops", r.Links[1].Drops, 1)
	expect(t, "retries", r.Retries, 1)
	expect(t, "delay", r.Delay, 1.2+2.2+5.2)
	expect(t, "hops", r.PacketHops, 4+3)

	cfg.Loss.Retries = 0
	r = run(t, cfg, lru(), 1)
	expect(t, "failed without retries", r.Failed, 1)
	expect(t, "end without retries", r.End, 4)
}

func TestLongQueueCausesRetriesOnlyUnderRealTimers(t *testing.T) {
	cfg := line(2)
	cfg.Graph.Links[0].Buffer, demandOf(cfg).objects[0].Size = 1e6, 5000
	ask(cfg, 0, 0, 0) // chunks are home at 1.2, 2.2, ... 5.2 s
	expect(t, "retries", run(t, cfg, lru(), 1).Retries, 0)

	cfg.Loss.Timers = true
	r := run(t, cfg, lru(), 1)
	expect(t, "retries under timers", r.Retries, 2)
	expect(t, "chunks served", r.SourceHits, 5)
}

func TestLateLossIsNoticedAtOnce(t *testing.T) {
	cfg := line(2)
	demandOf(cfg).objects[0] = workload.Object{Size: 10_000, Chunk: 10_000}
	cfg.Loss.Reroute, cfg.Events = 1, []sim.Event{{At: 6, Kind: sim.LinkDown}, {At: 6, Kind: sim.LinkUp}}
	ask(cfg, 0, 0, 0)
	r := run(t, cfg, lru(), 1)
	expect(t, "delay", r.Delay, 6+10.2)
	expect(t, "Data lost", r.DataDrops, 1)
}

func TestLossReachesEveryoneWhoWaited(t *testing.T) {
	cfg := line(3)
	cfg.Events = []sim.Event{{At: 1, Kind: sim.LinkDown, Link: 1}, {At: 2, Kind: sim.LinkUp, Link: 1}}
	ask(cfg, 0, 1, 0)
	ask(cfg, 0.5, 0, 0) // joins at node 1, and asks again at 4.5 s; the first's retry is home at 5.2 s
	r := run(t, cfg, lru(), 1)
	expect(t, "retries", r.Retries, 2)
	expect(t, "delay", r.Delay, 5.2+(6.3-0.5))
	expect(t, "chunks served", r.SourceHits, 2)
}

func TestLossOfASpareCopyCostsNothing(t *testing.T) {
	cfg := line(2)
	cfg.Graph.Links[0].Buffer = 0
	ask(cfg, 0, 0, 1, 0) // the second is dropped
	ask(cfg, 3.5, 0, 0)  // is being sent when the retry's Data is dropped, and answers both at 4.7 s
	r := run(t, cfg, lru(), 1)
	expect(t, "drops", r.Drops, 2)
	expect(t, "retries", r.Retries, 1)
	expect(t, "delay", r.Delay, 1.2+4.7+1.2)
}

func TestInterestDoesNotWaitForItself(t *testing.T) {
	cfg := line(3)
	cfg.Graph.Links[0].Delay = 1
	cfg.Graph.Links = append(cfg.Graph.Links, topology.Link{A: 0, B: 2, Capacity: kBps, Delay: 0.1, Buffer: unit.Unlimited})
	cfg.Events = []sim.Event{{Kind: sim.LinkDown, Link: 2}, {At: 0.5, Kind: sim.LinkUp, Link: 2}, {At: 0.5, Kind: sim.LinkDown, Link: 1}}
	ask(cfg, 0, 0, 0) // reaches node 1 when the way leads back, and is at node 0 again after 2 s
	r := run(t, cfg, lru(), 1)
	expect(t, "delay", r.Delay, 2+1.2)
	expect(t, "drops", r.Drops, 0)
}

func TestCacheAnswersWhenItsSourceIsCutOff(t *testing.T) {
	cfg := line(3)
	cfg.Caches[1] = room(1)
	cfg.Events = []sim.Event{{At: 5, Kind: sim.LinkDown, Link: 1}, {At: 6, Kind: sim.LinkDown}, {At: 7, Kind: sim.LinkUp}}
	ask(cfg, 0, 0, 0)
	ask(cfg, 8, 0, 0, 1)
	r := run(t, cfg, lru(), 1)
	expect(t, "requests that hit", r.RequestHits, 1)
	expect(t, "hops", r.Hops, 2+1)
	expect(t, "failed", r.Failed, 1)
	expect(t, "time until the failure", r.FailureTime, 11*4)
}

func TestOneReadMayAnswerManyRetries(t *testing.T) {
	cfg := line(3)
	cfg.Caches[1], cfg.Loss.Timers = room(1), true
	cfg.Caches[1].Tiers[0].Read.ObjectsPerSecond = 0.2
	ask(cfg, 0, 1, 0)
	ask(cfg, 2, 0, 0, 0, 0, 0) // all ask again at 6 s, and the first read is home at 8.2 s
	r := run(t, cfg, lru(), 1)
	expect(t, "hits", r.CacheHits, 4)
	expect(t, "end", r.End, 8.2)
}

func TestLateDataFindsItsEntryExpired(t *testing.T) {
	cfg := line(2)
	cfg.Graph.Links[0].Buffer, cfg.Caches[0], cfg.Loss = 1e6, room(1), sim.Loss{Timers: true, Lifetime: 1}
	demandOf(cfg).end = 2
	ask(cfg, 0, 0, 0)
	r := run(t, cfg, lru(), 1)
	expect(t, "failed", r.Failed, 1)
	expect(t, "admissions", r.Tiers[0].Admissions, 0)

	cfg.Loss.Retries = 1 // the retry's entry takes the Data of the first Interest
	r = run(t, cfg, lru(), 1)
	expect(t, "delay with a retry", r.Delay, 1.2)
	expect(t, "source hits with a retry", r.SourceHits, 1)
}

func TestPacketsLeftInAQueueAreNotHops(t *testing.T) {
	cfg := line(2)
	cfg.Loss.Timers, cfg.Loss.Retries, demandOf(cfg).objects[0].Size = true, 0, 10_000
	ask(cfg, 0, 0, 0)
	expect(t, "Data sent by the time the request fails, at 4 s", run(t, cfg, lru(), 1).DataBytes, 3000)
}

func TestRoutesFollowALinkFailure(t *testing.T) {
	cfg := line(3)
	cfg.Graph.Links = append(cfg.Graph.Links, topology.Link{A: 0, B: 2, Capacity: kBps, Delay: 0.1, Buffer: unit.Unlimited})
	cfg.Events = []sim.Event{{At: 0.5, Kind: sim.LinkDown, Link: 2}, {At: 10, Kind: sim.LinkUp, Link: 2}}
	ask(cfg, 0, 0, 0)    // its Data is lost in mid-packet
	ask(cfg, 0.55, 0, 1) // sent to the dead link; its retry waits 0.45 s behind the first
	ask(cfg, 0.7, 0, 2)  // goes round at once
	ask(cfg, 11, 0, 0)
	r := run(t, cfg, lru(), 1)
	expect(t, "drops", r.Drops, 2)
	expect(t, "delay", r.Delay, (4+2.4)+(4+2.4+0.45)+2.4+1.2)
}

func TestFailedNodeLosesItsCache(t *testing.T) {
	cfg := line(3)
	cfg.Caches[1] = room(1)
	cfg.Events = []sim.Event{{At: 5, Kind: sim.NodeDown, Node: 1}, {At: 7, Kind: sim.NodeUp, Node: 1}}
	ask(cfg, 0, 0, 0)
	ask(cfg, 3, 0, 0)
	ask(cfg, 6, 0, 0) // has no route until its retry
	r := run(t, cfg, lru(), 1)
	expect(t, "hits", r.CacheHits, 1)
	expect(t, "evictions", r.Tiers[0].Evictions, 0)
	expect(t, "delay", r.Delay, 2.4+1.2+(4+2.4))
}

func TestWithNoRouteLeftRequestsFail(t *testing.T) {
	for _, p := range builtin.Presets {
		cfg := line(3)
		cfg.Events, demandOf(cfg).end = []sim.Event{{Kind: sim.LinkDown, Link: 1}}, 20
		ask(cfg, 1, 0, 0)
		r := run(t, cfg, assemble(p), 1)
		expect(t, p.Name+": failed", r.Failed, 1)
		expect(t, p.Name+": retries", r.Retries, 10)
		if p.Congestion == "" {
			expect(t, p.Name+": end", r.End, 1+11*4)
		}
	}
}

type countingForwarder struct{ choices *int64 }

func (f countingForwarder) NextHop(_ policy.Object, route *policy.Route) policy.Face {
	*f.choices++
	return route.Next[0].Face
}

func TestRetriesThatTravelTogetherEachPickANextHop(t *testing.T) {
	cfg, s, choices := line(4), lru(), int64(0)
	cfg.Graph.Links = append(cfg.Graph.Links, topology.Link{A: 1, B: 3, Capacity: kBps, Delay: 9, Buffer: unit.Unlimited})
	cfg.Metric, cfg.Loss = topology.ByDelay, sim.Loss{Timers: true, Lifetime: 1, Retries: 1}
	demandOf(cfg).objects[0].Size = 3000
	s.Forwarding.New = func(policy.Node) (policy.Forwarder, error) { return countingForwarder{&choices}, nil }
	ask(cfg, 0, 0, 0) // only node 1 has a choice, and no chunk is home within the lifetime
	run(t, cfg, s, 1)
	expect(t, "choices", choices, 1+3)
}

type strayForwarder struct{}

func (strayForwarder) NextHop(policy.Object, *policy.Route) policy.Face { return 7 }

func TestFaultyPolicyGivesAnErrorAndNoNumbers(t *testing.T) {
	stray := lru()
	stray.Forwarding.New = func(policy.Node) (policy.Forwarder, error) { return strayForwarder{}, nil }
	for cause, s := range map[string]stack.Scheme{
		"no room":        caching(func(_ policy.Offer, s policy.Store) { s.Put(0) }),
		"twice":          caching(func(_ policy.Offer, s policy.Store) { s.Put(0); s.Put(0) }),
		"does not hold":  caching(func(o policy.Offer, s policy.Store) { s.Evict(o.Object) }),
		"oops":           caching(func(policy.Offer, policy.Store) { panic("oops") }),
		"not a next hop": stray,
		"never send":     gated(),
	} {
		cfg := line(3)
		cfg.Graph.Links = append(cfg.Graph.Links, topology.Link{A: 0, B: 2, Capacity: kBps, Buffer: unit.Unlimited})
		cfg.Caches[1], demandOf(cfg).traced = room(1), true
		ask(cfg, 0, 1, 0, 1)
		if r, err := sim.Run(t.Context(), cfg, s, 1); r != nil || err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got the error %v, want %q and no result", err, cause)
		}
	}
}

func TestCancelledRunGivesNoNumbers(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if r, err := sim.Run(ctx, steady(100), lru(), 1); r != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got the error %v, want a cancellation and no result", err)
	}
}

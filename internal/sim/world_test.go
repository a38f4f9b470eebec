package sim_test

import (
	"slices"
	"testing"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

func TestDirectionsDiffer(t *testing.T) {
	cfg := line(2)
	cfg.Graph.Links[0].Back = topology.Way{Capacity: 4 * kBps, Delay: 0.5, Buffer: unit.Unlimited}
	demandOf(cfg).objects[0].Interest = 100
	ask(cfg, 0, 0, 0)
	expect(t, "delay", run(t, cfg, lru(), 1).Delay, 0.1+0.1+0.25+0.5)
	want := policy.Link{Capacity: 4 * kBps, Delay: 0.5, Outward: policy.Way{Capacity: kBps, Delay: 0.1}}
	if got := cfg.Map().Nodes[0].Edges[0].Link; got != want {
		t.Errorf("the user sees %+v, want %+v", got, want)
	}
}

func TestRandomLoss(t *testing.T) {
	cfg := line(2)
	cfg.Graph.Links[0].Loss, cfg.Loss.Retries = 0.2, 1
	for i := range 20000 {
		ask(cfg, unit.Seconds(10*i), 0, 0)
	}
	r := run(t, cfg, lru(), 1)
	const lost = 1 - 0.8*0.8
	within(t, "retries", float64(r.Retries), 20000*lost, 0.03)
	within(t, "failures", float64(r.Failed), 20000*lost*lost, 0.06)
	within(t, "loss rate of Data", float64(r.DataDrops)/float64(r.DataDrops+r.Links[1].Data), 0.2, 0.04)
	within(t, "load, lost Data included", r.Links[1].Load, 0.1*0.8*(1+lost), 0.02)
}

func TestFreshnessRunsFromTheSource(t *testing.T) {
	cfg := line(3)
	cfg.Caches[0], cfg.Caches[1] = room(1), room(1)
	demandOf(cfg).objects[0].Freshness = 10
	ask(cfg, 0, 1, 0)    // the source answers at 0.1 s
	ask(cfg, 8, 0, 0)    // a hit at node 1, which fills node 0 at 9.2 s
	ask(cfg, 10, 0, 0)   // still fresh
	ask(cfg, 10.2, 0, 0) // stale at both nodes, and answered at 10.4 s
	ask(cfg, 20.3, 0, 0) // renewed in place
	r := run(t, cfg, lru(), 1)
	expect(t, "hits at node 0", r.Nodes[0].CacheHits, 2)
	expect(t, "hits at node 1", r.Nodes[1].CacheHits, 1)
	expect(t, "stale misses", r.Stale, 2)
	expect(t, "admissions", r.Tiers[0].Admissions+r.Tiers[1].Admissions, 2)
}

// crier sends a message of 8 B + 24 × 13 B at the end of slot 0, and notes the slots in which it hears one.
type crier struct {
	policy.Forwarder
	slot  policy.Slot
	heard *[]policy.Slot
}

func (c *crier) StartSlot(t policy.Slot, _ []policy.Message) { c.slot = t }
func (c *crier) Receive(policy.Face, policy.Message)         { *c.heard = append(*c.heard, c.slot) }
func (c *crier) Resync(policy.Face)                          {}

func (c *crier) EndSlot(t policy.Slot, out []policy.Message) bool {
	if t == 0 {
		out[0].Origins = make([]policy.OriginNote, 24)
	}
	return false
}

func TestMessagesInBand(t *testing.T) {
	for inBand, want := range map[bool]struct {
		delay unit.Seconds
		heard []policy.Slot
	}{
		false: {1.2, []policy.Slot{0, 0}},
		// Both messages are on their links from 0.125 s to 0.445 s. The Interest waits for one, and they arrive in slot 4.
		true: {0.245 + 1.2, []policy.Slot{4, 4}},
	} {
		cfg, s := line(2), lru()
		cfg.InBand, cfg.Slot = inBand, 0.125
		var heard []policy.Slot
		s.Forwarding.New = func(n policy.Node) (policy.Forwarder, error) {
			return policy.Share(n, "news", func(policy.Node) *crier { return &crier{heard: &heard} }), nil
		}
		ask(cfg, 0.2, 0, 0)
		r := run(t, cfg, s, 1)
		expect(t, "delay", r.Delay, want.delay)
		if expect(t, "control bytes", r.ControlBytes, 640); !slices.Equal(heard, want.heard) {
			t.Errorf("in band %t: heard in slots %v, want %v", inBand, heard, want.heard)
		}
	}
}

type detourBy policy.NodeID

func (detourBy) NextHop(_ policy.Object, r *policy.Route) policy.Face { return r.Next[0].Face }
func (d detourBy) Via(policy.Object) policy.NodeID                    { return policy.NodeID(d) }

func detourScheme(by detourBy) stack.Scheme {
	s := lru()
	s.Forwarding.New = func(policy.Node) (policy.Forwarder, error) { return by, nil }
	return s
}

func TestDetourPassesANodeTwice(t *testing.T) {
	cfg := line(3)
	ask(cfg, 0, 1, 0)
	r := run(t, cfg, detourScheme(0), 1)
	expect(t, "delay", r.Delay, 3*1.2)
	expect(t, "hops", r.Hops, 3)

	cfg.Events = []sim.Event{{Kind: sim.NodeDown, Node: 0}}
	expect(t, "delay with that node out of reach", run(t, cfg, detourScheme(0), 1).Delay, 1.2)
}

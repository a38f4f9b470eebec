package sim_test

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/policy"
)

// TestMain makes the property tests repeatable and quick. For a deeper search, pass -rapid.seed and -rapid.checks.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "40", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	debug.SetGCPercent(800) // thousands of small runs
	os.Exit(m.Run())
}

func pick[T any](t *rapid.T, label string, choices ...T) T {
	return rapid.SampledFrom(choices).Draw(t, label)
}

func below(t *rapid.T, label string, n int) int { return rapid.IntRange(0, n-1).Draw(t, label) }

// trouble says what may go wrong in a random network.
type trouble struct{ buffers, events, timers bool }

// dice draws a small scenario. With a scale of 1, all times are multiples of a power of two. They then add up
// without rounding, and many events fall on the same instant.
type dice struct {
	*rapid.T
	trouble
	scale float64
	nodes int
}

func randomConfig(t *rapid.T, kind trouble) *sim.Config {
	d := dice{t, kind, pick(t, "scale", 1, 1.1), 2 + below(t, "nodes", 6)}
	cfg := &sim.Config{
		Graph:       d.graph(),
		Metric:      pick(t, "metric", topology.ByHops, topology.ByWeight, topology.ByDelay),
		Routing:     pick(t, "routing", topology.LoopFree, topology.EqualCost, topology.Single),
		Aggregation: pick(t, "aggregation", true, false),
		Warmup:      d.time("warm-up", 0, 0, 1, 2.5),
		Slot:        d.time("slot", 0.25, 0.0625, 1),
		InBand:      below(t, "in band", 4) == 3,
		Loss:        sim.Loss{Timers: kind.timers, Lifetime: d.time("lifetime", 1, 0.25, 4), Retries: pick(t, "retries", 2, 0, 5), Reroute: d.time("reroute", 0.125, 0, 1)},
	}
	cfg.Demand = d.demand()
	tiers := pick(t, "most tiers", 1, 1, 3)
	for range d.nodes {
		cfg.Caches = append(cfg.Caches, d.cache(tiers))
	}
	if kind.events {
		cfg.Events = rapid.SliceOfN(rapid.Custom(func(t *rapid.T) sim.Event { return d.with(t).event(cfg.Graph) }), 1, 6).Draw(t, "events")
		slices.SortStableFunc(cfg.Events, func(a, b sim.Event) int { return cmp.Compare(a.At, b.At) })
	}
	return cfg
}

func (d dice) with(t *rapid.T) dice {
	d.T = t
	return d
}

func (d dice) time(label string, choices ...float64) unit.Seconds {
	return unit.Seconds(pick(d.T, label, choices...) * d.scale)
}

func (d dice) rate(label string) unit.BitRate {
	return unit.BitRate(pick(d.T, label, 1<<15, 1<<13, 1<<18) * int(d.scale*d.scale*d.scale*1000) / 1000)
}

func (d dice) node(label string) topology.NodeID { return topology.NodeID(below(d.T, label, d.nodes)) }

func (d dice) graph() *topology.Graph {
	g := &topology.Graph{Nodes: make([]topology.Node, d.nodes)}
	join := func(a, b topology.NodeID) {
		if _, err := g.FindLink(a, b); a == b || err == nil {
			return
		}
		l := topology.Link{
			A: a, B: b, Capacity: d.rate("capacity"), Delay: d.time("delay", 0, 0.015625, 0.125),
			Weight: pick(d.T, "weight", 1., 2), Buffer: unit.Unlimited,
		}
		if d.buffers {
			l.Buffer = pick[unit.Bytes](d.T, "buffer", 512, 0, 128, 8192, 1<<16, unit.Unlimited)
		}
		if d.buffers && below(d.T, "lossy", 8) == 7 {
			l.Loss = 0.125
		}
		if below(d.T, "lopsided", 6) == 5 {
			l.Back = topology.Way{Capacity: d.rate("capacity"), Delay: d.time("delay", 0, 0.125), Buffer: l.Buffer, Weight: l.Weight}
		}
		g.Links = append(g.Links, l)
	}
	for b := 1; b < d.nodes; b++ {
		join(topology.NodeID(b-1-below(d.T, "parent", b)), topology.NodeID(b))
	}
	for range pick(d.T, "more links", 0, 3, 8) {
		join(d.node("a"), d.node("b"))
	}
	return g
}

func (d dice) cache(mostTiers int) (c sim.Cache) {
	count := pick(d.T, "tiers", mostTiers, 0, 1, min(2, mostTiers))
	timed, inObjects := mostTiers > 1 && pick(d.T, "timed", true, false), pick(d.T, "in objects", true, false)
	for range count {
		tier := sim.Tier{Tier: policy.Tier{Size: unit.Space{Amount: pick[int64](d.T, "objects", 1, 2, 3), InObjects: inObjects}}}
		if !inObjects {
			tier.Size.Amount *= 600
		}
		if timed {
			tier.Read, tier.Write = d.speed(), d.speed()
			tier.AdmitCost, tier.EvictCost = pick(d.T, "admit", 0., 2), pick(d.T, "evict", 0., 1)
		}
		if below(d.T, "set aside", 8) == 7 {
			tier.Catalogs = []int32{1}
		}
		c.Tiers = append(c.Tiers, tier)
	}
	if below(d.T, "own policy", 12) == 11 {
		own := named(builtin.Caching, "fifo")
		c.Caching = &own
	}
	return c
}

func (d dice) speed() unit.Speed {
	speeds := []unit.Speed{{Rate: d.rate("device")}, {}}
	if d.scale != 1 {
		speeds = append(speeds, unit.Speed{ObjectsPerSecond: 7})
	}
	return pick(d.T, "speed", speeds...)
}

func (d dice) demand() *script {
	s := &script{end: d.time("end", 4, 8, 64), traced: below(d.T, "traced", 4) == 3}
	for range 1 + below(d.T, "origins", 3) {
		sources := []topology.NodeID{d.node("source")}
		if below(d.T, "two sources", 4) == 3 {
			sources = append(sources, d.node("source"))
		}
		slices.Sort(sources)
		s.origins = append(s.origins, slices.Compact(sources))
	}
	interest := pick[unit.Bytes](d.T, "interest", 8, 0, 64)
	freshness := d.time("freshness", 0, 0, 0, 0, 0.5, 2)
	for i := range pick(d.T, "objects", 1, 3, 8) {
		shape := pick(d.T, "size and chunk", [][2]unit.Bytes{{512, 128}, {256, 256}, {300, 128}, {1, 1}, {1024, 64}, {530, 8}, {516, 4}}...)
		s.objects = append(s.objects, workload.Object{
			Size: shape[0], Chunk: shape[1], Interest: interest, Freshness: freshness * unit.Seconds((i+1)%3),
			Origin: int32(below(d.T, "origin", len(s.origins))), Catalog: int32(below(d.T, "catalogue", 2)),
		})
	}
	step := d.time("step", 0.0625, 0.5, 0.0078125)
	s.requests = rapid.SliceOfN(rapid.Custom(func(t *rapid.T) workload.Request {
		return workload.Request{
			At: min(s.end, step*unit.Seconds(below(t, "at", 65))), Node: d.with(t).node("node"),
			Object: workload.ObjectID(below(t, "object", len(s.objects))), Class: int32(below(t, "class", 2)),
		}
	}), pick(d.T, "least requests", 0, 15, 40, 40), 60).Draw(d.T, "requests")
	slices.SortStableFunc(s.requests, func(a, b workload.Request) int { return cmp.Compare(a.At, b.At) })
	return s
}

func (d dice) event(g *topology.Graph) sim.Event {
	kinds := []sim.EventKind{sim.LinkDown, sim.LinkUp, sim.NodeDown, sim.NodeUp}
	if d.scale == 1 { // elsewhere a change of capacity rounds in ways that the model leaves open
		kinds = append(kinds, sim.LinkCapacity, sim.LinkCapacity)
	}
	return sim.Event{
		At: unit.Seconds(below(d.T, "at", 64)) * d.time("step", 0.0625), Kind: pick(d.T, "kind", kinds...),
		Link: below(d.T, "link", len(g.Links)), Node: d.node("node"), Capacity: d.rate("capacity"),
	}
}

func randomTrouble(t *rapid.T) trouble {
	kind := pick(t, "trouble", trouble{}, trouble{}, trouble{buffers: true}, trouble{events: true}, trouble{buffers: true, events: true})
	kind.timers = below(t, "timers", 3) == 2
	return kind
}

func randomParts(t *rapid.T) stack.Scheme {
	p := policy.Preset{
		Forwarding: builtin.Forwarding[below(t, "forwarding", len(builtin.Forwarding))].Name,
		Caching:    builtin.Caching[below(t, "caching", len(builtin.Caching))].Name,
	}
	if pick(t, "controlled", false, true) {
		p.Congestion = builtin.Congestion[below(t, "congestion", len(builtin.Congestion))].Name
	}
	p.Name = fmt.Sprint(p.Forwarding, "+", p.Caching, "+", p.Congestion)
	return assemble(p)
}

// forEveryScheme checks a property of every preset, and of random combinations of parts, on random scenarios.
func forEveryScheme(t *testing.T, holds property) {
	for _, p := range builtin.Presets {
		holds.check(t, p.Name, func(*rapid.T) stack.Scheme { return assemble(p) })
	}
	forRandomSchemes(t, holds)
}

func forRandomSchemes(t *testing.T, holds property) {
	for _, name := range []string{"parts", "more parts", "yet more parts", "the last of the parts"} {
		holds.check(t, name, randomParts)
	}
}

type property func(*rapid.T, *sim.Config, stack.Scheme)

func (holds property) check(t *testing.T, name string, draw func(*rapid.T) stack.Scheme) {
	t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
		for range len(name) { // so that schemes do not all meet the same scenarios
			rapid.Uint64().Draw(t, "salt")
		}
		s, cfg := draw(t), randomConfig(t, randomTrouble(t))
		if err := sim.Check(cfg, s); err != nil {
			t.Skip(err)
		}
		t.Logf("%s on %+v\n%+v\n%+v", s.Name, *cfg, cfg.Graph.Links, cfg.Demand)
		holds(t, cfg, s)
	}))
}

package relations

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"pgregory.net/rapid"

	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// traits restrict the worlds that are drawn.
type traits uint

const (
	noBuffers traits = 1 << iota
	noFailures
	noTimers
	noWarmup
	traced
	untraced
	tree
	oneSource
	oneSize
	givenSlot

	lossless = noBuffers | noFailures | noTimers
)

// largestObject bounds the objects that are drawn.
const largestObject unit.Bytes = 1024

// dice draws small worlds, from idle to overloaded. Many of their times are multiples of a power of two, so that
// events often fall on the same instant.
type dice struct {
	*rapid.T
	traits
}

func (d dice) must(t traits) bool { return d.traits&t != 0 }

// may decides on something that these traits would forbid.
func (d dice) may(label string, unless traits) bool {
	return !d.must(unless) && pick(d, label, false, false, true)
}

func pick[T any](d dice, label string, choices ...T) T { return choices[d.below(label, len(choices))] }

func (d dice) below(label string, n int) int { return rapid.IntRange(0, n-1).Draw(d.T, label) }

func (d dice) moment() unit.Seconds { return unit.Seconds(d.below("moment", 64)) / 16 }

func (d dice) capacity() unit.BitRate {
	return pick[unit.BitRate](d, "capacity", 1<<15, 1<<13, 1<<17, 50_000)
}

// parts draws a scheme that is no preset, and so has no name.
func (d dice) parts() policy.Preset {
	p := policy.Preset{Forwarding: pick(d, "forwarding", builtin.Forwarding...).Name, Caching: pick(d, "caching", builtin.Caching...).Name}
	if d.may("congestion control", 0) {
		p.Congestion = pick(d, "congestion", builtin.Congestion...).Name
	}
	return p
}

// variants has, by policy, parameters that lead through other code. Short windows slide within a small world.
var variants = map[string][]string{
	"forwarding vip": {
		"window: 4", "virtual_cache: scores", "fill_links: true", "per_chunk: true", "ties: lrt", "theta: 2, scale_scores: true",
		"vips_per: chunk, theta: ema", "vips_per: chunk, scale_rates: false",
	},
	"caching lfu":        {"window: 4", "window: 4+"},
	"forwarding pending": {"per_chunk: true"},
	"forwarding price":   {"without: pooling", "without: queues"},
}

// needsZipf reports whether a scheme must know popularities, which a trace does not give.
func needsZipf(p policy.Preset) bool { return p.Caching == "age" }

func (d dice) world(scheme policy.Preset) *world {
	w := &world{
		scheme: scheme, seed: 1 + d.below("seed", 1000), noAggregation: d.may("no aggregation", 0),
		metric: pick(d, "metric", "", "weight", "delay"), routing: pick(d, "routing", "", "equal-cost", "single"),
		chunk: pick[unit.Bytes](d, "chunk", 128, 0, 64, 300), interest: pick[unit.Bytes](d, "interest", 8, 0, 125),
		loss: loss{retries: pick(d, "retries", 2, 0), reroute: pick[unit.Seconds](d, "reroute", 0.125, 1)},
	}
	if d.may("warm-up", noWarmup) {
		w.warmup = 0.5
	}
	if d.must(givenSlot) || d.may("slot", 0) {
		w.slot = pick[unit.Seconds](d, "slot", 0.25, 0.0625, 1)
	}
	if d.may("timers", noTimers) {
		w.loss.lifetime = pick[unit.Seconds](d, "lifetime", 1, 0.25, 4)
	}
	if choices := slices.Concat(variants["forwarding "+scheme.Forwarding], variants["caching "+scheme.Caching]); len(choices) > 0 && d.may("variant", 0) {
		w.parameters = pick(d, "parameters", choices...)
	}
	d.network(w)
	d.caches(w)
	d.demand(w)
	d.events(w)
	return w
}

func (d dice) network(w *world) {
	buffers := d.may("buffers", noBuffers)
	connect := func(a, b int) {
		if a != b && !w.joins(a, b) {
			l := d.link(a, b)
			if buffers {
				l.buffer = pick(d, "buffer", largestObject, 4*largestObject, 0)
			}
			w.links = append(w.links, l)
		}
	}
	for b := range 2 + d.below("nodes", 6) {
		if w.nodes = append(w.nodes, node{name: fmt.Sprint("n", b)}); b > 0 {
			connect(b-1-d.below("parent", b), b)
		}
	}
	for i := pick(d, "more links", 0, 3, 8, 8); i > 0 && !d.must(tree); i-- {
		connect(d.node(w), d.node(w))
	}
}

func (w *world) joins(a, b int) bool {
	return slices.ContainsFunc(w.links, func(l link) bool { return l.a == a && l.b == b || l.a == b && l.b == a })
}

func (d dice) node(w *world) int { return d.below("node", len(w.nodes)) }

func (d dice) link(a, b int) link {
	return link{a: a, b: b, capacity: d.capacity(), delay: pick[unit.Seconds](d, "delay", 1./64, 0, 0.125, 0.01), weight: pick(d, "weight", 1, 2)}
}

func (d dice) someLink(w *world) link { return pick(d, "link", w.links...) }

func (l link) ends() []int { return []int{l.a, l.b} }

func (d dice) caches(w *world) {
	devices, inBytes := d.may("devices", 0), d.may("caches in bytes", oneSize)
	each(w.nodes, func(n *node) {
		count := pick(d, "caches", 1, 1, 0)
		if devices {
			count *= pick(d, "tiers", 1, 2)
		}
		for range count {
			t := tier{objects: pick(d, "room", 2, 1, 4)}
			if inBytes {
				t = tier{size: unit.Bytes(t.objects) * 600}
			}
			if devices {
				t.read, t.cost = 4*d.capacity(), pick(d, "cost", 0., 2)
			}
			n.tiers = append(n.tiers, t)
		}
	})
}

func (d dice) demand(w *world) {
	sizes := []unit.Bytes{512, largestObject, 300, 1}
	if !d.may("several sizes", oneSize) {
		sizes = []unit.Bytes{pick(d, "size", sizes[:3]...)}
	}
	for k := range pick(d, "objects", 8, 3, 20) {
		o := object{name: fmt.Sprint("o", k), size: pick(d, "size", sizes...), sources: []int{d.node(w)}}
		if other := d.node(w); d.may("two sources", oneSource) && other != o.sources[0] {
			o.sources = append(o.sources, other)
		}
		w.objects = append(w.objects, o)
	}
	if d.must(untraced) || needsZipf(w.scheme) || d.may("Poisson", traced) {
		w.poisson = poisson{rate: pick(d, "rate", 4., 1, 12), duration: 4}
		for i := range w.nodes {
			if i == 0 || !d.may("no users", 0) {
				w.poisson.nodes = append(w.poisson.nodes, i)
			}
		}
		return
	}
	w.traces = [][]request{d.trace(w)}
}

// trace starts at 0 and outlasts the warm-up. Its requests come from a seed, since rapid's own draws favour the first node.
func (d dice) trace(w *world) (requests []request) {
	random := rand.New(rand.NewPCG(uint64(d.below("trace", 1<<20)), 0))
	step := pick[unit.Seconds](d, "step", 1./16, 1./64, 0.5)
	var at unit.Seconds
	for range pick(d, "requests", 2, 6, 15, 40, 60, 80, 100, 120) {
		popular := random.IntN(1 + random.IntN(len(w.objects)))
		requests = append(requests, request{at, random.IntN(len(w.nodes)), popular})
		at += step * unit.Seconds(random.IntN(3))
	}
	requests[len(requests)-1].at = max(at, 1)
	return requests
}

func (d dice) events(w *world) {
	for range pick(d, "events", 0, 0, 2, 5) {
		e := event{at: d.moment(), place: d.someLink(w).ends()}
		switch {
		case !d.must(noFailures) && pick(d, "failure", true, false):
			if e.state = pick(d, "state", "down", "up"); d.may("of a node", 0) {
				e.place = e.place[:1]
			}
		case len(w.traces) == 0 && d.may("of demand", 0):
			e = pick(d, "change", event{at: e.at, rate: 6}, event{at: e.at, reshuffle: true})
		default:
			e.capacity = d.capacity()
		}
		w.events = append(w.events, e)
	}
}

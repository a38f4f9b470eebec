package scenario

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
)

// review looks for what would surprise the user at one point: above all, for keys that have no effect.
// A key that only spells out its default is passed over, unless something overrules it.
func (l *loader) review(s setting, schemes []scheme, sweep []edit) {
	r := &review{setting: s, loader: l, schemes: schemes, idleUses: map[*node][]string{}}
	r.reviewTopology()
	r.reviewCatalogs()
	r.reviewClasses()
	r.reviewCaches()
	r.reviewEvents()
	r.ofRuns = true
	r.reviewDelays()
	r.reviewLoss()
	r.reviewSchemes()
	if len(l.Seeds) > 1 {
		r.doubt(s.root.get("seeds"), Doubt{Needs: SeedsDiffer})
	}
	for axis, e := range sweep {
		r.add(doubtful, value{key: e.key, at: e.at}, "").doubt = Doubt{Needs: ValuesDiffer, Axis: axis}
	}
	l.keep(r.found, describe(sweep))
}

func every[E any](items []E, holds func(E) bool) bool {
	return !slices.ContainsFunc(items, func(item E) bool { return !holds(item) })
}

// onePath reports whether the network is a tree, and each object has one source.
func (s setting) onePath() bool {
	return len(s.net.Links) == len(s.net.Nodes)-1 && every(s.Demand.Origins(), func(sources []topology.NodeID) bool { return len(sources) == 1 })
}

func (r *review) reviewTopology() {
	topo, links, lacked := r.root.get("topology"), r.net.Links, r.net.Lacked
	r.idle(topo.get("capacity"), !lacked.Capacity, "every link has a capacity of its own")
	if r.net.spec.CapacityByWeight {
		r.idle(topo.get("capacity_by"), !lacked.Capacity, "every link has a capacity of its own")
	}
	r.idle(topo.get("delay"), !lacked.Delay, "every link has a delay of its own")
	r.idle(topo.get("buffer"), !lacked.Buffer, "every link has a buffer of its own")
	r.idle(topo.get("loss"), !lacked.Loss, "every link has a loss of its own")
	for _, key := range []string{"format", "columns", "units", "ignore", "encoding"} {
		r.idle(topo.get(key), !r.net.fromFile, "the network is not from a file")
	}
	for _, key := range r.net.needless {
		r.idle(topo.get(key), true, "the file gives the same network without it")
	}

	const onePath = "each node has one path to each source"
	if r.Metric != topology.ByHops {
		alike := r.net.Every(func(l topology.Way) bool {
			return r.Metric == topology.ByWeight && l.Weight == links[0].Weight || r.Metric == topology.ByDelay && l.Delay == links[0].Delay
		})
		r.idle(topo.get("metric"), alike, "every link has the same %s, so routes go by hops", metrics[r.Metric])
		r.idle(topo.get("metric"), !alike && r.onePath(), onePath)
	}
	r.idle(r.root.get("routing"), r.Routing != topology.LoopFree && r.onePath(), onePath)
}

// reviewDelays speaks of a network without delays, unless the user has asked for one.
func (r *review) reviewDelays() {
	topo := r.root.get("topology")
	// The default scenario's delay is meant for its own network, not for a user's file.
	isMeant := r.loader.gave(topo.get("delay")) || r.loader.builtin && !r.net.fromFile
	if isMeant || r.VirtualOnly || !r.net.Lacked.Delay || !r.net.Every(func(w topology.Way) bool { return w.Delay == 0 }) {
		return
	}
	advice := "set topology.delay, to 0 s if that is meant"
	if slices.ContainsFunc(r.net.Nodes, func(n topology.Node) bool { return n.At != nil && n.At.OnEarth }) {
		advice = "set topology.delay_by: distance, or topology.delay"
	}
	r.add(warning, topo, "no link has a delay, so distance costs no time; "+advice)
}

// needlessOptions names the options for reading a file without which it gives the same graph.
func needlessOptions(spec topology.Spec, graph *topology.Graph) (keys []string) {
	for _, option := range []struct {
		key   string
		given bool
		drop  func(*topology.Spec)
	}{
		{"units", len(spec.Units) > 0, func(s *topology.Spec) { s.Units = nil }},
		{"ignore", len(spec.Ignore) > 0, func(s *topology.Spec) { s.Ignore = nil }},
		{"delay_by", spec.DelayByDistance, func(s *topology.Spec) { s.DelayByDistance = false }},
	} {
		if without := spec; option.given {
			option.drop(&without)
			if other, _, err := topology.Load(without); err == nil && reflect.DeepEqual(other, graph) {
				keys = append(keys, option.key)
			}
		}
	}
	return keys
}

func (r *review) reviewCatalogs() {
	summary := r.demand.summary
	for i, v := range r.root.get("catalog").items() {
		c := r.demand.spec.Catalogs[i]
		asked, drawn := askedFor(r.demand.spec, i)
		if !asked {
			r.idle(v, true, "no class asks for this catalogue")
			continue
		}
		r.idle(v.get("objects"), !drawn, "the trace names its own objects")
		r.idle(v.get("objects"), c.Births > 0, "births says how many objects there are")
		r.idle(v.get("size"), !drawn && summary.Sizeless[i] == 0, "the trace gives every object's size")
		largest := c.Size
		if r.Demand.Traced() {
			largest = summary.LargestObject
		}
		r.idle(v.get("chunk"), c.Chunk >= largest, "no object is larger than one chunk")
		r.idle(v.get("encoding"), c.SourcesFile.Path == "", "the sources are not from a file")
		if objects := summary.Sizeless[i]; objects > 0 && r.sizesDecideRoom() {
			r.add(warning, v.get("size"), fmt.Sprintf("objects that the trace gives no size count as %v, which decides how many a cache holds; there are %d", c.Size, objects))
		}
	}
}

// sizesDecideRoom reports whether the size of objects decides how many some cache holds.
func (s setting) sizesDecideRoom() bool {
	alike := s.demand.summary.SmallestObject == s.demand.summary.LargestObject
	follows := s.root.get("cache").node.find(func(n *node) bool { return isUnlimited(n.text) || alike && isPercentage(n.text) }) != nil
	return !follows && s.hasTier(func(t sim.Tier) bool { return !t.Size.InObjects })
}

// askedFor reports whether some class asks for a catalogue, and whether one draws from it by popularity.
func askedFor(spec workload.Spec, catalog int) (asked, drawn bool) {
	name := cmp.Or(spec.Catalogs[catalog].Name, fmt.Sprint("catalog", catalog+1))
	for _, class := range spec.Classes {
		if class.Catalog == "" || class.Catalog == name {
			asked, drawn = true, drawn || class.Trace.Path == ""
		}
	}
	return asked, drawn
}

func (r *review) reviewClasses() {
	for i, v := range r.root.get("demand").items() {
		c := r.demand.spec.Classes[i]
		trace, traced := r.demand.Replay(i)
		if !traced {
			r.idle(v.get("zipf"), every(r.demand.spec.Catalogs, func(c workload.Catalog) bool { return c.Objects == 1 }), "there is only one object to ask for")
			r.idle(v.get("plateau"), c.Zipf == 0, "with zipf 0, all objects are equally popular")
			continue
		}
		r.idle(v.get("zipf"), true, "the trace says which objects are asked for")
		r.idle(v.get("plateau"), true, "the trace says which objects are asked for")
		r.idle(v.get("rate"), trace.Timed, "the trace has times")
		r.idle(v.get("time_unit"), !trace.Timed, "the trace has no times, and rate sets its pace")
		r.idle(v.get("time_scale"), !trace.Timed, "the trace has no times, and rate sets its pace")
		r.idle(v.get("spread"), !trace.Timed, "the trace has no times, and rate sets its pace")
		r.idle(v.get("spread"), trace.Timed && c.Spread == workload.SpreadOn && !trace.Spread, "no two requests have the same time stamp")
		r.idle(v.get("nodes"), trace.NamesNodes && trace.Timed, "the trace names the node of every request")
		r.idle(v.get("duration"), c.Duration <= trace.End, "the trace plays to its end, at %v", trace.End)
		if c.Duration > trace.End && r.loader.gave(v.get("duration")) {
			r.add(general, v.get("duration"), fmt.Sprintf("no effect on the requests, because the trace ends at %v; it only draws out the run, and so its means over time", trace.End))
		}
	}
}

func (s setting) hasTier(passes func(sim.Tier) bool) bool {
	return slices.ContainsFunc(s.Caches, func(c sim.Cache) bool { return slices.ContainsFunc(c.Tiers, passes) })
}

// idleGroup is idle for the cache that a group describes. Its nodes are left out, as other nodes might make it count.
func (r *review) idleGroup(group value, why string) {
	for _, key := range []string{"size", "tiers", "shares", "caching", "catalog", "max_object"} {
		r.idle(group.get(key), true, "%s", why)
	}
}

func (r *review) reviewCaches() {
	summary := r.demand.summary
	fits := func(size unit.Bytes) bool { return r.hasTier(func(t sim.Tier) bool { return t.Fits(size) }) }
	switch {
	case !r.hasTier(func(sim.Tier) bool { return true }):
	case !fits(summary.SmallestObject):
		r.add(idleWarning, r.root.get("cache"), fmt.Sprintf("no cache can hold any object: the smallest has %v", summary.SmallestObject))
		return
	case r.Demand.Traced() && !fits(summary.MedianObject):
		r.add(warning, r.root.get("cache"), fmt.Sprintf("no cache can hold an object of %v, the median size", summary.MedianObject))
	}

	taken := make([]bool, len(r.Caches))
	for _, group := range slices.Backward(r.root.get("cache").items()) {
		nodes := slices.DeleteFunc(r.net.choose(group.get("nodes")), func(id topology.NodeID) bool { return taken[id] })
		for _, id := range nodes {
			taken[id] = true
		}
		switch {
		case len(nodes) == 0:
			r.idleGroup(group, "later groups name all of these nodes")
		case len(r.Caches[nodes[0]].Tiers) == 0:
			r.idle(group.get("caching"), true, "the group's size is 0")
		case every(nodes, r.sourcesAll):
			const why = "the cache is at the source of every object, and a source never caches its own"
			if r.idleGroup(group, why); !r.loader.gave(blame(group.get("size"), group.get("tiers"), group.get("shares"))) {
				r.add(idle, group, why) // a --set has moved the default scenario's cache, or its sources
			}
		default:
			r.reviewGroup(group)
		}
	}
}

func (s setting) sourcesAll(id topology.NodeID) bool {
	return every(s.Demand.Origins(), func(sources []topology.NodeID) bool { return slices.Contains(sources, id) })
}

func (r *review) reviewGroup(group value) {
	summary := r.demand.summary
	for _, v := range append(group.get("tiers").items(), group) {
		r.idle(v.get("max_object"), read(v.get("max_object"), 0, wholeBytes) >= summary.LargestObject && !overrules(group, v, "max_object"),
			"no object is larger")
	}
}

// overrules reports whether v is a tier whose key takes the place of its group's.
func overrules(group, v value, key string) bool {
	return v.node != group.node && group.get(key).given()
}

func (r *review) reviewLoss() {
	loss, buffer := r.root.get("loss"), r.root.get("topology").get("buffer")
	limited := r.net.spec.Buffer != nil
	if r.VirtualOnly {
		const why = "no packets move"
		for _, v := range append(r.each("catalog", "interest"), loss.get("lifetime"), loss.get("retries")) {
			r.idle(v, true, why)
		}
		r.idle(buffer, limited, why)
		r.idle(r.root.get("topology").get("loss"), r.net.spec.Loss > 0, why)
		r.idle(r.root.get("aggregation"), !r.Aggregation, why)
		return
	}
	fails := r.hasFailures()
	drops := !r.net.Every(func(w topology.Way) bool { return w.Buffer == unit.Unlimited && w.Loss == 0 })
	r.idle(loss.get("reroute"), !fails, "no link or node fails")
	r.idle(loss.get("retries"), !fails && !drops && !r.Loss.Timers, "nothing can be lost: no buffer is limited, nothing fails and no timer runs")
	r.doubt(loss.get("lifetime"), Doubt{Needs: ARetry})
	r.doubt(loss.get("retries"), Doubt{Needs: ARetry})
	if limited {
		r.doubt(buffer, Doubt{Needs: ADrop})
	}
}

func (s setting) hasFailures() bool {
	return slices.ContainsFunc(s.Events, func(e sim.Event) bool { return e.Kind == sim.LinkDown || e.Kind == sim.NodeDown })
}

package scenario

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/text"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/workload"
)

func digestOf(format string, args ...any) string {
	return fmt.Sprintf("sha256:%x", sha256.Sum256(fmt.Appendf(nil, format, args...)))
}

// resolved writes all that decides results. Numbers are exact and in base units; nodes and links go by their index.
func (s setting) resolved() string {
	var out strings.Builder
	fmt.Fprintf(&out, "nodes: %d %s\nlinks: %d %s\n", len(s.net.Nodes), s.net.nodes, len(s.net.Links), s.net.links)
	fmt.Fprintf(&out, "metric: %s\nrouting: %s\n", metrics[s.Metric], routings[s.Routing])
	out.WriteString(s.demand.resolved)
	var kinds []string
	nodesWith := map[string][]topology.NodeID{}
	for id, cache := range s.Caches {
		if len(cache.Tiers) == 0 {
			continue
		}
		kind := resolveCache(cache)
		if nodesWith[kind] == nil {
			kinds = append(kinds, kind)
		}
		nodesWith[kind] = append(nodesWith[kind], topology.NodeID(id))
	}
	for _, kind := range kinds {
		fmt.Fprintf(&out, "cache: nodes=%s%s\n", resolveNodes(nodesWith[kind]), kind)
	}
	fmt.Fprintf(&out, "warmup: %g\naggregation: %t\nslot: %g\npackets: %t\n", s.Warmup, s.Aggregation, s.Slot, !s.VirtualOnly)
	if s.InBand {
		out.WriteString("messages: in-band\n")
	}
	fmt.Fprintf(&out, "loss: timers=%t lifetime=%g retries=%d reroute=%g\n", s.Loss.Timers, s.Loss.Lifetime, s.Loss.Retries, s.Loss.Reroute)
	for _, e := range s.Events {
		fmt.Fprintf(&out, "event: at=%g kind=%d link=%d node=%d capacity=%g\n", e.At, e.Kind, e.Link, e.Node, e.Capacity)
	}
	return out.String()
}

func resolveCache(cache sim.Cache) string {
	var out strings.Builder
	if cache.Caching != nil {
		fmt.Fprintf(&out, " caching=%q", cache.Caching.Name)
	}
	for _, t := range cache.Tiers {
		fmt.Fprintf(&out, " tier{size=%d objects=%t read=%g write=%g admit_cost=%g evict_cost=%g catalogs=%d max_object=%d}",
			t.Size.Amount, t.Size.InObjects, t.Read, t.Write, t.AdmitCost, t.EvictCost, t.Catalogs, t.MaxObject)
	}
	return out.String()
}

// resolveNodes lists a few nodes, and digests many: every point of a sweep has its own text.
func resolveNodes(nodes []topology.NodeID) string {
	if len(nodes) > 32 {
		return digestOf("%d", nodes)
	}
	return fmt.Sprintf("%d", nodes)
}

func resolveDemand(d *demand) string {
	var out strings.Builder
	for i, c := range d.spec.Catalogs {
		fmt.Fprintf(&out, "catalog: name=%q objects=%d size=%d chunk=%d interest=%d sources=", d.Catalogs()[i], c.Objects, c.Size, c.Chunk, c.Interest)
		for _, set := range c.Sources {
			out.WriteString(resolveNodes(set))
		}
		if c.SourcesFile.Path != "" {
			out.WriteString(resolveFile(c.SourcesFile, d.SourcesDigest(i)))
		}
		out.WriteString(ifSet("freshness", c.Freshness))
		out.WriteString(ifSet("births", c.Births) + ifSet("lifetime", c.Lifetime) + ifSet("locality", c.Locality))
		out.WriteString("\n")
	}
	for i, c := range d.spec.Classes {
		fmt.Fprintf(&out, "demand: name=%q catalog=%q nodes=%s rate=%g zipf=%g duration=%g",
			d.Classes()[i], cmp.Or(c.Catalog, d.Catalogs()[0]), resolveNodes(c.Nodes), c.Rate, c.Zipf, c.Duration)
		out.WriteString(ifSet("plateau", c.Plateau))
		if c.Trace.Path != "" {
			fmt.Fprintf(&out, " trace=%s format=%q columns=%q time_unit=%g time_scale=%g date_order=%q",
				resolveFile(c.Trace, d.TraceDigest(i)), c.Format, c.Columns, c.TimeUnit, cmp.Or(c.TimeScale, 1), c.DateOrder)
			replay, _ := d.Replay(i)
			out.WriteString(ifSet("spread", replay.Spread))
		}
		out.WriteString("\n")
	}
	for _, c := range slices.SortedStableFunc(slices.Values(d.spec.Changes), func(a, b workload.Change) int { return cmp.Compare(a.At, b.At) }) {
		fmt.Fprintf(&out, "event: at=%g class=%q reshuffle=%t rate=%g\n", c.At, c.Class, c.Reshuffle, c.Rate)
	}
	return out.String()
}

func resolveFile(file text.File, digest workload.Digest) string {
	return fmt.Sprintf("sha256:%x encoding=%q", digest, strings.ToLower(file.Encoding))
}

// ifSet leaves out a setting that is not used, so that runs which were stored before it existed keep their keys.
func ifSet[T comparable](key string, setting T) string {
	var unset T
	if setting == unset {
		return ""
	}
	return fmt.Sprintf(" %s=%#v", key, setting)
}

package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/unit"
)

const (
	// leastRequests is the backlog that a mere burst stays below.
	leastRequests = 20
	// deviations is how many times √n a busy spell of n requests falls behind by chance, once in a hundred spells.
	deviations = 2
)

// overloaded reports whether the i-th direction of a link was, for a time, asked for more than it can send.
// What it fell behind by or dropped must be more than a burst, and more than chance piles up at a link that just
// keeps pace: that is about the square root of the requests that it served meanwhile. A link that is full throughout has no such excuse.
func (r run) overloaded(i int) bool {
	l, all := &r.Result.Links[i], &r.Result.Traffic
	if l.FullPeriods == 0 {
		return false
	}
	capacity := r.leastCapacity(i)
	request := ratio(all.Bytes, all.Requests)
	served := capacity.Carries(unit.Seconds(l.FullPeriods) * (r.End - r.Warmup) / sim.Samples)
	// One large object may hold up a link by itself, and be the cause of all its drops.
	excess := capacity.Carries(l.PeakBacklog) + float64(l.Drops)*ratio(all.Bytes, all.Chunks) - float64(r.LargestObject)
	return excess > leastRequests*request && (l.Load >= sim.FullLoad || excess > deviations*math.Sqrt(served*r.lump()))
}

// lump is the size of the request that the mean byte belongs to, as far as the classes tell. Chance moves a backlog in such steps.
func (r run) lump() (size float64) {
	for _, c := range r.Result.Classes {
		if c.Requests > 0 {
			size += ratio(c.Bytes, r.Result.Bytes) * ratio(c.Bytes, c.Requests)
		}
	}
	return size
}

func (r run) leastCapacity(i int) unit.BitRate {
	return min(cmp.Or(r.Slowed[i/2], r.graph.Way(i).Capacity), r.graph.Way(i).Capacity)
}

// overloadedLinks lists directions by their index. Where requests pile up at their users, as under congestion control,
// the links to blame show no backlog, but are full for a tenth of the time at least.
func (r run) overloadedLinks() []int {
	links := r.linksWhere(r.overloaded)
	if growing(r.record) || len(links) == 0 && r.piledUp() {
		return r.linksWhere(func(i int) bool { return r.overloaded(i) || r.Result.Links[i].FullPeriods >= sim.Samples/10 })
	}
	return links
}

func (r run) linksWhere(holds func(i int) bool) (links []int) {
	for i := range r.Result.Links {
		if holds(i) {
			links = append(links, i)
		}
	}
	return links
}

// piledUp reports whether the open requests at some time rose by more than chance explains, and not for a loss.
func (r run) piledUp() bool {
	least, most := math.Inf(1), 0.0
	for _, s := range r.Result.Timeline {
		if s.At >= r.Warmup {
			least, most = min(least, float64(s.Open)), max(most, float64(s.Open))
		}
	}
	return r.Result.Retries == 0 && most-least > max(leastRequests, deviations*math.Sqrt(float64(r.Result.Requests)))
}

// inOverload is false where requests pile up only because they wait to ask again, as behind a failure.
func (r run) inOverload() bool {
	return growing(r.record) && r.Result.Retries == 0 || len(r.overloadedLinks()) > 0
}

// OverloadMark explains the points that figures mark.
const OverloadMark = "overloaded"

// Overloaded returns the test for the points that figures mark.
func (in Input) Overloaded() func(Series) bool { return arrange(in).marked }

// marked reports whether figures mark a scheme's point as overloaded.
func (v *view) marked(s Series) bool { return !firstModel(s) && v.mostly(s, run.inOverload) }

// nameOverloaded lists the overloaded links of some schemes at one point, the longest backlog first.
func (v *view) nameOverloaded(c Comparison) string {
	worst := map[int]sim.LinkResult{}
	for _, r := range slices.Concat(c...) {
		for _, i := range v.run(&r).overloadedLinks() {
			if l := r.Result.Links[i]; l.PeakBacklog >= worst[i].PeakBacklog {
				worst[i] = l
			}
		}
	}
	links := slices.Sorted(maps.Keys(worst))
	slices.SortStableFunc(links, func(a, b int) int { return cmp.Compare(worst[b].PeakBacklog, worst[a].PeakBacklog) })
	if len(links) == 0 {
		return ""
	}
	r, l, detail := v.run(&c[0][0]), worst[links[0]], ""
	switch {
	case l.Drops > 0:
		detail = fmt.Sprint(l.Drops, " packets dropped")
	case l.PeakBacklog > 0:
		detail = seconds(float64(l.PeakBacklog)) + " behind at " + seconds(float64(l.PeakAt))
		if r.Slowed[links[0]/2] > 0 {
			detail += ", at its capacity of that time"
		}
	}
	return r.nameLinks(links, detail)
}

// nameLinks lists some directions of links, with a detail about the first if there is one.
func (r run) nameLinks(links []int, detail string) string {
	const mostNamed = 8
	var names []string
	for _, i := range links[:min(len(links), mostNamed)] {
		l := &r.Result.Links[i]
		names = append(names, r.graph.Nodes[l.From].Name+" -> "+r.graph.Nodes[l.To].Name)
	}
	if detail != "" {
		names[0] += " (" + detail + ")"
	}
	if len(links) > mostNamed {
		names = append(names, fmt.Sprint("and ", len(links)-mostNamed, " more"))
	}
	return strings.Join(names, ", ")
}

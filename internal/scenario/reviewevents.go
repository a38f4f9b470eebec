package scenario

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
)

// course is the state that events change, as far as they have come.
type course struct {
	linkDown   map[int]bool
	nodeDown   map[topology.NodeID]bool
	capacities map[int]unit.BitRate
	rates      map[int]float64 // by class
}

// reviewEvents goes through the events in the order in which they apply.
func (r *review) reviewEvents() {
	timeOf := func(v value) unit.Seconds { return read(v.get("at"), 0, unit.ParseSeconds) }
	items := r.root.get("events").items()
	slices.SortStableFunc(items, func(a, b value) int { return cmp.Compare(timeOf(a), timeOf(b)) })
	state := course{map[int]bool{}, map[topology.NodeID]bool{}, map[int]unit.BitRate{}, map[int]float64{}}
	for _, v := range items {
		events, changes := readEvents(v, r.net)
		if len(changes) > 0 {
			r.reviewChange(v, changes[0].Change, state)
			continue
		}
		changed := false
		for _, e := range events {
			changed = state.apply(e, r.net.Links) || changed
		}
		r.idle(v, !changed, "the link or node is already as the event would leave it")
		if at, end := timeOf(v), r.Demand.End(); at > end {
			r.add(general, v, fmt.Sprintf("the event comes after demand has ended, at %v, so it can meet only requests that are still under way", end))
			r.doubt(v, Doubt{Needs: TrafficAt, At: at})
		}
	}
}

// apply reports whether an event changes anything.
func (c course) apply(e sim.Event, links []topology.Link) (changed bool) {
	switch e.Kind {
	case sim.LinkCapacity:
		for _, way := range links[e.Link].Ways() {
			changed = changed || cmp.Or(c.capacities[e.Link], way.Capacity) != e.Capacity
		}
		c.capacities[e.Link] = e.Capacity
	case sim.LinkDown, sim.LinkUp:
		changed, c.linkDown[e.Link] = c.linkDown[e.Link] != (e.Kind == sim.LinkDown), e.Kind == sim.LinkDown
	case sim.NodeDown, sim.NodeUp:
		changed, c.nodeDown[e.Node] = c.nodeDown[e.Node] != (e.Kind == sim.NodeDown), e.Kind == sim.NodeDown
	}
	return changed
}

func (r *review) reviewChange(v value, change workload.Change, state course) {
	var active, changed bool
	var end unit.Seconds
	for i, c := range r.demand.spec.Classes {
		if c.Trace.Path != "" || change.Class != "" && change.Class != r.Demand.Classes()[i] {
			continue
		}
		if end = max(end, c.Duration); change.At >= c.Duration {
			continue
		}
		active = true
		if rate, set := state.rates[i]; change.Reshuffle {
			changed = changed || c.Zipf > 0
		} else {
			changed, state.rates[i] = changed || set && rate != change.Rate || !set && c.Rate != change.Rate, change.Rate
		}
	}
	switch {
	case !active:
		r.idle(v, true, "the demand that it would change ends at %v", end)
	case change.Reshuffle:
		r.idle(v, !changed, "with zipf 0 all objects are equally popular")
	default:
		r.idle(v, !changed, "that is the rate already")
	}
}

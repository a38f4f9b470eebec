package scenario

import (
	"cmp"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
)

// change is an event that concerns demand.
type change struct {
	workload.Change
	source value
}

// readEvents returns the events of the network, in order of time, and those of demand.
func readEvents(all value, net *network) (events []sim.Event, changes []change) {
	const apart = "write one event for each"
	for _, v := range all.items() {
		at := read(v.as("events").need("at", "30 s"), 0, unit.ParseSeconds)
		v.exclude("link", apart, "node", "rate", "popularity", "class")
		v.exclude("node", "a node takes only state: down or up", "capacity", "rate", "popularity", "class")
		v.exclude("rate", apart, "popularity", "state", "capacity")
		v.exclude("popularity", apart, "state", "capacity")
		switch {
		case v.get("link").given():
			events = append(events, linkEvents(v, sim.Event{At: at, Link: net.link(v.get("link"))})...)
		case v.get("node").given():
			kind := byState(v.need("state", "down"), sim.NodeDown, sim.NodeUp)
			events = append(events, sim.Event{At: at, Kind: kind, Node: net.node(v.get("node"))})
		case v.get("rate").given(), v.get("popularity").given():
			v.get("popularity").choose("change of popularity", "reshuffle")
			changes = append(changes, change{source: v, Change: workload.Change{
				At:        at,
				Class:     v.get("class").text(),
				Reshuffle: v.get("popularity").given(),
				Rate:      read(v.get("rate"), 0, requestRate),
			}})
		default:
			v.refuse("the event does not say what changes; give it a link, a node, a rate or popularity: reshuffle")
		}
	}
	slices.SortStableFunc(events, func(a, b sim.Event) int { return cmp.Compare(a.At, b.At) })
	return events, changes
}

// linkEvents completes e once for a new capacity and once for a new state.
func linkEvents(v value, e sim.Event) []sim.Event {
	var events []sim.Event
	if capacity := v.get("capacity"); capacity.given() {
		events = append(events, sim.Event{At: e.At, Link: e.Link, Kind: sim.LinkCapacity, Capacity: read(capacity, 0, positive(unit.ParseBitRate))})
	}
	if state := v.get("state"); state.given() {
		e.Kind = byState(state, sim.LinkDown, sim.LinkUp)
		events = append(events, e)
	}
	if events == nil {
		v.refuse("the event does not say what happens to the link; add state: down, state: up or capacity: 100 Mb/s")
	}
	return events
}

func byState(state value, down, up sim.EventKind) sim.EventKind {
	if state.choose("state", "down", "up") == 0 {
		return down
	}
	return up
}

// Moment is what happens at one time, as a figure says it.
type Moment struct {
	At   unit.Seconds
	Text string
}

// readMoments words events that have been checked: by their names, or else by what they change.
func readMoments(all value) (moments []Moment) {
	place := map[unit.Seconds]int{}
	for _, v := range all.items() {
		var words []string
		for _, key := range []string{"class", "link", "node", "capacity", "state", "rate", "popularity"} {
			if part := v.get(key); part.given() {
				text, _ := flatten(part.node, key)
				if key == "rate" {
					text = "rate " + text
				}
				words = append(words, text)
			}
		}
		m := Moment{read(v.get("at"), 0, unit.ParseSeconds), strings.Join(words, " ")}
		if name := v.get("name").node; name != nil {
			m.Text = cmp.Or(name.text, m.Text)
		}
		if i, ok := place[m.At]; ok {
			moments[i].Text += ", " + m.Text
		} else {
			place[m.At], moments = len(moments), append(moments, m)
		}
	}
	return moments
}

package sim

import (
	"slices"

	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// script is the scenario's events that are yet to come, and the failures so far.
type script struct {
	events   []Event
	severed  []bool // by link
	reroutes []reroute
}

// reroute is a state of the links, on its way to the routes.
type reroute struct {
	at   unit.Seconds
	down []bool
}

func (net *network) scheduleEvents() {
	event, change := unit.Never, unit.Never
	if len(net.events) > 0 {
		event = net.events[0].At
	}
	if len(net.reroutes) > 0 {
		change = net.reroutes[0].at
	}
	net.agenda.set(eventLane, event)
	net.agenda.set(rerouteLane, change)
}

func (net *network) onEvent() {
	for _, n := range net.nodes {
		for len(n.late) > 0 {
			n.catchUpWith(n.late[0])
		}
	}
	if e := net.events[0]; e.Kind == NodeDown && !net.nodes[e.Node].down {
		net.crash(net.nodes[e.Node])
	}
	if before, after := net.linksDown(), net.applyEvent(); !slices.Equal(before, after) {
		net.reroutes = append(net.reroutes, reroute{net.agenda.now + net.cfg.Loss.Reroute, after})
	}
	net.scheduleEvents()
}

// applyEvent changes the links as the next event says, and returns which are down. The routes learn of it later.
func (net *network) applyEvent() []bool {
	e := net.events[0]
	switch net.events = net.events[1:]; e.Kind {
	case LinkCapacity:
		net.setCapacity(&net.links[2*e.Link], e.Capacity)
		net.setCapacity(&net.links[2*e.Link+1], e.Capacity)
	case LinkDown, LinkUp:
		net.severed[e.Link] = e.Kind == LinkDown
	case NodeDown, NodeUp:
		net.nodes[e.Node].down = e.Kind == NodeDown
	}
	down := net.linksDown()
	for i := range net.links {
		if l := &net.links[i]; l.down != down[i/2] {
			l.down = down[i/2]
			l.special = l.isSpecial()
			l.cut()
		}
	}
	return down
}

func (net *network) setCapacity(l *link, capacity unit.BitRate) {
	n := net.nodes[l.To]
	spec := &n.linkSpecs[l.face]
	if spec.Capacity != capacity {
		l.setCapacity(capacity)
	}
	if spec.Capacity != capacity || spec.Out().Capacity != capacity {
		n.wake()
		if spec.Capacity = capacity; spec.Outward != (policy.Way{}) {
			spec.Outward.Capacity = capacity
		}
	}
}

// linksDown lists, by link, whether it or either end has failed.
func (net *network) linksDown() []bool {
	down := slices.Clone(net.severed)
	for i, l := range net.cfg.Graph.Links {
		down[i] = down[i] || net.nodes[l.A].down || net.nodes[l.B].down
	}
	return down
}

// follow tells the routes and the policies which links are down.
func (net *network) follow(down []bool) {
	net.routing.follow(down)
	for i := range net.links {
		l := &net.links[i]
		net.nodes[l.To].linkSpecs[l.face].Down = down[i/2]
	}
}

func (net *network) onReroute() {
	for _, n := range net.nodes {
		n.wake()
	}
	net.follow(net.reroutes[0].down)
	net.reroutes, net.slots.resyncs = net.reroutes[1:], net.slots.resyncs+1
	net.scheduleEvents()
	for _, n := range net.nodes {
		for _, peer := range n.Peers {
			for f := range n.links {
				peer.Resync(policy.Face(f))
			}
		}
	}
}

// crash takes away a node's cache, pending entries and policies. Its users stay, and ask again.
func (net *network) crash(n *node) {
	n.store.wipe()
	for _, t := range n.store.tiers {
		for t.free = 0; t.reads.Len() > 0; t.dequeue() {
			if lost := t.reads.At(0); !lost.victim {
				n.drop(lost.to, lost.since, &lost.data[0])
			}
		}
	}
	for e := range n.pending.all() {
		for chunk := range e.chunks() {
			n.disappointAll(e, chunk)
		}
	}
	n.pending.clear()
	if err := n.start(net.scheme); err != nil {
		panic(err)
	}
	n.allowRuns()
	for _, q := range net.consumers.requests.underWay() {
		if q.node == n.id && q.window != nil {
			q.control()
		}
	}
}

package sim

import (
	"slices"

	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

func (s *sim) scheduleEvent() {
	next := unit.Never
	if len(s.events) > 0 {
		next = s.events[0].At
	}
	s.agenda.set(eventLane, next)
}

func (s *sim) onEvent() {
	e := s.events[0]
	s.events = s.events[1:]
	s.scheduleEvent()
	switch e.Kind {
	case LinkCapacity:
		for _, l := range s.directions(e.Link) {
			s.stopCoasting(l)
			s.setCapacity(l, e.Capacity)
			s.fastest = min(s.fastest, l.byteTime)
			s.wake(l.to)
			l.to.specs[l.face].Capacity = e.Capacity
		}
		return
	case LinkDown, LinkUp:
		s.severed[e.Link] = e.Kind == LinkDown
	case NodeDown, NodeUp:
		n := s.nodes[e.Node]
		if e.Kind == NodeDown && !n.down {
			s.crash(n)
		}
		n.down = e.Kind == NodeDown
	}
	s.followFailures()
}

func (s *sim) directions(i int) [2]*link { return [2]*link{&s.links[2*i], &s.links[2*i+1]} }

// followFailures takes a link down while it or either end has failed. The routes learn of it later.
func (s *sim) followFailures() {
	down, changed := make([]bool, len(s.severed)), false
	for i := range down {
		both := s.directions(i)
		down[i] = s.severed[i] || both[0].to.down || both[1].to.down
		for _, l := range both {
			if down[i] && !l.down {
				s.cut(l)
			}
			l.down, changed = down[i], changed || l.down != down[i]
		}
	}
	if !changed {
		return
	}
	s.reroutes = append(s.reroutes, reroute{s.now + s.cfg.Loss.Reroute, down})
	s.agenda.set(rerouteLane, s.reroutes[0].at)
}

// reroute is a state of the links, on its way to the routes.
type reroute struct {
	at   unit.Seconds
	down []bool
}

func (s *sim) onReroute() {
	s.router.Down, s.reroutes = s.reroutes[0].down, s.reroutes[1:]
	next := unit.Never
	if len(s.reroutes) > 0 {
		next = s.reroutes[0].at
	}
	s.agenda.set(rerouteLane, next)

	for _, n := range s.nodes {
		s.wake(n)
	}
	for o, routes := range s.routes {
		if routes != nil {
			copy(routes, s.router.Routes(s.origins[o])) // in place, since objects point to them
		}
	}
	s.epoch++
	for _, n := range s.nodes {
		for _, peer := range n.Peers {
			for f := range n.links {
				peer.Resync(policy.Face(f))
			}
		}
	}
}

// crash takes away a node's cache, pending entries and policies. Its users stay, and ask again.
func (s *sim) crash(n *node) {
	s.wipe(&n.cache)
	s.fetches -= n.fetches.Len()
	n.tables = tables{}
	if err := s.start(n); err != nil {
		panic(err)
	}
	byArrival := func(a, b *request) int { return int(int32(a.flow - b.flow)) }
	for _, r := range slices.SortedFunc(s.requests.underWay(), byArrival) {
		if r.node == n && r.window != nil {
			s.wake(n)
			r.window = n.Controller.Open(s.now, r)
		}
	}
}

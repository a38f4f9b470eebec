package sim

import (
	"slices"

	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// slots drives the peers of all nodes, and carries their messages. A node without peers never sleeps.
type slots struct {
	agenda  *agenda
	meters  *meters
	nodes   []*policies
	length  unit.Seconds
	slot    policy.Slot
	ticking bool // some node is awake
	inBand  bool
	// resyncs counts the times that peers were told to forget what they had heard.
	resyncs int
}

func (s *slots) startOf(t policy.Slot) unit.Seconds { return unit.Seconds(t) * s.length }

// rouse starts a node's slots again.
func (s *slots) rouse(n *policies) {
	if now := s.agenda.now; !s.ticking {
		s.slot = policy.Slot(now / s.length)
		for s.startOf(s.slot) > now { // the division may have rounded either way
			s.slot--
		}
		for s.startOf(s.slot+1) <= now {
			s.slot++
		}
		s.ticking = true
		s.agenda.set(slotLane, s.startOf(s.slot+1))
	}
	n.asleep = false
	s.start(n)
}

func (s *slots) start(n *policies) {
	for _, peer := range n.Peers {
		peer.StartSlot(s.slot, peer.Out)
	}
}

// turn ends the slot at every node that is awake, and starts the next.
func (s *slots) turn() {
	for _, n := range s.nodes {
		if n.asleep || len(n.Peers) == 0 {
			continue
		}
		n.asleep = true
		for _, peer := range n.Peers {
			if peer.EndSlot(s.slot, peer.Out) {
				n.asleep = false
			}
		}
		s.readPlane(n)
	}
	s.deliver(func(n *policies) { n.asleep = false })

	s.slot++
	s.ticking = false
	for _, n := range s.nodes {
		if !n.asleep && len(n.Peers) > 0 {
			s.ticking = true
			s.start(n)
		}
	}
	if !s.ticking {
		s.agenda.set(slotLane, unit.Never)
		return
	}
	s.agenda.set(slotLane, s.startOf(s.slot+1))
	s.deliver((*policies).wake)
}

// deliver hands every waiting message to its neighbour, after calling wake on it, or else to its link.
func (s *slots) deliver(wake func(*policies)) {
	for _, n := range s.nodes {
		for _, peer := range n.Peers {
			for f, m := range peer.Out {
				if m.Size() == 0 {
					continue
				}
				if l := n.links[f]; !l.down {
					s.meters.countMessage(m.Size())
					if s.inBand {
						l.post(letter{policy.Message{Objects: slices.Clone(m.Objects), Origins: slices.Clone(m.Origins)}, peer.Topic, s.resyncs})
					} else if listener := s.nodes[l.To].Listener(peer.Topic); listener != nil {
						wake(s.nodes[l.To])
						listener.Receive(l.face, m)
					}
				}
				peer.Out[f] = policy.Message{Objects: m.Objects[:0], Origins: m.Origins[:0]}
			}
		}
	}
}

// receive hands over a message that has come by a link, unless a Resync has overtaken it.
func (s *slots) receive(n *policies, from policy.Face, m *letter) {
	if listener := n.Listener(m.topic); listener != nil && m.resyncs == s.resyncs {
		n.wake()
		listener.Receive(from, m.Message)
	}
}

func (s *slots) readPlane(n *policies) {
	backlog, penalty, _ := n.plane()
	s.meters.countPlane(backlog-n.backlog, penalty-n.penalty)
	n.backlog, n.penalty = backlog, penalty
}

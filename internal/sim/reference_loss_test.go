package sim_test

import (
	"cmp"
	"slices"

	"github.com/weir-ndn/weir/policy"
)

// refLoss tells a node that its Interest for a packet's chunk will not be answered.
type refLoss struct {
	node *refNode
	refPacket
}

func (s *reference) followLosses() {
	for len(s.lost) > 0 {
		lost := s.lost
		if s.lost = nil; s.cfg.Loss.Timers {
			return
		}
		slices.SortFunc(lost, func(a, b refLoss) int {
			return cmp.Or(cmp.Compare(a.node.fetchName(a.refPacket), b.node.fetchName(b.refPacket)), cmp.Compare(a.node.id, b.node.id), a.chunk-b.chunk)
		})
		for _, l := range lost {
			if e := l.node.entry(l.refPacket); e != nil && e.twice {
				e.twice = false
			} else if e != nil {
				l.node.giveUp(l.refPacket)
			}
		}
	}
}

func (n *refNode) giveUp(p refPacket) {
	n.noteSettled(p)
	for _, w := range n.entry(p).waits {
		n.disappoint(w)
	}
	f := n.fetches[n.fetchName(p)]
	if delete(f.pending, p.chunk); len(f.pending) == 0 {
		delete(n.fetches, n.fetchName(p))
	}
}

func (n *refNode) disappoint(w refWait) {
	if w.from != policy.Local {
		n.s.lost = append(n.s.lost, refLoss{n.neighbor(w.from), w.refPacket})
	} else if !n.s.cfg.Loss.Timers {
		w.request.watch(w.chunk)
	}
}

func (n *refNode) drop(w refWait) {
	w.countLoss(&n.s.result)
	n.disappoint(w)
}

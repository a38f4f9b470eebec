package sim

import (
	"cmp"
	"slices"

	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
)

// Without real timers, the simulator follows each loss to the users who waited for it. Every pending entry on the way
// ends, unless it has another Interest out. With real timers nobody is told, and entries expire.

// losses holds those of the present event, until it is over.
type losses struct {
	result *Result
	// any is set once a packet has been dropped, in the warm-up too.
	any   bool
	news  []loss
	spare []loss
}

// loss says that an Interest which a node has forwarded will not be answered.
type loss struct {
	node  topology.NodeID
	chunk int32
	header
}

func (ls *losses) tell(waiter topology.NodeID, h *header, chunk int32) {
	ls.news = append(ls.news, loss{waiter, chunk, *h})
}

func (ls *losses) count(h *header) {
	ls.any = true
	h.countDrop(&ls.result.Drops, &ls.result.DataDrops)
	if h.marks&counted == 0 {
		ls.result.EarlyDrops++
	}
}

func (ls *losses) drop(waiter topology.NodeID, h *header, chunk int32) {
	ls.count(h)
	ls.tell(waiter, h, chunk)
}

// followLosses takes every loss back to the users, a link at a time.
func (net *network) followLosses() {
	ls, table := net.losses, &net.nodes[0].pending
	for len(ls.news) > 0 && !net.cfg.Loss.Timers {
		ls.news, ls.spare = ls.spare[:0], ls.news
		slices.SortFunc(ls.spare, func(a, b loss) int {
			return cmp.Or(cmp.Compare(table.nameOf(&a.header), table.nameOf(&b.header)), cmp.Compare(a.node, b.node), cmp.Compare(a.chunk, b.chunk))
		})
		for i := range ls.spare {
			net.nodes[ls.spare[i].node].onLoss(&ls.spare[i])
		}
	}
	ls.news = ls.news[:0]
}

func (n *node) onLoss(l *loss) {
	n.catchUp(l.object)
	switch e := n.pending.find(n.pending.nameOf(&l.header)); {
	case !e.has(l.chunk):
	case e.block(l.chunk).twice.has(l.chunk):
		e.block(l.chunk).twice &^= only(l.chunk)
	default:
		n.giveUp(e, l.chunk)
	}
}

// merged reports that the next node will answer two Interests of this one with the same Data.
func (n *node) merged(p *packet, chunks chunkSet) {
	if e := n.pending.find(n.pending.nameOf(&p.header)); e != nil {
		e.block(p.chunk).twice &^= chunks
	}
}

// giveUp ends a pending chunk that has had no answer.
func (n *node) giveUp(e *entry, chunk int32) {
	if n.observed {
		n.onSettle(e.object, e.sent(chunk).face, n.object(e.object).bytes(chunk, 1))
	}
	n.disappointAll(e, chunk)
	if e.remove(e.block(chunk), only(chunk)); e.count == 0 {
		n.pending.close(e)
	}
}

func (n *node) disappointAll(e *entry, chunk int32) {
	for _, w := range e.block(chunk).waits {
		if w.chunks.has(chunk) {
			n.disappoint(w.from, w.since, &header{object: e.object, flow: w.flow, via: w.via}, chunk)
		}
	}
}

// disappoint is for a port that has waited since a time for a chunk that will not come.
func (n *node) disappoint(to port, since unit.Seconds, h *header, chunk int32) {
	if to.isLocal() {
		n.consumers.lose(to, h.flow, chunk, since)
	} else {
		n.losses.tell(n.neighbors[to].id, h, chunk)
	}
}

// drop loses a packet within the node.
func (n *node) drop(waiter port, since unit.Seconds, p *packet) {
	n.losses.count(&p.header)
	n.disappoint(waiter, since, &p.header, p.chunk)
}

func (n *node) dropFirst(from port, r *run) {
	r.set(r.packets[:1])
	n.drop(from, n.agenda.now, r.packet)
}

// waitsForItself reports whether an Interest has come round, so that the node's own entry of that name waits for
// the face that it came from. A circle lies within one leg of a detour.
func (n *node) waitsForItself(name name, from port, p *packet) bool {
	if from.isLocal() || name != n.pending.nameOf(&p.header) {
		return false
	}
	_, found := n.neighbors[from].search(func(below *node) bool {
		if e := below.pending.find(name); e != nil {
			for _, w := range e.block(p.chunk).waits {
				if w.chunks.has(p.chunk) && !w.from.isLocal() && w.via == p.via {
					below.neighbors[w.from].visit()
				}
			}
		}
		return below == n
	})
	return found
}

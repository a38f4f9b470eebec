package sim

import (
	"github.com/weir-ndn/weir/internal/prefetch"
	"github.com/weir-ndn/weir/policy"
)

// The steps of the forwarding rules for timers, and for policies that hear of every chunk.

// outgoing is the Interests of a run that observers have heard of, and that have yet to be given to their link.
// They go together, unless a policy looks at a link meanwhile.
type outgoing struct {
	run
	onward header
	link   *link
	heard  int
}

func (o *outgoing) flush() {
	all := o.packets
	o.set(all[:o.heard])
	o.link.send(&o.run, &o.onward)
	o.packets, o.heard = all[o.heard:], 0
}

// forwardTimed sends Interests on where timers or observers need to know when each went. They may have been pending before.
func (n *node) forwardTimed(e *entry, r *run, h *header, again bool) {
	b, l, out := e.block(r.chunk), n.links[e.face], &n.outgoing
	if !again {
		b.makeRoom(r.chunks)
	}
	n.watchPending()
	if len(r.packets) == 1 || len(n.Interests) == 0 {
		for i := range r.packets {
			n.noteSent(b, e.face, r, i, again)
		}
		l.send(r, h)
		return
	}
	out.run, out.onward, out.link = *r, *h, l
	for i := range r.packets {
		n.noteSent(b, e.face, r, i, again)
		out.heard++
	}
	out.flush()
}

// noteSent is for the ith Interest of a run. Observers hear of it at its time.
func (n *node) noteSent(b *block, to policy.Face, r *run, i int, again bool) {
	chunk, at := r.chunk+int32(i), r.at(i)
	sent := b.sent(chunk)
	if len(n.Interests) > 0 {
		size := r.of.bytes(chunk, 1)
		if n.agenda.now = at; again {
			n.onSettle(r.object, sent.face, size)
		}
		n.onForward(r.object, to, size)
	}
	*sent = sending{at, to}
}

func (n *node) observeData(b *block, from policy.Face, r *run) {
	n.policies.onData(r, from, *b.sent(r.chunk))
	prefetch.Value(b.sent(r.chunk + 2))
}

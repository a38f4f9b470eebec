package sim

import (
	"github.com/weir-ndn/weir/internal/prefetch"
	"github.com/weir-ndn/weir/internal/unit"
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

// forwardNoted sends Interests on where timers or observers need to know of each. They may have been pending before.
func (n *node) forwardNoted(e *entry, r *run, h *header, again bool) {
	b, out, gathers := e.block(r.chunk), &n.outgoing, len(r.packets) > 1
	if n.timed && !again {
		b.makeRoom(r.chunks)
	}
	if n.watchPending(); gathers {
		out.run, out.onward, out.link = *r, *h, n.links[e.face]
	}
	for i := range r.packets {
		chunk, at := r.chunk+int32(i), r.at(i)
		if len(n.Forwards) > 0 {
			n.agenda.now = at // observers hear of each at its time
			n.wake()
			size := r.of.bytes(chunk, 1)
			if again && n.timed {
				n.onSettle(r.object, b.sent(chunk).face, size)
			}
			for _, observer := range n.Forwards {
				observer.OnForward(policy.Interest{At: at, Object: r.object, Face: e.face, Size: size})
			}
		}
		if out.heard++; n.timed {
			*b.sent(chunk) = sending{at, e.face}
		}
	}
	if gathers {
		out.flush()
	} else {
		out.heard = 0
		n.links[e.face].send(r, h)
	}
}

func (n *node) observeData(b *block, from policy.Face, r *run) {
	asked, size := b.sent(r.chunk), r.bytes()
	n.wake()
	for _, observer := range n.Interests {
		observer.OnSettle(policy.Interest{At: n.agenda.now, Object: r.object, Face: asked.face, Size: size})
	}
	for _, observer := range n.Data {
		observer.OnData(policy.Data{
			At: n.agenda.now, Object: r.object, From: from, Size: size, RTT: n.agenda.now - asked.at, Queued: unit.Seconds(r.queued), Tag: r.tag.Unpack(),
		})
	}
	if n.ahead.firsts {
		prefetch.Value(b.sent(r.chunk + 2))
	}
}

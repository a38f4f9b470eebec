package sim

import "github.com/weir-ndn/weir/internal/prefetch"

// lookAhead asks memory for what the next packets of a link will need, which changes no result. Under windows, chunks
// come one by one from thousands of downloads, and the state of each has left the processor's cache since its last.
// Each step follows a pointer that the step before has loaded, when the packet was one place further back.
func (n *node) lookAhead(l *link) {
	next := l.queue.leading()
	if len(next) > 8 {
		prefetch.Value(&next[8])
	}
	if len(next) > 2 {
		n.foreseeEntry(&next[2])
	}
	if len(next) > 1 {
		n.foreseeWaits(&next[1])
	}
	if len(next) > 0 && next[0].kind == dataKind {
		n.foreseeRequests(&next[0])
	}
}

func (n *node) foreseeEntry(p *packet) {
	if e := *n.pending.bucket(n.pending.nameOf(&p.header)); e != nil {
		prefetch.Value(&e.next)
		prefetch.Value(&e.few[blockOf(p.chunk)%uint32(len(e.few))])
	}
	prefetch.Value(n.object(p.object))
	n.store.objects.Prefetch(p.object)
	for _, policy := range n.Expecters {
		policy.Expect(p.object)
	}
}

func (n *node) foreseeWaits(p *packet) {
	if e := n.pending.find(n.pending.nameOf(&p.header)); e != nil {
		b := e.block(p.chunk)
		if prefetch.Slice(b.waits); len(b.sent) > 0 {
			prefetch.Value(&b.sent[len(b.sent)-1])
		}
	}
}

func (n *node) foreseeRequests(p *packet) {
	if e := n.pending.find(n.pending.nameOf(&p.header)); e != nil {
		for _, w := range e.block(p.chunk).waits {
			if w.from.isLocal() && w.chunks.has(p.chunk) {
				q := n.consumers.requests.at(w.from)
				if prefetch.Value(q); n.foreseen != nil {
					prefetch.Behind(&n.foreseen.window)
				}
				n.foreseen = q
			}
		}
	}
}

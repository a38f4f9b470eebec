package sim

import (
	"github.com/weir-ndn/weir/internal/prefetch"
	"github.com/weir-ndn/weir/policy"
)

// In a large run, what a packet or a request needs has mostly left the processor's cache since it was last used. But
// a link's queue and the demand tell what is coming, so it can be loaded meanwhile. Nothing here changes a result.

// lookAhead is the place in a link's queue at which a packet is foreseen.
const lookAhead = 4

// manyRequests under way no longer fit the processor's cache. With fewer, looking ahead only costs time.
const manyRequests = 2048

// foresees reports whether windows send the chunks of many requests, one by one.
func (n *node) foresees() bool { return n.paced && n.consumers.requests.len() >= manyRequests }

// foresight follows the pointers from a pending entry to the windows that wait for it, a step at a time.
// What it holds may be out of date by the next step, which only wastes that step.
type foresight struct {
	entries  loading[foreseen[entry]]
	blocks   loading[foreseen[block]]
	requests loading[*request]
}

type foreseen[T any] struct {
	value *T
	chunk int32
}

// loading holds the things that memory has been asked for most recently.
type loading[T any] struct {
	items [2]T
	turn  uint8
}

// swap takes one in, and gives back the oldest, which should have arrived by now. At first that is the zero value.
func (l *loading[T]) swap(item T) T {
	l.turn++
	place := &l.items[l.turn%2]
	item, *place = *place, item
	return item
}

// lookDown is for an incoming link whose packets have moved up by one.
func (n *node) lookDown(l *link) {
	if l.queue.len() > 3*lookAhead {
		prefetch.Value(l.queue.at(3 * lookAhead))
	}
	if l.queue.len() >= lookAhead {
		n.foresee(l.queue.at(lookAhead - 1))
	}
}

// announce is for a face that has been given a packet, which in a short queue lookDown will not see.
func (n *node) announce(f policy.Face) {
	if q := &n.links[f].queue; 0 < q.len() && q.len() <= lookAhead {
		n.neighbors[f].foresee(q.at(q.len() - 1))
	}
}

func (n *node) foresee(p *packet) {
	prefetch.Value(n.object(p.object))
	n.store.objects.Prefetch(p.object)
	for _, policy := range n.Expecters {
		policy.Expect(p.object)
	}
	e := *n.pending.bucket(n.pending.nameOf(&p.header))
	if e == nil {
		return
	}
	prefetch.Value(&e.next)
	prefetch.Value(&e.few[blockOf(p.chunk)%uint32(len(e.few))])
	loaded := n.ahead.entries.swap(foreseen[entry]{e, p.chunk})
	if loaded.value == nil || int(blockOf(loaded.chunk)) >= len(loaded.value.blocks) {
		return
	}
	b := loaded.value.block(loaded.chunk)
	if prefetch.Slice(b.waits); len(b.sendings) > 0 {
		prefetch.Value(b.sent(loaded.chunk))
	}
	if due := n.ahead.blocks.swap(foreseen[block]{b, loaded.chunk}); due.value != nil {
		n.foreseeRequests(due.value.waits, due.chunk)
	}
}

func (n *node) foreseeRequests(waits []wait, chunk int32) {
	for i := range waits {
		if w := &waits[i]; w.chunks.has(chunk) && w.from.isLocal() {
			q := n.consumers.requests.at(w.from)
			prefetch.Value(q)
			if q = n.ahead.requests.swap(q); q != nil {
				prefetch.Behind(&q.window)
			}
		}
	}
}

// Expect is stack.Expecter, for a caching policy that knows its next victim.
func (n *node) Expect(k policy.Object) {
	prefetch.Value(n.object(k))
	n.store.objects.Expect(k)
}

// expectRequest starts to load what a local request for k will need.
func (n *node) expectRequest(k policy.Object) {
	n.Expect(k)
	n.meters.nodes[n.id].admitted.Expect(k)
	for _, e := range n.Expecters {
		e.Expect(k)
	}
}

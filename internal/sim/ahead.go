package sim

import (
	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/prefetch"
	"github.com/weir-ndn/weir/policy"
)

// In a large run, what a packet or a request needs has mostly left the processor's cache since it was last used. But
// the links' queues and the demand tell what is coming, so it can be loaded meanwhile. Nothing here changes a result.

// extent is how large a run is.
type extent struct {
	pairs int // of a node and an object
	// These are under way.
	requests, windows int
}

// In a smaller run than this, looking ahead only costs time.
func large() extent { return extent{pairs: 1 << 14, requests: 64, windows: 2048} }

// lookAhead is how many packets of each queue are foreseen.
const lookAhead = 3

// foresight follows the pointers from a name to its state. Each step asks memory for what the next will read, and the
// next comes two turns later. What a step finds may be out of date by then, which only wastes it.
type foresight struct {
	from extent
	// These say what is foreseen: requests, packets for objects' first chunks, and those for later ones.
	requests, firsts, laters bool

	places  delayLine[sight]
	values  delayLine[sight]
	entries delayLine[waiting[entry]]
	blocks  delayLine[waiting[block]]
	waiters delayLine[*request]
}

type sight struct {
	node   *node
	object policy.Object
	name   name
}

type waiting[T any] struct {
	in    *T
	chunk int32
}

type delayLine[T any] struct {
	items [2]T
	turn  uint8
}

// pass takes an item in, and gives back the oldest. At first that is the zero value.
func (l *delayLine[T]) pass(item T) T {
	l.turn++
	place := &l.items[l.turn%2]
	item, *place = *place, item
	return item
}

// lookDown is for an incoming link off which so many packets have been taken.
func (n *node) lookDown(l *link, taken int) {
	if l.foreseen = max(0, l.foreseen-taken); l.queue.len() > 3*lookAhead {
		prefetch.Value(l.queue.at(3 * lookAhead))
	}
	n.foreseeQueue(l)
}

// announce is for a face that has been given packets.
func (n *node) announce(f policy.Face) {
	if n.ahead.firsts && n.links[f].foreseen < lookAhead {
		n.neighbors[f].foreseeQueue(n.links[f])
	}
}

// foreseeQueue foresees the packets that have come near the front of an incoming link.
func (n *node) foreseeQueue(l *link) {
	for end := min(l.queue.len(), lookAhead); l.foreseen < end; l.foreseen++ {
		switch p := l.queue.at(l.foreseen); {
		case p.kind == messageKind:
		case p.chunk == 0:
			n.foreseeFirst(sight{node: n, object: p.object, name: n.pending.nameOf(&p.header)})
		case n.ahead.laters:
			n.foreseeLater(p)
		}
	}
}

// foreseeFirst is for a request or an object's first chunk, when nothing about the object is at hand.
func (n *node) foreseeFirst(s sight) {
	ahead := &n.ahead
	s.expect(container.Place)
	valued := ahead.places.pass(s)
	far := ahead.values.pass(valued)
	if far.node == nil {
		return
	}
	valued.expect(container.Value)
	far.expect(container.Beyond)
	if ahead.firsts {
		prefetch.Value(n.pending.bucket(s.name))
		prefetch.Value(valued.route())
		prefetch.Slice(far.route().Next)
		n.foreseeWaits(*valued.node.pending.bucket(valued.name), 0)
	}
}

func (s sight) route() *policy.Route { return s.node.Route(s.node.Origin(s.object)) }

func (s sight) expect(step container.Step) {
	if step != container.Beyond {
		s.node.Expect(s.object, step)
	}
	for _, policy := range s.node.Expecters {
		policy.Expect(s.object, step)
	}
}

// Foresees and Expect are stack.Foreseer, for a policy that knows what it will turn to next.
func (n *node) Foresees() bool { return n.ahead.requests }

func (n *node) Expect(k policy.Object, step container.Step) {
	if n.store.objects.Expect(k, step); step == container.Place {
		prefetch.Value(n.object(k))
	}
}

func (n *node) foreseeLater(p *packet) {
	prefetch.Value(n.object(p.object))
	n.store.objects.Expect(p.object, container.Value)
	for _, policy := range n.ChunkExpecters {
		policy.Expect(p.object, container.Value)
	}
	n.foreseeWaits(*n.pending.bucket(n.pending.nameOf(&p.header)), p.chunk)
}

// foreseeWaits goes from a pending entry, if there is one, to the requests that wait for a chunk, and their windows.
func (n *node) foreseeWaits(e *entry, chunk int32) {
	if e == nil {
		return
	}
	prefetch.Value(&e.next)
	prefetch.Value(&e.few[blockOf(chunk)%uint32(len(e.few))])
	loaded := n.ahead.entries.pass(waiting[entry]{e, chunk})
	if loaded.in == nil || int(blockOf(loaded.chunk)) >= len(loaded.in.blocks) {
		return
	}
	b := loaded.in.block(loaded.chunk)
	if prefetch.Slice(b.waits); len(b.sendings) > 0 {
		prefetch.Value(b.sent(loaded.chunk))
	}
	due := n.ahead.blocks.pass(waiting[block]{b, loaded.chunk})
	if due.in == nil {
		return
	}
	for i := range due.in.waits {
		if w := &due.in.waits[i]; w.chunks.has(due.chunk) && w.from.isLocal() {
			q := n.consumers.requests.at(w.from)
			prefetch.Value(q)
			prefetch.Value(&q.tries)
			if q = n.ahead.waiters.pass(q); q != nil && n.paced {
				prefetch.Behind(&q.window)
			}
		}
	}
}

// foreseeRequest is for one that will be made a few requests from now. It also decides how far the run looks ahead.
func (net *network) foreseeRequest(soon *arrival) {
	n, ahead, open := net.nodes[soon.Node], &net.ahead, net.consumers.requests.len()
	ahead.laters = n.paced && open >= ahead.from.windows
	ahead.requests = ahead.laters || len(net.nodes)*len(net.catalog.objects) >= ahead.from.pairs
	if ahead.firsts = ahead.requests && open >= ahead.from.requests; ahead.requests {
		n.foreseeFirst(sight{node: n, object: soon.object, name: name(soon.object)})
	}
}

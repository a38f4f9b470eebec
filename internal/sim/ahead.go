package sim

import "github.com/weir-ndn/weir/internal/prefetch"

// Paced chunks come one by one from thousands of downloads, and the state of each has left the processor's cache
// since its last. But a link's queue tells what is coming, so that state can be loaded while other packets are
// dealt with. Nothing here changes a result.

// lookAhead is the place in a link's queue at which a packet is foreseen.
const lookAhead = 4

// foresight follows the pointers from a token to the windows that wait for it, one step at a time.
// What it holds may be out of date by the next step, which only wastes that step.
type foresight struct {
	tokens, fetches loading[*token]
	joiners         loading[joinersOf]
	requests        loading[*request]
}

type joinersOf struct {
	chunk int32
	among []wait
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

// lookDown is for a link whose packets have moved up by one.
func (s *sim) lookDown(l *link) {
	if l.len() > 3*lookAhead {
		prefetch.Value(l.at(3 * lookAhead))
	}
	s.foresee(l.to, l.at(lookAhead-1))
}

// foresee asks for what a node will need for a packet.
func (s *sim) foresee(n *node, p *packet) {
	switch {
	case p.kind == dataKind:
		prefetch.Value(&s.objects[p.object])
		s.foreseeToken(&s.tokens.all[p.flow])
	case s.objects[p.object].routes[n.id].Hops == 0:
		return
	case s.cfg.Aggregation:
		n.fetches.Prefetch(s.keyOf(p))
	}
	n.cache.objects.Prefetch(p.object)
	for _, policy := range n.Expecters {
		policy.Expect(p.object)
	}
}

func (s *sim) foreseeToken(t *token) {
	prefetch.Value(t)
	if t = s.ahead.tokens.swap(t); t == nil || t.fetch == nil {
		return
	}
	prefetch.Value(t.fetch)
	s.foreseeRequest(t.from)
	if t = s.ahead.fetches.swap(t); t == nil || t.fetch == nil {
		return
	}
	list := t.fetch.joiners.listOf(t.chunk)
	if list == nil {
		return
	}
	prefetch.Slice(list.waits)
	due := s.ahead.joiners.swap(joinersOf{t.chunk, list.waits})
	for i := range due.among {
		if w := &due.among[i]; w.chunk == due.chunk {
			s.foreseeRequest(w.from)
		}
	}
}

func (s *sim) foreseeRequest(from port) {
	if from >= 0 {
		return
	}
	r := s.requests.at(from)
	prefetch.Value(r)
	if r = s.ahead.requests.swap(r); r != nil {
		prefetch.Behind(&r.window)
	}
}

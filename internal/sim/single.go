package sim

import (
	"cmp"
	"slices"

	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// A fetch's rows of bits suit chunks that travel in runs. One that travels singly is better served by a pending entry
// of its own. Where nothing can be lost, each Interest gets exactly one Data, so the packet can carry the entry's
// number in place of the flow, as it would a PIT token, and the Data needs no table to find it.

// travelsSingly reports whether an object's pending entries are tokens.
func (s *sim) travelsSingly(o *object) bool { return s.paced || s.travelsAlone(o) }

// travelsAlone reports whether an object's Interest, moreover, has no other to follow or to be joined by.
func (s *sim) travelsAlone(o *object) bool { return s.solitary && o.chunks == 1 }

// onSingleMiss is the rest of onInterests for an Interest that the node cannot answer. It reports whether the
// Interest has joined another.
func (s *sim) onSingleMiss(n *node, from port, p *packet, route *policy.Route) (joined bool) {
	if from < 0 && s.paced {
		s.beginWait(s.requests.at(from))
	}
	var f *fetch
	var face policy.Face
	o := &s.objects[p.object]
	if s.travelsAlone(o) {
		face = s.nextHop(n, p.object, route)
	} else {
		if f = s.open(n, s.keyOfSingle(from, p), o.chunks); !f.chunks.Add(p.chunk) {
			f.joiners.extend(p.chunk).set(s.now, from, p)
			return true
		}
		s.choosePath(n, f, p, 1)
		f.count, face = f.count+1, f.face
	}
	if len(n.Interests) > 0 {
		s.noteForwarded(n, p.object, face, o.chunkSize(p.chunk))
	}
	number, t := s.tokens.take()
	t.set(s.now, from, p)
	t.fetch, p.flow = f, number
	s.send(n.links[face], p, o.Interest)
	return false
}

// keyOfSingle is keyOf for an Interest whose flow may have given way to a token.
func (s *sim) keyOfSingle(from port, p *packet) fetchKey {
	if s.cfg.Aggregation || from < 0 {
		return s.keyOf(p)
	}
	return s.tokens.all[p.flow].fetch.key
}

// onSingleData is onData for a chunk that carries a token.
func (s *sim) onSingleData(n *node, from policy.Face, p *packet) {
	number, size := p.flow, s.objects[p.object].chunkSize(p.chunk)
	t := &s.tokens.all[number]
	if n.timesChunks {
		s.noteAnswered(n, from, p, size, forwarded{t.asked, from})
	}
	if n.Cacher != nil {
		s.keep(n, p, size)
	}
	f := t.fetch
	if f != nil && f.joiners.listOf(p.chunk) != nil {
		s.answerAll(n, t, p, size)
	} else {
		s.answerWait(n, &t.wait, p, size)
	}
	if s.tokens.free(number); f != nil {
		n.latestKey, n.latest = f.key, f // a window is about to ask for more
		f.chunks.Remove(p.chunk)
		s.settle(n, f)
	}
}

func (s *sim) answerWait(n *node, w *wait, p *packet, size unit.Bytes) {
	if p.flow, p.marks = w.flow, w.marks; w.from >= 0 {
		s.send(n.links[w.from], p, size)
	} else if r := s.requests.at(w.from); !s.paced {
		s.receive(r, p, size)
	} else if r.open && r.flow == w.flow {
		r.waiting--
		s.takeHome(r, p, size, w.asked, w.asked)
	}
}

// answerAll answers a token and those that have joined it. Windows can tell the order, so it is that of onData:
// local requests before faces, and first the one that began to wait last.
func (s *sim) answerAll(n *node, t *token, p *packet, size unit.Bytes) {
	since := func(w wait) uint64 {
		if w.from >= 0 {
			return 0
		}
		return s.requests.at(w.from).since
	}
	s.answered = t.fetch.joiners.listOf(p.chunk).take(p.chunk, append(s.answered[:0], t.wait))
	if a := s.answered; len(a) == 2 { // the usual case, and worth sparing the sort
		if since(a[1]) > since(a[0]) {
			a[0], a[1] = a[1], a[0]
		}
	} else {
		slices.SortFunc(s.answered, func(a, b wait) int { return cmp.Compare(since(b), since(a)) })
	}
	for i := range s.answered {
		s.answerWait(n, &s.answered[i], p, size)
	}
}

func (s *sim) beginWait(r *request) {
	if r.waiting++; r.waiting == 1 {
		s.waits++
		r.since = s.waits
	}
}

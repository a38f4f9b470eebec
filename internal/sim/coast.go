package sim

import (
	"slices"

	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// Data on its last hop only sets bits and adds up delays, which nothing looks at until another packet of the same
// object reaches the node. So a run of it coasts: the agenda passes over all but its last packet, and the rest
// is absorbed in one go, then or when such a packet comes. The results are those of taking each in turn.

// coast lets the run behind p coast, if only local requests wait for it. None of them can complete before its last packet.
func (s *sim) coast(l *link, p *packet, f *fetch) {
	if !l.continues(p, 0) {
		return
	}
	most := s.objects[p.object].chunks - (p.chunk + 1)
	for i, a := range f.askers {
		waits, stretch := f.row(i).Stretch(p.chunk+1, most)
		if most = stretch; waits && a.port >= 0 {
			return
		}
	}
	for l.coasting+1 < most && l.continues(p, l.coasting+1) {
		l.coasting++
	}
	if l.coasting == 0 {
		return
	}
	l.to.coasting = append(l.to.coasting, l)
	s.agenda.set(l.lane, l.at(int(l.coasting)).at)
}

// catchUp comes before a node deals with any packet of object k.
func (s *sim) catchUp(n *node, k policy.Object) {
	if len(n.coasting) > 0 {
		s.stopCoastingOf(n, k)
	}
}

func (s *sim) stopCoastingOf(n *node, k policy.Object) {
	for i := len(n.coasting) - 1; i >= 0; i-- {
		if l := n.coasting[i]; l.first().object == k {
			s.stopCoasting(l)
		}
	}
}

// stopCoasting absorbs the packets whose turn has passed, and puts the rest back on the agenda.
func (s *sim) stopCoasting(l *link) {
	if l.coasting == 0 {
		return
	}
	var passed int32
	for ; passed < l.coasting; passed++ {
		if at := l.at(int(passed)).at; at > s.now || at == s.now && l.lane > s.reached {
			break
		}
	}
	s.absorb(l, passed)
	s.reschedule(&l.fifo)
}

// absorb is onData for the first packets of a coasting run, and ends the coasting.
func (s *sim) absorb(l *link, span int32) {
	n, p := l.to, *l.first()
	i := slices.Index(n.coasting, l)
	l.coasting, n.coasting = 0, slices.Delete(n.coasting, i, i+1)

	var sinceFirst unit.Seconds
	for i := range int(span) {
		sinceFirst += l.at(i).at - p.at
	}
	s.discard(&l.fifo, uint(span))
	if o := n.cache.objects.Find(p.object); o != nil && o.missing > 0 {
		o.missing -= o.arrived.AddRange(p.chunk, span)
	}
	f := n.fetch(s.keyOf(&p))
	f.chunks.RemoveRange(p.chunk, span)
	f.count -= span
	for i := range f.askers {
		if a := &f.askers[i]; f.row(i).Has(p.chunk) {
			f.row(i).RemoveRange(p.chunk, span)
			a.count -= span
			r := s.requests.at(a.port)
			s.credit(r, span, sinceFirst+unit.Seconds(span)*(p.at-r.arrival))
		}
	}
}

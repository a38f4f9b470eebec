package sim

import "github.com/weir-ndn/weir/internal/unit"

// Followed is how many requests, after the warm-up, are all followed to split their time. The nth is then followed with
// probability Followed/n, so a long run pays next to nothing, and its split is that of a sample about twice this size.
const Followed = 4096

// probe follows some requests, or all for a log.
type probe struct {
	trails map[flow]*trail
	spare  []*trail
	all    bool
	// counted is the number of requests since the warm-up.
	counted uint64
	split   Split
}

// open marks a request if it is to be followed. Multiples of the golden ratio spread the sample evenly, and fall in with no trace's period.
func (p *probe) open(q *request) {
	const golden = 0x9e3779b9
	var weight float64
	if q.marks&counted != 0 {
		if p.counted++; uint64(uint32(p.counted)*golden)*p.counted>>32 < Followed {
			weight = max(1, float64(p.counted)/Followed)
		}
	}
	if weight > 0 || p.all {
		p.follow(q, weight)
	}
}

func (p *probe) follow(q *request, weight float64) {
	var t *trail
	if last := len(p.spare) - 1; last >= 0 {
		t, p.spare = p.spare[last], p.spare[:last]
	} else {
		t = &trail{}
	}
	t.weight, t.journeys, t.came, t.user = weight, t.journeys[:0], unit.Never, q.node
	p.trails[q.flow], q.marks = t, q.marks|trailed
}

// onSend is for a run that a link has just queued.
func (p *probe) onSend(l *link, r *run, h *header) {
	if !r.ends() {
		return
	}
	if t := p.trails[h.flow]; t != nil && t.came == unit.Never {
		t.extend(hop{l, r.at(len(r.packets) - 1), l.free + l.delay, l.byteTime}, h.kind)
	}
}

// onReceive is for a run of Data that has come home to a request.
func (p *probe) onReceive(q *request, r *run, h *header) {
	if r.ends() {
		t := p.trails[q.flow]
		t.came, t.reply = r.at(len(r.packets)-1), *h
	}
}

// close returns the trail of a request that has ended, which holds until another begins, and how its time splits.
func (p *probe) close(q *request, o *object, now unit.Seconds, completed bool) (*trail, Split) {
	t := p.trails[q.flow]
	delete(p.trails, q.flow)
	p.spare = append(p.spare, t)
	var weight unit.Seconds
	if completed {
		weight = unit.Seconds(t.weight)
	}
	split := t.split(o, q.arrival, now, func(l *link, all, queued unit.Seconds) {
		l.Spent, l.SpentQueued = l.Spent+weight*all, l.SpentQueued+weight*queued
	})
	p.split.add(split, weight)
	return t, split
}

// conclude scales the sample's times so that they add up to those of all completed requests.
func (p *probe) conclude(r *Result) {
	sampled := p.split.Sum()
	if sampled == 0 {
		return
	}
	scale := r.CompletionTime / sampled
	r.Split.add(p.split, scale)
	for i := range r.Links {
		r.Links[i].Spent, r.Links[i].SpentQueued = scale*r.Links[i].Spent, scale*r.Links[i].SpentQueued
	}
}

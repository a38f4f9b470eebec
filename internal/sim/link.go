package sim

import (
	"iter"

	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// link is one direction of a link. Its queue holds the packets that wait, are being sent or are on the wire.
type link struct {
	queue           fifo
	free            unit.Seconds // when all that it has been given is sent
	byteTime, delay unit.Seconds
	lane            lane
	face            policy.Face // at the far end
	// together is how many packets arrive at the lane's next event, if runs.go has made that more than one.
	together int
	down     bool

	// A finite buffer counts the bytes of all but the first gone packets, which had been sent at the last look.
	buffer, unsent unit.Bytes
	gone           int

	*wiring
	linkMeter
}

// wiring is what all links share.
type wiring struct {
	agenda  *agenda
	catalog *catalog
	losses  *losses
	pages   [][]packet
	// fastest is the least byteTime that any link has had, and headroom the least room that any buffer has had left.
	fastest  unit.Seconds
	headroom unit.Bytes
}

// send queues a run of an object's packets under a header, each at the time that it reached the node.
func (l *link) send(r run, h *header, o *object) {
	idle, carried := l.queue.len() == 0, l.carriedLike(h)
	for i := range r.packets {
		p, now := &r.packets[i], r.at(i)
		size := o.sizeOf(h.kind, p.chunk)
		if l.down || l.buffer != unit.Unlimited && !l.admit(now, size) {
			carried.unsent++
			l.drop(h, p.chunk)
			continue
		}
		start, turn := later(now, l.free), unit.Seconds(size)*l.byteTime
		l.free = start + turn
		l.work += turn
		l.byteSeconds += unit.Seconds(size) * (start - now)

		out := l.queue.extend()
		out.sent, out.chunk, out.queued, out.header = l.free, p.chunk, 0, *h
		if out.hops, out.reach = h.hops+1, h.reach+1; h.kind == dataKind {
			out.queued = p.queued + float32(start-now)
		}
		carried.add(1, size, out.queued)
	}
	if idle {
		l.schedule()
	}
}

// admit takes room in the buffer. The packet being sent needs none, nor does one that is sent at once.
func (l *link) admit(now unit.Seconds, size unit.Bytes) bool {
	l.headroom = min(l.headroom, l.buffer-l.unsent-size)
	if l.free > now && size > l.buffer-l.unsent {
		for l.queue.at(l.gone).sent <= now {
			l.forget()
		}
		if size > l.buffer-(l.unsent-l.catalog.sizeOf(l.queue.at(l.gone))) {
			return false
		}
	}
	l.unsent += size
	return true
}

func (l *link) forget() {
	l.unsent -= l.catalog.sizeOf(l.queue.at(l.gone))
	l.gone++
}

func (l *link) drop(h *header, chunk int32) {
	waiter := l.To
	if h.kind == interestKind {
		waiter = l.From
	}
	l.losses.drop(waiter, h, chunk)
	h.countDrop(&l.Drops, &l.DataDrops)
}

// arriving is the first packets of the queue.
func (l *link) arriving(count int) run { return run{l.queue.leading()[:count], l.delay} }

// longestRun is the first packet with those that carry on from it and arrive before a time.
func (l *link) longestRun(before unit.Seconds) run {
	packets := l.queue.leading()
	first, count := &packets[0], 1
	for most := min(len(packets), int(blockSize-placeOf(first.chunk))); count < most; count++ {
		if p := &packets[count]; p.chunk != first.chunk+int32(count) || p.sent+l.delay >= before || p.header != first.header {
			break
		}
	}
	return run{packets[:count], l.delay}
}

// remove takes the first packets off the link. The caller must schedule it again.
func (l *link) remove(count int) {
	if l.buffer != unit.Unlimited {
		for l.gone < count {
			l.forget()
		}
		l.gone -= count
	}
	l.queue.discard(count)
}

func (l *link) schedule() {
	next := unit.Never
	if q := &l.queue; q.len() > 0 {
		next = q.front[q.head+max(l.together, 1)-1].sent + l.delay
	}
	l.agenda.set(l.lane, next)
}

// backlog is how long a packet sent now would wait for its turn.
func (l *link) backlog() unit.Seconds { return later(0, l.free-l.agenda.now) }

// ahead yields the packets that the link has not finished sending, each with the time until its turn.
func (l *link) ahead() iter.Seq2[*packet, unit.Seconds] {
	return func(yield func(*packet, unit.Seconds) bool) {
		start := l.agenda.now
		for i := range l.queue.len() {
			p := l.queue.at(i)
			if finish := p.sent; finish > l.agenda.now {
				if !yield(p, start-l.agenda.now) {
					return
				}
				start = finish
			}
		}
	}
}

// setCapacity stretches the future of the queue, the rest of the packet being sent included.
func (l *link) setCapacity(capacity unit.BitRate) {
	now, ratio := l.agenda.now, capacity.Time(1)/l.byteTime
	if ratio == 1 {
		return
	}
	for p, wait := range l.ahead() {
		longer := wait*ratio - wait
		l.byteSeconds += unit.Seconds(l.catalog.sizeOf(p)) * longer
		if p.sent = now + (p.sent-now)*ratio; p.kind == dataKind {
			p.queued = max(0, p.queued+float32(longer))
			l.carriedLike(&p.header).queued += longer
		}
	}
	l.work += l.backlog() * (ratio - 1)
	l.free, l.byteTime, l.fastest = now+l.backlog()*ratio, capacity.Time(1), min(l.fastest, capacity.Time(1))
	l.schedule()
}

// abandon takes out of the counts what the link will now never send.
func (l *link) abandon() {
	for p, wait := range l.ahead() {
		size, carried := l.catalog.sizeOf(p), l.carriedLike(&p.header)
		l.byteSeconds -= unit.Seconds(size) * wait
		carried.add(-1, -size, -p.queued)
		carried.unsent++
	}
	l.work, l.free = l.work-l.backlog(), l.agenda.now
}

// cut loses every packet on the link.
func (l *link) cut() {
	for l.abandon(); l.queue.len() > 0; l.remove(1) {
		l.drop(&l.queue.at(0).header, l.queue.at(0).chunk)
	}
	l.headroom = 0
	l.schedule()
}

package sim

import (
	"iter"
	"math/rand/v2"

	"github.com/weir-ndn/weir/internal/container"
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
	// deferred is how many packets are taken together with the one behind them, as runs.go arranges.
	deferred int
	// foreseen is how many of the first packets ahead.go has seen.
	foreseen int
	// special is set if the link needs any of the fields below.
	special bool

	down   bool
	loss   float64
	random *rand.Rand
	// letters goes with the messages in the queue.
	letters container.Ring[letter]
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
	probe   *probe
	pages   pagePool
	inBand  bool
	// fastest is the least byteTime that any link has had, and headroom the least room that any buffer has had left.
	fastest  unit.Seconds
	headroom unit.Bytes
}

// letter is a message on its way.
type letter struct {
	policy.Message
	topic string
	// resyncs is how many there had been when it was sent.
	resyncs int
}

func (l *link) isSpecial() bool {
	return l.down || l.buffer != unit.Unlimited || l.loss > 0 || l.inBand
}

// post queues a message. It takes room in the buffer, but is never refused.
func (l *link) post(m letter) {
	size, now := m.Size(), l.agenda.now
	start := later(now, l.free)
	l.free, l.byteSeconds = start+unit.Seconds(size)*l.byteTime, l.byteSeconds+unit.Seconds(size)*(start-now)
	p := l.queue.place(&annex{})
	*p = packet{sent: l.free, chunk: int32(size), header: header{kind: messageKind}}
	l.carriedLike(&p.header).bytes += size
	l.queue.push()
	if l.letters.Push(m); l.buffer != unit.Unlimited {
		l.unsent += size
	}
	if l.queue.len() == 1 {
		l.schedule()
	}
}

// send queues a run under a header, each packet at the time that it reached the node.
func (l *link) send(r *run, h *header) {
	if l.special && !l.admit(r, h) {
		return
	}
	idle, carried := l.queue.len() == 0, l.carriedLike(h)
	for i := range r.packets {
		p, size := &r.packets[i], r.of.Interest
		now := p.sent + r.delay
		start := later(now, l.free)
		var queued float32
		if h.kind == dataKind {
			size, queued = r.of.bytes(p.chunk, 1), p.queued+float32(start-now)
			carried.queued += unit.Seconds(queued)
		}
		carried.packets++
		carried.bytes += size
		l.byteSeconds += unit.Seconds(size) * (start - now)
		l.free = start + unit.Seconds(size)*l.byteTime
		out := l.queue.place(&r.annex)
		out.sent, out.chunk, out.queued = l.free, p.chunk, queued
		out.header = *h
		out.hops++
		l.queue.push()
	}
	if idle {
		l.schedule()
	}
	if h.marks&trailed != 0 {
		l.probe.onSend(l, r, h)
	}
}

// admit takes room in the buffer for a run. If it is not sure of that, it sends or drops the packets one by one.
func (l *link) admit(r *run, h *header) bool {
	size := r.of.Interest * unit.Bytes(len(r.packets))
	if h.kind == dataKind {
		size = r.bytes()
	}
	if l.buffer != unit.Unlimited {
		l.headroom = min(l.headroom, l.buffer-l.unsent-size)
	}
	switch {
	case !l.down && (size <= l.buffer-l.unsent || r.len() == 1 && l.fits(r.at(0), size)):
		if l.buffer != unit.Unlimited {
			l.unsent += size
		}
		return true
	case r.len() == 1:
		l.carriedLike(h).unsent++
		l.drop(h, r.chunk)
	default:
		r.singly(func() { l.send(r, h) })
	}
	return false
}

// fits reports whether the buffer has room for a packet. The one being sent needs none, nor does one that is sent at once.
func (l *link) fits(now unit.Seconds, size unit.Bytes) bool {
	if l.free <= now {
		return true
	}
	for l.queue.at(l.gone).sent <= now {
		l.forget()
	}
	return size <= l.buffer-(l.unsent-l.catalog.sizeOf(l.queue.at(l.gone)))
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

// corrupt loses the first packet, which has taken its time to send but makes no hop.
func (l *link) corrupt() {
	p := l.queue.at(0)
	l.uncount(p)
	l.work += unit.Seconds(l.catalog.sizeOf(p)) * l.byteTime
	l.drop(&p.header, p.chunk)
	l.remove(1)
}

func (l *link) uncount(p *packet) {
	c := l.carriedLike(&p.header)
	c.packets, c.unsent, c.bytes, c.queued = c.packets-1, c.unsent+1, c.bytes-l.catalog.sizeOf(p), c.queued-unit.Seconds(p.queued)
}

// arriving makes r the first packet of the queue.
func (l *link) arriving(r *run) {
	r.set(l.queue.first())
	r.of, r.delay = &l.catalog.objects[r.object], l.delay
}

// continues reports whether the packet behind an arriving run is for the next chunk, and sure to arrive too.
func (l *link) continues(r *run) bool {
	next := l.queue.head + len(r.packets)
	return next < l.queue.tail && next < pageSize && l.queue.front.at(next).chunk == r.chunk+r.len() && l.loss == 0
}

// lengthen adds to an arriving packet those that carry on from it and arrive before a time.
func (l *link) lengthen(r *run, before unit.Seconds) {
	packets, count := l.queue.leading(), 1
	packets = packets[:min(len(packets), int(blockSize-placeOf(r.chunk)))]
	for first := r.packet; count < len(packets); count++ {
		if p := &packets[count]; p.chunk != first.chunk+int32(count) || p.sent+l.delay >= before || p.header != first.header {
			break
		}
	}
	r.set(packets[:l.queue.annexedAlike(count)])
}

// remove takes the first packets off the link. The caller must schedule it again.
func (l *link) remove(count int) {
	if l.special {
		l.release(count)
	}
	l.queue.discard(count)
}

// release frees the buffer's room and the letter that go with the first packets.
func (l *link) release(count int) {
	if l.buffer != unit.Unlimited {
		for l.gone < count {
			l.forget()
		}
		l.gone -= count
	}
	if l.queue.at(0).kind == messageKind {
		l.letters.Pop()
	}
}

func (l *link) schedule() {
	next := unit.Never
	if q := &l.queue; q.len() > 0 {
		next = q.front.at(q.head+l.deferred).sent + l.delay
	}
	l.agenda.set(l.lane, next)
}

// backlog is how long a packet sent now would wait for its turn.
func (l *link) backlog() unit.Seconds { return later(0, l.free-l.agenda.now) }

// busy is the time that the link has spent sending.
func (l *link) busy() unit.Seconds { return l.work + unit.Seconds(l.bytes())*l.byteTime - l.backlog() }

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
	now, busy, ratio := l.agenda.now, l.busy(), capacity.Time(1)/l.byteTime
	for p, wait := range l.ahead() {
		longer := wait*ratio - wait
		l.byteSeconds += unit.Seconds(l.catalog.sizeOf(p)) * longer
		if p.sent = now + (p.sent-now)*ratio; p.kind == dataKind {
			p.queued = max(0, p.queued+float32(longer))
			l.carriedLike(&p.header).queued += longer
		}
	}
	l.free, l.byteTime, l.fastest = now+l.backlog()*ratio, capacity.Time(1), min(l.fastest, capacity.Time(1))
	l.work += busy - l.busy()
	l.schedule()
}

// abandon takes out of the counts what the link will now never send.
func (l *link) abandon() {
	busy := l.busy()
	for p, wait := range l.ahead() {
		l.byteSeconds -= unit.Seconds(l.catalog.sizeOf(p)) * wait
		l.uncount(p)
	}
	l.free = l.agenda.now
	l.work += busy - l.busy()
}

// cut loses every packet on the link.
func (l *link) cut() {
	for l.abandon(); l.queue.len() > 0; l.remove(1) {
		if p := l.queue.at(0); p.kind != messageKind {
			l.drop(&p.header, p.chunk)
		}
	}
	l.headroom = 0
	l.schedule()
}

package sim

import (
	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// link is one direction of a link. Its fifo holds the packets that wait, are being sent or are on the wire.
type link struct {
	fifo
	byteTime unit.Seconds
	delay    unit.Seconds
	to       *node
	face     policy.Face // at the far end
	down     bool
	coasting int32 // packets at the head that the agenda passes over

	// With a finite buffer, waiting lists the packets whose sending had not begun at the last look.
	buffer, buffered unit.Bytes
	waiting          container.Ring[waiter]

	LinkResult
	carried [4]carried // by whether they count, and by kind
	// busy and byteSeconds are integrals from the end of the warm-up, taken as each packet is queued.
	busy, byteSeconds unit.Seconds
}

type waiter struct {
	start unit.Seconds
	size  unit.Bytes
}

// carried counts packets of one kind.
type carried struct {
	packets int64
	bytes   unit.Bytes
	queued  unit.Seconds
}

func (l *link) tally(p *packet) *carried { return l.tallyOf(p.marks, p.kind) }

func (l *link) tallyOf(m marks, k kind) *carried { return &l.carried[(2*uint(m&counted)+uint(k))%4] }

func (c *carried) add(packets int64, size unit.Bytes, queued unit.Seconds) {
	c.packets += packets
	c.bytes += unit.Bytes(packets) * size
	c.queued += queued
}

// send queues a packet of a size, or drops it.
func (s *sim) send(l *link, p *packet, size unit.Bytes) {
	start := max(s.now, l.free)
	if s.lossy && (l.down || l.buffer != unit.Unlimited && !l.admit(s.now, start, size)) {
		s.drop(l, p)
		return
	}
	wait, turn := start-s.now, unit.Seconds(size)*l.byteTime
	if l.free = start + turn; s.now >= s.cfg.Warmup {
		l.busy += turn
		l.byteSeconds += unit.Seconds(size) * wait
	} else {
		s.account(l, size, start, l.free, 1)
	}
	at, queued := l.free+l.delay, p.queued+float32(wait)
	l.tally(p).add(1, size, unit.Seconds(queued))
	// Field by field: a wide copy of fields that were just written would stall the processor.
	if l.isFull() {
		s.addPage(&l.fifo)
	}
	sent := l.extend()
	sent.at, sent.object, sent.chunk, sent.flow, sent.to = at, p.object, p.chunk, p.flow, p.to
	sent.queued, sent.hops, sent.kind, sent.marks = queued, p.hops+1, p.kind, p.marks
	if s.paced && l.len() <= lookAhead {
		s.foresee(l.to, sent)
	}
	if l.len() == 1 {
		s.agenda.set(l.lane, at)
	}
}

// later is max without its care for NaN and negative zero, which costs time at every hop.
func later(a, b unit.Seconds) unit.Seconds {
	if a > b {
		return a
	}
	return b
}

// account adds what is still to come of a packet's wait and sending to the link's integrals, or with sign -1 takes it off.
func (s *sim) account(l *link, size unit.Bytes, start, finish, sign unit.Seconds) {
	from := later(s.now, s.cfg.Warmup)
	start = later(start, from)
	l.byteSeconds += sign * unit.Seconds(size) * (start - from)
	l.busy += sign * (later(finish, from) - start)
}

// admit takes room in the buffer for a packet whose turn comes at start. One that is sent at once needs none.
func (l *link) admit(now, start unit.Seconds, size unit.Bytes) bool {
	for l.waiting.Len() > 0 && l.waiting.At(0).start <= now {
		l.buffered -= l.waiting.Pop().size
	}
	if start == now {
		return true
	}
	if size > l.buffer-l.buffered {
		return false
	}
	l.buffered += size
	l.waiting.Push(waiter{start, size})
	return true
}

// drop loses a packet at a link, or with a nil link at a node.
func (s *sim) drop(l *link, p *packet) {
	if p.marks&counted == 0 {
		return
	}
	s.result.Drops++
	if l != nil {
		l.Drops++
	}
}

// eachUnsent visits the packets that the link has not finished sending, with the times of their turns.
// They follow each other without a gap.
func (s *sim) eachUnsent(l *link, visit func(p *packet, start, finish unit.Seconds)) {
	start := s.now
	for i := range l.len() {
		if p := l.at(i); p.at > s.now+l.delay {
			finish := p.at - l.delay
			visit(p, start, finish)
			start = finish
		}
	}
}

// setCapacity stretches the future of the queue, the rest of the packet being sent included.
func (s *sim) setCapacity(l *link, capacity unit.BitRate) {
	ratio := capacity.Time(1) / l.byteTime
	stretch := func(t unit.Seconds) unit.Seconds { return min(t, s.now) + later(0, t-s.now)*ratio }
	s.eachUnsent(l, func(p *packet, start, finish unit.Seconds) {
		s.account(l, s.sizeOf(p), start, finish, -1)
		s.account(l, s.sizeOf(p), stretch(start), stretch(finish), 1)
		longer := stretch(start) - start
		p.at, p.queued = stretch(finish)+l.delay, max(0, p.queued+float32(longer))
		l.tally(p).queued += longer
	})
	for i := range l.waiting.Len() {
		l.waiting.At(i).start = stretch(l.waiting.At(i).start)
	}
	l.free, l.byteTime = stretch(l.free), capacity.Time(1)
	s.reschedule(&l.fifo)
}

// abandon takes out of the counts what a link will now never send.
func (s *sim) abandon(l *link) {
	s.eachUnsent(l, func(p *packet, start, finish unit.Seconds) {
		s.account(l, s.sizeOf(p), start, finish, -1)
		l.tally(p).add(-1, s.sizeOf(p), -unit.Seconds(p.queued))
	})
}

// cut loses every packet on a link.
func (s *sim) cut(l *link) {
	s.abandon(l)
	s.empty(&l.fifo, l)
	l.buffered, l.waiting = 0, container.Ring[waiter]{}
}

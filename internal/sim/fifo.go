package sim

import (
	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/unit"
)

// fifo is a queue of packets that has a lane of the agenda.
//
// The packets lie in pages that all queues share. Memory then follows the packets in flight, nothing is ever
// copied, and a page that one queue has just read is still in the processor's cache when another writes it.
type fifo struct {
	head, tail  uint // how many packets have left, and have entered
	front, back page
	lane        lane
	free        unit.Seconds // when the work that it has been given is done

	pages container.Ring[page]
	// spent is held back for a while, so that a packet can be used where it lies after it has left the queue.
	spent page
}

const pageSize = 64

// page is a slice, since the nil check of a pointer to an array would load its first packet at each use.
type page []packet

func (q *fifo) len() int       { return int(q.tail - q.head) }
func (q *fifo) first() *packet { return &q.front[q.head%pageSize] }

// at is the packet with i others ahead of it.
func (q *fifo) at(i int) *packet {
	place := q.head%pageSize + uint(i)
	if place < pageSize {
		return &q.front[place]
	}
	return &(*q.pages.At(int(place / pageSize)))[place%pageSize]
}

// isFull reports whether the queue needs another page before it can be extended. The two steps are apart so that
// both are inlined.
func (q *fifo) isFull() bool { return q.tail%pageSize == 0 }

// extend adds a place at the back, which the caller must fill.
func (q *fifo) extend() *packet {
	q.tail++
	return &q.back[(q.tail-1)%pageSize]
}

func (s *sim) addPage(q *fifo) {
	if last := len(s.pages) - 1; last >= 0 {
		q.back, s.pages = s.pages[last], s.pages[:last]
	} else {
		q.back = make(page, pageSize)
	}
	q.pages.Push(q.back)
	q.front = *q.pages.At(0)
}

// discard removes n packets from the front.
func (s *sim) discard(q *fifo, n uint) {
	if q.head%pageSize+n >= pageSize {
		s.dropPages(q, n)
	}
	q.head += n
}

func (s *sim) dropPages(q *fifo, n uint) {
	for range (q.head%pageSize + n) / pageSize {
		if q.spent != nil {
			s.pages = append(s.pages, q.spent)
		}
		q.spent = q.pages.Pop()
	}
	if q.pages.Len() > 0 {
		q.front = *q.pages.At(0)
	}
}

// push adds a copy of p that comes out at a time.
func (s *sim) push(q *fifo, p *packet, at unit.Seconds) {
	if q.len() == 0 {
		s.agenda.set(q.lane, at)
	}
	if q.isFull() {
		s.addPage(q)
	}
	queued := q.extend()
	*queued = *p
	queued.at = at
}

// pop removes the first packet, and puts the next on the agenda. It is discard and reschedule, without their calls.
func (s *sim) pop(q *fifo) *packet {
	p := q.first()
	if q.head%pageSize == pageSize-1 {
		s.dropPages(q, 1)
	}
	q.head++
	next := unit.Never
	if q.len() > 0 {
		next = q.first().at
	}
	s.agenda.set(q.lane, next)
	return p
}

func (s *sim) reschedule(q *fifo) {
	next := unit.Never
	if q.len() > 0 {
		next = q.first().at
	}
	s.agenda.set(q.lane, next)
}

// empty loses every packet of a queue, at link l or with nil at a node.
func (s *sim) empty(q *fifo, l *link) {
	for q.len() > 0 {
		s.drop(l, s.pop(q))
	}
	q.free = s.now
}

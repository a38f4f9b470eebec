package sim

import "github.com/weir-ndn/weir/internal/container"

// fifo is a queue of packets. They lie in pages that all queues share, so memory follows the packets in flight and
// nothing is ever moved.
type fifo struct {
	head, tail int // counted from the start of the front page
	// back has the place at tail.
	front, back page
	pages       container.Ring[page]
	pool        *pagePool
}

const pageSize = 128

// page has slices and not pointers to arrays, whose check for nil would fetch their start from memory.
type page struct {
	packets []packet
	annexes []annex // nil if packets have none
}

func (p *page) at(i int) *packet { return &(*[pageSize]packet)(p.packets)[uint(i)%pageSize] }

type pagePool struct {
	annexed bool
	spare   []page
}

func (pool *pagePool) take() (p page) {
	if last := len(pool.spare) - 1; last >= 0 {
		p, pool.spare = pool.spare[last], pool.spare[:last]
	} else if p.packets = make([]packet, pageSize); pool.annexed {
		p.annexes = make([]annex, pageSize)
	}
	return p
}

func (q *fifo) len() int { return q.tail - q.head }

// at is the packet with i others ahead of it.
func (q *fifo) at(i int) *packet {
	if i += q.head; i < pageSize {
		return q.front.at(i)
	}
	return q.pages.At(i / pageSize).at(i)
}

// first is the packet at the head, as a run.
func (q *fifo) first() []packet {
	i := uint(q.head) % pageSize
	return (*[pageSize]packet)(q.front.packets)[i : i+1]
}

// leading is the first packets, as far as they lie together.
func (q *fifo) leading() []packet { return q.front.packets[q.head:min(q.tail, pageSize)] }

// annex is that of the first packet.
func (q *fifo) annex() annex {
	if q.front.annexes == nil {
		return annex{}
	}
	return q.front.annexes[q.head]
}

// annexedAlike counts the leading packets, up to a limit, that have the annex of the first.
func (q *fifo) annexedAlike(limit int) int {
	for i := 1; i < limit && q.front.annexes != nil; i++ {
		if q.front.annexes[q.head+i] != q.annex() {
			return i
		}
	}
	return limit
}

// place is where the next packet goes, for push to add. It is given an annex, if packets have one.
func (q *fifo) place(a *annex) *packet {
	if i := uint(q.tail) % pageSize; i < uint(len(q.back.annexes)) {
		q.back.annexes[i] = *a
	}
	return q.back.at(q.tail)
}

func (q *fifo) push() {
	if q.tail++; uint(q.tail)%pageSize == 0 {
		q.addPage()
	}
}

func (q *fifo) addPage() {
	q.back = q.pool.take()
	q.pages.Push(q.back)
	q.front = *q.pages.At(0)
}

// discard removes some of the leading packets. An empty queue starts its page over, which the processor still has at hand.
func (q *fifo) discard(n int) {
	if q.head += n; q.head == min(q.tail, pageSize) {
		q.turnPage()
	}
}

func (q *fifo) turnPage() {
	if q.head < pageSize {
		q.head, q.tail = 0, 0
		return
	}
	q.pool.spare = append(q.pool.spare, q.pages.Pop())
	q.head, q.tail, q.front = 0, q.tail-pageSize, *q.pages.At(0)
}

package sim

import "github.com/weir-ndn/weir/internal/container"

// fifo is a queue of packets. They lie in pages that all queues share, so memory follows the packets in flight and
// nothing is ever moved.
type fifo struct {
	head, tail  int // counted from the start of the front page
	front, back []packet
	pages       container.Ring[[]packet]
	spare       *[][]packet
}

const pageSize = 128

func (q *fifo) len() int { return q.tail - q.head }

// at is the packet with i others ahead of it.
func (q *fifo) at(i int) *packet {
	place := uint(q.head + i)
	return &(*q.pages.At(int(place / pageSize)))[place%pageSize]
}

// leading is the first packets, as far as they lie together.
func (q *fifo) leading() []packet { return q.front[q.head:min(q.tail, pageSize)] }

// extend adds places at the back, which the caller must fill: up to so many, as far as they lie together.
func (q *fifo) extend(most int) []packet {
	if q.tail == q.pages.Len()*pageSize {
		q.addPage()
	}
	first := uint(q.tail) % pageSize
	added := q.back[first:min(first+uint(most), pageSize)]
	q.tail += len(added)
	return added
}

func (q *fifo) addPage() {
	if last := len(*q.spare) - 1; last >= 0 {
		q.back, *q.spare = (*q.spare)[last], (*q.spare)[:last]
	} else {
		q.back = make([]packet, pageSize)
	}
	q.pages.Push(q.back)
	q.front = *q.pages.At(0)
}

// discard removes some of the leading packets. An empty queue starts its page over, which the processor still has at hand.
func (q *fifo) discard(n int) {
	switch q.head += n; q.head {
	case q.tail:
		q.head, q.tail = 0, 0
	case pageSize:
		q.dropPage()
	}
}

func (q *fifo) dropPage() {
	*q.spare = append(*q.spare, q.pages.Pop())
	q.head, q.tail, q.front = 0, q.tail-pageSize, *q.pages.At(0)
}

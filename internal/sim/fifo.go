package sim

import "github.com/weir-ndn/weir/internal/container"

// fifo is a queue of packets. They lie in pages that all queues share, so memory follows the packets in flight and
// nothing is ever moved.
type fifo struct {
	head, tail int // counted from the start of the front page
	// back has the place at tail.
	front, back *page
	pages       container.Ring[*page]
	spare       *[]*page
}

const pageSize = 128

type page [pageSize]packet

func (q *fifo) len() int { return q.tail - q.head }

// at is the packet with i others ahead of it.
func (q *fifo) at(i int) *packet { return q.place(uint(q.head + i)) }

func (q *fifo) place(i uint) *packet { return &(*q.pages.At(int(i / pageSize)))[i%pageSize] }

// leading is the first packets, as far as they lie together.
func (q *fifo) leading() []packet { return q.front[q.head:min(q.tail, pageSize)] }

// places is those that push can add next.
func (q *fifo) places() []packet { return q.back[uint(q.tail)%pageSize:] }

func (q *fifo) push(n int) {
	if q.tail += n; uint(q.tail)%pageSize == 0 {
		q.addPage()
	}
}

func (q *fifo) addPage() {
	if last := len(*q.spare) - 1; last >= 0 {
		q.back, *q.spare = (*q.spare)[last], (*q.spare)[:last]
	} else {
		q.back = new(page)
	}
	q.pages.Push(q.back)
	q.front = *q.pages.At(0)
}

// discard removes some of the leading packets. An empty queue starts its page over, which the processor still has at hand.
func (q *fifo) discard(n int) {
	switch q.head += n; q.head {
	case pageSize:
		q.dropPage()
	case q.tail:
		q.head, q.tail = 0, 0
	}
}

func (q *fifo) dropPage() {
	*q.spare = append(*q.spare, q.pages.Pop())
	q.head, q.tail, q.front = 0, q.tail-pageSize, *q.pages.At(0)
}

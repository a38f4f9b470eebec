package face

import (
	"cmp"
	"context"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/unit"
)

// Link is what a face is held to. With the zero Link, a face sends as fast as its socket takes.
type Link struct {
	Rate   unit.BitRate // zero: no limit
	Delay  unit.Seconds
	Buffer unit.Bytes // a packet that finds this much waiting is refused; zero: Options.Queue
}

const (
	ownSize unit.Bytes = -1
	// maxHeld bounds a queue's memory whatever its Link says.
	maxHeld unit.Bytes = 1 << 30
)

// queue holds encoded frames back to back, so that one system call writes many. Senders fill one batch while the
// writer empties the other.
type queue struct {
	limit unit.Bytes
	// maxFrame is the most that other software takes from a stream.
	maxFrame int
	wake     chan struct{}

	mu       sync.Mutex
	open     bool
	link     Link
	mtu      int // zero on a stream
	marker   marker
	filling  batch
	held     unit.Bytes // in both batches
	blocked  unit.Bytes // of those, due but not yet taken by the socket
	free     time.Time  // when the link has sent all that is queued
	sequence uint64
}

type batch struct {
	frames []byte
	marks  []mark
}

// mark says that the frames up to end, and after the mark before, leave at due.
type mark struct {
	end int
	due time.Time
}

// mark sets when the frames since the last mark leave. A face that is not shaped needs only one mark.
func (b *batch) mark(due time.Time) {
	if last := len(b.marks) - 1; last >= 0 && b.marks[last].due.Equal(due) {
		b.marks = b.marks[:last]
	}
	b.marks = append(b.marks, mark{len(b.frames), due})
}

func (q *queue) setOpen(open bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if open != q.open {
		q.open, q.filling, q.held, q.blocked, q.free, q.sequence = open, batch{}, 0, 0, time.Time{}, rand.Uint64()
	}
}

func (q *queue) isOpen() bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.open
}

// shape keeps the times of what is already queued.
func (q *queue) shape(link Link) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.link = link
}

func (q *queue) backlog() unit.Bytes {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.waiting(q.now())
}

// now spares a face that is not shaped the reading of the clock.
func (q *queue) now() time.Time {
	if q.link.Rate == 0 && q.link.Delay == 0 {
		return time.Time{}
	}
	return time.Now()
}

func (q *queue) waiting(now time.Time) unit.Bytes {
	switch {
	case now.IsZero():
		return q.held
	case q.link.Rate == 0:
		return q.blocked
	}
	return unit.Bytes(q.link.Rate.Carries(unit.Seconds(max(q.free.Sub(now), 0).Seconds())))
}

func (q *queue) push(header ndn.Header, packet []byte, size unit.Bytes) error {
	q.mu.Lock()
	defer q.mu.Unlock()
	now, buffer := q.now(), cmp.Or(q.link.Buffer, q.limit)
	waiting := q.waiting(now)
	switch {
	case !q.open:
		return ErrDown
	case size != 0 && waiting >= buffer, q.held >= q.room(now, buffer):
		return ErrFull
	}
	start := len(q.filling.frames)
	if q.marker.due(waiting) {
		header.CongestionMark = max(header.CongestionMark, 1)
	}
	if !q.encode(header, packet) {
		return ErrTooLarge
	}
	end := len(q.filling.frames)
	q.held += unit.Bytes(end - start)
	if size == ownSize {
		size = unit.Bytes(end - start)
	}
	q.filling.mark(q.schedule(now, size))
	if start == 0 {
		select {
		case q.wake <- struct{}{}:
		default:
		}
	}
	return nil
}

func (q *queue) occupy(size unit.Bytes) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.schedule(q.now(), size)
}

// room is the most memory that the queue may hold: its buffer, what is crossing the link, and as much again as an
// unshaped face has, for packets that take no link time and for a socket that is slow to take what is due.
func (q *queue) room(now time.Time, buffer unit.Bytes) unit.Bytes {
	room := float64(buffer) + float64(q.limit)
	if !now.IsZero() {
		room += q.link.Rate.Carries(q.link.Delay)
	}
	return unit.Bytes(min(room, float64(maxHeld)))
}

// encode reports false if the packet cannot be sent in a frame that the peer would take.
func (q *queue) encode(header ndn.Header, packet []byte) bool {
	if q.mtu > 0 && len(packet)+ndn.MaxHeader > q.mtu {
		for frame := range ndn.Fragments(header, packet, q.mtu, q.sequence) {
			q.filling.frames = frame.Append(q.filling.frames)
			q.sequence++
		}
		return true
	}
	// Only weir takes a frame that is larger than the largest packet, and only weir is sent weir's fields with a large one.
	// Others join no fragments on a stream either, so the header must give way: all but the token, and then that too.
	roomy := header.HasTrip || header.Detour.Node != 0
	if q.add(header, packet, roomy) {
		return true
	}
	return q.add(ndn.Header{PitToken: header.PitToken, Nack: header.Nack}, packet, false) || q.add(ndn.Header{Nack: header.Nack}, packet, false)
}

func (q *queue) add(header ndn.Header, packet []byte, roomy bool) bool {
	frame, start := ndn.Frame{Header: header, Payload: packet}, len(q.filling.frames)
	if q.filling.frames = frame.Append(q.filling.frames); roomy || len(q.filling.frames)-start <= q.maxFrame {
		return true
	}
	q.filling.frames = q.filling.frames[:start]
	return false
}

func (q *queue) tune(marking Marking, mtu int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.marker = (marker{Marking: marking}); q.mtu > 0 && mtu > 0 {
		q.mtu = max(mtu, MinMTU)
	}
}

// schedule returns when a packet reaches the far end. Times follow from the link alone, so a writer that wakes
// late catches up and the rate holds.
func (q *queue) schedule(now time.Time, size unit.Bytes) time.Time {
	if now.IsZero() {
		return now
	}
	if q.free.Before(now) {
		q.free = now
	}
	if q.link.Rate > 0 {
		q.free = q.free.Add(duration(q.link.Rate.Time(size)))
	}
	return q.free.Add(duration(q.link.Delay))
}

func duration(s unit.Seconds) time.Duration { return time.Duration(min(float64(s), 1e9) * 1e9) }

// drain writes frames as they fall due, until ctx ends or a write fails.
func (q *queue) drain(ctx context.Context, write func([]byte) error) error {
	var b batch
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-q.wake:
		}
		q.mu.Lock()
		b, q.filling = q.filling, batch{b.frames[:0], b.marks[:0]}
		q.mu.Unlock()
		for start, marks := 0, b.marks; len(marks) > 0 && sleep(ctx, time.Until(marks[0].due)); {
			end := start
			for now := time.Now(); len(marks) > 0 && !marks[0].due.After(now); marks = marks[1:] {
				end = marks[0].end
			}
			q.account(0, end-start)
			if err := write(b.frames[start:end]); err != nil {
				return err
			}
			q.account(end-start, 0)
			start = end
		}
	}
}

func (q *queue) account(written, writing int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.held -= unit.Bytes(written)
	q.blocked = unit.Bytes(writing)
}

// sleep says whether it slept to the end.
func sleep(ctx context.Context, span time.Duration) bool {
	if span <= 0 {
		return true
	}
	select {
	case <-ctx.Done():
		return false
	case <-time.After(span):
		return true
	}
}

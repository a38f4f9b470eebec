package app

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

const (
	// horizon is how far segments are asked for beyond the first that is missing. It bounds memory.
	horizon = 2048
	unknown = math.MaxInt32
)

// transfer fetches the segments of one object. It is the policy.Transfer of a congestion controller.
type transfer struct {
	*fetch
	w      io.Writer
	window policy.Window
	timer  retryTimer

	// Of count segments, the first released may be asked for, the first asked have been, and the first written
	// are done with. Those between the last two are in slots.
	count, released, asked, written int
	received                        int
	slots                           [horizon]slot

	began, advanced time.Time
	nack            ndn.NackReason // the latest since a segment came
	refused         bool
}

type slot struct {
	sent, due time.Time
	nonce     uint32
	retries   int
	received  bool
	content   []byte
}

func (t *transfer) Object() policy.Object { return 0 }
func (t *transfer) Unsent() int           { return t.count - t.released }
func (t *transfer) InFlight() int         { return t.released - t.received }
func (t *transfer) Send(chunks int)       { t.released += max(min(chunks, t.Unsent()), 0) }
func (t *transfer) Refuse()               { t.refused = true }

func seconds(d time.Duration) policy.Seconds { return policy.Seconds(d.Seconds()) }

// transfer writes the object to w. first is its first packet, if discovery has brought that.
func (f *fetch) transfer(ctx context.Context, h *host, first *ndn.Data, w io.Writer) error {
	t := &transfer{fetch: f, w: w, count: unknown, released: 1, began: time.Now(), advanced: time.Now()}
	if first != nil {
		if t.asked = 1; first.Name.Equal(f.result.Name) {
			t.count = 1
		}
		if err := t.accept(0, first); err != nil {
			return err
		}
	}
	if err := t.run(ctx, func() bool { return t.written > 0 }); err != nil {
		return err
	}
	// The controller starts after the first segment, so that it knows the object's size as in the simulator.
	h.chunk, h.size = f.result.Size, max(t.estimate(), f.result.Size)
	if h.Controller == nil {
		t.released = t.count
	} else {
		t.window = h.Controller.Open(seconds(time.Since(t.began)), t)
		defer t.window.OnClose()
	}
	return t.run(ctx, func() bool { return t.written == t.count })
}

func (t *transfer) run(ctx context.Context, done func() bool) (err error) {
	ticker := time.NewTicker(tick)
	for err == nil && !done() {
		if t.refused {
			return errors.New("the congestion controller refused the request")
		}
		for ; t.asked < min(t.released, t.written+horizon); t.asked++ {
			t.ask(t.asked)
		}
		select {
		case <-ctx.Done():
			err = ctx.Err()
		case r := <-t.replies:
			err = t.onReply(&r)
		case <-ticker.C:
			err = t.onTick(time.Now())
		}
	}
	return err
}

func (t *transfer) ask(segment int) {
	s := &t.slots[segment%horizon]
	wait := t.timer.after(s.retries)
	s.sent = time.Now()
	s.due = s.sent.Add(wait)
	s.nonce = t.express(ndn.Interest{
		Name: t.result.Name.AppendNumber(ndn.Segment, uint64(segment)), Lifetime: max(2*wait, ndn.DefaultLifetime),
	})
}

func (t *transfer) onTick(now time.Time) error {
	if t.Progress != nil {
		t.Progress(t.result.Size, t.estimate())
	}
	if len(t.replies) > 0 {
		return nil // it is this end that is slow
	}
	if now.Sub(t.advanced) > t.Patience {
		return fmt.Errorf("cannot get segment %d of %s: %s", t.written, t.result.Name, t.silence(t.nack))
	}
	for segment := t.written; segment < t.asked; segment++ {
		if s := &t.slots[segment%horizon]; !s.received && now.After(s.due) {
			s.retries++
			t.result.Retries++
			if t.ask(segment); t.window != nil {
				t.window.OnTimeout(seconds(now.Sub(t.began)))
			}
		}
	}
	return nil
}

func (t *transfer) estimate() unit.Bytes {
	if t.count == unknown || t.written == 0 {
		return 0
	}
	return t.result.Size + t.result.Size/unit.Bytes(t.written)*unit.Bytes(t.count-t.written)
}

func (t *transfer) onReply(r *reply) error {
	name := r.Data.Name
	if r.Kind == ndn.KindNack {
		name = r.Interest.Name
	}
	object, segment, ok := name.SplitSegment()
	s := &t.slots[segment%horizon]
	if !ok || !object.Equal(t.result.Name) || segment < uint64(t.written) || segment >= uint64(t.asked) || s.received {
		return nil
	}
	if r.Kind == ndn.KindNack {
		if r.Interest.Nonce == s.nonce {
			t.nack, s.due = r.Nack, r.at.Add(backOff(2*tick, s.retries, maxNackPause))
		}
		return nil
	}
	trip := max(r.at.Sub(s.sent), 0)
	if s.retries == 0 { // Karn's rule
		t.timer.sample(trip)
	}
	if err := t.accept(int(segment), &r.Data); err != nil {
		return err
	}
	if t.window != nil {
		t.window.OnChunk(policy.Data{
			At: seconds(time.Since(t.began)), From: policy.Local, Size: unit.Bytes(len(r.Data.Content)),
			RTT: seconds(trip), Queued: seconds(r.Trip.QueueDelay), Tag: tagOf(r.Trip),
		})
	}
	return nil
}

// accept takes a segment, and writes all that are now in order.
func (t *transfer) accept(segment int, d *ndn.Data) error {
	if err := t.verify(d); err != nil {
		return err
	}
	t.slots[segment%horizon] = slot{received: true, content: d.Content}
	t.received++
	if last, ok := d.FinalSegment(); ok && !t.endAt(last) {
		return fmt.Errorf("%s says that segment %d is the last, which does not agree with the other segments", d.Name, last)
	}
	for ; t.written < t.asked && t.slots[t.written%horizon].received; t.written++ {
		s := &t.slots[t.written%horizon]
		if _, err := t.w.Write(s.content); err != nil {
			return err
		}
		t.result.Size += unit.Bytes(len(s.content))
		t.result.Segments++
		*s = slot{}
	}
	t.advanced, t.nack = time.Now(), 0
	return nil
}

// endAt learns the last segment, which a producer may tell only in that one. It says whether that can be true.
func (t *transfer) endAt(last uint64) bool {
	if t.count != unknown {
		return last == uint64(t.count-1)
	}
	if last >= unknown-1 || int(last) < t.written {
		return false
	}
	t.count = int(last) + 1
	for segment := t.count; segment < t.asked; segment++ {
		if t.slots[segment%horizon].received {
			return false
		}
	}
	t.released, t.asked = min(t.released, t.count), min(t.asked, t.count)
	return true
}

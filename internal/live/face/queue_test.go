package face

import (
	"errors"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/unit"
)

// At 8 Mb/s, 1000 bytes take 1 ms. The clock is synctest's, so times are exact.
func TestAShapedQueueKeepsTheLinksTimes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q := queue{limit: 1 << 20, maxFrame: ndn.MaxPacket, wake: make(chan struct{}, 1), open: true, link: Link{Rate: 8e6, Delay: 0.01, Buffer: 2500}}
		var arrivals []time.Duration
		began := time.Now()
		go func() {
			_ = q.drain(t.Context(), func(frames []byte) error {
				for range len(frames) / 1000 {
					arrivals = append(arrivals, time.Since(began).Round(time.Microsecond))
				}
				return nil
			})
		}()
		push := func(size unit.Bytes) error { return q.push(ndn.Header{}, make([]byte, 1000), size) }
		check(t, errors.Join(push(ownSize), push(ownSize), push(2000)))
		if err := push(ownSize); !errors.Is(err, ErrFull) {
			t.Errorf("with 4000 bytes waiting: %v", err)
		}
		check(t, push(0))
		time.Sleep(1500 * time.Microsecond)
		if backlog := q.backlog(); backlog < 2499 || backlog > 2500 {
			t.Errorf("after 1.5 ms the backlog is %d", backlog)
		}
		time.Sleep(98500 * time.Microsecond)
		check(t, push(ownSize))
		time.Sleep(time.Second)
		synctest.Wait()
		const ms = time.Millisecond
		if want := []time.Duration{11 * ms, 12 * ms, 14 * ms, 14 * ms, 111 * ms}; !slices.Equal(arrivals, want) || q.held != 0 {
			t.Errorf("got %v, want %v; %d bytes held", arrivals, want, q.held)
		}
	})
}

func TestNoFrameOutgrowsWhatOtherSoftwareTakes(t *testing.T) {
	token := []byte("12345678")
	for _, c := range []struct {
		header      ndn.Header
		size, frame int
	}{ // a frame adds 8 bytes, this token 10, a mark 5, a Nack 9, and weir's field 13
		{ndn.Header{PitToken: token, CongestionMark: 1}, 8777, 8800},
		{ndn.Header{PitToken: token, CongestionMark: 1}, 8778, 8796},
		{ndn.Header{PitToken: token}, 8783, 8783},
		{ndn.Header{PitToken: token}, 8800, 8800},
		{ndn.Header{PitToken: token, Nack: ndn.NackNoRoute}, 8783, 8800},
		{ndn.Header{Nack: ndn.NackNoRoute}, 8784, 0},
		{ndn.Header{PitToken: token, HasTrip: true}, 8800, 8831},
	} {
		q := queue{limit: 1 << 20, maxFrame: ndn.MaxPacket, open: true}
		err := q.push(c.header, make([]byte, c.size), ownSize)
		if len(q.filling.frames) != c.frame || errors.Is(err, ErrTooLarge) != (c.frame == 0) {
			t.Errorf("%d bytes with %+v leave as %d, want %d; %v", c.size, c.header, len(q.filling.frames), c.frame, err)
		}
	}
}

// Marks fall due 100 ms after the queue has grown long, and then 100/√2 and 100/√3 ms apart: at 170.7 and 228.4 ms.
func TestAStandingQueueIsMarkedEverMoreOften(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := marker{Marking: Marking{On: true, Interval: 100 * time.Millisecond, Threshold: 1000}}
		var marked []int
		for ms := range 400 {
			waiting := unit.Bytes(1001)
			if ms == 250 {
				waiting--
			}
			if m.due(waiting) {
				marked = append(marked, ms)
			}
			time.Sleep(time.Millisecond)
		}
		if want := []int{100, 171, 229, 351}; !slices.Equal(marked, want) {
			t.Errorf("marks at %v ms, want %v", marked, want)
		}
	})
}

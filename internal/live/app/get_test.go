package app

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/weir-ndn/weir/internal/fault"
	"github.com/weir-ndn/weir/internal/live/face"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/policy"
)

func TestFilesOfEverySizeArrive(t *testing.T) {
	r := newRelay(t, anyPort, nil)
	dir := r.serve(t, ndn.Key{})
	for size, segments := range map[int]int{0: 1, 1: 1, 8000: 1, 8001: 2, 16000: 2, 1_000_001: 126} {
		content := writeRandom(t, dir, fmt.Sprint("sub/é ", size), size)
		result := mustGet(t, r.request(fmt.Sprint("/d/sub/é ", size)), content)
		if sum := sha256.Sum256(content); result.Segments != segments || !bytes.Equal(result.SHA256, sum[:]) {
			t.Errorf("%d bytes: %+v", size, result)
		}
	}
}

func TestEachControllerGetsOverLossAndNacks(t *testing.T) {
	for name, size := range map[string]int{"vegas": 400_000, "aimd": 400_000, "pcon": 400_000, "none": (horizon + 50) * segmentSize} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			asked := map[uint64]int{}
			r := newRelay(t, anyPort, func(from *face.Face, p *ndn.Packet) bool {
				_, segment, _ := p.Interest.Name.SplitSegment()
				if p.Kind != ndn.KindInterest || segment != 7 && segment != 20 {
					return false
				}
				if asked[segment]++; segment == 20 && asked[segment] <= 2 {
					return from.Send(ndn.Header{Nack: ndn.NackCongestion}, p.Interest.Wire) == nil
				}
				return asked[segment] == 1
			})
			request := r.request("/d/f")
			request.Congestion = controller(name)
			if result := mustGet(t, request, writeRandom(t, r.serve(t, ndn.Key{}), "f", size)); result.Retries < 3 {
				t.Errorf("%d retries", result.Retries)
			}
		})
	}
}

// stopAndWait is a controller that notes what it is told.
type stopAndWait struct {
	policy.Transfer
	unsent, chunks, mostInFlight int
	queued                       policy.Seconds
	closed                       bool
}

func (c *stopAndWait) Open(_ policy.Seconds, t policy.Transfer) policy.Window {
	c.Transfer, c.unsent = t, t.Unsent()
	t.Send(1)
	return c
}

func (c *stopAndWait) OnChunk(d policy.Data) {
	c.Send(1)
	c.chunks, c.queued, c.mostInFlight = c.chunks+1, d.Queued, max(c.mostInFlight, c.InFlight())
}

func (*stopAndWait) OnTimeout(policy.Seconds) {}
func (c *stopAndWait) OnClose()               { c.closed = true }

func TestTheControllerHearsWhatItWouldInTheSimulator(t *testing.T) {
	r := newRelay(t, anyPort, func(_ *face.Face, p *ndn.Packet) bool {
		p.HasTrip, p.Trip.QueueDelay = true, 250*time.Millisecond
		return false
	})
	c, request := &stopAndWait{}, r.request("/d/f")
	request.Congestion.New = func(policy.Node) (policy.Controller, error) { return c, nil }
	mustGet(t, request, writeRandom(t, r.serve(t, ndn.Key{}), "f", 80_000))
	if c.unsent != 9 || c.chunks != 9 || c.mostInFlight != 1 || c.queued != 0.25 || !c.closed {
		t.Errorf("%+v", c)
	}
	request.Congestion = controller("vip")
	if _, _, err := get(request); !fault.IsInput(err) {
		t.Errorf("vip in a consumer: %v", err)
	}
}

func wantError(t *testing.T, request Request, text string) {
	t.Helper()
	if _, _, err := get(request); err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("%s: got %v, want %q", request.Name, err, text)
	}
}

func TestWhatDoesNotVerifyFails(t *testing.T) {
	r := newRelay(t, anyPort, func(_ *face.Face, p *ndn.Packet) bool {
		if _, segment, _ := p.Data.Name.SplitSegment(); p.Kind == ndn.KindData && segment == 2 {
			p.Data.Content[0]++
		}
		return false
	})
	writeRandom(t, r.serve(t, ndn.Key{}), "long", 30_000)
	wantError(t, r.request("/d/long"), "seg=2 is damaged")

	key, request := ndn.Key{Secret: []byte("one")}, r.request("/d/long")
	request.Key = key
	wantError(t, request, "its signature is DigestSha256")

	content := writeRandom(t, r.serve(t, key), "long", 10_000)
	if result := mustGet(t, request, content); len(result.Unverified) > 0 {
		t.Errorf("with the key: %v", result.Unverified)
	}
	if result := mustGet(t, r.request("/d/long"), content); result.Unverified[ndn.HmacSha256] != 3 {
		t.Errorf("without the key: %v", result.Unverified)
	}
	request.Key.Secret = []byte("two")
	wantError(t, request, "not signed with the given key")
}

// stranger is a producer without versions or metadata. Segment i holds the digit i, and says that last(i) is the last.
func stranger(t *testing.T, last func(segment uint64) (uint64, bool)) *relay {
	return newRelay(t, anyPort, func(from *face.Face, p *ndn.Packet) bool {
		_, segment, ok := p.Interest.Name.SplitSegment()
		d := ndn.Data{Name: p.Interest.Name, Content: fmt.Append(nil, segment)}
		if n, known := last(segment); known {
			d.FinalBlock = ndn.Name{}.AppendNumber(ndn.Segment, n)
		}
		if ok && segment < 10 || d.Name.String() == "/single" {
			send(from, d)
		} else {
			_ = from.Send(ndn.Header{Nack: ndn.NackNoRoute}, p.Interest.Wire)
		}
		return true
	})
}

func TestOtherProducersWays(t *testing.T) {
	r := stranger(t, func(segment uint64) (uint64, bool) { return 9, segment == 9 })
	for _, name := range []string{"vegas", "aimd", "none"} {
		request := r.request("/stream")
		request.Congestion = controller(name)
		mustGet(t, request, []byte("0123456789"))
	}
	mustGet(t, r.request("/single"), []byte("0"))
	wantError(t, stranger(t, func(segment uint64) (uint64, bool) { return 5 + segment, true }).request("/a"), "does not agree")
	wantError(t, stranger(t, func(uint64) (uint64, bool) { return 1 << 63, true }).request("/a"), "does not agree")

	request := stranger(t, func(uint64) (uint64, bool) { return 11, true }).request("/a/v=1")
	request.Patience = time.Second
	wantError(t, request, "cannot get segment 10 of /a/v=1: there is no route")
}

func TestADownloadOutlivesItsForwarder(t *testing.T) {
	halfway := make(chan struct{}, 100)
	first := newRelay(t, anyPort, func(_ *face.Face, p *ndn.Packet) bool {
		_, segment, _ := p.Interest.Name.SplitSegment()
		if p.Kind == ndn.KindInterest && segment > 20 {
			halfway <- struct{}{}
			return true
		}
		return false
	})
	content, done := writeRandom(t, first.serve(t, ndn.Key{}), "f", 400_000), make(chan []byte)
	go func() {
		got, _, _ := get(first.request("/d/f"))
		done <- got
	}()
	<-halfway
	first.Close()
	newRelay(t, first.uri.Address, nil).awaitProducer(t)
	if got := <-done; !bytes.Equal(got, content) {
		t.Errorf("got %d bytes", len(got))
	}
}

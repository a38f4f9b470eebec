package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/weir-ndn/weir/internal/live/face"
	"github.com/weir-ndn/weir/internal/live/ndn"
)

const (
	loadWindow     = 256
	objectSegments = 125
)

// load is a consumer that keeps loadWindow Interests in flight, and the producer that answers them.
type load struct {
	faces           *face.Set
	answer          ndn.Data // the producer writes each Interest's name into it
	asked, answered atomic.Int64
	stopping        atomic.Bool
	failed          chan error
	// sent has, by a name's number modulo its length, when that was asked for. mu guards delays.
	began  time.Time
	sent   [1 << 16]atomic.Int64
	mu     sync.Mutex
	delays []time.Duration
}

var loadPrefix = ndn.MustName("/bench")

// loadName names the nth segment. All have one length.
func loadName(n uint64) ndn.Name {
	return loadPrefix.AppendNumber(ndn.Version, 1<<16+n/objectSegments).AppendNumber(ndn.Segment, n%objectSegments)
}

func loadNumber(name ndn.Name) uint64 {
	version, _ := name.At(1).Number(ndn.Version)
	segment, _ := name.At(2).Number(ndn.Segment)
	return (version-1<<16)*objectSegments + segment
}

// takeDelays returns the times from Interest to Data since the last call.
func (l *load) takeDelays() []time.Duration {
	l.mu.Lock()
	defer l.mu.Unlock()
	taken := l.delays
	l.delays = nil
	return taken
}

// percentile99 goes by nearest rank.
func percentile99(delays []time.Duration) time.Duration {
	if slices.Sort(delays); len(delays) == 0 {
		return 0
	}
	return delays[(99*len(delays)+99)/100-1]
}

func newLoad(content int) *load {
	l := &load{began: time.Now(), failed: make(chan error, 1)}
	d := ndn.Data{
		Name: loadName(0), Freshness: time.Minute, FinalBlock: ndn.Name{}.AppendNumber(ndn.Segment, objectSegments-1),
		Content: make([]byte, content),
	}
	l.fail(l.answer.Parse(d.Append(nil, ndn.Key{})))
	l.faces = face.NewSet(l, face.Options{})
	return l
}

func (l *load) start(ctx context.Context, producers, consumers face.URI, register bool) error {
	producer, err := l.faces.Connect(ctx, producers)
	if err != nil {
		return err
	}
	if register {
		command := ndn.Interest{Name: ndn.Command("rib", "register", &ndn.ControlParameters{Name: loadPrefix})}
		l.fail(producer.Send(ndn.Header{}, command.AppendSigned(nil, ndn.Key{})))
	}
	consumer, err := l.faces.Connect(ctx, consumers)
	if err != nil {
		return err
	}
	if err := l.wait(ctx, time.Second); err != nil { // for the route
		return err
	}
	for range loadWindow {
		l.ask(consumer)
	}
	return nil
}

// finish stops asking, and requires an answer to every Interest that was sent.
func (l *load) finish(ctx context.Context) (err error) {
	l.stopping.Store(true)
	for began := time.Now(); err == nil && l.answered.Load() < l.asked.Load(); {
		if err = l.wait(ctx, time.Millisecond); time.Since(began) > ndn.DefaultLifetime {
			return fmt.Errorf("%d of %d Interests were answered", l.answered.Load(), l.asked.Load())
		}
	}
	return err
}

func (l *load) wait(ctx context.Context, span time.Duration) error {
	select {
	case <-time.After(span):
		return nil
	case err := <-l.failed:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

func (l *load) fail(err error) {
	if err != nil {
		select {
		case l.failed <- err:
		default:
		}
	}
}

func (l *load) ask(f *face.Face) {
	n := uint64(l.asked.Add(1) - 1)
	l.sent[n%uint64(len(l.sent))].Store(int64(time.Since(l.began)))
	in := ndn.Interest{Name: loadName(n), Nonce: rand.Uint32()}
	l.fail(f.Send(ndn.Header{}, in.Append(make([]byte, 0, 64))))
}

func (*load) Up(*face.Face)                    {}
func (l *load) Down(_ *face.Face, cause error) { l.fail(cause) }

func (l *load) Receive(f *face.Face, packets []ndn.Packet) {
	if packets[0].Kind != ndn.KindInterest { // the producer gets nothing else, but for its registration
		l.mu.Lock()
		defer l.mu.Unlock()
	}
	for i := range packets {
		switch p := &packets[i]; {
		case p.Kind == ndn.KindInterest:
			// The signature goes stale. No forwarder checks it, and signing would take the CPU from them.
			copy(l.answer.Name, p.Interest.Name)
			l.fail(f.Send(ndn.Header{PitToken: p.PitToken}, l.answer.Wire))
		case p.Kind == ndn.KindNack:
			l.fail(fmt.Errorf("%s came back: %s", p.Interest.Name, p.Nack))
		case p.Data.Name.Localhost():
		case len(p.Data.Content) != len(l.answer.Content):
			l.fail(errors.New("a segment has the wrong size"))
		default:
			l.delays = append(l.delays, time.Since(l.began)-time.Duration(l.sent[loadNumber(p.Data.Name)%uint64(len(l.sent))].Load()))
			if !l.stopping.Load() {
				l.ask(f)
			}
			l.answered.Add(1)
		}
	}
}

package face

import (
	"cmp"
	"context"
	"io"
	"log/slog"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/unit"
)

const (
	minRetry = 50 * time.Millisecond
	maxRetry = 2 * time.Second
	dialTime = 5 * time.Second
)

// Sizes of a datagram's payload.
const (
	DefaultMTU = 1400
	MinMTU     = 512
)

// Options are the limits of a Set. Zero stands for the default.
type Options struct {
	MaxFaces  int           // accepted at one time, 1024; dialled faces are never refused
	MaxPacket int           // bytes, ndn.MaxPacket
	Queue     unit.Bytes    // each face's send queue, 4 MiB
	Idle      time.Duration // after this much silence an accepted UDP face ends, 10 minutes
	MTU       int           // the largest UDP payload sent, 1400; at least 512
	Log       *slog.Logger
}

// Set is the listeners and faces of one program.
type Set struct {
	handler Handler
	options Options

	life    context.Context
	end     context.CancelFunc
	mu      sync.Mutex // orders the start of goroutines with Close
	running sync.WaitGroup

	made, refused atomic.Uint64
	accepted      atomic.Int64
}

// NewSet returns a set without listeners or faces.
func NewSet(handler Handler, o Options) *Set {
	s := &Set{handler: handler, options: Options{
		MaxFaces:  cmp.Or(o.MaxFaces, 1024),
		MaxPacket: cmp.Or(o.MaxPacket, ndn.MaxPacket),
		Queue:     cmp.Or(o.Queue, 4<<20),
		Idle:      cmp.Or(o.Idle, 10*time.Minute),
		MTU:       max(cmp.Or(o.MTU, DefaultMTU), MinMTU),
		Log:       cmp.Or(o.Log, slog.New(slog.DiscardHandler)),
	}}
	s.life, s.end = context.WithCancel(context.Background())
	return s
}

// Close ends all listeners and faces, and returns once the handler has been told.
func (s *Set) Close() {
	s.mu.Lock()
	s.end()
	s.mu.Unlock()
	s.running.Wait()
}

// Refused returns how many times a peer was turned away because there were MaxFaces already.
func (s *Set) Refused() uint64 { return s.refused.Load() }

// start runs a goroutine, unless the set is closed.
func (s *Set) start(run func()) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.life.Err() != nil {
		return false
	}
	s.running.Go(run)
	return true
}

// Listen accepts faces at an address, and returns it as bound.
func (s *Set) Listen(uri URI) (URI, error) {
	if uri.Network == webSocket {
		return s.listenWeb(uri)
	}
	if !uri.Datagrams() {
		listener, err := listenStream(uri)
		if err != nil {
			return URI{}, err
		}
		return uriOf(listener.Addr()), s.serve(listener, func() { s.acceptStreams(listener) })
	}
	conn, err := net.ListenPacket(uri.Network, uri.Address)
	if err != nil {
		return URI{}, err
	}
	listener := &udpListener{set: s, conn: conn.(*net.UDPConn)}
	_ = listener.conn.SetReadBuffer(socketBuffer)
	return uriOf(conn.LocalAddr()), s.serve(conn, listener.run)
}

func (s *Set) serve(socket io.Closer, accept func()) error {
	if !s.start(func() { s.running.Go(accept); <-s.life.Done(); _ = socket.Close() }) {
		_ = socket.Close()
		return net.ErrClosed
	}
	return nil
}

// NewID returns a number above 255, as in NFD, that no face of the set has or will have.
func (s *Set) NewID() uint64 { return 255 + s.made.Add(1) }

func (s *Set) newFace(uri URI, dialled bool) *Face {
	f := &Face{set: s, id: s.NewID(), uri: uri, dialled: dialled}
	f.life, f.close = context.WithCancelCause(s.life)
	f.queue.limit, f.queue.maxFrame, f.queue.wake = s.options.Queue, s.options.MaxPacket, make(chan struct{}, 1)
	if uri.Datagrams() {
		f.queue.mtu = s.options.MTU
	}
	return f
}

// accept makes a face of a peer's connection, or returns nil if there is no room for one.
func (s *Set) accept(peer URI, t transport) *Face {
	if s.accepted.Add(1) > int64(s.options.MaxFaces) {
		s.accepted.Add(-1)
		s.refused.Add(1)
		return nil
	}
	f := s.newFace(peer, false)
	if !s.start(func() { f.run(t); f.Close(); s.accepted.Add(-1) }) {
		return nil
	}
	return f
}

// Dial returns a face that connects in the background, and again whenever it drops. Up may come before Dial returns.
func (s *Set) Dial(uri URI) *Face {
	f := s.newFace(uri, true)
	s.start(func() { f.redial(nil) })
	return f
}

// Connect is Dial for a peer that must be there now.
func (s *Set) Connect(ctx context.Context, uri URI) (*Face, error) {
	t, err := s.dial(ctx, uri)
	if err != nil {
		return nil, err
	}
	f := s.newFace(uri, true)
	f.queue.setOpen(true)
	if !s.start(func() { f.redial(t) }) {
		t.close()
		return nil, net.ErrClosed
	}
	return f, nil
}

func (s *Set) dial(ctx context.Context, uri URI) (transport, error) {
	if uri.Network == webSocket {
		return nil, errListenOnly
	}
	conn, err := (&net.Dialer{Timeout: dialTime}).DialContext(ctx, uri.Network, uri.Address)
	if err != nil {
		return nil, err
	}
	if udp, ok := conn.(*net.UDPConn); ok {
		_ = udp.SetReadBuffer(socketBuffer)
		return dialledUDP{conn, s.options.Idle}, nil
	}
	return stream{conn}, nil
}

// redial runs the face over one connection after another, starting with t if there is one.
func (f *Face) redial(t transport) {
	for pause := minRetry; ; t, pause = nil, min(2*pause, maxRetry) {
		var err error
		if t == nil {
			t, err = f.set.dial(f.life, f.uri)
		}
		if err != nil {
			f.failure.Store(&err)
			f.set.options.Log.Debug("cannot connect", "peer", f.uri.String(), "error", err)
		} else {
			began := time.Now()
			if f.run(t); time.Since(began) > maxRetry {
				pause = minRetry
			}
		}
		if !sleep(f.life, pause) {
			return
		}
	}
}

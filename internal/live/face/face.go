// Package face carries NDN packets over TCP, UDP, Unix sockets and WebSockets.
//
// Each face has a goroutine that reads and one that writes, and a bounded queue before the latter. So a peer that
// stalls or sends nonsense holds up no other face.
package face

import (
	"context"
	"errors"
	"net"
	"sync/atomic"

	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/unit"
)

// Handler is told what happens on faces. Calls about one face come one at a time, and those about different faces
// at once.
type Handler interface {
	// Up says that the face is connected. A dialled face comes up again after each reconnection.
	Up(f *Face)
	// Receive hands over packets that arrived together. Their bytes are reused once it returns.
	Receive(f *Face, packets []ndn.Packet)
	// Down follows each Up. A face that was accepted is then gone for good.
	Down(f *Face, cause error)
}

// The reasons why Send refuses a packet.
var (
	ErrFull     = errors.New("the face's queue is full")
	ErrDown     = errors.New("the face is down")
	ErrTooLarge = errors.New("the packet is too large")
)

// Face is a link to one peer. Its methods may be called from any goroutine, and none of them blocks.
type Face struct {
	set     *Set
	id      uint64
	uri     URI
	dialled bool
	local   atomic.Bool
	ends    atomic.Pointer[[2]URI]
	failure atomic.Pointer[error]
	queue   queue

	life  context.Context
	close context.CancelCauseFunc

	packetsIn, packetsOut, bytesIn, bytesOut, malformed, dropped atomic.Int64
}

// Stats are a face's totals. Bytes include the link protocol's.
type Stats struct {
	PacketsIn, PacketsOut int64
	BytesIn, BytesOut     unit.Bytes
	Malformed             int64 // frames that could not be read
	Dropped               int64 // packets that Send refused, and datagrams that came faster than they were handled
}

// ID returns a number above 255, as in NFD, that no other face of the set ever has.
func (f *Face) ID() uint64 { return f.id }

// URI returns the peer's address; for a peer that came to a Unix socket, that socket's.
func (f *Face) URI() URI { return f.uri }

// Ends returns the addresses of the latest connection, this end's first. The face must have been up.
func (f *Face) Ends() (local, remote URI) {
	ends := f.ends.Load()
	return ends[0], ends[1]
}

// Failure returns why the face last failed to connect, if it ever has.
func (f *Face) Failure() error {
	if err := f.failure.Load(); err != nil {
		return *err
	}
	return nil
}

// Dialled says whether this end made the connection, and so makes it again when it drops.
func (f *Face) Dialled() bool { return f.dialled }

// Local says whether the peer is on this machine. A datagram's source can be forged, so over UDP the socket at
// this end must be bound to loopback too.
func (f *Face) Local() bool { return f.local.Load() }

// IsUp says whether the face is connected.
func (f *Face) IsUp() bool { return f.queue.isOpen() }

// Close ends the face for good, and drops what is still queued.
func (f *Face) Close() { f.close(net.ErrClosed) }

// Send queues a copy of an encoded packet.
func (f *Face) Send(header ndn.Header, packet []byte) error { return f.SendAs(header, packet, ownSize) }

// SendAs is Send for a packet that takes up size bytes of a shaped link, whatever its own size.
func (f *Face) SendAs(header ndn.Header, packet []byte, size unit.Bytes) error {
	err := ErrTooLarge
	if len(packet) <= f.set.options.MaxPacket {
		err = f.queue.push(header, packet, size)
	}
	if err != nil {
		f.dropped.Add(1)
		return err
	}
	f.packetsOut.Add(1)
	return nil
}

// Occupy keeps a shaped link busy for as long as size bytes take, however full its buffer is.
func (f *Face) Occupy(size unit.Bytes) { f.queue.occupy(size) }

// Shape holds what this end sends from now on to a link's rate and delay.
func (f *Face) Shape(link Link) { f.queue.shape(link) }

// Tune sets when packets are marked and, over UDP and if it is not 0, the largest datagram.
func (f *Face) Tune(marking Marking, mtu int) { f.queue.tune(marking, mtu) }

// Backlog returns the bytes that wait to be sent. Those crossing a shaped link's delay are not among them.
func (f *Face) Backlog() unit.Bytes { return f.queue.backlog() }

// Stats returns the totals so far.
func (f *Face) Stats() Stats {
	return Stats{
		PacketsIn: f.packetsIn.Load(), PacketsOut: f.packetsOut.Load(),
		BytesIn: unit.Bytes(f.bytesIn.Load()), BytesOut: unit.Bytes(f.bytesOut.Load()),
		Malformed: f.malformed.Load(), Dropped: f.dropped.Load(),
	}
}

// transport is one connection to a peer.
type transport interface {
	// read hands frames to r until the connection ends.
	read(r *receiver) error
	// write sends whole frames.
	write(frames []byte) error
	// close makes read and write return.
	close()
	local() bool
	// ends has this end's address first.
	ends() [2]URI
}

// run carries packets over one connection until it ends.
func (f *Face) run(t transport) {
	ctx, end := context.WithCancelCause(f.life)
	context.AfterFunc(ctx, t.close)
	f.local.Store(t.local())
	f.ends.Store(new(t.ends()))
	f.queue.setOpen(true)
	written := make(chan struct{})
	go func() {
		defer close(written)
		end(f.queue.drain(ctx, func(frames []byte) error {
			f.bytesOut.Add(int64(len(frames)))
			return t.write(frames)
		}))
	}()
	f.set.handler.Up(f)
	end(t.read(&receiver{face: f, fragments: ndn.Reassembler{MaxPacket: f.set.options.MaxPacket}}))
	t.close()
	<-written
	f.queue.setOpen(false)
	f.set.handler.Down(f, context.Cause(ctx))
}

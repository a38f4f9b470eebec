package face

import (
	"bytes"
	"errors"
	"net"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"github.com/weir-ndn/weir/internal/live/ndn"
)

const (
	maxDatagram  = 1 << 16
	socketBuffer = 4 << 20 // the system may grant less
	inboxLength  = 2048
	inboxBytes   = 4 << 20
)

// ErrIdle is why a face goes down whose UDP peer has fallen silent.
var ErrIdle = errors.New("the peer has been silent for too long")

// keepAlive is a frame without a packet.
var keepAlive = (&ndn.Frame{}).Append(nil)

func eachFrame(frames []byte, send func([]byte) error) error {
	for len(frames) > 0 {
		size, _ := ndn.FrameSize(frames)
		if err := send(frames[:size]); err != nil {
			return err
		}
		frames = frames[size:]
	}
	return nil
}

// dialledUDP has a socket of its own. It goes down when the peer's machine says that nobody listens.
type dialledUDP struct {
	conn net.Conn
	idle time.Duration
}

func (d dialledUDP) close()      { _ = d.conn.Close() }
func (d dialledUDP) local() bool { return onThisMachine(d.conn.LocalAddr()) }

func (d dialledUDP) ends() [2]URI { return endsOf(d.conn) }

func (d dialledUDP) write(frames []byte) error { return eachFrame(frames, d.send) }

func (d dialledUDP) send(frame []byte) error {
	_, err := d.conn.Write(frame)
	return err
}

// read also keeps the face at the other end from expiring.
func (d dialledUDP) read(r *receiver) error {
	buffer := make([]byte, maxDatagram)
	for {
		if err := d.send(keepAlive); err != nil {
			return err
		}
		_ = d.conn.SetReadDeadline(time.Now().Add(min(d.idle/4, 5*time.Second)))
		n, err := d.conn.Read(buffer)
		for ; err == nil; n, err = d.conn.Read(buffer) {
			r.add(buffer[:n:n])
			r.flush()
		}
		if timeout, ok := errors.AsType[net.Error](err); !ok || !timeout.Timeout() {
			return err
		}
	}
}

// udpListener shares one socket among the faces of all who send to it.
type udpListener struct {
	set   *Set
	conn  *net.UDPConn
	peers sync.Map // netip.AddrPort to *udpPeer
}

func (l *udpListener) run() {
	buffer := make([]byte, maxDatagram)
	for {
		n, from, err := l.conn.ReadFromUDPAddrPort(buffer)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil {
			continue
		}
		if peer := l.peer(from, buffer[:n]); peer != nil {
			peer.deliver(buffer[:n])
		}
	}
}

// peer returns the sender's transport. A stranger gets a face only for a datagram that looks like NDN.
func (l *udpListener) peer(from netip.AddrPort, datagram []byte) *udpPeer {
	if known, ok := l.peers.Load(from); ok {
		return known.(*udpPeer)
	}
	if _, _, rest, err := ndn.Cut(datagram); err != nil || len(rest) > 0 {
		return nil
	}
	peer := &udpPeer{listener: l, address: from, inbox: make(chan []byte, inboxLength), closed: make(chan struct{})}
	l.peers.Store(from, peer)
	if peer.face = l.set.accept(uriOf(net.UDPAddrFromAddrPort(from)), peer); peer.face == nil {
		peer.close()
		return nil
	}
	return peer
}

type udpPeer struct {
	listener *udpListener
	address  netip.AddrPort
	face     *Face
	inbox    chan []byte
	held     atomic.Int64 // bytes in the inbox
	closed   chan struct{}
}

func (p *udpPeer) deliver(datagram []byte) {
	if len(p.inbox) == inboxLength || p.held.Load() > inboxBytes {
		p.face.dropped.Add(1)
		return
	}
	p.held.Add(int64(len(datagram)))
	p.inbox <- bytes.Clone(datagram)
}

func (p *udpPeer) close() {
	if p.listener.peers.CompareAndDelete(p.address, p) {
		close(p.closed)
	}
}

func (p *udpPeer) local() bool {
	return onThisMachine(p.listener.conn.LocalAddr()) && p.address.Addr().IsLoopback()
}

func (p *udpPeer) ends() [2]URI {
	return [2]URI{uriOf(p.listener.conn.LocalAddr()), uriOf(net.UDPAddrFromAddrPort(p.address))}
}

func (p *udpPeer) write(frames []byte) error {
	return eachFrame(frames, func(frame []byte) error {
		_, err := p.listener.conn.WriteToUDPAddrPort(frame, p.address)
		return err
	})
}

func (p *udpPeer) read(r *receiver) error {
	idle := p.listener.set.options.Idle
	silence := time.NewTimer(idle)
	for {
		select {
		case <-p.closed:
			return net.ErrClosed
		case <-silence.C:
			return ErrIdle
		case datagram := <-p.inbox:
			p.held.Add(-int64(len(datagram)))
			if r.add(datagram); len(p.inbox) == 0 {
				r.flush()
			}
			silence.Reset(idle)
		}
	}
}

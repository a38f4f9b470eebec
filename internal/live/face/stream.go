package face

import (
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"syscall"
	"time"

	"github.com/weir-ndn/weir/internal/live/ndn"
)

const (
	maxRead = 256 << 10
	// stallTime is how long a peer may take no bytes at all before its face is closed.
	stallTime = 30 * time.Second
)

// stream is a TCP or Unix connection.
type stream struct{ conn net.Conn }

func (s stream) close() { _ = s.conn.Close() }

func (s stream) local() bool {
	return s.conn.LocalAddr().Network() == "unix" || onThisMachine(s.conn.RemoteAddr())
}

func (s stream) ends() [2]URI { return endsOf(s.conn) }

func (s stream) write(frames []byte) error {
	for {
		_ = s.conn.SetWriteDeadline(time.Now().Add(stallTime))
		n, err := s.conn.Write(frames)
		if n == 0 || !errors.Is(err, os.ErrDeadlineExceeded) {
			return err
		}
		frames = frames[n:]
	}
}

// read ends at a frame whose length is invalid or too large, since the start of the next cannot be trusted then.
func (s stream) read(r *receiver) error {
	buffer, held := make([]byte, r.maxFrame()), 0
	for {
		n, err := s.conn.Read(buffer[held:])
		if err != nil {
			return err
		}
		rest, err := r.addWhole(buffer[:held+n])
		r.flush()
		if err != nil {
			r.reject(err)
			return err
		}
		// Only a busy face earns a large buffer.
		if held+n == len(buffer) && len(buffer) < maxRead {
			buffer = make([]byte, 2*len(buffer))
		}
		held = copy(buffer, rest)
	}
}

// addWhole adds the whole frames that a stream starts with, and returns the rest.
func (r *receiver) addWhole(stream []byte) ([]byte, error) {
	for {
		size, err := ndn.FrameSize(stream)
		switch {
		case err != nil:
			return nil, err
		case size > int64(r.maxFrame()):
			return nil, fmt.Errorf("%w: %d bytes", ErrTooLarge, size)
		case size == 0 || size > int64(len(stream)):
			return stream, nil
		}
		r.add(stream[:size:size])
		stream = stream[size:]
	}
}

// listenStream takes over a Unix socket that a dead process left behind, but no other file.
func listenStream(uri URI) (net.Listener, error) {
	listener, err := net.Listen(uri.Network, uri.Address)
	if uri.Network != "unix" || !errors.Is(err, syscall.EADDRINUSE) {
		return listener, err
	}
	if info, statErr := os.Lstat(uri.Address); statErr != nil || info.Mode().Type() != fs.ModeSocket {
		return nil, fmt.Errorf("cannot listen on %s: a file that is not a socket is there", uri)
	}
	conn, dialErr := net.DialTimeout("unix", uri.Address, time.Second)
	if dialErr == nil {
		_ = conn.Close()
	}
	if !errors.Is(dialErr, syscall.ECONNREFUSED) || os.Remove(uri.Address) != nil {
		return nil, err
	}
	return net.Listen(uri.Network, uri.Address)
}

func (s *Set) acceptStreams(listener net.Listener) {
	for {
		conn, err := listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil {
			s.options.Log.Warn("cannot accept", "error", err)
			sleep(s.life, maxRetry)
			continue
		}
		peer := listener.Addr()
		if peer.Network() != "unix" {
			peer = conn.RemoteAddr()
		}
		if s.accept(uriOf(peer), stream{conn}) == nil {
			_ = conn.Close()
		}
	}
}

package face

import (
	"context"
	"log/slog"
	"net"
	"net/http"
	"time"

	"github.com/coder/websocket"
	"golang.org/x/net/netutil"
)

// greetingTime is how long a browser may take to ask for a WebSocket.
const greetingTime = 10 * time.Second

// web carries one frame in each binary message, as NFD's WebSocket faces do.
type web struct {
	conn          *websocket.Conn
	address, peer URI
}

func (w web) close()       { _ = w.conn.CloseNow() }
func (w web) ends() [2]URI { return [2]URI{w.address, w.peer} }

// local is never true: any page that a browser on this machine shows can connect from loopback.
func (web) local() bool { return false }

func (w web) write(frames []byte) error {
	return eachFrame(frames, func(frame []byte) error {
		ctx, cancel := context.WithTimeout(context.Background(), stallTime)
		defer cancel()
		return w.conn.Write(ctx, websocket.MessageBinary, frame)
	})
}

func (w web) read(r *receiver) error {
	w.conn.SetReadLimit(int64(r.maxFrame()))
	for {
		_, message, err := w.conn.Read(context.Background())
		if err != nil {
			return err
		}
		r.add(message)
		r.flush()
	}
}

func (s *Set) listenWeb(uri URI) (URI, error) {
	listener, err := net.Listen("tcp", uri.Address)
	if err != nil {
		return URI{}, err
	}
	bound := URI{webSocket, listener.Addr().String()}
	server := &http.Server{
		ReadTimeout: greetingTime, MaxHeaderBytes: 16 << 10, ErrorLog: slog.NewLogLogger(s.options.Log.Handler(), slog.LevelDebug),
		Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			// A page of any origin may fetch, as anyone may who reaches a listening address.
			conn, err := websocket.Accept(w, r, &websocket.AcceptOptions{InsecureSkipVerify: true})
			if peer := (URI{webSocket, r.RemoteAddr}); err == nil && s.accept(peer, web{conn, bound, peer}) == nil {
				_ = conn.CloseNow()
			}
		}),
	}
	return bound, s.serve(server, func() { _ = server.Serve(netutil.LimitListener(listener, s.options.MaxFaces)) })
}

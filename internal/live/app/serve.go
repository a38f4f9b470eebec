package app

import (
	"context"
	"crypto/rand"
	"encoding/binary"
	"fmt"
	"log/slog"
	"os"
	"time"

	"github.com/weir-ndn/weir/internal/live/face"
	"github.com/weir-ndn/weir/internal/live/ndn"
)

const (
	commandTime = 2 * time.Second
	// renewal restores the route at a forwarder that restarted unnoticed, as one can behind UDP.
	renewal = 30 * time.Second
)

// Server publishes the files under a directory.
type Server struct {
	Node      face.URI
	Prefix    ndn.Name
	Root      *os.Root
	Key       ndn.Key
	Freshness time.Duration // of segments
	// Advertise asks the forwarder to have its routing daemon announce the prefix.
	Advertise bool
	Log       *slog.Logger
}

// Run serves until ctx ends. It fails only if the first connection or the first registration does.
func (s *Server) Run(ctx context.Context) error {
	c, err := connect(ctx, s.Node, (&publisher{Server: s}).answer)
	if err != nil {
		return err
	}
	defer c.close()
	select {
	case <-c.changed:
	case <-ctx.Done():
	}
	if err := c.command(ctx, "register", s.route()); err != nil && ctx.Err() == nil {
		return fmt.Errorf("cannot register %s at %s: %w", s.Prefix, s.Node, err)
	}
	if ctx.Err() == nil {
		s.Log.Info("serving", "directory", s.Root.Name(), "prefix", s.Prefix.String(), "node", s.Node.String())
	}
	s.stayRegistered(ctx, c)
	// Over UDP the forwarder would not notice that the face has gone.
	parting, cancel := context.WithTimeout(context.WithoutCancel(ctx), 200*time.Millisecond)
	defer cancel()
	_ = c.command(parting, "unregister", s.route())
	return nil
}

func (s *Server) route() *ndn.ControlParameters {
	if s.Advertise {
		return &ndn.ControlParameters{Name: s.Prefix, Origin: new(uint64(ndn.OriginClient))}
	}
	return &ndn.ControlParameters{Name: s.Prefix}
}

func (s *Server) stayRegistered(ctx context.Context, c *client) {
	registered, again := true, time.NewTimer(renewal)
	for {
		select {
		case <-ctx.Done():
			return
		case <-c.replies:
			continue
		case <-c.changed:
			if registered {
				s.Log.Warn("lost the forwarder; reconnecting", "node", s.Node.String())
			}
			registered = false
		case <-again.C:
		}
		err := c.command(ctx, "register", s.route())
		if err == nil && !registered {
			s.Log.Info("registered again", "prefix", s.Prefix.String())
		}
		if err != nil && c.face.IsUp() && ctx.Err() == nil {
			s.Log.Warn("cannot register", "prefix", s.Prefix.String(), "error", err)
		}
		if registered = err == nil; registered {
			again.Reset(renewal)
		} else {
			again.Reset(commandTime)
		}
	}
}

// command sends one of NFD's rib commands, and waits for its success.
func (c *client) command(ctx context.Context, verb string, route *ndn.ControlParameters) error {
	var random [12]byte
	_, _ = rand.Read(random[:])
	in := ndn.Interest{
		Name: ndn.Command("rib", verb, route), MustBeFresh: true,
		Nonce: binary.BigEndian.Uint32(random[8:]), Lifetime: commandTime,
		Signature: ndn.Signature{Nonce: random[:8], Time: uint64(time.Now().UnixMilli())},
	}
	if err := c.face.Send(ndn.Header{}, in.AppendSigned(nil, ndn.Key{})); err != nil {
		return err
	}
	for expired := time.After(commandTime); ; {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-expired:
			return fmt.Errorf("no answer in %s; a forwarder takes commands only from its own machine", commandTime)
		case r := <-c.replies:
			if r.Kind == ndn.KindNack && r.Interest.Nonce == in.Nonce {
				return fmt.Errorf("the command came back (%s)", r.Nack)
			}
			if r.Kind == ndn.KindData && r.Data.Name.HasPrefix(in.Name) {
				return outcome(r.Data.Content)
			}
		}
	}
}

func outcome(content []byte) error {
	var response ndn.ControlResponse
	err := response.Parse(content)
	if err == nil && response.Code != 200 {
		return fmt.Errorf("the forwarder says %d %q", response.Code, response.Text)
	}
	return err
}

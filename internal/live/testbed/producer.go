package testbed

import (
	"context"
	"fmt"
	"time"

	"github.com/weir-ndn/weir/internal/live/face"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/topology"
)

// producers is the face.Handler of the applications at the sources. They make each chunk when it is asked for.
type producers struct {
	script *script
	// epoch is that of the forwarders' Testbed.
	epoch time.Time
	// replies carries the answers to registrations.
	replies chan error
	fail    func(error)
}

func (p *producers) Up(*face.Face) {}

func (p *producers) Down(_ *face.Face, cause error) {
	p.fail(fmt.Errorf("a producer lost its forwarder: %w", cause))
}

func (p *producers) Receive(f *face.Face, packets []ndn.Packet) {
	for i := range packets {
		if packet := &packets[i]; packet.Kind == ndn.KindInterest {
			p.answer(f, packet)
		} else {
			select {
			case p.replies <- registered(packet):
			default:
			}
		}
	}
}

var zeros [maxChunk]byte

func (p *producers) answer(f *face.Face, packet *ndn.Packet) {
	name, segment, _ := packet.Interest.Name.SplitSegment()
	o := p.script.named[string(name)]
	if o == nil || segment >= uint64(o.chunks) {
		return
	}
	header := ndn.Header{PitToken: packet.PitToken}
	if err := f.Send(header, o.data(int(segment), time.Since(p.epoch))); err != nil {
		p.fail(fmt.Errorf("a producer cannot reach its forwarder: %w", err))
	}
}

// data is the packet of one chunk, made at a time since the epoch.
func (o *object) data(chunk int, made time.Duration) []byte {
	data := ndn.Data{
		Name:       o.name.AppendNumber(ndn.Segment, uint64(chunk)),
		FinalBlock: ndn.Name(nil).AppendNumber(ndn.Segment, uint64(o.chunks-1)),
		Content:    zeros[:o.chunkSize(chunk)],
	}
	if o.Freshness > 0 {
		const forEver = 1e9 // within a Duration
		data.Freshness = made + duration(min(o.Freshness, forEver))
	}
	return data.Append(nil, ndn.Key{})
}

// serve starts a producer at a node, if that is a source.
func (p *producers) serve(ctx context.Context, set *face.Set, address face.URI, node topology.NodeID) (err error) {
	var f *face.Face
	for i, routes := range p.script.routes {
		if routes[node].Hops != 0 {
			continue
		}
		if f == nil {
			if f, err = set.Connect(ctx, address); err != nil {
				return err
			}
		}
		if err := p.register(ctx, f, prefix(i)); err != nil {
			return err
		}
	}
	return nil
}

// register announces a prefix on a face, as any NDN application would.
func (p *producers) register(ctx context.Context, f *face.Face, prefix string) error {
	command := ndn.Interest{Name: ndn.Command("rib", "register", &ndn.ControlParameters{Name: ndn.MustName(prefix)}), Lifetime: time.Minute}
	if err := f.Send(ndn.Header{}, command.AppendSigned(nil, ndn.Key{})); err != nil {
		return err
	}
	select {
	case err := <-p.replies:
		return err
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

func registered(reply *ndn.Packet) error {
	const ok = 200
	var response ndn.ControlResponse
	if reply.Kind != ndn.KindData || response.Parse(reply.Data.Content) != nil || response.Code != ok {
		return fmt.Errorf("a forwarder refused a producer's prefix: %q", response.Text)
	}
	return nil
}

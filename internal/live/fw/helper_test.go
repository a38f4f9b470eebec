package fw_test

import (
	"bytes"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/weir-ndn/weir/internal/live/face"
	"github.com/weir-ndn/weir/internal/live/fw"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/scheme"
)

const (
	// patience is only ever used up by a test that fails.
	patience = 30 * time.Second
	anyPort  = "tcp://127.0.0.1:0"
)

var sharedKey = []byte("a key for these tests alone")

func loadNode(yaml string) (scenario.NodeFile, error) {
	return scenario.LoadNode(scenario.Source{Name: "node.yaml", Text: []byte(yaml)}, scheme.Builtin())
}

// configure reads a node's file, and has the node listen on a free port.
func configure(t testing.TB, yaml string) fw.Config {
	t.Helper()
	file, err := loadNode(yaml)
	if err != nil {
		t.Fatal(err)
	}
	file.Listen = []string{anyPort}
	return file.Config
}

func start(t testing.TB, c fw.Config) *fw.Node {
	t.Helper()
	c.Log = slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelError}))
	n, err := fw.Start(c)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := n.Close(); err != nil {
			t.Error(err)
		}
	})
	return n
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for end := time.Now().Add(patience); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(end) {
			t.Fatalf("it never came about that %s", what)
		}
	}
}

func want[T comparable](t testing.TB, what string, got, expected T) {
	t.Helper()
	if got != expected {
		t.Errorf("%s: got %v, want %v", what, got, expected)
	}
}

// peer is an application, or a forwarder that a test plays.
type peer struct {
	t       testing.TB
	set     *face.Set
	face    *face.Face
	packets chan *ndn.Packet
	ups     chan *face.Face
	done    chan struct{}
	// answer, if set, gets the Interests. It may return nil.
	answer func(*ndn.Interest) []byte
}

func newPeer(t testing.TB, answer func(*ndn.Interest) []byte) *peer {
	p := &peer{t: t, packets: make(chan *ndn.Packet, 4096), ups: make(chan *face.Face, 64), done: make(chan struct{}), answer: answer}
	p.set = face.NewSet(p, face.Options{Queue: 64 << 20})
	t.Cleanup(func() { close(p.done); p.set.Close() })
	return p
}

func (p *peer) join(address string) *peer {
	p.t.Helper()
	uri, err := face.ParseURI(address)
	if err == nil {
		p.face, err = p.set.Connect(p.t.Context(), uri)
	}
	if err != nil {
		p.t.Fatal(err)
	}
	return p
}

func connect(t testing.TB, n *fw.Node) *peer { return newPeer(t, nil).join(n.Addresses()[0]) }

// producer registers a prefix, and answers by itself if it is told how.
func producer(t testing.TB, n *fw.Node, prefix string, answer func(*ndn.Interest) []byte) *peer {
	t.Helper()
	p := newPeer(t, answer).join(n.Addresses()[0])
	want(t, "registration", p.command("register", ndn.ControlParameters{Name: ndn.MustName(prefix)}).Code, 200)
	return p
}

// withUpstreams starts a node whose neighbours are peers, all next hops of a prefix.
func withUpstreams(t testing.TB, c fw.Config, prefix string, count int, changes ...func(*fw.Neighbor)) (*fw.Node, []*peer) {
	t.Helper()
	peers, route := make([]*peer, count), fw.Route{Prefix: prefix}
	for i := range peers {
		peers[i] = newPeer(t, nil)
		uri, err := peers[i].set.Listen(face.URI{Network: "tcp", Address: "127.0.0.1:0"})
		if err != nil {
			t.Fatal(err)
		}
		c.Neighbors = append(c.Neighbors, fw.Neighbor{Name: fmt.Sprint("up", i), Address: uri.String(), Capacity: 1e9})
		for _, change := range changes {
			change(&c.Neighbors[len(c.Neighbors)-1])
		}
		route.Via = append(route.Via, fw.Via{Neighbor: i})
	}
	c.Routes = append(c.Routes, route)
	n := start(t, c)
	for i, p := range peers {
		eventually(t, "the neighbour is up", func() bool { return n.Status().Faces[i].Up })
		p.face = <-p.ups
	}
	return n, peers
}

func (p *peer) Down(*face.Face, error) {}

func (p *peer) Up(f *face.Face) {
	select {
	case p.ups <- f:
	default:
	}
}

func (p *peer) Receive(f *face.Face, packets []ndn.Packet) {
	for _, got := range packets {
		if got.Kind == ndn.KindInterest && p.answer != nil {
			if wire := p.answer(&got.Interest); wire != nil {
				_ = f.Send(ndn.Header{PitToken: got.PitToken}, wire)
			}
			continue
		}
		wire, header, kept := got.Interest.Wire, got.Header, new(ndn.Packet)
		if got.Kind == ndn.KindData {
			wire = got.Data.Wire
		}
		header.PitToken = bytes.Clone(header.PitToken)
		_ = kept.Parse(header, bytes.Clone(wire))
		select {
		case p.packets <- kept:
		case <-p.done:
		}
	}
}

func (p *peer) send(header ndn.Header, wire []byte) {
	p.t.Helper()
	if err := p.face.Send(header, wire); err != nil {
		p.t.Fatal(err)
	}
}

func interest(name string) ndn.Interest {
	return ndn.Interest{Name: ndn.MustName(name), Nonce: rand.Uint32(), Lifetime: 2 * patience}
}

func (p *peer) express(in ndn.Interest) { p.t.Helper(); p.send(ndn.Header{}, in.Append(nil)) }
func (p *peer) ask(name string)         { p.t.Helper(); p.express(interest(name)) }
func (p *peer) give(name string)        { p.t.Helper(); p.send(ndn.Header{}, data(name, time.Hour)) }

func data(name string, freshness time.Duration) []byte {
	d := ndn.Data{Name: ndn.MustName(name), Freshness: freshness, Content: []byte(name)}
	return d.Append(nil, ndn.Key{})
}

func (p *peer) next() *ndn.Packet {
	p.t.Helper()
	select {
	case got := <-p.packets:
		return got
	case <-time.After(patience):
		p.t.Fatal("no packet came")
		return nil
	}
}

func describe(p *ndn.Packet) string {
	switch p.Kind {
	case ndn.KindData:
		return "Data " + p.Data.Name.String()
	case ndn.KindNack:
		return fmt.Sprintf("Nack %s: %v", p.Interest.Name, p.Nack)
	default:
		return "Interest " + p.Interest.Name.String()
	}
}

func (p *peer) expect(description string) *ndn.Packet {
	p.t.Helper()
	got := p.next()
	if describe(got) != description {
		p.t.Fatalf("got %s, want %s", describe(got), description)
	}
	return got
}

// settle waits until the node has dealt with all that the peer has sent, and requires that nothing came meanwhile.
func (p *peer) settle() {
	p.t.Helper()
	p.ask("/localhop/nfd/probe")
	p.expect("Data /localhop/nfd/probe")
}

func (p *peer) commandAt(name ndn.Name) (r ndn.ControlResponse) {
	p.t.Helper()
	p.express(ndn.Interest{Name: name, Nonce: rand.Uint32()})
	if err := r.Parse(p.expect("Data " + name.String()).Data.Content); err != nil {
		p.t.Fatal(err)
	}
	return r
}

func (p *peer) command(verb string, parameters ndn.ControlParameters) ndn.ControlResponse {
	p.t.Helper()
	return p.commandAt(ndn.Command("rib", verb, &parameters))
}

// files makes every name an object of so many segments, whose bytes follow from their names.
type files struct{ segments, size int }

func (f files) content(name ndn.Name) []byte {
	return bytes.Repeat(name, f.size/len(name)+1)[:f.size]
}

func (f files) answer(in *ndn.Interest) []byte {
	final := ndn.Name{}.AppendNumber(ndn.Segment, uint64(f.segments-1))
	d := ndn.Data{Name: in.Name, FinalBlock: final, Freshness: time.Hour, Content: f.content(in.Name)}
	return d.Append(nil, ndn.Key{})
}

// fetch gets an object with a window of Interests, never asking twice, and checks every byte. It calls progress,
// if that is not nil, after each segment.
func (p *peer) fetch(object string, f files, progress func(segments int)) {
	p.t.Helper()
	const window = 32
	missing := map[string]bool{}
	for asked, got := 0, 0; got < f.segments; {
		for ; asked < f.segments && asked-got < window; asked++ {
			name := fmt.Sprintf("%s/seg=%d", object, asked)
			missing["Data "+name] = true
			p.ask(name)
		}
		reply := p.next()
		if !missing[describe(reply)] || !bytes.Equal(reply.Data.Content, f.content(reply.Data.Name)) {
			p.t.Fatalf("fetching %s: got %s, unasked or with other bytes", object, describe(reply))
		}
		delete(missing, describe(reply))
		if got++; progress != nil {
			progress(got)
		}
	}
}

package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"strings"
	"time"

	"github.com/weir-ndn/weir/internal/live/face"
	"github.com/weir-ndn/weir/internal/live/fw"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/scheme"
)

const (
	soakName    = "soak"
	soakMinutes = 10
	// soakStep is the time between changes. Each is followed by a fetch of an object of soakSegments.
	soakStep     = 50 * time.Millisecond
	soakSegments = 8
	soakPrefixes = 20
	// soakGrowth is how much more heap the last minutes may hold than the second and third.
	soakGrowth = 1.1
)

// soaker is three nodes in this process, so that their heap can be read, and all the applications that use them.
type soaker struct {
	ctx    context.Context
	random *rand.Rand
	nodes  [3]*fw.Node
	admins [3]*client
	// links is the face from one node to another, or 0.
	links   [3][3]uint64
	servers [soakPrefixes]*client

	changes, fetched, refused, damaged int
}

func soak(l *lab) (err error) {
	s := &soaker{ctx: l.ctx, random: rand.New(rand.NewPCG(1, 2))}
	defer s.close()
	for i := range s.nodes {
		if err := s.start(i); err != nil {
			return err
		}
	}
	fmt.Printf("Three nodes run vip. Every %v a face, a route or a producer comes or goes, and a new consumer fetches %d packets.\n", soakStep, soakSegments)
	table, heaps := newTable("minute", "changes", "Data", "Nacked or lost", "damaged", "heap MB", "goroutines"), []float64{}
	for minute := 1; minute <= soakMinutes && err == nil; minute++ {
		for end := time.Now().Add(time.Minute); time.Now().Before(end) && err == nil; time.Sleep(soakStep) {
			err = cmp.Or(s.change(), s.fetch(), l.ctx.Err())
		}
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		heaps = append(heaps, float64(m.HeapAlloc)/1e6)
		fmt.Fprintf(table, "%d\t%d\t%d\t%d\t%d\t%.1f\t%d\n", minute, s.changes, s.fetched, s.refused, s.damaged, heaps[minute-1], runtime.NumGoroutine())
	}
	if err = cmp.Or(err, table.Flush()); err != nil {
		return err
	}
	return s.verdict(heaps)
}

func (s *soaker) verdict(heaps []float64) error {
	for _, n := range s.nodes {
		if n.Status().Panics > 0 {
			return errors.New("a policy has failed")
		}
	}
	switch early, late := heaps[1]+heaps[2], heaps[soakMinutes-2]+heaps[soakMinutes-1]; {
	case s.damaged > 0 || s.fetched < s.refused:
		return fmt.Errorf("%d packets were damaged, %d came and %d did not", s.damaged, s.fetched, s.refused)
	case late > soakGrowth*early:
		return fmt.Errorf("the heap has grown by %.0f%%", 100*(late/early-1))
	}
	return nil
}

func (s *soaker) start(i int) error {
	file, err := scenario.LoadNode(scenario.Source{Name: "soak", Text: []byte("{scheme: vip, cache: {size: 4 MB}}")}, scheme.Builtin())
	if err != nil {
		return err
	}
	file.Name, file.Key, file.Listen = fmt.Sprint("node", i), []byte("a key for this soak alone"), []string{"tcp://127.0.0.1:0", "udp://127.0.0.1:0"}
	if s.nodes[i], err = fw.Start(file.Config); err == nil {
		s.admins[i], err = newClient(s.ctx, s.nodes[i])
	}
	return err
}

func (s *soaker) close() {
	for _, c := range append(s.admins[:], s.servers[:]...) {
		c.close()
	}
	for _, n := range s.nodes {
		if n != nil {
			_ = n.Close() // its cache is in memory
		}
	}
}

// soakPrefix is served at node k mod 3.
func soakPrefix(k int) ndn.Name { return ndn.MustName(fmt.Sprint("/soak/", k)) }

func (s *soaker) change() (err error) {
	s.changes++
	from, k := s.random.IntN(3), s.random.IntN(soakPrefixes)
	to := (from + 1 + s.random.IntN(2)) % 3
	admin, link := s.admins[from], &s.links[from][to]
	switch draw := s.random.IntN(100); {
	case *link == 0:
		uri := strings.Replace(s.nodes[to].Addresses()[draw%2], "://", "4://", 1)
		if *link, err = admin.command("faces", "create", ndn.ControlParameters{URI: uri, Persistency: new(uint64(draw / 50 * ndn.Permanent))}); err == nil {
			_, err = admin.command("rib", "register", ndn.ControlParameters{Name: ndn.MustName("/soak"), FaceID: link, Cost: new(uint64(9))})
		}
	case draw < 3:
		_, err = admin.command("faces", "destroy", ndn.ControlParameters{FaceID: link})
		*link = 0
	case draw < 20 || s.servers[k] == nil:
		s.servers[k].close()
		if s.servers[k], err = newClient(s.ctx, s.nodes[k%3]); err == nil {
			_, err = s.servers[k].command("rib", "register", ndn.ControlParameters{Name: soakPrefix(k)})
		}
	default: // a route that may loop, or one for a prefix that never comes again
		prefix := soakPrefix(k)
		if draw%4 == 0 {
			prefix = soakPrefix(soakPrefixes + s.changes)
		}
		route := ndn.ControlParameters{Name: prefix, FaceID: link, Cost: new(1 + s.random.Uint64N(3)), Expiration: new(s.random.Uint64N(20_000))}
		_, err = admin.command("rib", "register", route)
	}
	return err
}

func (s *soaker) fetch() error {
	c, err := newClient(s.ctx, s.nodes[s.random.IntN(3)])
	if err != nil {
		return err
	}
	defer c.close()
	object := soakPrefix(s.random.IntN(soakPrefixes)).AppendNumber(ndn.Version, s.random.Uint64N(1+s.random.Uint64N(200)))
	for segment := range uint64(soakSegments) {
		c.ask(object.AppendNumber(ndn.Segment, segment))
	}
	patience := time.After(4 * soakStep)
	for left := soakSegments; left > 0; left-- {
		var d ndn.Data
		select {
		case <-patience:
			s.refused += left
			return nil
		case wire := <-c.replies:
			if wire == nil {
				s.refused++
			} else if s.fetched++; d.Parse(wire) != nil || !d.Name.HasPrefix(object) || !bytes.Equal(wire, soakData(d.Name)) {
				s.damaged++
			}
		}
	}
	return nil
}

// soakData is the one packet of a name.
func soakData(name ndn.Name) []byte {
	d := ndn.Data{Name: name, FinalBlock: ndn.Name{}.AppendNumber(ndn.Segment, soakSegments-1), Content: bytes.Repeat(name, 4000/len(name))}
	return d.Append(nil, ndn.Key{})
}

// client answers every Interest, and passes on the bytes of Data, or nil for a Nack.
type client struct {
	set     *face.Set
	face    *face.Face
	replies chan []byte
}

func newClient(ctx context.Context, n *fw.Node) (*client, error) {
	c := &client{replies: make(chan []byte, soakSegments)}
	c.set = face.NewSet(c, face.Options{})
	uri, err := face.ParseURI(n.Addresses()[0])
	if err == nil {
		c.face, err = c.set.Connect(ctx, uri)
	}
	return c, err
}

func (c *client) close() {
	if c != nil {
		c.set.Close()
	}
}

func (*client) Up(*face.Face)          {}
func (*client) Down(*face.Face, error) {}

func (c *client) Receive(f *face.Face, packets []ndn.Packet) {
	for i := range packets {
		if p := &packets[i]; p.Kind == ndn.KindInterest {
			_ = f.Send(ndn.Header{}, soakData(p.Interest.Name)) // its asker counts it as lost
		} else {
			c.replies <- bytes.Clone(p.Data.Wire)
		}
	}
}

func (c *client) ask(name ndn.Name) {
	in := ndn.Interest{Name: name, Nonce: rand.Uint32()}
	_ = c.face.Send(ndn.Header{}, in.Append(nil)) // it then goes unanswered
}

// command returns the face that the answer names.
func (c *client) command(module, verb string, p ndn.ControlParameters) (uint64, error) {
	c.ask(ndn.Command(module, verb, &p))
	var d ndn.Data
	var r ndn.ControlResponse
	select {
	case wire := <-c.replies:
		if d.Parse(wire) != nil || r.Parse(d.Content) != nil || r.Code != 200 {
			return 0, fmt.Errorf("%s/%s: status %d %s", module, verb, r.Code, r.Text)
		}
		return *r.Body.FaceID, nil
	case <-time.After(time.Minute):
		return 0, fmt.Errorf("%s/%s has no answer", module, verb)
	}
}

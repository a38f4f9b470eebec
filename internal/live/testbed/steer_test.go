package testbed

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/sweep"
	"github.com/weir-ndn/weir/policy"
)

// diary is all that the policies of one run were shown, but for times and object numbers.
type diary struct {
	mu    sync.Mutex
	lines []string
}

// diarist sends an object by way of the node that its name starts with, and lets only that node's cache see it.
// Its tags count the links, and say where the Interest is bound.
type diarist struct {
	node  policy.Node
	self  policy.NodeID
	diary *diary
}

func (p *diarist) note(k policy.Object, what ...any) {
	p.diary.mu.Lock()
	defer p.diary.mu.Unlock()
	p.diary.lines = append(p.diary.lines, fmt.Sprintf("node %d, object %s: %+v", p.self, p.node.Name(k), what))
}

func (p *diarist) saw(packet policy.Packet, what ...any) {
	k := packet.Object
	packet.At, packet.Object = 0, 0
	p.note(k, what, packet)
}

func (p *diarist) owner(k policy.Object) policy.NodeID { return policy.NodeID(p.node.Name(k)[0] - '0') }

func (p *diarist) NextHop(_ policy.Object, r *policy.Route) policy.Face { return r.Next[0].Face }
func (p *diarist) OnRequest(r policy.Request)                           { p.note(r.Object, "request", r.From, r.Hit) }
func (p *diarist) OnData(d policy.Data)                                 { p.note(d.Object, "data", d.From, d.Tag) }

func (p *diarist) Via(k policy.Object) policy.NodeID {
	p.note(k, "via")
	return p.owner(k)
}

func (p *diarist) Bypass(i policy.Packet) policy.Bypass {
	p.saw(i, "gate")
	stranger := p.owner(i.Object) != p.self
	return policy.Bypass{Lookup: stranger, Offer: stranger && !strings.HasSuffix(p.node.Name(i.Object), "everywhere")}
}

func (p *diarist) TagInterest(i policy.Packet) policy.Tag {
	p.saw(i, "tag Interest")
	return policy.Tag{Value: i.Tag.Value + 0.5, A: uint16(p.self)}
}

func (p *diarist) TagData(d policy.Packet, asked policy.Tag) policy.Tag {
	_, held := p.node.Holds(d.Object)
	p.saw(d, "tag Data", asked, held, p.node.Size(d.Object))
	return policy.Tag{Value: -asked.Value, A: d.Tag.A, B: d.Tag.B + 1}
}

func (p *diarist) Offer(o policy.Offer, s policy.Store) {
	p.note(o.Object, "offer", o.Hops, o.PassedCache, o.Tag)
	s.Put(0)
}

// pacer is a controller that sends everything at once.
type pacer struct{ user *diarist }

func (p pacer) Open(_ policy.Seconds, t policy.Transfer) policy.Window {
	t.Send(t.Unsent())
	return p
}

func (p pacer) OnChunk(d policy.Data)    { p.user.note(d.Object, "chunk", d.Tag) }
func (p pacer) OnTimeout(policy.Seconds) {}
func (p pacer) OnClose()                 {}

// detourer hides all of a diarist but its forwarding.
type detourer struct{ policy.Detourer }

func (d *diary) scheme(everywhere bool) stack.Scheme {
	at := func(n policy.Node) (*diarist, error) {
		_, self, err := policy.MapOf(n)
		return &diarist{n, self, d}, err
	}
	return stack.Scheme{
		Name: "diarist",
		Forwarding: policy.Forwarding{New: func(n policy.Node) (policy.Forwarder, error) {
			p, err := at(n)
			return detourer{p}, err
		}},
		Caching: policy.Caching{Everywhere: everywhere, New: func(n policy.Node) (policy.Cacher, error) { return at(n) }},
		Congestion: policy.Congestion{New: func(n policy.Node) (policy.Controller, error) {
			p, err := at(n)
			return pacer{p}, err
		}},
	}
}

// The line has the source at 4 and caches at 0 and 2. From node 2, object 0a goes down to 0 and passes 1 and 2 again.
// The requests cross 6, 1, 4 and 5 links; the fifth joins the first, or crosses 5; then come hits after 3 and 1, and the source's own.
func TestPoliciesSeeWhatTheSimulatorShowsThem(t *testing.T) {
	t.Parallel()
	cases := []struct {
		aggregation, everywhere bool
		aggregated, links       int64
		live, simulated         diary
	}{
		{aggregation: true, everywhere: true, aggregated: 2, links: 20},
		{aggregation: true, aggregated: 2, links: 20},
		{everywhere: true, links: 25},
	}
	var jobs []sweep.Job
	for i := range cases {
		c := &cases[i]
		jobs = append(jobs, onALine(t, "0,2,0a\n0,3,4a\n0,0,2a\n0,3,1everywhere\n0.7,1,0a\n3.6,3,0a\n3.6,1,2a\n3.6,4,0a\n",
			"topology={from: line(5), capacity: 1 Mb/s, delay: 200 ms}", "catalog={size: 2 kB, chunk: 1 kB, sources: [4]}",
			"cache={nodes: [0, 2], size: 9 objects}", fmt.Sprint("aggregation=", c.aggregation))[0])
		jobs[i].Scheme = c.live.scheme(c.everywhere)
	}
	for i, fetch := range liveResults(t, jobs) {
		c, got := &cases[i], fetch(t)
		if _, err := sim.Run(t.Context(), jobs[i].Config, c.simulated.scheme(c.everywhere), jobs[i].Seed); err != nil {
			t.Fatal(err)
		}
		if extra, missing := without(c.live.lines, c.simulated.lines), without(c.simulated.lines, c.live.lines); extra+missing != "" {
			t.Errorf("case %d, only live:\n%s\nonly simulated:\n%s", i, extra, missing)
		}
		near(t, "cache hits", got.CacheHits, 4, 0)
		near(t, "aggregated", got.Aggregated, c.aggregated, 0)
		near(t, "packets", got.PacketHops, 4*c.links, 0) // two chunks, up and down
	}
}

func without(lines, others []string) string {
	lines = slices.Clone(lines)
	for _, other := range others {
		if i := slices.Index(lines, other); i >= 0 {
			lines = slices.Delete(lines, i, i+1)
		}
	}
	return strings.Join(lines, "\n")
}

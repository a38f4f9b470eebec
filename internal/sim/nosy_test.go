package sim_test

import (
	"fmt"
	"hash/crc32"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/policy"
)

// The built-in policies overlook much of what a node may see, and a user's need not. These write it all down, and
// decide by what they have written. What they observe varies, since that decides which short cuts the engine takes.
func TestPoliciesSeeWhatTheReferenceShows(t *testing.T) {
	for _, kind := range []string{"no peer", "peer", "request observer", "forward observer", "chunk observer", "window", "detours", "window, tags and detours", "steady", "steady, no peer"} {
		t.Run(kind, rapid.MakeCheck(func(t *rapid.T) {
			for range 2 {
				cfg := randomConfig(t, pick(t, "trouble", trouble{}, trouble{}, randomTrouble(t)))
				// Short slots and rare samples leave room for a slot to turn in the middle of a burst.
				cfg.Slot /= pick[policy.Seconds](t, "shorter slots", 64, 1)
				demandOf(cfg).end *= pick[policy.Seconds](t, "longer demand", 128, 1)
				got, want := make([][]string, len(cfg.Caches)), make([][]string, len(cfg.Caches))
				run(t, cfg, nosyScheme(kind, got), 1)
				runReference(cfg, nosyScheme(kind, want), 1)
				for id := range got {
					for i := range min(len(got[id]), len(want[id])) {
						if got[id][i] != want[id][i] {
							t.Fatalf("node %d saw\n%s\nin place of\n%s\non %+v\n%+v\n%+v", id, got[id][i], want[id][i], *cfg, cfg.Graph.Links, cfg.Demand)
						}
					}
				}
				if !slices.EqualFunc(got, want, slices.Equal) {
					t.Fatalf("some node saw more or less than in the reference")
				}
			}
		}))
	}
}

// nosyScheme keeps a diary for each node. Nodes are built in order, and again after a failure.
func nosyScheme(kind string, diaries [][]string) stack.Scheme {
	s, ids := lru(), map[policy.Node]int{}
	s.Forwarding.New = func(n policy.Node) (policy.Forwarder, error) {
		if _, known := ids[n]; !known {
			ids[n] = len(ids)
		}
		p := &nosy{node: n, diary: &diaries[ids[n]]}
		if !strings.HasSuffix(kind, "no peer") {
			n.Peer("gossip", func() policy.Peer { return p })
		}
		switch kind {
		case "request observer":
			return nosyOfRequests{p}, nil
		case "forward observer":
			return nosyOfForwards{p}, nil
		case "chunk observer", "window":
			return nosyOfChunks{p}, nil
		case "detours":
			return nosyDetours{p}, nil
		case "steady", "steady, no peer":
			return nosyOfFirsts{p, nosyTags{p}}, nil
		case "window, tags and detours":
			return nosyOfAll{p, nosyOfChunks{p}, nosyDetours{p}, nosyTags{p}}, nil
		}
		return p, nil
	}
	s.Caching.New = func(n policy.Node) (policy.Cacher, error) { return &nosy{node: n, diary: &diaries[ids[n]]}, nil }
	if strings.HasPrefix(kind, "window") {
		s.Congestion.New = func(n policy.Node) (policy.Controller, error) { return &nosy{node: n, diary: &diaries[ids[n]]}, nil }
	}
	return s
}

type nosy struct {
	node  policy.Node
	diary *[]string
	held  []policy.Object
	news  bool
}

// note writes down a call with the state of the links, and returns a number below n that depends on both.
func (p *nosy) note(n int, call ...any) int {
	for f, l := range p.node.Links() {
		call = append(call, float64(p.node.Backlog(policy.Face(f))), float64(l.Capacity))
	}
	line := fmt.Sprintln(call...)
	*p.diary = append(*p.diary, line)
	return int(crc32.ChecksumIEEE([]byte(line))>>1) % n
}

func (p *nosy) NextHop(k policy.Object, route *policy.Route) policy.Face {
	oracle, _ := p.node.Oracle()
	p.news = true
	return route.Next[p.note(len(route.Next), "next hop", k, p.node.Name(k), *route, oracle.NearestCopy(k, route.Next[0].Face))].Face
}

func (p *nosy) Offer(o policy.Offer, s policy.Store) {
	j := p.note(len(p.node.Tiers()), "offer", o, s.Free(0))
	footprint, fits := p.node.Footprint(o.Object, j)
	if !fits || j <= o.From {
		return
	}
	p.held = slices.DeleteFunc(p.held, func(k policy.Object) bool {
		tier, _ := p.node.Holds(k)
		evict := tier == j && s.Free(j) < footprint
		if evict {
			s.Evict(k)
		}
		return evict
	})
	s.Put(j)
	p.held = append(p.held, o.Object)
}

func (p *nosy) StartSlot(t policy.Slot, _ []policy.Message) { p.note(1, "start", t) }
func (p *nosy) Receive(f policy.Face, m policy.Message)     { p.note(1, "message", f, m) }
func (p *nosy) Resync(f policy.Face)                        { p.note(1, "resync", f) }

func (p *nosy) EndSlot(t policy.Slot, out []policy.Message) bool {
	if f := p.note(len(out), "end", t); p.news {
		out[f].Origins = append(out[f].Origins, policy.OriginNote{Value: float64(t)})
	}
	p.news = false
	return false
}

type (
	nosyOfRequests struct{ *nosy }
	nosyOfForwards struct{ *nosy }
	nosyOfChunks   struct{ *nosy }
	nosyDetours    struct{ *nosy }
	nosyTags       struct{ *nosy }
	nosyOfFirsts   struct {
		*nosy
		first nosyTags
	}
	nosyOfAll struct {
		*nosy
		nosyOfChunks
		nosyDetours
		nosyTags
	}
)

func (p nosyOfRequests) OnRequest(r policy.Request)  { p.news = p.note(2, "request", r) == 0 }
func (p nosyOfForwards) OnForward(i policy.Interest) { p.news = p.note(2, "forward", i) == 0 }
func (p nosyOfChunks) OnForward(i policy.Interest)   { nosyOfForwards(p).OnForward(i) }
func (p nosyOfChunks) OnSettle(i policy.Interest)    { p.note(1, "settle", i) }
func (p nosyOfChunks) OnData(d policy.Data)          { p.note(1, "data", d) }

func (p nosyDetours) Via(k policy.Object) policy.NodeID {
	m, self, _ := policy.MapOf(p.node)
	seer, _ := policy.SeerOf(p.node)
	return policy.NodeID(p.note(len(m.Nodes), "via", k, self, seer.NearestHolder(k), *seer.RouteAt(0, 0), seer.Future()[k]))
}

func (p nosyTags) TagInterest(i policy.Packet) policy.Tag {
	return policy.Tag{Value: i.Tag.Value + 0.5, A: 1, B: uint16(p.note(3, "interest", i))}
}

func (p nosyTags) TagData(d policy.Packet, asked policy.Tag) policy.Tag {
	return policy.Tag{Value: -asked.Value, A: uint16(p.note(3, "data", d, asked)), B: 2}
}

func (p nosyTags) Bypass(i policy.Packet) policy.Bypass {
	choice := p.note(6, "gate", i)
	return policy.Bypass{Lookup: choice < 2, Offer: choice%3 == 0}
}

// Later chunks get tags and gates that differ by object, face and tag. What they carry shows in where they are answered.
func (nosyOfFirsts) Steady() {}

func (p nosyOfFirsts) TagInterest(i policy.Packet) policy.Tag {
	if i.Chunk == 0 {
		return p.first.TagInterest(i)
	}
	return policy.Tag{A: i.Tag.A + uint16(i.Face) + 1}
}

func (p nosyOfFirsts) TagData(d policy.Packet, asked policy.Tag) policy.Tag {
	if d.Chunk == 0 {
		return p.first.TagData(d, asked)
	}
	return policy.Tag{B: d.Tag.B + asked.A}
}

func (p nosyOfFirsts) Bypass(i policy.Packet) policy.Bypass {
	if i.Chunk == 0 {
		return p.first.Bypass(i)
	}
	choice := int(i.Object) + int(i.Tag.A)
	return policy.Bypass{Lookup: choice%3 == 0, Offer: choice%2 == 0}
}

func (p *nosy) Open(at policy.Seconds, t policy.Transfer) policy.Window {
	t.Send(1 + p.note(6, "open", at, t.Object()))
	return nosyWindow{p, t}
}

// nosyWindow now and then gives a request up with chunks still on their way, so that another takes its place.
type nosyWindow struct {
	*nosy
	transfer policy.Transfer
}

func (w nosyWindow) OnChunk(d policy.Data) {
	if choice := w.note(16, "chunk", d, w.transfer.InFlight()); choice == 0 {
		w.transfer.Refuse()
	} else {
		w.transfer.Send(1 + choice%2)
	}
}

func (w nosyWindow) OnTimeout(at policy.Seconds) { w.note(1, "timeout", at) }
func (w nosyWindow) OnClose()                    { w.note(1, "close", w.transfer.Unsent()) }

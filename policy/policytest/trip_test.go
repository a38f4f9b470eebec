package policytest

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/cache"
)

// steering is a forwarder that takes every part, in whatever way a test says.
type steering struct {
	firstHop
	via      policy.NodeID
	gate     func(policy.Packet) policy.Bypass
	interest func(policy.Packet) policy.Tag
	data     func(policy.Packet, policy.Tag) policy.Tag
}

func (s *steering) Via(policy.Object) policy.NodeID                      { return s.via }
func (s *steering) Bypass(p policy.Packet) policy.Bypass                 { return s.gate(p) }
func (s *steering) TagInterest(p policy.Packet) policy.Tag               { return s.interest(p) }
func (s *steering) TagData(p policy.Packet, asked policy.Tag) policy.Tag { return s.data(p, asked) }

// fickle says that it is steady, and tags each chunk with what number gives.
type fickle struct {
	firstHop
	number func(chunk int) int
}

func (fickle) Steady()                                {}
func (fickle) TagInterest(p policy.Packet) policy.Tag { return p.Tag }
func (f fickle) TagData(p policy.Packet, _ policy.Tag) policy.Tag {
	return policy.Tag{A: uint16(f.number(p.Chunk))}
}

var lru = caching(func(n policy.Node) policy.Cacher { return cache.LRU(n) })

func caching(build func(policy.Node) policy.Cacher) policy.Caching {
	return policy.Caching{New: func(n policy.Node) (policy.Cacher, error) { return build(n), nil }}
}

// steered is LRU under a steering that does nothing until change has been at it.
func steered(change func(s *steering, m *policy.Map, self policy.NodeID)) Scheme {
	return Scheme{Caching: lru, Forwarding: policy.Forwarding{New: func(n policy.Node) (policy.Forwarder, error) {
		m, self, err := policy.MapOf(n)
		s := &steering{
			via: self, gate: func(policy.Packet) policy.Bypass { return policy.Bypass{} },
			interest: func(p policy.Packet) policy.Tag { return p.Tag }, data: func(p policy.Packet, _ policy.Tag) policy.Tag { return p.Tag },
		}
		change(s, m, self)
		return s, err
	}}}
}

func wantTrip(t *testing.T, got Trip, hit bool, path ...int) {
	t.Helper()
	if got.Hit != hit || got.Lost || !slices.Equal(got.Path, path) {
		t.Fatalf("got %+v, want the path %v and hit = %v", got, path, hit)
	}
}

func TestTagsGoUpAndComeBack(t *testing.T) {
	var seen []string
	w := Line(2, Places(1)).Start(t, steered(func(s *steering, _ *policy.Map, self policy.NodeID) {
		s.interest = func(p policy.Packet) policy.Tag { return policy.Tag{Value: p.Tag.Value + 1} }
		s.data = func(p policy.Packet, asked policy.Tag) policy.Tag {
			seen = append(seen, fmt.Sprint(self, p.Face, p.Made, p.Tag.Value, asked.Value))
			return policy.Tag{Value: 10 * p.Tag.Value}
		}
	}))
	trip := w.Fetch(0, 7)
	wantTrip(t, trip, false, 0, 1, 2)
	if want := []string{"2 0 true 2 2", "1 0 false 20 1", "0 -1 false 200 0"}; !slices.Equal(seen, want) || trip.Tag.Value != 2000 {
		t.Errorf("the nodes saw %q and the user %v, want %q and 2000", seen, trip.Tag, want)
	}
	wantTrip(t, w.Fetch(0, 7), true, 0)
}

func TestAGateKeepsLookupAndOfferApart(t *testing.T) {
	w := Line(2, Places(1)).Start(t, steered(func(s *steering, _ *policy.Map, self policy.NodeID) {
		s.gate = func(policy.Packet) policy.Bypass { return policy.Bypass{Lookup: self == 0, Offer: self == 1} }
	}))
	w.Fetch(0, 7)
	w.Nodes[0].Want(t, "7")
	w.Nodes[1].Want(t, "")
	w.Nodes[1].Hold(7, 0)
	wantTrip(t, w.Fetch(0, 7), true, 0, 1)
}

func TestADetourPassesANodeTwiceUnlessItIsOutOfReach(t *testing.T) {
	var onDetour []bool
	w := NewNetwork(4, []Edge{{0, 1, 1}, {1, 2, 1}, {1, 3, 1}}, 3).Start(t, steered(func(s *steering, _ *policy.Map, _ policy.NodeID) {
		s.via, s.interest = 2, func(p policy.Packet) policy.Tag { onDetour = append(onDetour, p.Detour); return p.Tag }
	}))
	wantTrip(t, w.Fetch(0, 0), false, 0, 1, 2, 1, 3)
	if want := []bool{true, true, false, false}; !slices.Equal(onDetour, want) {
		t.Errorf("on the detour: %v, want %v", onDetour, want)
	}
	w.Toggle(2, 0)
	wantTrip(t, w.Fetch(0, 0), false, 0, 1, 3)
	w.Toggle(3, 0)
	if trip := w.Fetch(0, 0); !trip.Lost {
		t.Errorf("with the source cut off, got %+v", trip)
	}
}

func TestTheMapShowsLinksCachesAndSources(t *testing.T) {
	m, self, err := policy.MapOf(Kite().Start(t, Scheme{}).Nodes[2])
	want := policy.Site{Name: "2", Tiers: []policy.Tier{Places(1)}, Edges: []policy.Edge{{Link: Carrying(1), To: 0}, {Link: Carrying(9), To: 3}}}
	if err != nil || self != 2 || len(m.Nodes) != 5 || !reflect.DeepEqual(m.Nodes[2], want) || fmt.Sprint(m.Sources) != "[[4]]" {
		t.Errorf("got %+v, %v, %v", m, self, err)
	}
	if _, _, err := policy.MapOf(Fork(1)); err == nil {
		t.Error("a lone node has a map")
	}
}

type (
	offering func(policy.Offer, policy.Store)
	choosing func(*policy.Route) policy.Face
	shouting struct{ firstHop }
)

func (f offering) Offer(o policy.Offer, s policy.Store)                 { f(o, s) }
func (f choosing) NextHop(_ policy.Object, r *policy.Route) policy.Face { return f(r) }

func (shouting) EndSlot(policy.Slot, []policy.Message) bool { return true }
func (shouting) Receive(policy.Face, policy.Message)        {}
func (shouting) Resync(policy.Face)                         {}
func (shouting) StartSlot(_ policy.Slot, out []policy.Message) {
	out[0].Objects = append(out[0].Objects, policy.ObjectNote{Value: -1})
}

func TestCheckFindsEachBrokenRule(t *testing.T) {
	forwarding := func(build func(policy.Node) policy.Forwarder) Scheme {
		return Scheme{Forwarding: policy.Forwarding{New: func(n policy.Node) (policy.Forwarder, error) { return build(n), nil }}}
	}
	chooser := func(f choosing) Scheme { return forwarding(func(policy.Node) policy.Forwarder { return f }) }
	offerer := func(f offering) Scheme { return Scheme{Caching: caching(func(policy.Node) policy.Cacher { return f })} }
	var builds policy.NodeID
	for fault, s := range map[string]Scheme{
		"has no room":     offerer(func(_ policy.Offer, s policy.Store) { s.Put(0) }),
		"is not held":     offerer(func(o policy.Offer, s policy.Store) { s.Evict(o.Object) }),
		"not a next hop":  chooser(func(*policy.Route) policy.Face { return 99 }),
		"changed a route": chooser(func(r *policy.Route) policy.Face { slices.Reverse(r.Next); return r.Next[0].Face }),
		"does not exist":  steered(func(s *steering, _ *policy.Map, _ policy.NodeID) { s.via = 99 }),
		"changed the map": steered(func(_ *steering, m *policy.Map, _ policy.NodeID) { m.Nodes[0].Name = "mine" }),
		"second run differs": steered(func(s *steering, _ *policy.Map, _ policy.NodeID) {
			s.via, builds = min(builds/9, 1), builds+1
		}),
		"tag whose value is not finite": steered(func(s *steering, _ *policy.Map, _ policy.NodeID) {
			s.interest = func(policy.Packet) policy.Tag { return policy.Tag{Value: float32(math.NaN())} }
		}),
		"is negative": forwarding(func(n policy.Node) policy.Forwarder {
			return policy.Share(n, "noise", func(policy.Node) shouting { return shouting{} })
		}),
		"later chunks unalike": forwarding(func(policy.Node) policy.Forwarder { return fickle{number: func(chunk int) int { return chunk }} }),
		"must not draw": forwarding(func(n policy.Node) policy.Forwarder {
			return fickle{number: func(chunk int) int { return n.Rand().IntN(1000) * max(0, 1-chunk) }}
		}),
		"accepts no network": {Caching: policy.Caching{UsesOracle: true, New: lru.New}},
	} {
		if err := check(s); err == nil || !strings.Contains(err.Error(), fault) {
			t.Errorf("want an error with %q, got %v", fault, err)
		}
	}
	Check(t, steered(func(s *steering, _ *policy.Map, _ policy.NodeID) { s.via = 1 }))
}

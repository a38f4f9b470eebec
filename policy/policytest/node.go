// Package policytest is a host for tests of policies. A [Node] has the events that the test supplies. A [Network] of
// them passes messages slot by slot, and one request at a time with its tags, gates and detours. [Check] holds any
// scheme to the host's rules. The package shares no rule's code with the simulator.
package policytest

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/policy"
)

// ObjectSize is the size of an object that Node.Sizes does not list. Slots last 1 s.
const ObjectSize = 1000

// Carrying returns a link that carries this many objects a slot.
func Carrying(objects float64) policy.Link {
	return policy.Link{Capacity: policy.BitRate(8 * ObjectSize * objects)}
}

// Places returns a tier that holds this many objects and takes no time.
func Places(objects int64) policy.Tier {
	return policy.Tier{Size: policy.Space{Amount: objects, InObjects: true}}
}

// Room returns a tier that holds this many bytes and takes no time.
func Room(bytes int64) policy.Tier { return policy.Tier{Size: policy.Space{Amount: bytes}} }

// Device returns a tier that reads and writes rate objects a slot.
func Device(objects int64, rate, admitCost, evictCost float64) policy.Tier {
	speed := policy.Speed{ObjectsPerSecond: rate}
	return policy.Tier{Size: Places(objects).Size, Read: speed, Write: speed, AdmitCost: admitCost, EvictCost: evictCost}
}

// Node is a policy.Node. Set its fields, then call Start.
type Node struct {
	Faces []policy.Link
	// Routes is by origin. Object k is of origin k mod len(Routes).
	Routes  []policy.Route
	Storage []policy.Tier
	Sizes   map[policy.Object]policy.Bytes
	// ChunkSize is 0 if objects travel whole.
	ChunkSize policy.Bytes
	// Knowledge is the oracle, if there is one.
	Knowledge policy.Oracle
	// Atlas is the map, if there is one, and Self this node's place in it. A Network sets both.
	Atlas  *policy.Map
	Self   policy.NodeID
	Random *rand.Rand
	// Now is the time that events bear.
	Now policy.Seconds

	// The policies, once started. The last two may be nil.
	Forwarder  policy.Forwarder
	Cacher     policy.Cacher
	Controller policy.Controller
	// PerChunk is what a policy.ChunkForwarder has answered.
	PerChunk bool

	stack stack.Stack
	held  map[policy.Object]int
	wake  func()
}

// Fork returns a node with these tiers, whose faces carry 1 object a slot and each lead straight to the one source.
func Fork(faces int, tiers ...policy.Tier) *Node {
	route := policy.Route{Hops: 1, Shortest: int32(faces)}
	n := newNode(0)
	for f := range policy.Face(faces) {
		n.Faces, route.Next = append(n.Faces, Carrying(1)), append(route.Next, policy.NextHop{Face: f})
	}
	n.Routes, n.Storage = []policy.Route{route}, tiers
	return n
}

func newNode(seed uint64) *Node {
	return &Node{Random: rand.New(rand.NewPCG(seed, 1)), held: map[policy.Object]int{}, wake: func() {}}
}

// Scheme is the policies under test. Any may be left out.
type Scheme struct {
	Forwarding policy.Forwarding
	Caching    policy.Caching
	Congestion policy.Congestion
	// Settings is like "window=4 theta=ema".
	Settings string
}

type firstHop struct{}

func (firstHop) NextHop(_ policy.Object, r *policy.Route) policy.Face { return r.Next[0].Face }

func orElse[P any](d policy.Definition[P], p P) policy.Definition[P] {
	if d.New == nil {
		d.New = func(policy.Node) (P, error) { return p, nil }
	}
	return d
}

// Try builds the node's policies.
func (n *Node) Try(s Scheme) error {
	settings := map[string]string{}
	for setting := range strings.FieldsSeq(s.Settings) {
		name, value, _ := strings.Cut(setting, "=")
		settings[name] = value
		if !slices.ContainsFunc(slices.Concat(s.Forwarding.Params, s.Caching.Params, s.Congestion.Params), func(p policy.Parameter) bool {
			declared, _, _ := p.Describe()
			return declared == name
		}) {
			return fmt.Errorf("no policy declares %s", name)
		}
	}
	err := n.stack.Build(n, stack.Scheme{
		Forwarding: orElse[policy.Forwarder](s.Forwarding, firstHop{}),
		Caching:    orElse(s.Caching, nil), Congestion: orElse(s.Congestion, nil), Settings: settings,
	})
	n.Forwarder, n.Cacher, n.Controller, n.PerChunk = n.stack.Forwarder, n.stack.Cacher, n.stack.Controller, n.stack.PerChunk
	return err
}

// Start is Try for policies that must accept the node.
func (n *Node) Start(t testing.TB, s Scheme) *Node {
	t.Helper()
	if err := n.Try(s); err != nil {
		t.Fatal(err)
	}
	return n
}

func (n *Node) Links() []policy.Link                 { return n.Faces }
func (n *Node) Backlog(policy.Face) policy.Seconds   { return 0 }
func (n *Node) Origins() int                         { return len(n.Routes) }
func (n *Node) Route(o policy.Origin) *policy.Route  { return &n.Routes[o] }
func (n *Node) Origin(k policy.Object) policy.Origin { return policy.Origin(int(k) % len(n.Routes)) }
func (n *Node) Name(k policy.Object) string          { return fmt.Sprint(k) }
func (n *Node) Tiers() []policy.Tier                 { return n.Storage }
func (n *Node) SlotLength() policy.Seconds           { return 1 }
func (n *Node) Rand() *rand.Rand                     { return n.Random }
func (n *Node) Oracle() (policy.Oracle, bool)        { return n.Knowledge, n.Knowledge != nil }

func (n *Node) Map() (*policy.Map, policy.NodeID) { return n.Atlas, n.Self }

func (n *Node) Setting(name string) (string, bool) { return n.stack.Setting(name) }

func (n *Node) Peer(topic string, build func() policy.Peer) policy.Peer {
	return n.stack.Peer(topic, build)
}

func (n *Node) Size(k policy.Object) policy.Bytes {
	if size, listed := n.Sizes[k]; listed {
		return size
	}
	return ObjectSize
}

func (n *Node) Chunk(k policy.Object) policy.Bytes {
	return min(cmp.Or(n.ChunkSize, n.Size(k)), n.Size(k))
}

func (n *Node) Footprint(k policy.Object, tier int) (int64, bool) {
	footprint := n.Storage[tier].Size.Footprint(n.Size(k))
	return footprint, footprint <= n.Storage[tier].Size.Amount
}

func (n *Node) Holds(k policy.Object) (int, bool) {
	tier, ok := n.held[k]
	return tier, ok
}

// Len is the number of objects that the cache holds.
func (n *Node) Len() int { return len(n.held) }

// Contents lists what the cache holds, in rising order, with a bar between tiers: "1 4 | 2".
func (n *Node) Contents() string {
	var words []string
	objects := slices.Sorted(maps.Keys(n.held))
	for j := range n.Storage {
		for _, k := range objects {
			if n.held[k] == j {
				words = append(words, n.Name(k))
			}
		}
		words = append(words, "|")
	}
	return strings.Join(words[:max(0, len(words)-1)], " ")
}

// Want fails the test unless the cache has these Contents.
func (n *Node) Want(t testing.TB, contents string) {
	t.Helper()
	if got := n.Contents(); got != contents {
		t.Fatalf("the cache holds %q, want %q", got, contents)
	}
}

// Near fails the test unless got is want, but for rounding to a float32.
func Near(t testing.TB, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-6*math.Abs(want)) {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
}

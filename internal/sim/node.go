package sim

import (
	"math/rand/v2"

	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// node is a router. It is the policy.Node of its policies.
type node struct {
	*common
	id   topology.NodeID
	down bool
	// observed is set if a policy hears of every chunk's end, and timed if it or a timer needs to know when each was asked for.
	observed, timed bool
	// stamp is what Data is marked with as it passes.
	stamp marks
	pacing
	pending pendingTable
	store   contentStore
	policies

	neighbors []*node // by face
	watching  bool    // an inspection of the pending table is due
	linkSpecs []policy.Link
	tierSpecs []policy.Tier
	random    *rand.Rand
	visited   uint64 // by the search of that number
}

// common is the parts that all nodes share.
type common struct {
	wiring
	cfg       *Config
	seed      uint64
	nodes     []*node
	routing   *routing
	meters    *meters
	consumers *consumers
	expiries  alarms
	hopLimit  uint16

	// atlas and future are made when a policy first asks.
	atlas  *policy.Map
	future []policy.Wish

	spareEntry *entry
	secondLeg  header
	outgoing   outgoing
	ahead      foresight
	searches   uint64
	frontier   []*node
}

// start gives the node fresh policies. They sleep until they are woken.
func (n *node) start(scheme stack.Scheme) error {
	if own := n.cfg.Caches[n.id].Caching; own != nil {
		scheme.Caching = *own
	}
	if err := n.Build(n, scheme); err != nil {
		return err
	}
	n.observed = len(n.Interests)+len(n.Data) > 0
	n.timed = n.observed || n.cfg.Loss.Timers
	n.asleep, n.penalty = len(n.Peers) > 0, 0
	n.slots.readPlane(&n.policies)
	return nil
}

const (
	policyStreams = 0x706f6c6963696573
	linkStreams   = 0x6c696e6b6c6f7373
)

// newRandom gives each node or link a stream of its own. PCG streams with close seeds start out alike, so they are scrambled first.
func newRandom(seed, streams uint64, id int) *rand.Rand {
	scramble := rand.NewPCG(seed^streams, streams+uint64(id))
	return rand.New(rand.NewPCG(scramble.Uint64(), scramble.Uint64()))
}

func (n *node) object(k policy.Object) *object { return &n.catalog.objects[k] }

func (n *node) Links() []policy.Link                           { return n.linkSpecs }
func (n *node) Origins() int                                   { return len(n.routing.origins) }
func (n *node) Route(o policy.Origin) *policy.Route            { return &n.routing.to(int32(o))[n.id] }
func (n *node) Origin(k policy.Object) policy.Origin           { return policy.Origin(n.object(k).Origin) }
func (n *node) Size(k policy.Object) unit.Bytes                { return n.object(k).Size }
func (n *node) Chunk(k policy.Object) unit.Bytes               { return n.object(k).Chunk }
func (n *node) Name(k policy.Object) string                    { return n.catalog.name(k) }
func (n *node) Tiers() []policy.Tier                           { return n.tierSpecs }
func (n *node) Footprint(k policy.Object, j int) (int64, bool) { return n.store.footprint(k, j) }
func (n *node) Holds(k policy.Object) (int, bool)              { return n.store.holds(k) }
func (n *node) SlotLength() unit.Seconds                       { return n.cfg.Slot }
func (n *node) Rand() *rand.Rand                               { return n.random }
func (n *node) Oracle() (policy.Oracle, bool)                  { return oracle{n}, true }

func (n *node) Backlog(f policy.Face) unit.Seconds {
	if n.outgoing.heard > 0 {
		n.outgoing.flush()
	}
	return n.links[f].backlog()
}

func (n *node) Map() (*policy.Map, policy.NodeID) {
	if n.atlas == nil {
		n.atlas = n.cfg.Map()
	}
	return n.atlas, policy.NodeID(n.id)
}

// search goes breadth first from the node to those that found visits, until found reports true.
func (n *node) search(found func(*node) bool) (hops int, ok bool) {
	n.searches, n.frontier = n.searches+1, n.frontier[:0]
	n.visit()
	for next := 0; next < len(n.frontier); hops++ {
		for end := len(n.frontier); next < end; next++ {
			if found(n.frontier[next]) {
				return hops, true
			}
		}
	}
	return 0, false
}

func (n *node) visit() {
	if n.visited != n.searches {
		n.visited, n.frontier = n.searches, append(n.frontier, n)
	}
}

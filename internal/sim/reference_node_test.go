package sim_test

import (
	"math/rand/v2"
	"slices"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// refNode is the reference's policy.Node and policy.Oracle.
type refNode struct {
	stack.Stack
	s      *reference
	id     topology.NodeID
	random *rand.Rand
	links  []*refLink
	specs  []policy.Link
	tiers  []*refTier

	down, awake bool
	fetches     map[fetchName]*refFetch
	stored      map[policy.Object]*refStored
	reading     map[*refWait]bool

	traffic          sim.Traffic
	backlog, penalty float64
}

// boot starts the node with nothing in its tables.
func (n *refNode) boot() {
	scheme := n.s.scheme
	if own := n.s.cfg.Caches[n.id].Caching; own != nil {
		scheme.Caching = *own
	}
	n.fetches, n.stored, n.reading = map[fetchName]*refFetch{}, map[policy.Object]*refStored{}, map[*refWait]bool{}
	if err := n.Build(n, scheme); err != nil {
		panic(err)
	}
	n.awake, n.penalty = false, 0
	n.readPlane()
}

func (n *refNode) crash() {
	if n.down {
		return
	}
	for w := range n.reading {
		if w.request != nil { // and not a victim
			n.drop(*w)
		}
	}
	for _, f := range n.fetches {
		for _, e := range f.pending {
			for _, w := range e.waits {
				n.disappoint(w)
			}
		}
	}
	for _, t := range n.tiers {
		t.busyUntil = 0
	}
	n.boot()
	for _, r := range n.s.requests {
		if r.node == n && r.window != nil {
			n.wake()
			r.window = n.Controller.Open(n.s.now, r)
		}
	}
}

func (n *refNode) Links() []policy.Link                 { return n.specs }
func (n *refNode) Backlog(f policy.Face) unit.Seconds   { return n.links[f].backlog() }
func (n *refNode) Origins() int                         { return len(n.s.routes) }
func (n *refNode) Route(o policy.Origin) *policy.Route  { return &n.s.routes[o][n.id] }
func (n *refNode) Origin(k policy.Object) policy.Origin { return policy.Origin(n.s.object(k).Origin) }
func (n *refNode) Size(k policy.Object) unit.Bytes      { return n.s.object(k).Size }
func (n *refNode) Chunk(k policy.Object) unit.Bytes     { return n.s.object(k).Chunk }
func (n *refNode) Name(k policy.Object) string          { return n.s.demand.Name(n.s.objects[k]) }
func (n *refNode) SlotLength() unit.Seconds             { return n.s.cfg.Slot }
func (n *refNode) Rand() *rand.Rand                     { return n.random }
func (n *refNode) Oracle() (policy.Oracle, bool)        { return n, true }
func (n *refNode) KnowsPopularity() bool                { return !n.s.demand.traced }
func (n *refNode) MovesPackets() bool                   { return !n.s.cfg.VirtualOnly }

func (n *refNode) Popularity(k policy.Object) float64 {
	return n.s.demand.Popularity(n.s.objects[k], n.s.now)
}

func (n *refNode) NearestCopy(k policy.Object, f policy.Face) int {
	peer := n.s.nodes[n.links[f].To]
	route := peer.Route(peer.Origin(k))
	if peer.hasFresh(k) || route.Hops == 0 {
		return 0
	}
	nearest := len(n.s.nodes)
	for _, hop := range route.Next {
		nearest = min(nearest, 1+peer.NearestCopy(k, hop.Face))
	}
	return nearest
}

func (n *refNode) Map() (*policy.Map, policy.NodeID) { return n.s.atlas, policy.NodeID(n.id) }

func (n *refNode) RouteAt(id policy.NodeID, o policy.Origin) *policy.Route {
	return n.s.nodes[id].Route(o)
}

func (n *refNode) towards(via *refNode) policy.Route {
	return n.s.router.Routes([]topology.NodeID{via.id})[n.id]
}

func (n *refNode) NearestHolder(k policy.Object) policy.NodeID {
	for _, id := range n.s.router.Around(n.id) {
		if n.s.nodes[id].hasFresh(k) || slices.Contains(n.s.demand.origins[n.Origin(k)], id) {
			return policy.NodeID(id)
		}
	}
	return policy.NodeID(n.id)
}

func (n *refNode) FootprintAt(id policy.NodeID, k policy.Object, tier int) (int64, bool) {
	return n.s.nodes[id].Footprint(k, tier)
}

func (n *refNode) Future() (all []policy.Wish) {
	for _, r := range n.s.demand.requests {
		all = append(all, policy.Wish{At: r.At, Node: policy.NodeID(r.Node), Object: n.s.number(r.Object)})
	}
	return all
}

// tell calls each observer, with the node awake.
func tell[O, E any](n *refNode, observers []O, call func(O, E), e E) {
	for _, o := range observers {
		n.wake()
		call(o, e)
	}
}

func (n *refNode) wake() {
	s := n.s
	if n.awake || len(n.Peers) == 0 {
		return
	}
	if !s.ticking {
		for unit.Seconds(s.slot+1)*s.cfg.Slot <= s.now {
			s.slot++
		}
		s.tick()
	}
	n.awake = true
	n.startSlot()
}

func (s *reference) tick() {
	s.ticking = true
	s.schedule(unit.Seconds(s.slot+1)*s.cfg.Slot, rankSlot, s.turnSlot)
}

func (n *refNode) startSlot() {
	for _, peer := range n.Peers {
		peer.StartSlot(n.s.slot, peer.Out)
	}
}

func (s *reference) awake() []*refNode {
	return slices.DeleteFunc(slices.Clone(s.nodes), func(n *refNode) bool { return !n.awake })
}

func (s *reference) turnSlot() {
	for _, n := range s.awake() {
		n.awake = false
		for _, peer := range n.Peers {
			n.awake = peer.EndSlot(s.slot, peer.Out) || n.awake
		}
		n.readPlane()
	}
	s.deliver(func(n *refNode) { n.awake = true })
	s.slot++
	if s.ticking = false; len(s.awake()) == 0 {
		return
	}
	s.tick()
	for _, n := range s.awake() {
		n.startSlot()
	}
	s.deliver((*refNode).wake)
}

func (s *reference) deliver(wake func(*refNode)) {
	for _, n := range s.nodes {
		for _, peer := range n.Peers {
			for f, l := range n.links {
				m, to := peer.Out[f], s.nodes[l.To]
				peer.Out[f] = policy.Message{}
				if l.down || m.Size() == 0 {
					continue
				}
				if s.now >= s.cfg.Warmup {
					s.result.ControlBytes += m.Size()
				}
				sent := s.reroutes
				hand := func(wake func(*refNode)) {
					if listener := to.Listener(peer.Topic); listener != nil && s.reroutes == sent {
						wake(to)
						listener.Receive(l.face, m)
					}
				}
				if s.cfg.InBand {
					l.send(refPacket{size: m.Size(), deliver: func() { hand((*refNode).wake) }})
				} else {
					hand(wake)
				}
			}
		}
	}
}

func (n *refNode) readPlane() {
	s, before := n.s, n.penalty
	n.backlog, n.penalty = 0, 0
	for _, peer := range n.Peers {
		if plane, ok := peer.Peer.(policy.VirtualPlane); ok {
			n.backlog, n.penalty = n.backlog+plane.Backlog(), n.penalty+plane.Penalty()
		}
	}
	s.paid += n.penalty - before
	if s.cfg.Warmup < s.now && s.now <= s.demand.end {
		s.result.VirtualPenalty += n.penalty - before
	}
}

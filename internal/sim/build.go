package sim

import (
	"math/rand/v2"
	"slices"

	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// build sets up the network with its policies, as it is before the first request.
func build(cfg *Config, scheme stack.Scheme, seed uint64) (*sim, error) {
	s := &sim{
		cfg: cfg, scheme: scheme, end: cfg.Demand.End(), events: cfg.Events, fastest: unit.Never,
		origins: cfg.Demand.Origins(), router: topology.NewRouter(cfg.Graph, cfg.Metric, cfg.Routing),
		severed:  make([]bool, len(cfg.Graph.Links)),
		expiries: timers{lane: expiryLane}, retries: timers{lane: retryLane},
	}
	s.routes = make([][]policy.Route, len(s.origins))
	s.failures = slices.ContainsFunc(cfg.Events, func(e Event) bool { return e.Kind == LinkDown || e.Kind == NodeDown })
	s.lossy = s.failures || slices.ContainsFunc(cfg.Graph.Links, func(l topology.Link) bool { return l.Buffer != unit.Unlimited })
	s.solitary = !cfg.Aggregation && !s.lossy
	var err error
	if s.meters, err = newMeters(cfg); err != nil {
		return nil, err
	}

	for id := range cfg.Graph.Nodes {
		s.nodes = append(s.nodes, &node{sim: s, id: topology.NodeID(id), random: nodeRandom(seed, id)})
	}
	s.buildLinks()
	s.buildCaches()
	s.arrivalLane = firstLinkLane + lane(len(s.links)+len(s.devices))
	s.agenda = newAgenda(s.arrivalLane + 2)

	for _, n := range s.nodes {
		if err := s.start(n); err != nil {
			return nil, err
		}
	}
	s.paced = !s.lossy && len(s.devices) == 0 && slices.ContainsFunc(s.nodes, func(n *node) bool { return n.Paces() })
	if cfg.VirtualOnly && !slices.ContainsFunc(s.nodes, (*node).hasVirtualPlane) {
		return nil, errNoPlane
	}
	return s, nil
}

// nodeRandom gives each node a stream of its own. PCG streams with close seeds start out alike, so they are scrambled first.
func nodeRandom(seed uint64, id int) *rand.Rand {
	const policies = 0x706f6c6963696573
	scramble := rand.NewPCG(seed^policies, policies+uint64(id))
	return rand.New(rand.NewPCG(scramble.Uint64(), scramble.Uint64()))
}

func (s *sim) buildLinks() {
	g := s.cfg.Graph
	s.links = make([]link, 2*len(g.Links))
	for id, ports := range g.Ports() {
		n := s.nodes[id]
		for _, p := range ports {
			spec, i := g.Links[p.Link], 2*p.Link
			if spec.B == n.id {
				i++
			}
			s.links[i] = link{
				fifo:     fifo{lane: firstLinkLane + lane(i)},
				byteTime: spec.Capacity.Time(1), delay: spec.Delay, buffer: spec.Buffer,
				to: s.nodes[p.Peer], face: p.Back, LinkResult: LinkResult{From: n.id, To: p.Peer},
			}
			s.fastest = min(s.fastest, s.links[i].byteTime)
			n.links = append(n.links, &s.links[i])
			n.specs = append(n.specs, policy.Link{Capacity: spec.Capacity, Delay: spec.Delay})
		}
	}
}

func (s *sim) buildCaches() {
	for _, n := range s.nodes {
		n.cache.offered = noObject
		specs := s.cfg.Caches[n.id].Tiers
		for j, spec := range specs {
			t := &tier{spec: spec, node: n, TierResult: TierResult{Node: n.id, Tier: j}}
			// A plain cache never queues anything, and a lane that it does not need would deepen the agenda.
			if len(specs) > 1 || !spec.Read.Instant() || !spec.Write.Instant() {
				t.lane = firstLinkLane + lane(len(s.links)+len(s.devices))
				s.devices = append(s.devices, t)
			}
			n.cache.tiers, n.cache.specs = append(n.cache.tiers, t), append(n.cache.specs, spec.Tier)
		}
	}
}

func (n *node) hasVirtualPlane() bool {
	return slices.ContainsFunc(n.Peers, func(peer stack.Endpoint) bool {
		_, ok := peer.Peer.(policy.VirtualPlane)
		return ok
	})
}

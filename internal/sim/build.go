package sim

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

var errNoPlane = errors.New("has no virtual plane, so there is nothing to run without packets")

// build sets up the network with its policies, as it is before the first request.
func build(cfg *Config, scheme stack.Scheme, seed uint64) (*network, error) {
	if len(cfg.Demand.Classes()) > MaxClasses {
		return nil, fmt.Errorf("there are more than %d classes of users", MaxClasses)
	}
	net := &network{common: &common{cfg: cfg, seed: seed, routing: newRouting(cfg), hopLimit: uint16(min(len(cfg.Graph.Nodes), math.MaxUint16))}, scheme: scheme}
	net.ahead.from = large()
	net.script = script{events: cfg.Events, severed: make([]bool, len(cfg.Graph.Links))}
	net.arrivalLane = firstLinkLane + lane(2*len(cfg.Graph.Links))
	for _, c := range cfg.Caches {
		if c.queues() {
			net.arrivalLane += lane(len(c.Tiers))
		}
	}
	if err := net.buildParts(); err != nil {
		return nil, err
	}
	for id := range cfg.Graph.Nodes {
		net.addNode(topology.NodeID(id))
	}
	net.buildLinks()
	for len(net.events) > 0 && net.events[0].At == 0 { // what is down from the start was never a route
		net.applyEvent()
	}
	net.follow(net.linksDown())

	for _, n := range net.nodes {
		if err := n.start(scheme); err != nil {
			return nil, err
		}
	}
	if err := net.checkTags(); err != nil {
		return nil, err
	}
	net.pages.annexed = cfg.Demand.Perishable() || slices.ContainsFunc(net.nodes, func(n *node) bool { return n.Tagger != nil })
	for i := range net.links {
		net.links[i].queue.addPage()
	}
	for _, n := range net.nodes {
		n.allowRuns()
	}
	if cfg.VirtualOnly && !slices.ContainsFunc(net.nodes, func(n *node) bool { _, _, found := n.plane(); return found }) {
		return nil, errNoPlane
	}
	return net, nil
}

// queues reports whether the tiers' devices need lanes. One that a plain cache never used would only deepen the agenda.
func (c Cache) queues() bool {
	return len(c.Tiers) > 1 || len(c.Tiers) == 1 && (!c.Tiers[0].Read.Instant() || !c.Tiers[0].Write.Instant())
}

func (net *network) buildParts() (err error) {
	cfg, agenda, catalog := net.cfg, newAgenda(net.arrivalLane+2), &catalog{}
	m := &meters{
		agenda: agenda, warmup: cfg.Warmup, end: cfg.Demand.End(),
		result: Result{Classes: make([]Traffic, len(cfg.Demand.Classes())), Timeline: make([]Sample, Samples)},
		nodes:  make([]nodeMeter, len(cfg.Graph.Nodes)), cached: make([]unit.Bytes, len(cfg.Demand.Catalogs())),
	}
	m.admitted.byNode = make([]container.Table[policy.Object, int64], len(m.nodes))
	m.completions, err = newDistributions(len(m.result.Classes))
	net.meters, net.expiries = m, alarms{agenda: agenda, lane: expiryLane}
	net.wiring = wiring{
		agenda: agenda, catalog: catalog, losses: &losses{result: &m.result}, probe: &probe{trails: map[flow]*trail{}},
		inBand: cfg.InBand, fastest: unit.Never, headroom: unit.Unlimited,
	}
	net.consumers = &consumers{agenda: agenda, catalog: catalog, meters: m, probe: net.probe, loss: cfg.Loss, timeouts: alarms{agenda: agenda, lane: retryLane}}
	net.slots = &slots{agenda: agenda, meters: m, length: cfg.Slot, inBand: cfg.InBand}
	return err
}

func (net *network) addNode(id topology.NodeID) {
	n := &node{common: net.common, id: id, random: newRandom(net.seed, policyStreams, int(id))}
	n.slots, n.pending = net.slots, pendingTable{aggregates: net.cfg.Aggregation, spare: &net.spareEntry}
	n.pending.clear()
	n.store = contentStore{offered: noObject, catalog: net.catalog, meters: net.meters, policies: &n.policies}
	cache, meter := net.cfg.Caches[id], &net.meters.nodes[id]
	meter.tiers = make([]tierMeter, len(cache.Tiers))
	for j, spec := range cache.Tiers {
		t := &tier{Tier: spec, device: device{agenda: net.agenda}, meter: &meter.tiers[j]}
		*t.meter = tierMeter{TierResult: TierResult{Node: id, Tier: j}, spec: &t.Tier}
		if cache.queues() {
			t.lane = firstLinkLane + lane(2*len(net.cfg.Graph.Links)+len(net.devices))
			net.devices = append(net.devices, t)
		}
		n.store.tiers, n.tierSpecs, n.stamp = append(n.store.tiers, t), append(n.tierSpecs, spec.Tier), passedCache
	}
	net.nodes, net.slots.nodes = append(net.nodes, n), append(net.slots.nodes, &n.policies)
}

func (net *network) buildLinks() {
	g := net.cfg.Graph
	net.links = make([]link, 2*len(g.Links))
	for id, ports := range g.Ports() {
		n := net.nodes[id]
		for _, p := range ports {
			i := p.Way
			l, way := &net.links[i], g.Way(i)
			*l = link{
				wiring: &net.wiring, queue: fifo{pool: &net.pages}, lane: firstLinkLane + lane(i), face: p.Back,
				byteTime: way.Capacity.Time(1), delay: way.Delay, buffer: way.Buffer, loss: way.Loss,
			}
			l.From, l.To, l.special = n.id, p.Peer, l.isSpecial()
			net.fastest, net.headroom = min(net.fastest, l.byteTime), min(net.headroom, l.buffer)
			if l.loss > 0 {
				l.random, net.headroom = newRandom(net.seed, linkStreams, i), 0
			}
			n.links, n.neighbors = append(n.links, l), append(n.neighbors, net.nodes[p.Peer])
			n.linkSpecs = append(n.linkSpecs, topology.SeenFrom(g.Way(i^1), way))
		}
	}
}

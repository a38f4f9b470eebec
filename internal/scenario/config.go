package scenario

import (
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/policy"
)

// setting is the scenario at one point, without its schemes.
type setting struct {
	*sim.Config
	root   value
	net    *network
	demand *demand
}

func (l *loader) readSetting(root value) setting {
	topo := root.need("topology", "{from: abilene9, capacity: 500 Mb/s}").as("topology")
	config := &sim.Config{
		Metric:      topology.Metric(topo.get("metric").choose("metric", metrics...)),
		Routing:     topology.Routing(root.get("routing").choose("routing", routings...)),
		Warmup:      read(root.get("warmup"), 0, unit.ParseSeconds),
		Aggregation: read(root.get("aggregation"), true, flag),
		VirtualOnly: !read(root.get("packets"), true, flag),
		Slot:        read(root.get("slot"), 0, policy.Duration),
		InBand:      root.get("messages").choose("way of sending messages", "free", "in-band") == 1,
		Loss:        readLoss(root.get("loss")),
	}
	net := l.readNetwork(topo, 0)
	events, changes := readEvents(root.get("events"), net)
	d := l.readDemand(root, net, changes)
	if net.CountsPackets {
		net = l.readNetwork(topo, d.largestPacket())
	}
	config.Graph, config.Events, config.Demand = net.Graph, events, d.Workload
	config.Caches = l.readCaches(root.get("cache"), net, d)
	if config.Slot == 0 {
		config.Slot = defaultSlot(config, d.summary.MedianObject)
	}
	s := setting{config, root, net, d}
	s.checkTimes()
	s.checkSizes()
	s.checkBuffers()
	return s
}

func readLoss(v value) sim.Loss {
	if v.given() && v.node.kind == scalar && !v.node.blank() {
		if _, err := topology.ParseLoss(v.text()); err == nil {
			v.refuse("this section says what follows a loss; for links that lose packets, write topology.loss")
		}
	}
	v, loss := v.as("loss"), sim.DefaultLoss()
	return sim.Loss{
		Timers:   v.get("lifetime").given(),
		Lifetime: read(v.get("lifetime"), loss.Lifetime, policy.Duration),
		Retries:  int(read(v.get("retries"), int64(loss.Retries), policy.Count(0, maxRetries))),
		Reroute:  read(v.get("reroute"), loss.Reroute, unit.ParseSeconds),
	}
}

// each returns one key of every item of a section.
func (s setting) each(section, key string) []value {
	var values []value
	for _, item := range s.root.get(section).items() {
		values = append(values, item.get(key))
	}
	return values
}

func (s setting) checkTimes() {
	end := s.Demand.End()
	blameOrDuration := func(key string) value {
		return blame(append([]value{s.root.get(key)}, s.each("demand", "duration")...)...)
	}
	// A trace's last request is at its end, and still counts if the warm-up ends there.
	if s.Warmup > end || s.Warmup == end && !s.Demand.Traced() {
		blameOrDuration("warmup").refuse("a warm-up of %v covers all demand, which ends at %v, so nothing would be counted; shorten it", s.Warmup, end)
	}
	// A default slot is not held to the limit: a long trace may run under schemes that need no slots.
	if slots := float64(end / s.Slot); slots > maxSlots && s.root.get("slot").given() {
		blameOrDuration("slot").refuse("%v of demand is %.3g slots of %v; the limit is %g, so make the slot longer", end, slots, s.Slot, maxSlots)
	}
}

func (s setting) checkSizes() {
	if chunks := s.demand.summary.MostChunks; chunks > sim.MaxChunks {
		finest := s.catalogWithMost(func(c workload.Catalog) float64 {
			if c.Chunk == 0 {
				return 0
			}
			return float64(max(c.Size, 1)) / float64(c.Chunk)
		})
		blame(finest.get("chunk"), finest.get("size")).refuse("an object has %d chunks; the limit is %d, so make the chunks larger", chunks, sim.MaxChunks)
	}
	if nodes, origins := len(s.net.Nodes), len(s.Demand.Origins()); int64(nodes)*int64(origins) > maxRoutes {
		blame(s.each("catalog", "sources")...).refuse("%d nodes with routes to %d sets of sources are too many; the limit is %d routes, so name fewer sources",
			nodes, origins, maxRoutes)
	}
}

func (s setting) catalogWithMost(measure func(workload.Catalog) float64) value {
	catalogs, best := s.demand.spec.Catalogs, 0
	for i, c := range catalogs {
		if measure(c) > measure(catalogs[best]) {
			best = i
		}
	}
	return s.root.get("catalog").items()[best]
}

func (d *demand) largestPacket() unit.Bytes {
	packet := d.summary.LargestChunk
	for _, c := range d.spec.Catalogs {
		packet = max(packet, c.Interest)
	}
	return packet
}

func (s setting) checkBuffers() {
	packet := s.demand.largestPacket()
	for _, link := range s.net.Links {
		if buffer := min(link.Buffer, link.From(link.B).Buffer); buffer < packet && !s.VirtualOnly {
			topo := s.root.get("topology")
			blame(topo.get("buffer"), topo.get("links"), topo.get("from")).refuse(
				"the buffer of %v between %s and %s cannot hold one packet of %v; make it larger, or catalog.chunk smaller",
				buffer, s.net.Nodes[link.A].Name, s.net.Nodes[link.B].Name, packet)
		}
	}
}

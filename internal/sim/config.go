package sim

import (
	"slices"

	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/policy"
)

// ModelVersion rises whenever a change to the rules or to a built-in policy changes some result.
const ModelVersion = 2

// MaxChunks is the most chunks that one object may have.
const MaxChunks = 1 << 20

// MaxClasses is the most classes of users that a packet can tell apart.
const MaxClasses = 1 << 16

// Config is a scenario at one point of its sweep, less the scheme and the seed. It must be valid.
// Runs share it, so it never changes.
type Config struct {
	Graph   *topology.Graph
	Metric  topology.Metric
	Routing topology.Routing
	// Caches has an entry for each node.
	Caches []Cache
	Demand workload.Demand

	Warmup      unit.Seconds
	Aggregation bool
	Slot        unit.Seconds
	// InBand sends the neighbours' messages through the links' queues.
	InBand bool
	Loss   Loss
	// Events are in order of time. Changes of rate and popularity belong to the Demand.
	Events []Event
	// VirtualOnly runs the scheme's virtual plane and moves no packets.
	VirtualOnly bool
}

// Map is what policies may know of the network beforehand.
func (cfg *Config) Map() *policy.Map {
	m := &policy.Map{}
	for id, ports := range cfg.Graph.Ports() {
		site := policy.Site{Name: cfg.Graph.Nodes[id].Name}
		for _, t := range cfg.Caches[id].Tiers {
			site.Tiers = append(site.Tiers, t.Tier)
		}
		for _, p := range ports {
			site.Edges = append(site.Edges, policy.Edge{Link: topology.SeenFrom(cfg.Graph.Way(p.Way^1), cfg.Graph.Way(p.Way)), To: policy.NodeID(p.Peer)})
		}
		m.Nodes = append(m.Nodes, site)
	}
	for _, origin := range cfg.Demand.Origins() {
		var sources []policy.NodeID
		for _, id := range origin {
			sources = append(sources, policy.NodeID(id))
		}
		m.Sources = append(m.Sources, sources)
	}
	return m
}

// Cache is a node's storage. With no tiers, there is none.
type Cache struct {
	Tiers []Tier
	// Caching, if set, takes the place of the scheme's caching policy at this node.
	Caching *policy.Caching
}

// Tier is a level of a cache. A plain cache is one tier with the zero Read and Write.
type Tier struct {
	policy.Tier
	// Catalogs, if not empty, sets the tier aside for the objects of these catalogues.
	Catalogs []int32
	// MaxObject, if not 0, keeps larger objects out.
	MaxObject unit.Bytes
}

// Fits reports whether the tier, when empty, takes an object of this size.
func (t *Tier) Fits(size unit.Bytes) bool {
	return t.Size.Footprint(size) <= t.Size.Amount && (t.MaxObject == 0 || size <= t.MaxObject)
}

// Admits reports whether the tier may ever hold an object.
func (t *Tier) Admits(o *workload.Object) bool {
	return t.Fits(o.Size) && (len(t.Catalogs) == 0 || slices.Contains(t.Catalogs, o.Catalog))
}

// Loss says how a network gets over a lost packet.
type Loss struct {
	// Timers makes every wait end after the Lifetime, whether or not anything was lost. Without them, only a chunk
	// that was really lost is asked for again.
	Timers bool
	// Lifetime is how long a consumer waits before it asks again, and with Timers how long a pending entry lasts.
	Lifetime unit.Seconds
	// Retries is how often a consumer asks again for one chunk.
	Retries int
	// Reroute is how long routes take to follow a failure or a repair.
	Reroute unit.Seconds
}

// DefaultLoss is the timers of a scenario that gives none.
func DefaultLoss() Loss { return Loss{Lifetime: 4, Retries: 10, Reroute: 0.1} }

// Event is a change to the network during a run.
type Event struct {
	At   unit.Seconds
	Kind EventKind
	// Link indexes Graph.Links. An event uses either it or Node.
	Link     int
	Node     topology.NodeID
	Capacity unit.BitRate
}

// EventKind says what an Event does.
type EventKind int

// The kinds of event.
const (
	LinkDown EventKind = iota
	LinkUp
	LinkCapacity
	NodeDown
	NodeUp
)

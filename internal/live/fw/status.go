package fw

import (
	"maps"

	"github.com/weir-ndn/weir/internal/live/fw/cache"
	"github.com/weir-ndn/weir/internal/live/fw/host"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/unit"
)

// Status is a node's state, and its totals since it started.
type Status struct {
	Name   string       `json:"name"`
	Scheme string       `json:"scheme"`
	Uptime unit.Seconds `json:"uptime_s"`
	Counters
	host.Status
	// Pending counts the Interests that wait for Data.
	Pending      int          `json:"pending"`
	PendingBytes unit.Bytes   `json:"pending_bytes"`
	Tiers        []TierStatus `json:"tiers"`
	// Faces has the neighbours, the file's in their order and then others, up or not, and then the other connections.
	Faces  []FaceStatus  `json:"faces"`
	Routes []RouteStatus `json:"routes"`
}

// Counters leave out control traffic, except those that are named for it.
type Counters struct {
	// Hits and Misses count requests: Interests for an object's first chunk.
	Hits   int64 `json:"hits"`
	Misses int64 `json:"misses"`

	// Interests counts those for any chunk. SourceHits went to an application here, and Forwarded to a neighbour.
	Interests       int64 `json:"interests"`
	CacheHits       int64 `json:"cache_hits"`
	SourceHits      int64 `json:"source_hits"`
	Aggregated      int64 `json:"aggregated"`
	Forwarded       int64 `json:"forwarded"`
	Retransmissions int64 `json:"retransmissions"`
	Suppressed      int64 `json:"suppressed"`
	// Loops counts the times that a route was kept from the policies, because an Interest had come back by it.
	Loops    int64      `json:"loops"`
	Expired  int64      `json:"expired"`
	HitBytes unit.Bytes `json:"hit_bytes"`
	// In a testbed, Stale counts those that found only a stale copy, and Stranded those that had no way to go.
	Stale, Stranded int64 `json:"-"`

	// Dropped and Nacks, which are those sent, are by reason.
	Dropped map[string]int64 `json:"dropped"`
	Nacks   map[string]int64 `json:"nacks"`

	// ControlInterests counts those received under /localhost and /localhop.
	ControlInterests int64 `json:"control_interests"`
	// ControlBytes sizes the messages sent as the simulator does, and ControlWireBytes as they travel.
	ControlBytes     unit.Bytes `json:"control_bytes"`
	ControlWireBytes unit.Bytes `json:"control_wire_bytes"`
	Resyncs          int64      `json:"resyncs"`
}

// Why a packet or a message is dropped.
const (
	outOfScope  = "scope"
	hopLimit    = "hop_limit"
	unsolicited = "unsolicited"
	tableFull   = "table_full"
	queueFull   = "queue_full"
	unsendable  = "unsendable"
	malformed   = "malformed"
	facesFull   = "too_many_faces"
	forged      = "forged"
	absurd      = "absurd"
	stranger    = "unknown_neighbor"
)

func (n *Node) drop(reason string) { n.counters.Dropped[reason]++ }

// TierStatus is what a tier holds and has done.
type TierStatus = cache.TierStatus

// FaceStatus describes a neighbour or another connection.
type FaceStatus struct {
	// ID is 0 for a neighbour that is down.
	ID       uint64 `json:"id"`
	Peer     string `json:"peer"`
	Neighbor string `json:"neighbor,omitempty"`
	Up       bool   `json:"up"`
	Local    bool   `json:"local"`
	// Linked is set once a neighbour has proved that it has the key.
	Linked bool       `json:"authenticated"`
	Queued unit.Bytes `json:"queued_bytes"`
	Traffic
}

// Traffic is what has crossed a face, without control traffic.
type Traffic struct {
	InterestsIn  int64      `json:"interests_in"`
	InterestsOut int64      `json:"interests_out"`
	DataIn       int64      `json:"data_in"`
	DataOut      int64      `json:"data_out"`
	BytesIn      unit.Bytes `json:"bytes_in"`
	BytesOut     unit.Bytes `json:"bytes_out"`
	// Drops counts the packets that found the queue full, or that a testbed lost on the wire.
	Drops int64 `json:"drops"`

	// DataDrops is the part of Drops that was Data.
	DataDrops int64 `json:"-"`
	// Severed counts what the other end had sent when a testbed cut the link.
	Severed ndn.Counts `json:"-"`
	// DataBytes is the content of the Data sent, and PathWait sums its queueing delays, this face's included.
	DataBytes unit.Bytes   `json:"-"`
	PathWait  unit.Seconds `json:"-"`
	// Waited sums size × seconds over the packets that waited for an emulated link.
	Waited float64 `json:"-"`
}

// RouteStatus says where a prefix leads now.
type RouteStatus struct {
	Prefix    string   `json:"prefix"`
	Neighbors []string `json:"neighbors"`
	// Faces are the applications that have registered it.
	Faces    []uint64 `json:"faces"`
	Strategy Strategy `json:"strategy"`
}

// Status may be called from any goroutine, also after Close.
func (n *Node) Status() Status {
	n.enter()
	defer n.leave()
	return n.status()
}

func (n *Node) status() Status {
	s := Status{
		Name: n.config.Name, Scheme: n.config.Scheme.Name, Uptime: unit.Seconds(n.now.Sub(n.started).Seconds()),
		Counters: n.counters, Status: n.host.Status(), Tiers: n.cache.Status(), Faces: n.faceStatus(), Routes: n.routeStatus(),
		Pending: n.pending.load.count, PendingBytes: n.pending.load.bytes,
	}
	s.Dropped, s.Nacks = maps.Clone(s.Dropped), maps.Clone(s.Nacks)
	s.Dropped[facesFull] = int64(n.faces.Refused())
	for _, p := range n.ports {
		s.Dropped[malformed] += p.Stats().Malformed - p.malformedBefore
	}
	return s
}

func (n *Node) faceStatus() []FaceStatus {
	faces := make([]FaceStatus, 0, len(n.outlets))
	for _, nb := range n.neighbors {
		s := FaceStatus{Peer: nb.Address, Neighbor: nb.Name, Linked: nb.link.linked(), Traffic: nb.traffic}
		if p := nb.link; p != nil {
			s.ID, s.Peer, s.Up, s.Queued = p.outlet.id, p.URI().String(), true, p.Backlog()
		}
		if s.Up || nb.filed != nil {
			faces = append(faces, s)
		}
	}
	for _, o := range n.listedOutlets() {
		switch p := o.link; {
		case p == nil && !o.filed:
			faces = append(faces, FaceStatus{ID: o.id, Peer: o.uri})
		case o.neighbor == nil:
			faces = append(faces, FaceStatus{ID: o.id, Peer: p.URI().String(), Up: true, Local: p.local(), Queued: p.Backlog(), Traffic: *p.traffic})
		}
	}
	return faces
}

func (n *Node) routeStatus() []RouteStatus {
	all := []RouteStatus{}
	for _, p := range n.routes.sorted() {
		name := ndn.Name(p.name)
		w := n.routes.match(name)
		s := RouteStatus{Prefix: name.String(), Neighbors: []string{}, Faces: []uint64{}, Strategy: w.strategy}
		for _, h := range w.hops {
			switch {
			case h.of != p || h.to.link == nil:
			case h.to.neighbor == nil:
				s.Faces = append(s.Faces, h.to.id)
			default:
				s.Neighbors = append(s.Neighbors, h.to.link.label())
			}
		}
		if p.leads() {
			all = append(all, s)
		}
	}
	return all
}

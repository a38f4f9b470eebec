package fw

import (
	"cmp"
	"maps"
	"slices"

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
	// Faces has the neighbours in their order, up or not, and then the other connections.
	Faces  []FaceStatus  `json:"faces"`
	Routes []RouteStatus `json:"routes"`
}

// Counters leave out control traffic, except those that are named for it.
type Counters struct {
	// Hits and Misses count requests: Interests for an object's first chunk.
	Hits   int64 `json:"hits"`
	Misses int64 `json:"misses"`

	// Interests counts those for any chunk. SourceHits went to an application here, and Forwarded to a neighbour.
	Interests       int64      `json:"interests"`
	CacheHits       int64      `json:"cache_hits"`
	SourceHits      int64      `json:"source_hits"`
	Aggregated      int64      `json:"aggregated"`
	Forwarded       int64      `json:"forwarded"`
	Retransmissions int64      `json:"retransmissions"`
	Expired         int64      `json:"expired"`
	HitBytes        unit.Bytes `json:"hit_bytes"`
	// Stale counts, in a testbed, those that found only a stale copy.
	Stale int64 `json:"-"`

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
	Faces []uint64 `json:"faces"`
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
	faces := make([]FaceStatus, 0, len(n.neighbors)+len(n.ports))
	for _, nb := range n.neighbors {
		s := FaceStatus{Peer: nb.Address, Neighbor: nb.Name, Linked: nb.link.linked(), Traffic: nb.traffic}
		if p := nb.link; p != nil {
			s.ID, s.Peer, s.Up, s.Queued = p.ID(), p.URI().String(), true, p.Backlog()
		}
		faces = append(faces, s)
	}
	for _, p := range n.ports {
		if p.neighbor == nil {
			faces = append(faces, FaceStatus{ID: p.ID(), Peer: p.URI().String(), Up: true, Local: p.local(), Queued: p.Backlog(), Traffic: *p.traffic})
		}
	}
	slices.SortFunc(faces[len(n.neighbors):], func(a, b FaceStatus) int { return cmp.Compare(a.ID, b.ID) })
	return faces
}

func (n *Node) routeStatus() []RouteStatus {
	all := []RouteStatus{}
	for _, name := range slices.Sorted(maps.Keys(n.routes.byPrefix)) {
		p := n.routes.byPrefix[name]
		s := RouteStatus{Prefix: ndn.Name(name).String(), Neighbors: []string{}, Faces: []uint64{}}
		for _, r := range p.producers {
			s.Faces = append(s.Faces, r.port.ID())
		}
		if p.route != nil {
			for _, hop := range n.routes.current[p.origin].Next {
				s.Neighbors = append(s.Neighbors, n.neighbors[hop.Face].Name)
			}
		}
		all = append(all, s)
	}
	return all
}

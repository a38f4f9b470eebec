package fw

import (
	"math"

	"github.com/weir-ndn/weir/internal/live/fw/cache"
	"github.com/weir-ndn/weir/internal/live/fw/host"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/policy"
)

// The steps that only some schemes take: gates, tags and detours.

// Atlas is what a node is told of the whole network.
type Atlas struct {
	// Map has an origin for each of the node's Routes, and at Self an edge for each of its Neighbors. Nodes may share it.
	Map  *policy.Map
	Self policy.NodeID
	// Router finds the ways of detours.
	Router *topology.Router
}

// NewMap completes a map for the nodes, which have one origin more than they have routes: that of all other names.
func NewMap(sites []policy.Site, sources [][]policy.NodeID) *policy.Map {
	return &policy.Map{Nodes: sites, Sources: append(sources, nil)}
}

// step is the start of the shortest path to a node. There is none unless links is above 0.
type step struct {
	face  policy.Face
	links int32
}

// stepTo takes a node's number as packets give it.
func (n *Node) stepTo(node uint32) step {
	s, known := n.steps[node]
	if atlas := &n.config.Atlas; !known && atlas.Map != nil && int64(node) <= int64(len(atlas.Map.Nodes)) {
		if route := atlas.Router.Routes([]topology.NodeID{topology.NodeID(node - 1)})[atlas.Self]; route.Hops > 0 {
			s = step{route.Next[0].Face, route.Hops}
		}
		n.steps[node] = s
	}
	return s
}

// linkTo is where a detour goes next, or nil. Only a neighbour that has proved the key is sure to understand one.
func (n *Node) linkTo(node uint32) *port {
	if s := n.stepTo(node); s.links > 0 && s.links <= math.MaxUint16 && n.routes.seated[s.face].link.linked() {
		return n.routes.seated[s.face].link
	}
	return nil
}

// steer settles whether an Interest is on a detour, and how it passes the cache.
func (n *Node) steer(q *question) {
	w := n.routes.match(q.name)
	object := n.track(w, q.piece.Key)
	if n.host.Detours() && !n.routes.isSource(w) && !w.startsHere() && q.isPlain(w) {
		if node := n.bound(q, w, object); node != 0 && n.linkTo(node) != nil {
			q.detour = ndn.Detour{Node: node, Links: uint16(n.stepTo(node).links)}
		}
	}
	bypass := n.host.Bypass(object, q.show(q.from.port.requester()))
	q.unseen, q.from.unoffered = bypass.Lookup, bypass.Offer
}

// isPlain reports whether nothing but the scheme has a say in where an Interest goes.
func (q *question) isPlain(w *way) bool {
	return w.strategy == Scheme && q.Hint == nil && q.from.nextHop == 0
}

// bound is the node that an Interest is to go by, or 0. A neighbour's detour must come nearer with each link, so it cannot loop.
// In a testbed all nodes have one map, whose failures may lengthen a detour that is under way.
func (n *Node) bound(q *question, w *way, object *host.Object) uint32 {
	switch from, d := q.from.port, q.from.detour; {
	case from.neighbor == nil && from.session == nil && !w.leadsNowhere():
		return uint32(n.host.Via(object, q.piece.Segment == 0)) + 1
	case d.Node == 0 || from.neighbor == nil:
		return 0
	case int64(d.Node) > int64(len(n.config.Atlas.Map.Nodes)) || n.stepTo(d.Node).links >= int32(d.Links) && n.config.Testbed == nil:
		n.drop(absurd)
		return 0
	default:
		return d.Node
	}
}

// turns reports whether a detour ends here. The Interest may then go back the way that it came.
func (q *question) turns() bool {
	return q.from.port.neighbor != nil && q.from.detour.Node != 0 && q.detour.Node == 0
}

func (q *question) show(f policy.Face) policy.Packet {
	return policy.Packet{
		Chunk: chunkOf(q.piece), Face: f, Tag: q.from.tag.Unpack(), Made: q.from.port.neighbor == nil, Detour: q.detour.Node != 0,
	}
}

func chunkOf(p cache.Piece) int { return int(min(p.Segment, math.MaxInt32)) }

// tagOf believes only a neighbour, and only a value that is finite.
func (n *Node) tagOf(p *ndn.Packet, from *port) stack.Tag {
	switch tag := stack.Tag(p.Trip.Tag); {
	case from.neighbor == nil:
	case tag.Finite():
		return tag
	default:
		n.drop(absurd)
	}
	return 0
}

// tagData is the tag with which Data leaves for an asker. Data that is made here starts with the asker's own.
func (n *Node) tagData(to *asker, d *ndn.Data, came stack.Tag, made bool) stack.Tag {
	if made {
		came = to.tag
	}
	if !n.host.Tags() || isControl(d.Name) {
		return came
	}
	piece := cache.PieceOf(d.Name)
	p := policy.Packet{Chunk: chunkOf(piece), Face: to.port.requester(), Tag: came.Unpack(), Made: made}
	return n.host.TagData(n.host.Track(piece.Key), p, to.tag)
}

package sim

import (
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/policy"
)

// packet is an Interest or Data for one chunk. It is 32 bytes, as millions may be queued.
type packet struct {
	at     unit.Seconds // when it comes out of the queue that it is in
	object policy.Object
	chunk  int32
	flow   flow
	queued float32 // seconds that it has waited since it was made
	// to is where Data from a storage device goes. An Interest keeps its class here.
	to    int32
	hops  uint16
	kind  kind
	marks marks
}

// flow numbers requests. It may wrap round: only requests under way must differ.
type flow uint32

type kind uint8

const (
	interestKind kind = iota
	dataKind
	victimKind // an evicted object that a device is reading
)

type marks uint8

const (
	counted marks = 1 << iota // it serves a request made after the warm-up
	retried
)

// port is where an Interest came from: a face, or the complement of a local request's place.
type port int32

func (p port) face() policy.Face { return max(policy.Face(p), policy.Local) }

// object is a piece of content that some request has asked for.
type object struct {
	workload.Object
	chunks int32
	routes []policy.Route // by node
}

func (o *object) chunkSize(chunk int32) unit.Bytes {
	return min(o.Chunk, o.Size-unit.Bytes(chunk)*o.Chunk)
}

func (o *object) rangeSize(first, span int32) unit.Bytes {
	return min(unit.Bytes(span)*o.Chunk, o.Size-unit.Bytes(first)*o.Chunk)
}

// intern numbers objects as they first appear: tables can then be slices, and policies learn nothing of rank.
func (s *sim) intern(id workload.ObjectID) policy.Object {
	handle, added := s.ids.Add(id)
	if added {
		o := s.demand.Object(id)
		chunks := (o.Size + o.Chunk - 1) / o.Chunk
		s.objects = append(s.objects, object{o, int32(chunks), s.routesTo(policy.Origin(o.Origin))})
	}
	return policy.Object(handle)
}

func (s *sim) routesTo(o policy.Origin) []policy.Route {
	if s.routes[o] == nil {
		s.routes[o] = s.router.Routes(s.origins[o])
	}
	return s.routes[o]
}

func (s *sim) sizeOf(p *packet) unit.Bytes {
	if p.kind == interestKind {
		return s.objects[p.object].Interest
	}
	return s.objects[p.object].chunkSize(p.chunk)
}

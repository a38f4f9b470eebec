package testbed

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/weir-ndn/weir/internal/live/fw"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/policy"
)

const (
	// maxChunk leaves room in an NDN packet for the name, the last segment's number and the signature.
	maxChunk    unit.Bytes = ndn.MaxPacket - 100
	maxRequests            = 1 << 22
)

// script is the demand of one seed, read in advance so that no file is read against the clock.
type script struct {
	requests []arrival
	objects  []*object
	named    map[string]*object
	// routes is by origin, and then by node.
	routes   [][]policy.Route
	router   *topology.Router
	atlas    *policy.Map
	catalogs int
	end      unit.Seconds
	traced   bool
}

type arrival struct {
	at     unit.Seconds
	node   topology.NodeID
	object *object
}

type object struct {
	workload.Object
	id    policy.Object
	label string
	// name is /ORIGIN/NUMBER, so that a route for each origin serves all its objects.
	name   ndn.Name
	chunks int
}

func prefix(origin int) string { return "/" + strconv.Itoa(origin) }

func (o *object) chunkSize(chunk int) unit.Bytes {
	return min(o.Chunk, o.Size-unit.Bytes(chunk)*o.Chunk)
}

func readScript(cfg *sim.Config, seed uint64) (_ *script, err error) {
	stream, err := cfg.Demand.Open(seed)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, stream.Close()) }()
	s := &script{named: map[string]*object{}, catalogs: len(cfg.Demand.Catalogs()), end: cfg.Demand.End(), traced: cfg.Demand.Traced()}
	known := cfg.Map()
	s.router, s.atlas = topology.NewRouter(cfg.Graph, cfg.Metric, cfg.Routing), fw.NewMap(known.Nodes, known.Sources)
	for _, sources := range cfg.Demand.Origins() {
		routes := s.router.Routes(sources)
		if slices.ContainsFunc(routes, func(r policy.Route) bool { return r.Hops == policy.Unreachable }) {
			return nil, errors.New("some node has no way to a source")
		}
		s.routes = append(s.routes, routes)
	}
	objects := map[workload.ObjectID]*object{}
	for r, ok := stream.Next(); ok; r, ok = stream.Next() {
		o := objects[r.Object]
		if o == nil {
			o = s.addObject(stream.Object(r.Object), stream.Name(r.Object))
			objects[r.Object] = o
		}
		switch {
		case o.Chunk > maxChunk:
			return nil, fmt.Errorf("a chunk of %v does not fit in an NDN packet; set catalog.chunk to %d B or less", o.Chunk, maxChunk)
		case len(s.requests) == maxRequests:
			return nil, fmt.Errorf("it has over %d requests; shorten the demand", maxRequests)
		}
		s.requests = append(s.requests, arrival{r.At, r.Node, o})
	}
	return s, nil
}

func (s *script) addObject(spec workload.Object, label string) *object {
	o := &object{Object: spec, id: policy.Object(len(s.objects)), label: label, chunks: int((spec.Size-1)/spec.Chunk + 1)}
	o.name = ndn.MustName(prefix(int(spec.Origin)) + "/" + strconv.Itoa(int(o.id)))
	s.objects, s.named[string(o.name)] = append(s.objects, o), o
	return o
}

// label is the scenario's name for an object.
func (s *script) label(name ndn.Name) string {
	if object, _, isSegment := name.SplitSegment(); isSegment { // a forwarder may keep a last chunk as an object of its own
		name = object
	}
	return s.named[string(name)].label
}

// first is the first object asked for, if any. The one class of users has one catalogue, and so one size of Interest.
func (s *script) first() workload.Object {
	if len(s.objects) == 0 {
		return workload.Object{}
	}
	return s.objects[0].Object
}

// meanSize is what nodes assume of an object until they have seen its Data.
func (s *script) meanSize() unit.Bytes {
	var total unit.Bytes
	for _, o := range s.objects {
		total += o.Size
	}
	return max(1, total/unit.Bytes(max(1, len(s.objects))))
}

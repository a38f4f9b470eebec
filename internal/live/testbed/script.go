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
	// routes are those at the start, by origin and then by node.
	routes            [][]policy.Route
	router            *topology.Router
	atlas             *policy.Map
	catalogs, classes int
	end               unit.Seconds
	traced            bool
}

type arrival struct {
	at     unit.Seconds
	node   topology.NodeID
	class  int32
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
	s := &script{
		named: map[string]*object{}, catalogs: len(cfg.Demand.Catalogs()), classes: len(cfg.Demand.Classes()),
		end: cfg.Demand.End(), traced: cfg.Demand.Traced(),
	}
	known := cfg.Map()
	s.router, s.atlas = topology.NewRouter(cfg.Graph, cfg.Metric, cfg.Routing), fw.NewMap(known.Nodes, known.Sources)
	s.router.Down = cfg.Outset().LinkDown
	for _, sources := range cfg.Demand.Origins() {
		s.routes = append(s.routes, s.router.Routes(sources))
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
		s.requests = append(s.requests, arrival{r.At, r.Node, r.Class, o})
	}
	return s, nil
}

func (s *script) addObject(spec workload.Object, label string) *object {
	o := &object{Object: spec, id: policy.Object(len(s.objects)), label: label, chunks: int((spec.Size-1)/spec.Chunk + 1)}
	o.name = ndn.MustName(prefix(int(spec.Origin)) + "/" + strconv.Itoa(int(o.id)))
	s.objects, s.named[string(o.name)] = append(s.objects, o), o
	return o
}

// objectNamed takes the name of an object or of one of its chunks.
func (s *script) objectNamed(name ndn.Name) *object {
	name, _, _ = name.SplitSegment()
	return s.named[string(name)]
}

// strands reports whether some node starts with no way to a source.
func (s *script) strands() bool {
	return slices.ContainsFunc(slices.Concat(s.routes...), func(r policy.Route) bool { return r.Hops == policy.Unreachable })
}

// meanSize is what nodes assume of an object until they have seen its Data.
func (s *script) meanSize() unit.Bytes {
	var total unit.Bytes
	for _, o := range s.objects {
		total += o.Size
	}
	return max(1, total/unit.Bytes(max(1, len(s.objects))))
}

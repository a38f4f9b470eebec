package plan

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/policy"
)

// mostRequests is how many of a sample the model reads. A float32 counts that far.
const mostRequests = 1 << 24

// requests is the search's demand as the model wants it: by object, and each request with its path.
type requests struct {
	objects []object
	paths   [][]hop
	// length is the end of the model's clock, which counts the requests of one sample.
	length float64
	// samples counts those that were read, and span adds up their counted time.
	samples float64
	span    unit.Seconds
	// kept counts the requests of the objects.
	kept int
}

type object struct {
	workload.Object
	requests []request
	// weight is how many objects it stands for, and luck, from 0 to 1, breaks its ties with others.
	weight, luck float64
}

type request struct {
	at      float32
	path    int32
	counted bool
}

// hop is a node that an Interest passes, and the direction by which its Data comes in.
type hop struct{ node, way int32 }

// spread says among which of a node's next hops the model's requests draw.
type spread int

const (
	firstHop spread = iota
	shortestHops
	allHops
)

func readRequests(cfg *sim.Config, samples []sample, spread spread) (*requests, error) {
	q := &requests{samples: float64(len(samples))}
	finder := pathFinder{
		requests: q, origins: cfg.Demand.Origins(), ports: cfg.Graph.Ports(), router: topology.NewRouter(cfg.Graph, cfg.Metric, cfg.Routing),
		routes: map[int32][]policy.Route{}, known: map[pathKey]int32{}, spread: spread, variants: 1, random: rand.New(rand.NewPCG(1, 1)),
	}
	if spread != firstHop {
		const enoughPaths = 20_000
		finder.variants = int32(min(max(enoughPaths/(len(cfg.Graph.Nodes)*len(finder.origins)), 2), 256))
	}
	for _, s := range samples {
		if err := q.read(s, s.of(cfg.Demand), &finder); err != nil {
			return nil, err
		}
	}
	q.thin()
	return q, nil
}

// thin keeps about enoughRequests. An object that has a large part of the requests or the bytes stays, and one of every
// few others, in the order of their popularity, stands for the rest.
func (q *requests) thin() {
	const enoughRequests, largePart = 150_000, 1e-3
	var count, bytes float64
	for _, o := range q.objects {
		count, bytes = count+float64(len(o.requests)), bytes+float64(len(o.requests))*float64(o.Size)
	}
	slices.SortStableFunc(q.objects, func(a, b object) int {
		return cmp.Or(cmp.Compare(len(b.requests), len(a.requests)), cmp.Compare(b.Size, a.Size))
	})
	var kept []object
	due := 0.5
	for _, o := range q.objects {
		part := float64(len(o.requests)) * max(1/count, float64(o.Size)/bytes)
		chance := min(max(part/largePart, enoughRequests/count), 1)
		if due += chance; due >= 1 && len(o.requests) > 0 {
			due, o.weight = due-1, 1/chance
			kept, q.kept = append(kept, o), q.kept+len(o.requests)
		}
	}
	q.objects = kept
}

func (q *requests) read(s sample, demand workload.Demand, finder *pathFinder) error {
	var ids container.Index[workload.ObjectID]
	first, count, end := len(q.objects), 0, demand.End()
	err := eachRequest(demand, s.seed, func(r workload.Request, stream workload.Stream) bool {
		i, _ := ids.Add(r.Object)
		if first+int(i) == len(q.objects) {
			q.objects = append(q.objects, object{Object: stream.Object(r.Object), weight: 1, luck: finder.random.Float64()})
		}
		o := &q.objects[first+int(i)]
		count++
		if path := finder.find(r.Node, o.Origin); len(q.paths[path]) > 0 {
			o.requests = append(o.requests, request{float32(count), path, r.At >= s.from})
		}
		if count == mostRequests {
			end = r.At
		}
		return count < mostRequests
	})
	// Samples differ a little in their numbers of requests, and must share the clock of the first.
	q.length, q.span = cmp.Or(q.length, float64(count+1)), q.span+max(end-s.from, 0)
	stretch := float32(q.length / float64(count+1))
	for _, o := range q.objects[first:] {
		for i := range o.requests {
			o.requests[i].at *= stretch
		}
	}
	return err
}

// pathFinder adds paths to requests as they are needed.
type pathFinder struct {
	*requests
	origins [][]topology.NodeID
	ports   [][]topology.Port
	router  *topology.Router
	routes  map[int32][]policy.Route
	known   map[pathKey]int32
	spread  spread
	// variants is how many paths are drawn from one node to one origin.
	variants int32
	random   *rand.Rand
}

type pathKey struct {
	from            topology.NodeID
	origin, variant int32
}

func (f *pathFinder) find(from topology.NodeID, origin int32) int32 {
	key := pathKey{from, origin, f.random.Int32N(f.variants)}
	if path, ok := f.known[key]; ok {
		return path
	}
	if f.routes[origin] == nil {
		f.routes[origin] = f.router.Routes(f.origins[origin])
	}
	var path []hop
	for node, routes := from, f.routes[origin]; len(routes[node].Next) > 0; {
		choices := [...]int{firstHop: 1, shortestHops: int(routes[node].Shortest), allHops: len(routes[node].Next)}[f.spread]
		port := f.ports[node][routes[node].Next[f.random.IntN(choices)].Face]
		path, node = append(path, hop{int32(node), int32(port.Way ^ 1)}), port.Peer
	}
	f.known[key], f.paths = int32(len(f.paths)), append(f.paths, path)
	return f.known[key]
}

package plan

import (
	"math"

	"github.com/weir-ndn/weir/internal/topology"
)

// ageing is how the model's caches tell an object's age. Each keeps the objects that are younger than its
// characteristic time, which is the one that fills it: Che's approximation, on the very requests that reach the cache.
type ageing int

const (
	// byRecency takes the time since the last request, as LRU does.
	byRecency ageing = iota
	// byFrequency takes the mean time between the requests so far, as LFU does.
	byFrequency
)

// model estimates the objective for some sizes of the caches, many times faster than a run. Once the characteristic
// times are given, objects do not affect each other, so a pass takes them one by one.
type model struct {
	*requests
	ageing    ageing
	objective Objective
	grid      grid
	ways      []way
	// tallies has one for each candidate, and nil for other nodes.
	tallies []*tally
	visits  []visit
	stops   []stop
	passes  int
}

// way is a direction of a link. Its times are in seconds.
type way struct{ delay, perByte float64 }

// estimate is the outcome of a pass.
type estimate struct {
	shares shares
	cost   float64
	// drift is how much of the cost rests on characteristic times and tolls that the pass has changed.
	drift float64
	// curves say what each candidate would gain at any size, if the others stayed as they are.
	curves  []*curve
	tolls   []toll
	traffic []traffic
}

// toll is what one more transfer that takes the time s adds to the cost of a link: fixed + linear·s + square·s².
type toll struct{ fixed, linear, square float64 }

// traffic counts the transfers on a link, and sums their times and the squares of those.
type traffic struct{ count, time, square float64 }

func (t toll) on(x traffic) float64 { return t.fixed*x.count + t.linear*x.time + t.square*x.square }

// history is the requests for one object that a node has seen.
type history struct{ last, count float64 }

// after adds a request. The count starts at the object's luck, or all objects that were asked for once would be of one age.
func (h history) after(at float64, o *object) history { return history{at, max(h.count, o.luck) + 1} }

// visit is a node's part in the object at hand. passed also has the requests that a cache nearer the user answered.
type visit struct {
	object          int
	reached, passed history
}

// stop is a node on the path of the request at hand, with the object's age there and the cost of going so far.
type stop struct {
	bin        int
	time, cost float64
}

func newModel(q *requests, g *topology.Graph, candidates []int, grid grid, objective Objective, ageing ageing) *model {
	m := &model{
		requests: q, ageing: ageing, objective: objective, grid: grid,
		tallies: make([]*tally, len(g.Nodes)), visits: make([]visit, len(g.Nodes)), stops: make([]stop, len(g.Nodes)+1),
	}
	for i := range 2 * len(g.Links) {
		m.ways = append(m.ways, way{float64(g.Way(i).Delay + g.Way(i^1).Delay), float64(g.Way(i).Capacity.Time(1))})
	}
	for _, node := range candidates {
		m.tallies[node] = &tally{}
	}
	return m
}

// bare is the estimate without caches.
func (m *model) bare() *estimate {
	none := make(shares, len(m.tallies))
	return m.pass(none, m.pass(none, &estimate{tolls: make([]toll, len(m.ways))}))
}

// settle estimates shares from an estimate of others. A cache changes what reaches the next, so that takes a few passes.
// It gives up once the cost is further above the ceiling than its drift could explain.
func (m *model) settle(s shares, from *estimate, ceiling float64) *estimate {
	const mostPasses, settled = 3, 0.005
	e := m.pass(s, from)
	for pass := 1; pass < mostPasses && e.drift > settled*e.cost && e.cost-e.drift/4 < ceiling; pass++ {
		e = m.pass(s, e)
	}
	return e
}

func (m *model) room(steps int) float64 { return float64(steps) * float64(m.grid.step) }

// age is that of an object that has been asked for, at a time.
func (m *model) age(h history, at float64) float64 {
	if m.ageing == byRecency {
		return at - h.last
	}
	return at / h.count
}

// pace is the time in which an object ages by one.
func (m *model) pace(h history) float64 {
	if m.ageing == byRecency {
		return 1
	}
	return h.count
}

// never is the bin of an object that a node has not seen, or cannot hold.
const never = bins

// round is the state of one pass.
type round struct {
	*model
	tolls   []toll
	traffic []traffic
	// keeps has each cache's first bin that is too old, and rents what room × time is worth there.
	keeps []int
	rents []float64
	// time sums what the requests would take without queues.
	time float64
}

// pass plays all requests, with the characteristic times and the tolls that an earlier estimate gives.
func (m *model) pass(s shares, from *estimate) *estimate {
	r := round{model: m, tolls: from.tolls, traffic: make([]traffic, len(m.ways)), keeps: make([]int, len(s)), rents: make([]float64, len(s))}
	for node, t := range m.tallies {
		if m.visits[node] = (visit{object: -1}); t != nil {
			*t = tally{}
		}
		if room := m.room(s[node]); room > 0 {
			const more = 0.2
			c := from.curves[node]
			r.keeps[node], r.rents[node] = c.within(room), (c.at(room*(1+more))-c.at(room))/(more*room*m.length*m.samples)
		}
	}
	m.passes++
	var seen []int32
	for i := range m.objects {
		seen = r.play(i, seen[:0])
	}
	e := &estimate{shares: s, traffic: r.traffic, curves: make([]*curve, len(s))}
	e.cost, e.tolls = r.price()
	for node, t := range m.tallies {
		if t != nil {
			// The cache has not filled exactly its room, and its new curve says what the difference is worth.
			c := t.curve(m.length)
			e.curves[node], e.cost = c, e.cost-(c.at(m.room(s[node]))-c.gain[r.keeps[node]])
			e.drift += math.Abs(c.gain[c.within(m.room(s[node]))] - c.gain[r.keeps[node]])
		}
	}
	for i, t := range r.traffic {
		e.drift += math.Abs(e.tolls[i].on(t) - r.tolls[i].on(t))
	}
	return e
}

// play follows the requests for one object. seen is room for the list of nodes that they pass.
func (r *round) play(index int, seen []int32) []int32 {
	o := &r.objects[index]
	room := float64(r.grid.Footprint(o.Size))
	tallied := room * o.weight / r.samples
	if o.weight > 1 {
		tallied *= 1.01 // a loop that is taken for a little smaller than it is would gain nothing
	}
	for _, q := range o.requests {
		path, at := r.paths[q.path], float64(q.at)
		for _, h := range path {
			if v := &r.visits[h.node]; v.object != index {
				*v, seen = visit{object: index}, append(seen, h.node)
			}
		}
		answer, fallback := r.walk(o, path, at, room)
		if q.counted {
			r.count(o, path, answer, fallback)
		}
		for i, h := range path {
			v := &r.visits[h.node]
			if t := r.tallies[h.node]; t != nil && i <= answer {
				r.idle(t, v.reached, at, tallied)
				v.reached = v.reached.after(at, o)
			}
			v.passed = v.passed.after(at, o)
		}
	}
	for _, node := range seen {
		if h := r.visits[node].reached; h.count > 0 {
			r.idle(r.tallies[node], h, r.length, tallied)
		}
	}
	return seen
}

// walk fills in the stops of a request. It returns the one that answers, and the one that would if that had no cache.
func (r *round) walk(o *object, path []hop, at, room float64) (answer, fallback int) {
	size, chunk := float64(o.Size), float64(o.Chunk)
	var firstChunk, slowest, tolls float64
	answer = len(path)
	for i := 0; ; i++ {
		s := &r.stops[i]
		if r.objective == Completion {
			s.time = firstChunk + (size-chunk)*slowest
		}
		if s.bin, s.cost = never, s.time+tolls; i == len(path) {
			return answer, i
		}
		node := path[i].node
		h := r.visits[node].reached
		if i > answer {
			h = r.visits[node].passed
		}
		if h.count > 0 {
			age := r.age(h, at)
			if s.bin = binOf(age); r.keeps[node] > 0 {
				// A request that gets here has kept the object in this cache, in room that others would have used.
				held := at - h.last - r.pace(h)*max(age-edge(r.keeps[node]), 0)
				rent := r.rents[node] * room * max(held, 0)
				tolls, s.cost = tolls+rent, s.cost+rent
			}
		}
		if s.bin < r.keeps[node] {
			if i > answer {
				return answer, i
			}
			answer = i
		}
		w, t := r.ways[path[i].way], &r.tolls[path[i].way]
		sending := size * w.perByte
		firstChunk, slowest, tolls = firstChunk+w.delay+chunk*w.perByte, max(slowest, w.perByte), tolls+t.fixed+sending*(t.linear+sending*t.square)
	}
}

// count credits each candidate up to the one that answers with what a hit there saves, and loads the links.
func (r *round) count(o *object, path []hop, answer, fallback int) {
	r.time += o.weight * r.stops[answer].time
	for i, h := range path[:min(answer+1, len(path))] {
		otherwise := fallback
		if i < answer {
			t, sending := &r.traffic[h.way], float64(o.Size)*r.ways[h.way].perByte
			t.count, t.time, t.square, otherwise = t.count+o.weight, t.time+o.weight*sending, t.square+o.weight*sending*sending, answer
		}
		if s := r.stops[i]; s.bin != never {
			r.tallies[h.node].bins[s.bin].gain += o.weight * (r.stops[otherwise].cost - s.cost)
		}
	}
}

// idle tallies the time from a node's last request for an object until its next. The object is absent once it is too old.
func (r *round) idle(t *tally, h history, until, room float64) {
	if h.count == 0 {
		t.content += room
		t.addRamp(until, room)
		return
	}
	t.addRamp(r.age(h, until), room*r.pace(h))
	if r.ageing == byFrequency {
		t.addRamp(r.age(h, h.last), -room*r.pace(h))
	}
}

// price returns the cost of a pass, and its derivatives as tolls.
func (r *round) price() (cost float64, tolls []toll) {
	span := max(float64(r.span), 1e-9)
	tolls = make([]toll, len(r.traffic))
	switch r.objective {
	case Completion:
		// The mean wait w solves w(1 − ρ + 2w/D) = R, where R is the mean residual sending time and D the length of a run.
		// That is the Pollaczek–Khinchine formula below a load ρ of 1, and a queue that grows steadily above it.
		cost = r.time
		length := span / r.samples
		for i, t := range r.traffic {
			spare, residual := 1-t.time/span, t.square/(2*span)
			root := math.Sqrt(spare*spare + 8*residual/length)
			wait := length / 4 * (root - spare)
			cost, tolls[i] = cost+t.count*wait, toll{wait, t.count / span * wait / root, t.count / span / (2 * root)}
		}
	case Bytes:
		for i, t := range r.traffic {
			cost, tolls[i].linear = cost+t.time/r.ways[i].perByte, 1/r.ways[i].perByte
		}
	case PeakLoad:
		// A high norm stands in for the maximum, which would not show what the second busiest link needs.
		const norm = 24
		var busiest, sum float64
		for _, t := range r.traffic {
			busiest = max(busiest, t.time, math.SmallestNonzeroFloat64)
		}
		for _, t := range r.traffic {
			sum += math.Pow(t.time/busiest, norm)
		}
		cost = busiest * math.Pow(max(sum, 1), 1.0/norm)
		for i, t := range r.traffic {
			tolls[i].linear = math.Pow(t.time/cost, norm-1)
		}
	}
	return cost, tolls
}

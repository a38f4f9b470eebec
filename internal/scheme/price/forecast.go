package price

import "github.com/weir-ndn/weir/policy"

// An object's coming share of some requests is forecast as a weighted sum of its past shares: in each memory, of each
// stream. The weights are learnt as requests come, by expectation-maximisation: each moves towards the part that it
// had in the forecast of the request just seen. They sum to less than 1 where requests are for new objects.

// learningStep is how far one request moves the weights, after so many. The first ones move them further.
func learningStep(requests float64) float64 {
	const first, settled = 30, 300
	return 1 / min(first+requests, settled)
}

// learnt is a weight after one request. Of the forecast for that request's object, it gave weight × share. Over all
// objects, the shares that it weighs sum to mass.
func learnt(weight, share, mass, forecast, step float64) float64 {
	const least = 1e-4 // from which a weight can still come back
	var part float64
	if forecast > 0 {
		part = weight * share / forecast
	}
	return max(least, weight+step*(part-weight*mass))
}

// spread divides a weight among the memories. Until demand is seen to move, the longer ones have more of it.
func spread(weight float64) (w byScale) {
	for j, share := range (byScale{0.34, 0.24, 0.17, 0.11, 0.08, 0.06}) {
		w[j] = weight * share
	}
	return w
}

// weights turn a past into a forecast. Objects asked for only once have their own, since most of those may never
// be asked for again.
type weights struct{ single, repeated byScale }

func (w *weights) forecast(p *past) float64 {
	if p.single {
		return w.single.dot(&p.shares)
	}
	return w.repeated.dot(&p.shares)
}

func (w *weights) learn(h *history, p *past, forecast, step float64) {
	for j, share := range p.shares {
		single, repeated := 0.0, share
		if p.single {
			single, repeated = share, 0
		}
		w.single[j] = learnt(w.single[j], single, h.singles[j]*h.one[j], forecast, step)
		w.repeated[j] = learnt(w.repeated[j], repeated, (h.totals[j]-h.singles[j])*h.one[j], forecast, step)
	}
}

// The streams of requests that a node sees.
const (
	own     = iota // from its users
	passing        // from its neighbours
	streams
)

// streamMemory is a stream's longest memory, in cachefuls of requests. The shortest is about a tenth of one.
const streamMemory = 100

type stream struct {
	history
	rate   mean // in requests a second
	inSlot float64
	// weights forecast this stream from the past of each: what passes now may be asked for here next.
	weights [streams]weights
}

func (s *stream) forecast(p *[streams]past) float64 {
	return s.weights[own].forecast(&p[own]) + s.weights[passing].forecast(&p[passing])
}

// demand is what a node has learnt of the requests that reach it.
type demand struct {
	streams [streams]stream
	// trust is the weight of the pool's forecast in that of the node's own users.
	trust float64
}

// start leans on the pool, until the users show that they differ from the rest.
func (d *demand) start(stubborn bool) {
	const doubt = 0.4
	d.trust = 1 - doubt
	w := weights{spread(doubt / streams), spread(doubt / streams)}
	for i := range d.streams {
		d.streams[i].stubborn, d.streams[i].weights = stubborn, [streams]weights{w, w}
	}
}

func (d *demand) rate() float64 { return d.streams[own].rate.value + d.streams[passing].rate.value }

func (d *demand) average(span policy.Seconds) {
	const remembered = 1000 // requests
	memory := remembered / d.rate()
	for i := range d.streams {
		s := &d.streams[i]
		s.rate.add(s.inSlot/float64(span), float64(span), memory)
		s.inSlot = 0
	}
}

func (d *demand) of(k policy.Object) [streams]past {
	return [streams]past{d.streams[own].of(k), d.streams[passing].of(k)}
}

// rates forecasts the requests a second for k, from the node's users and from its neighbours. The pool's forecast
// counts for the former by their trust, and for the latter by their flows.
func (m *market) rates(k policy.Object, o *object) (mine, others float64) {
	p, pooled := m.demand.of(k), m.pool.share(k)
	users, neighbours := &m.demand.streams[own], &m.demand.streams[passing]
	return users.rate.value * (m.demand.trust*pooled + users.forecast(&p)),
		o.inflow()*pooled + neighbours.rate.value*neighbours.forecast(&p)
}

// observe learns from a request, and then counts it.
func (m *market) observe(r policy.Request, o *object) {
	const headStart = 1.1 // the pool's counts are always somewhat behind
	d := &m.demand
	s, p, pooled := &d.streams[passing], d.of(r.Object), headStart*m.pool.share(r.Object)
	if r.From == policy.Local {
		s = &d.streams[own]
	}
	forecast, step := s.forecast(&p), learningStep(s.requests)
	if r.From == policy.Local {
		forecast += d.trust * pooled
		d.trust = learnt(d.trust, pooled, 1, forecast, step)
	} else if s.rate.value > 0 {
		forecast += o.inflow() / s.rate.value * pooled
	}
	for i := range p {
		s.weights[i].learn(&d.streams[i].history, &p[i], forecast, step)
	}
	s.inSlot++
	s.pass(1, streamMemory*m.room)
	s.credit(r.Object, 1)
}

// lookback is the share of the run so far that the forecasts rest on: 1 while demand has been steady.
func (m *market) lookback() float64 {
	var back, all float64
	add := func(rate float64, weights *byScale, h *history) {
		for j, w := range weights {
			if h.one[j] > 0 {
				back, all = back+rate*w*h.totals[j]/h.requests, all+rate*w
			}
		}
	}
	add(m.reach(nil), &m.pool.weights, &m.pool.known)
	for i := range m.demand.streams {
		s := &m.demand.streams[i]
		for from := range s.weights {
			add(s.rate.value, &s.weights[from].repeated, &m.demand.streams[from].history)
		}
	}
	if all == 0 {
		return 1
	}
	return back / all
}

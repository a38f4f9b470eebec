package price

import (
	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/policy"
)

// pool shares the users' requests among all nodes, each of which then learns as fast as the whole network.
// Requests go up the tree of shortest paths to one origin. Those for popular objects come down it, with the weights
// that the root has learnt for them.
type pool struct {
	placed bool
	tree   policy.Origin
	above  policy.Face // Local at the root

	// all is the root's history of every request, and known is what has come down as far as this node.
	all, known history
	weights    byScale
	// room is the most objects that a cache in the tree holds.
	room float64
	// nodes counts this one and those below it.
	nodes float64

	// What the parent has yet to hear, and has heard.
	upward              tally
	toldRoom, toldNodes float64

	// What the children have yet to hear, and have heard.
	children    []policy.Face
	downward    tally
	passed      float64
	toldWeights byScale
	toldLargest float64
}

const (
	// poolMemory is the pool's longest memory, in cachefuls of requests.
	poolMemory = 1000
	// An object is pooled once it has been asked for twice and has pooledShare of the requests ÷ the largest cache.
	// It leaves the pool at fadedShare.
	pooledShare, fadedShare = 1.0 / 40, 1.0 / 160
	// It also takes a request for every so many nodes. Each must hear of it, and most would never see a rarer one.
	nodesPerRequest = 30
	// poolTolerance is the relative change that is worth telling every node.
	poolTolerance = 0.1
)

func (p *pool) start(stubborn bool) {
	p.room, p.weights, p.all.stubborn, p.known.stubborn = leastRoom, spread(1), stubborn, stubborn
}

// share is the forecast of k's share of all requests.
func (p *pool) share(k policy.Object) float64 {
	const unheardOf = 0.5 // requests
	return max(p.forecast(&p.known, k), unheardOf*p.known.one[0])
}

func (p *pool) forecast(h *history, k policy.Object) float64 {
	past := h.of(k)
	return p.weights.dot(&past.shares)
}

func (p *pool) pass(requests float64) {
	p.known.pass(requests, poolMemory*p.room)
	p.passed += requests
}

func (m *market) parent() policy.Face {
	p := &m.pool
	for o := 0; !p.placed; o++ {
		p.tree, p.above, p.toldRoom, p.toldNodes = policy.Origin(o), policy.Local, 0, 0
		route := m.node.Route(p.tree)
		if len(route.Next) > 0 {
			p.above = route.Next[0].Face
		}
		p.placed = route.Hops != policy.Unreachable || o+1 == len(m.told)
	}
	return p.above
}

// contribute takes in requests by users here or below. Where the nodes' forecast has fallen behind the root's own,
// the root sends down as many requests as make up the difference.
func (m *market) contribute(k policy.Object, n float64) {
	p := &m.pool
	if m.without == pooling || n == 0 {
		return
	}
	if m.size.value == 0 {
		m.learnSize(k)
	}
	if m.parent() != policy.Local {
		p.upward.add(k, n)
		return
	}
	past := p.all.of(k)
	if forecast := p.weights.dot(&past.shares); forecast > 0 {
		for j, share := range past.shares {
			p.weights[j] = learnt(p.weights[j], share, 1, forecast, min(n*learningStep(p.all.requests), 0.5))
		}
	}
	p.all.pass(n, poolMemory*p.room)
	p.all.credit(k, n)
	p.pass(n)

	past = p.all.of(k)
	forecast, told := p.weights.dot(&past.shares), p.forecast(&p.known, k)
	enough := past.shares[0] > max(1.5, p.nodes/nodesPerRequest)*p.all.one[0]
	if enough && forecast > max(pooledShare/p.room, told*(1+poolTolerance)) {
		m.announce(k, (forecast-told)/p.weights.dot(&p.known.one))
	}
}

func (m *market) announce(k policy.Object, requests float64) {
	if m.size.value == 0 {
		m.learnSize(k)
	}
	m.pool.known.credit(k, requests)
	if len(m.pool.children) > 0 {
		m.pool.downward.add(k, requests)
	}
	if o := m.objects.At(k); !o.pooled {
		o.pooled, o.shown = true, o.held
		m.rota.Push(k)
		m.list(k, o)
	}
}

// turnRota lists the next pooled object for review, and lets it go if it has faded.
func (m *market) turnRota() {
	if m.rota.Len() == 0 {
		return
	}
	k := m.rota.Pop()
	o := m.objects.At(k)
	if o.pooled = m.pool.share(k) > fadedShare/m.pool.room; o.pooled {
		m.rota.Push(k)
	}
	m.list(k, o)
}

func (m *market) hearPool(from policy.Face, n policy.OriginNote) {
	p := &m.pool
	switch {
	case n.Kind == roomNote:
		if m.parent(); n.Origin < p.tree { // the child's route ends here, and the next origin's tree could lead back to it
			p.tree, p.above = n.Origin, policy.Local
		}
		if m.faces[from].room == 0 {
			p.children, p.toldWeights, p.toldLargest = append(p.children, from), byScale{}, 0
		}
		m.faces[from].room = max(n.Value, leastRoom)
	case n.Kind == nodesNote:
		m.faces[from].nodes = n.Value
	case from != m.parent():
	case n.Kind == largestNote:
		p.room = max(n.Value, leastRoom)
	case n.Kind == passedNote:
		p.pass(n.Value)
	case n.Kind >= weightNote && n.Kind < weightNote+scales:
		p.weights[n.Kind-weightNote] = min(n.Value, 1)
	}
}

func (m *market) tellPool() {
	if m.without == pooling {
		return
	}
	room, nodes := m.room, 1.0
	for _, f := range m.pool.children {
		room, nodes = max(room, m.faces[f].room), nodes+m.faces[f].nodes
	}
	m.pool.nodes = nodes
	if parent := m.parent(); parent != policy.Local {
		m.tellParent(parent, room)
	} else {
		m.pool.room = room
	}
	m.tellChildren()
}

func (m *market) tellParent(parent policy.Face, room float64) {
	p, b := &m.pool, &m.budget
	if differs(p.toldRoom, room, poolTolerance) && b.allows() {
		p.toldRoom = room
		b.tell(parent, p.tree, roomNote, room)
	}
	if differs(p.toldNodes, p.nodes, poolTolerance) && b.allows() {
		p.toldNodes = p.nodes
		b.tell(parent, 0, nodesNote, p.nodes)
	}
	if p.upward.len() > 0 {
		b.grant(parent)
	}
	for p.upward.len() > 0 && b.allows() {
		k, requests := p.upward.pop()
		b.tellOf(parent, k, requestsNote, requests)
	}
}

func (m *market) tellChildren() {
	p, b := &m.pool, &m.budget
	tell := func(kind uint8, value float64) {
		for _, f := range p.children {
			b.tell(f, 0, kind, value)
		}
	}
	if differs(p.toldLargest, p.room, poolTolerance) && b.allows() {
		p.toldLargest = p.room
		tell(largestNote, p.room)
	}
	if p.passed > priceTolerance*p.known.totals[scales-1] && b.allows() {
		tell(passedNote, p.passed)
		p.passed = 0
	}
	for j, w := range p.weights {
		if differs(p.toldWeights[j], w, poolTolerance) && b.allows() {
			p.toldWeights[j] = w
			tell(weightNote+uint8(j), w)
		}
	}
	for p.downward.len() > 0 && b.allows() {
		k, requests := p.downward.pop()
		for _, f := range p.children {
			b.tellOf(f, k, creditNote, requests)
		}
	}
}

// tally is a FIFO that lists each object once, with the sum of its requests.
type tally struct {
	order container.Ring[policy.Object]
	sums  container.Table[policy.Object, float64]
}

func (t *tally) len() int { return t.order.Len() }

func (t *tally) add(k policy.Object, requests float64) {
	if *t.sums.At(k) += requests; t.sums.Len() > t.order.Len() {
		t.order.Push(k)
	}
}

func (t *tally) pop() (policy.Object, float64) {
	k := t.order.Pop()
	requests := t.sums.Get(k)
	t.sums.Delete(k)
	return k, requests
}

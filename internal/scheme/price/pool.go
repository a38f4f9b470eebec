package price

import (
	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/policy"
)

// pool shares the users' requests among all nodes, each of which then learns as fast as the whole network.
// Requests go up the tree of shortest paths to one origin, and the counts of popular objects come down it.
type pool struct {
	placed bool
	tree   policy.Origin
	above  policy.Face // Local at the root

	// rising holds the requests that have yet to go up, and all is the root's count of them.
	rising container.Table[policy.Object, float64]
	upward queue
	all    popularity

	// known is the pooled counts as this node has them. The rest is what its children have yet to hear.
	known     counts
	downward  queue
	kept      float64
	toldTotal float64
	children  int

	room, toldRoom float64
}

const (
	// An object is pooled once it has been asked for twice, and has this share of the requests ÷ the largest cache.
	pooledShare = 1.0 / 40
	// countTolerance is the growth of a count that is worth telling every node.
	countTolerance = 0.2
)

func (m *market) parent() policy.Face {
	p := &m.pool
	for o := 0; !p.placed; o++ {
		p.tree, p.above, p.toldRoom = policy.Origin(o), policy.Local, 0
		route := m.node.Route(p.tree)
		if len(route.Next) > 0 {
			p.above = route.Next[0].Face
		}
		p.placed = route.Hops != policy.Unreachable || o+1 == len(m.origins)
	}
	return p.above
}

// contribute takes in requests by users here or below.
func (m *market) contribute(k policy.Object, n float64) {
	p := &m.pool
	if m.without == pooling || n == 0 {
		return
	}
	if m.size.value == 0 {
		m.learnSize(k)
	}
	if m.parent() != policy.Local {
		*p.rising.At(k) += n
		p.upward.push(k)
		return
	}
	p.discount(p.all.observe(k, n))
	p.setTotal(p.all.sum())
	count := p.all.get(k)
	if count > max(1.5, pooledShare*p.all.sum()/p.room, p.known.get(k)*(1+countTolerance)) {
		m.announce(k, count)
	}
}

func (p *pool) discount(by float64) {
	p.known.discount(by)
	p.kept *= by
}

// setTotal scales the counts down with a total that has fallen, which means that the root has started afresh.
func (p *pool) setTotal(total float64) {
	if was := p.known.sum(); total < was/2 {
		p.discount(total / was)
	}
	p.known.total = total * p.known.unit()
}

func (m *market) announce(k policy.Object, count float64) {
	if m.size.value == 0 {
		m.learnSize(k)
	}
	m.pool.known.set(k, count)
	if m.pool.children > 0 {
		m.pool.downward.push(k)
	}
	o := m.objects.At(k)
	if o.held {
		m.cache.Changed(k)
	}
	if !o.pooled {
		o.pooled = true
		m.rota.Push(k)
		m.review.push(k)
	}
}

func (m *market) hearPool(from policy.Face, n policy.OriginNote) {
	p := &m.pool
	switch {
	case n.Kind == roomNote:
		if m.parent(); n.Origin < p.tree { // the child's route ends here, and the next origin's tree could lead back to it
			p.tree, p.above = n.Origin, policy.Local
		}
		if p.room = max(p.room, n.Value); !m.faces[from].child {
			m.faces[from].child, p.toldTotal = true, 0
			p.children++
			for k := range p.known.stored.All() {
				p.downward.push(k)
			}
		}
	case from != m.parent():
	case n.Kind == keptNote:
		p.discount(min(n.Value, 1))
	case n.Kind == totalNote:
		p.setTotal(n.Value)
	}
}

func (m *market) tellPool() {
	if m.without == pooling {
		return
	}
	if parent := m.parent(); parent != policy.Local {
		m.tellParent(parent)
	}
	m.tellChildren()
}

func (m *market) tellParent(parent policy.Face) {
	p, b := &m.pool, &m.budget
	if differs(p.toldRoom, p.room, countTolerance) && b.allows() {
		p.toldRoom = p.room
		b.tell(parent, p.tree, roomNote, p.room)
	}
	if p.upward.len() > 0 {
		b.grant(parent)
	}
	for p.upward.len() > 0 && b.allows() {
		k := p.upward.pop()
		b.tellOf(parent, k, requestsNote, p.rising.Get(k))
		p.rising.Delete(k)
	}
}

func (m *market) tellChildren() {
	p, b := &m.pool, &m.budget
	eachChild := func(tell func(policy.Face)) {
		for f := range m.faces {
			if m.faces[f].child {
				tell(policy.Face(f))
			}
		}
	}
	if total := p.known.sum(); b.allows() && (p.kept < 1 || differs(p.toldTotal, total, priceTolerance)) {
		eachChild(func(f policy.Face) {
			if p.kept < 1 {
				b.tell(f, 0, keptNote, p.kept)
			}
			b.tell(f, 0, totalNote, total)
		})
		p.kept, p.toldTotal = 1, total
	}
	for p.downward.len() > 0 && b.allows() {
		k := p.downward.pop()
		eachChild(func(f policy.Face) { b.tellOf(f, k, countNote, p.known.get(k)) })
	}
}

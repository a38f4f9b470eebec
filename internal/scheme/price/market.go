package price

import (
	"math"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/scheme/ranking"
	"github.com/weir-ndn/weir/policy"
)

// market is the scheme at one node. Prices are for an object of the typical size.
type market struct {
	node    policy.Node
	without string

	// started and now are read off the events, and slot is the first whose traffic has not been averaged in.
	started, now policy.Seconds
	slot         policy.Slot
	running      bool

	size    mean // of the objects asked for
	faces   []face
	tiers   []server
	origins []origin
	objects container.Table[policy.Object, object]

	// review holds the objects of which the neighbours may need news. Pooled ones also come round in turn.
	review            queue
	rota              container.Ring[policy.Object]
	nextOrigin, first int

	demand demand
	pool   pool
	budget budget
	cache  *ranking.Cache
	// unscored counts the requests since the whole cache was last scored.
	unscored, cached int
}

// object is what a node knows of an object that is pooled, or held here or next door.
type object struct {
	// neighbours has an entry for each face that has something to say of it, or has been told something.
	neighbours []neighbour
	inflow     float64 // the sum of their flows
	// toldOff is the discount that the neighbours know.
	toldOff float32
	tier    int16
	held    bool
	pooled  bool
}

// The kinds of note. Those that concern no origin or object go as notes on origin 0.
const (
	priceNote    = iota // of an origin
	discountNote        // of an object: how much of its origin's price a copy takes off
	flowNote            // of an object: the demand that a copy at the receiver would serve
	backlogNote         // of the link that the note comes by
	requestsNote        // of an object, up the tree
	roomNote            // up the tree, on its origin: the most objects that a cache below holds
	grantNote           // up the tree: bytes of budget
	countNote           // of an object, down the tree
	keptNote            // down the tree: what all counts have been multiplied by
	totalNote           // down the tree: the sum of all counts
)

func marketOf(n policy.Node) *market {
	return policy.Share(n, "price", func(n policy.Node) *market {
		m := &market{
			node: n, without: without.Of(n),
			faces: make([]face, len(n.Links())), tiers: make([]server, len(n.Tiers())), origins: make([]origin, n.Origins()),
		}
		m.demand.trust, m.budget.node = mostTrust, n
		m.demand.seen.stubborn, m.pool.all.stubborn = m.without == forgetting, m.without == forgetting
		m.pool.kept, m.pool.room = 1, 1
		m.cache = ranking.NewPriced(n, m)
		return m
	})
}

// differs reports whether a and b are further apart than a share of the larger.
func differs(a, b, tolerance float64) bool { return math.Abs(a-b) > tolerance*max(a, b) }

func (m *market) learnSize(k policy.Object) {
	const remembered = 1000
	first := m.size.value == 0
	if m.size.add(float64(m.node.Size(k)), 1, remembered); first {
		m.reprice(0)
	}
}

func (m *market) OnRequest(r policy.Request) {
	k := r.Object
	m.now = r.At
	m.learnSize(k)
	m.observe(r)
	if r.From == policy.Local {
		m.contribute(k, 1)
	} else {
		m.budget.earn(m.node.Size(k), m.node.Size(k))
	}
	if m.rota.Len() > 0 {
		next := m.rota.Pop()
		m.rota.Push(next)
		m.review.push(next)
	}
	m.useCache(r)
}

func (m *market) StartSlot(t policy.Slot, _ []policy.Message) {
	m.now = max(m.now, policy.Seconds(t)*m.node.SlotLength())
	if !m.running {
		m.running, m.started, m.slot = true, m.now, t
	}
}

// EndSlot sets the prices and sends the news.
func (m *market) EndSlot(t policy.Slot, out []policy.Message) bool {
	span := policy.Seconds(t+1-m.slot) * m.node.SlotLength()
	m.slot, m.now = t+1, policy.Seconds(t+1)*m.node.SlotLength()
	m.demand.average(span)
	if m.size.value == 0 {
		return false
	}
	loaded := m.reprice(span)

	m.budget.out = out
	// Where the budget is short, the first to tell takes it all, so they take turns at being first.
	tellers := [...]func(){m.tellOrigins, m.tellObjects, m.tellPool}
	if m.budget.allows() {
		m.first++
	}
	for i := range tellers {
		tellers[(m.first+i)%len(tellers)]()
	}
	m.tellBacklogs()
	return loaded
}

func (m *market) Receive(from policy.Face, message policy.Message) {
	for _, n := range message.Origins {
		switch n.Kind {
		case priceNote:
			m.hearPrice(from, n.Origin, n.Value)
		case backlogNote:
			m.faces[from].free = m.now + policy.Seconds(n.Value)
		case grantNote:
			m.budget.accept(n.Value)
		default:
			m.hearPool(from, n)
		}
	}
	for _, n := range message.Objects {
		switch n.Kind {
		case discountNote:
			m.hearDiscount(from, n.Object, n.Value)
		case flowNote:
			m.hearFlow(from, n.Object, n.Value)
		case requestsNote:
			m.contribute(n.Object, n.Value)
		case countNote:
			if from == m.parent() {
				m.announce(n.Object, n.Value)
			}
		}
	}
}

func (m *market) Resync(f policy.Face) {
	if m.faces[f].child {
		m.pool.children--
	}
	m.faces[f].child, m.pool.placed = false, false
	for o := range m.origins {
		m.reroute(policy.Origin(o), f)
	}
	for k, o := range m.objects.All() {
		if o.forget(f); o.toldOff != 0 {
			o.toldOff = untold
		}
		m.review.push(k)
	}
}

// queue is a FIFO that lists each object once.
type queue struct {
	order  container.Ring[policy.Object]
	listed container.Index[policy.Object]
}

func (q *queue) len() int { return q.order.Len() }

func (q *queue) push(k policy.Object) {
	if _, added := q.listed.Add(k); added {
		q.order.Push(k)
	}
}

func (q *queue) pop() policy.Object {
	k := q.order.Pop()
	q.listed.Delete(k)
	return k
}

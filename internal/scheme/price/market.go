package price

import (
	"math"
	"slices"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/scheme/ranking"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/pathcost"
)

// market is the scheme at one node. Prices are for an object of the typical size.
type market struct {
	node    policy.Node
	scout   stack.Scout
	without string
	omega   float64
	detours bool

	// started and now are read off the events, and slot is the first whose traffic has not been averaged in.
	started, now policy.Seconds
	slot         policy.Slot
	running      bool

	size, square, chunk mean // of the objects asked for: their size, its square, and their first chunk
	// streaming is the time from an object's first chunk to its last. A user waits for that once, and not at every link.
	streaming float64
	// room is how many of that size the cache holds.
	room float64
	// bySize and bySquare are the shares of the links' prices that grow with an object's size, and with its square.
	bySize, bySquare float64

	faces   []face
	tiers   []server
	paths   pathcost.Origins
	told    []float64 // the price of each origin, as the neighbours know it
	objects container.Table[policy.Object, object]

	// review holds the objects of which the neighbours may need news. Pooled ones also come round in the rota.
	review, rota      container.Ring[policy.Object]
	nextOrigin, first int

	demand demand
	pool   pool
	budget budget
	cache  *ranking.Cache
	// unscored counts the requests since the whole cache was last scored. The others count objects.
	unscored, cached, awaited int
}

// The kinds of note. Those that concern no origin or object go as notes on origin 0.
const (
	priceNote    = iota // of an origin
	discountNote        // of an object: how much of its origin's price a copy takes off
	copyNote            // of an object, to a next hop: the price of the sender's copy, or 0 for none
	awaitNote           // of an object: 1 while the sender awaits it, and then 0
	flowNote            // of an object: the demand that a copy at the receiver would serve
	backlogNote         // of the link that the note comes by
	requestsNote        // of an object, up the tree
	roomNote            // up the tree, on its origin: the most objects that a cache below holds
	nodesNote           // up the tree: the sender and the nodes below it
	grantNote           // up the tree: bytes of budget
	creditNote          // of an object, down the tree: requests to add to its counts
	passedNote          // down the tree: requests that have gone by, for any object
	largestNote         // down the tree: the most objects that any cache holds
	weightNote          // down the tree: the weight of the longest memory. The other memories have the kinds that follow.
)

func marketOf(n policy.Node) *market {
	return policy.Share(n, "price", func(n policy.Node) *market {
		m := &market{
			node: n, scout: stack.NewScout(n), without: without.Of(n), room: leastRoom, budget: budget{node: n},
			faces: make([]face, len(n.Links())), tiers: make([]server, len(n.Tiers())),
			paths: pathcost.NewOrigins(n), told: make([]float64, n.Origins()),
		}
		for f := range m.faces {
			m.faces[f].asked, m.faces[f].settled = none, none
		}
		m.demand.start(m.without == forgetting)
		m.pool.start(m.without == forgetting)
		m.cache = ranking.NewPriced(n, m)
		m.cache.Rising, m.cache.Scorer = true, m
		return m
	})
}

// differs reports whether a and b are further apart than a share of the larger.
func differs(a, b, tolerance float64) bool { return math.Abs(a-b) > tolerance*max(a, b) }

func (m *market) learnSize(k policy.Object) {
	const remembered = 1000
	first := m.size.value == 0
	size := float64(m.node.Size(k))
	m.square.add(size*size, 1, remembered)
	m.chunk.add(float64(m.node.Chunk(k)), 1, remembered)
	if m.size.add(size, 1, remembered); first {
		m.reprice(0)
		m.guessOrigins()
	}
}

func (m *market) OnRequest(r policy.Request) {
	k := r.Object
	m.now = r.At
	m.learnSize(k)
	o := m.objects.Find(k)
	m.observe(r, o)
	m.useCache(k, o)
	if r.From == policy.Local {
		m.contribute(k, 1)
	} else {
		m.budget.earn(m.node.Size(k), m.node.Size(k))
	}
	m.turnRota()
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
			m.paths.Hear(from, n.Origin, n.Value)
		case backlogNote:
			m.faces[from].free = m.now + policy.Seconds(n.Value)
		case grantNote:
			m.budget.accept(n.Value)
		default:
			m.hearPool(from, n)
		}
	}
	for at, n := range message.Objects {
		m.scout.Before(at, len(message.Objects), func(i int, step container.Step) { m.expectNote(message.Objects[i], step) })
		switch n.Kind {
		case discountNote, copyNote, awaitNote, flowNote:
			m.hearOf(from, n)
		case requestsNote:
			m.contribute(n.Object, n.Value)
		case creditNote:
			if from == m.parent() {
				m.announce(n.Object, n.Value)
			}
		}
	}
}

func (m *market) Resync(f policy.Face) {
	m.pool.children = slices.DeleteFunc(m.pool.children, func(child policy.Face) bool { return child == f })
	m.faces[f].room, m.pool.placed = 0, false
	m.paths.Reroute(f)
	clear(m.told)
	for k, o := range m.objects.All() {
		if o.from(f) != (neighbour{face: f}) {
			o.record(neighbour{face: f})
		}
		if o.toldOff != 0 {
			o.toldOff = untold
		}
		m.list(k, o)
	}
}

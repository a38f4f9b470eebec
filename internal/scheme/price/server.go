package price

import (
	"math"

	"github.com/weir-ndn/weir/policy"
)

// mean is a moving average that starts as a plain one, so that it needs no first value.
type mean struct{ value, weight float64 }

func (a *mean) add(x, weight, memory float64) {
	a.weight = min(a.weight+weight, max(memory, weight))
	a.value += (x - a.value) * weight / a.weight
}

// server is a queue that this node gives work to: the link that its Data comes by, or a tier.
type server struct {
	free       policy.Seconds // when its work will be done, as far as the node knows
	work       policy.Seconds // given in this slot
	load, wait mean
	price      float64
}

const (
	// heaviestLoad caps the load, beyond which the mean wait takes over in telling servers apart.
	heaviestLoad = 0.95
	// A server's load and wait are averaged over this many objects' turns, and this many slots at least.
	rememberedTurns, rememberedSlots = 200, 4
)

func (s *server) use(now, span policy.Seconds) {
	s.free = max(s.free, now) + span
	s.work += span
}

// settle prices a server that takes turn for one object, after a span of time. The price is the delay that one
// more object adds to all of them in an M/D/1 queue, plus the wait that has really been seen.
func (m *market) settle(s *server, turn, span policy.Seconds) {
	if span > 0 && m.without != loads {
		// Where sizes differ, a few large objects are most of the load, so it takes longer to measure.
		uneven := policy.Seconds(math.Sqrt(m.square.value) / m.size.value)
		memory := float64(max(rememberedTurns*uneven*turn, rememberedSlots*m.node.SlotLength()))
		s.load.add(float64(s.work/span), float64(span), memory)
		s.wait.add(float64(max(0, s.free-m.now)), float64(span), memory)
	}
	spare := 1 - min(s.load.value, heaviestLoad)
	s.price, s.work = float64(turn)*(1+1/(spare*spare))/2+s.wait.value, 0
}

// leastRoom stands in for a cache that is smaller, or missing, where memories are measured in cachefuls.
const leastRoom = 16

// reprice settles every server, and reports whether some price has yet to fall back to that of an idle one.
func (m *market) reprice(span policy.Seconds) (loaded bool) {
	const idle = 0.03
	size := policy.Bytes(m.size.value)
	var fastest policy.BitRate
	for _, l := range m.node.Links() {
		fastest = max(fastest, l.Capacity)
	}
	m.streaming = float64(fastest.Time(size - policy.Bytes(m.chunk.value)))
	var all, bySize, bySquare float64
	for f, l := range m.node.Links() {
		s := &m.faces[f].server
		m.settle(s, l.Capacity.Time(size), span)
		sending := s.price - s.wait.value
		s.price += float64(l.Delay+l.Out().Delay) - m.streaming
		if m.paths.Links[f] = s.price; !l.Down {
			bySize, all = bySize+sending, all+s.price+m.streaming
			load := min(s.load.value, heaviestLoad)
			bySquare += float64(l.Capacity.Time(size)) * load / (2 * (1 - load))
		}
		loaded = loaded || s.load.value > idle
	}
	if all > 0 {
		m.bySize, m.bySquare = bySize/all, bySquare/all
	}

	var room float64
	for j, t := range m.node.Tiers() {
		m.settle(&m.tiers[j], t.Read.Time(size, size), span)
		room += float64(t.Size.Amount) / float64(t.Size.Footprint(size))
		loaded = loaded || m.tiers[j].load.value > idle
	}
	m.room = max(room, leastRoom, float64(m.cached))
	return loaded
}

const none policy.Object = -1

// face is a link, with the neighbour behind it.
type face struct {
	server
	pending     policy.Bytes
	toldBacklog policy.Seconds
	// The objects of the latest Interests to be sent and settled. Their further chunks are no news.
	asked, settled policy.Object
	// Behind a child in the pool's tree there are so many nodes, and room is that of their largest cache. It is 0 for any other neighbour.
	nodes, room float64
}

func (m *market) OnForward(i policy.Interest) {
	f := &m.faces[i.Face]
	f.use(i.At, m.node.Links()[i.Face].Capacity.Time(i.Size))
	f.pending += i.Size
	if f.asked != i.Object {
		f.asked = i.Object
		m.await(i)
	}
	m.budget.earn(i.Size, m.node.Size(i.Object))
}

func (m *market) OnSettle(i policy.Interest) {
	f := &m.faces[i.Face]
	if f.pending -= i.Size; f.settled != i.Object {
		f.settled = i.Object
		m.stopAwaiting(i.Object)
	}
}

// queued is the wait on a link just now. The neighbour's report misses Interests still on their way, and the
// pending bytes include Data held up further off, so each counts half. So does the Interest's own wait.
func (m *market) queued(face policy.Face) float64 {
	if m.without == queues {
		return 0
	}
	f := &m.faces[face]
	return float64(max(0, f.free-m.now)+m.node.Links()[face].Capacity.Time(f.pending)+m.node.Backlog(face)) / 2
}

// tellBacklogs gives each neighbour the length of the queue that its Data waits in. That is soon out of date,
// so it is the first thing to go when the budget is short.
func (m *market) tellBacklogs() {
	for i := range m.faces {
		face, f := policy.Face(i), &m.faces[i]
		if backlog := m.node.Backlog(face); backlog+f.toldBacklog > 0 && m.budget.ample() {
			f.toldBacklog = backlog
			m.budget.tell(face, 0, backlogNote, float64(backlog))
		}
	}
}

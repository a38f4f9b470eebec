package deployed

import (
	"math"

	"github.com/weir-ndn/weir/policy"
)

// PCON is Schneider, Yi, Zhang and Zhang, "A practical congestion control scheme for Named Data Networking", ACM ICN 2016.
// Queues mark Data, and routers and consumers answer the marks. The rules are those of its code: marking as in NFD's
// link service, forwarding as in the author's strategy, and the window as in ndnSIM's consumer.
var (
	pconForwarding = policy.Forwarding{
		Name: "pcon", Doc: "a draw by shares, which move away from the next hops that marked Data comes from",
		Params: []policy.Parameter{target, interval, shiftPerMark, perChunk},
		New: func(n policy.Node) (policy.Forwarder, error) {
			policy.Share(n, "pcon", newMarker)
			return &splitter{node: n, shift: shiftPerMark.Of(n), shares: make([][]float64, n.Origins())}, nil
		},
	}
	pconCongestion = policy.Congestion{
		Name: "pcon", Doc: "a window for each request, halved by marked Data or a timeout at most once a round trip",
		Params: []policy.Parameter{target, interval, firstWindow},
		New: func(n policy.Node) (policy.Controller, error) {
			policy.Share(n, "pcon", newMarker)
			return consumer{float64(firstWindow.Of(n))}, nil
		},
	}
)

var (
	target = policy.Param[policy.Seconds]{
		Name: "codel_target", Default: "auto", Parse: policy.Or("auto", 0, policy.Duration),
		Doc: "the wait in a queue above which Data may be marked; auto is 5 ms, or the time to send three chunks if that is longer",
	}
	interval = policy.Param[policy.Seconds]{
		Name: "codel_interval", Default: "100 ms", Parse: policy.Duration,
		Doc: "how long the wait must stay above the target before the first mark",
	}
	shiftPerMark = policy.Param[float64]{
		Name: "shift_per_mark", Default: "0.02", Parse: policy.Number(0, 1),
		Doc: "the part of its share that a next hop loses with each marked Data",
	}
	firstWindow = policy.Param[int64]{
		Name: "first_window", Default: "10", Parse: policy.Count(1, 1e6),
		Doc: "the chunks that a request asks for at first",
	}
)

var mark = policy.Tag{A: 1}

// marker runs CoDel on each face, and marks where that would drop. It has nothing to tell the neighbours, and is a peer
// so that forwarding and the consumer, alone or together, have one.
type marker struct {
	node             policy.Node
	target, interval policy.Seconds
	queues           []episode // by face
}

// episode is a queue's time above the target. It is zero while the queue is short.
type episode struct {
	nextMark policy.Seconds
	marks    float64
}

func newMarker(n policy.Node) *marker {
	return &marker{node: n, target: target.Of(n), interval: interval.Of(n), queues: make([]episode, len(n.Links()))}
}

func (m *marker) StartSlot(policy.Slot, []policy.Message)    {}
func (m *marker) EndSlot(policy.Slot, []policy.Message) bool { return false }
func (m *marker) Receive(policy.Face, policy.Message)        {}
func (m *marker) Resync(policy.Face)                         {}
func (m *marker) TagInterest(policy.Packet) policy.Tag       { return policy.Tag{} }

// TagData follows CoDel's control law: the n-th mark is followed by the next after interval/√(n + 1).
func (m *marker) TagData(p policy.Packet, _ policy.Tag) policy.Tag {
	if p.Face == policy.Local {
		return p.Tag
	}
	switch q := &m.queues[p.Face]; {
	case !m.congested(p.Face, p.Object):
		*q = episode{}
	case q.nextMark == 0:
		q.nextMark = p.At + m.interval
	case p.At >= q.nextMark:
		q.marks++
		q.nextMark += m.interval / policy.Seconds(math.Sqrt(q.marks+1))
		return mark
	}
	return p.Tag
}

// congested reports whether Data will wait longer than the target.
func (m *marker) congested(f policy.Face, k policy.Object) bool {
	const usual, chunks = 0.005, 3
	wait := m.node.Backlog(f)
	if m.target > 0 {
		return wait > m.target
	}
	return wait > usual && m.node.Links()[f].Out().Capacity.Carries(wait) > chunks*float64(m.node.Chunk(k))
}

// splitter divides each origin's Interests among the next hops.
type splitter struct {
	node  policy.Node
	shift float64
	// shares is by origin, then by face. Those of the next hops sum to 1 until the route changes.
	shares [][]float64
	// settled is the last Interest to have ended, while it is unanswered. Its Data would be the very next event.
	settled    policy.Interest
	unanswered bool
}

// split returns an origin's shares, made to sum to 1 over its next hops. At first the shortest path has all.
func (s *splitter) split(o policy.Origin, route *policy.Route) []float64 {
	if s.shares[o] == nil {
		s.shares[o] = make([]float64, len(s.node.Links()))
	}
	shares, sum := s.shares[o], 0.0
	for _, hop := range route.Next {
		sum += shares[hop.Face]
	}
	if sum == 0 {
		shares[route.Next[0].Face] = 1
	} else if math.Abs(sum-1) > 1e-9 {
		for _, hop := range route.Next {
			shares[hop.Face] /= sum
		}
	}
	return shares
}

func (s *splitter) PerChunk() bool { return perChunk.Of(s.node) }

func (s *splitter) NextHop(k policy.Object, route *policy.Route) policy.Face {
	s.countTimeout()
	shares, draw := s.split(s.node.Origin(k), route), s.node.Rand().Float64()
	for _, hop := range route.Next {
		if draw -= shares[hop.Face]; draw < 0 {
			return hop.Face
		}
	}
	return route.Next[0].Face
}

// divert takes a part of a next hop's share, and gives it to the others equally.
func (s *splitter) divert(k policy.Object, from policy.Face) {
	o := s.node.Origin(k)
	route := s.node.Route(o)
	if len(route.Next) < 2 || !route.Allows(from) {
		return
	}
	shares := s.split(o, route)
	moved := s.shift * shares[from]
	shares[from] -= moved
	for _, hop := range route.Next {
		if hop.Face != from {
			shares[hop.Face] += moved / float64(len(route.Next)-1)
		}
	}
}

func (s *splitter) OnData(d policy.Data) {
	if s.unanswered = false; d.Tag == mark {
		s.divert(d.Object, d.From)
	}
}

func (s *splitter) OnForward(policy.Interest) {}

func (s *splitter) OnSettle(i policy.Interest) {
	s.countTimeout()
	s.settled, s.unanswered = i, true
}

// countTimeout takes an Interest that has ended without Data for a mark.
func (s *splitter) countTimeout() {
	if s.unanswered {
		s.unanswered = false
		s.divert(s.settled.Object, s.settled.Face)
	}
}

type consumer struct{ first float64 }

func (c consumer) Open(_ policy.Seconds, t policy.Transfer) policy.Window {
	w := &window{transfer: t, size: c.first, threshold: math.Inf(1)}
	w.fill()
	return w
}

// window has TCP's slow start, additive increase and halving.
type window struct {
	transfer        policy.Transfer
	size, threshold float64
	// deafFor counts the chunks that were in flight at the last halving and have yet to come. They tell of the same congestion.
	deafFor int
}

func (w *window) fill() {
	if room := int(w.size) - w.transfer.InFlight(); room > 0 {
		w.transfer.Send(room)
	}
}

func (w *window) halve() {
	w.size = max(1, w.size/2)
	w.threshold, w.deafFor = w.size, w.transfer.InFlight()
}

func (w *window) OnChunk(d policy.Data) {
	deaf := w.deafFor > 0
	if deaf {
		w.deafFor--
	}
	switch {
	case d.Tag != mark && w.size < w.threshold:
		w.size++
	case d.Tag != mark:
		w.size += 1 / w.size
	case !deaf:
		w.halve()
	}
	w.fill()
}

func (w *window) OnTimeout(policy.Seconds) {
	if w.deafFor == 0 {
		w.halve()
	}
}

func (w *window) OnClose() {}

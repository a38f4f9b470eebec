package vip

import (
	"errors"
	"math"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/scheme/ranking"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/policy"
)

// plane is one node's part of the virtual plane. A slot's work touches only the objects whose counts change.
//
// Counts are kept in requests. Where a request makes several VIPs, capacities, read rates and the bias grow by the same
// factor, so that it cancels everywhere but in θ's average, in the weights of unlike objects, and in the backlog.
type plane struct {
	node  policy.Node
	scout stack.Scout
	slot  policy.Slot

	theta, beta                                  float64
	costBias, fillLinks, scaleRates, scaleScores bool
	vipsPer                                      policy.Bytes

	queues   container.Table[policy.Object, queue]
	changing []policy.Object // those whose queues the end of the slot must update
	backlog  float64
	links    []link // by face
	bids     []bid
	served   []standing
	ahead    lookahead
	// received sums the VIPs that have entered within the window, the node's own requests included.
	received ranking.Window
	// virtual is nil if VIPs drain where objects are really held.
	virtual *virtualStore

	// These are set by the policies that need them.
	onScore, onCount func(policy.Object)
	admission        *admission
}

// queue is the VIP queue of one object. It is forgotten while it is in its initial state.
type queue struct {
	count             float64 // V(t), as at the start of the slot
	leaving, arriving float64 // within the slot
	theta             float64
	told              float64 // V/θ, as the neighbours know it
	changing          bool
}

// The kinds of note.
const (
	countNote    = iota // the sender's V/θ
	transferNote        // VIPs that it sends
	biasNote            // its f
)

// negligible is rounding error in a count.
const negligible = 1e-9

func planeOf(n policy.Node) (*plane, error) {
	if oracle, ok := n.Oracle(); ok && !oracle.MovesPackets() && len(n.Tiers()) > 0 && virtualCache.Of(n) == byHolding {
		return nil, errors.New("drains VIPs where objects are held, and without packets none is; set virtual_cache to counts or scores")
	}
	return policy.Share(n, "vip", newPlane), nil
}

func newPlane(n policy.Node) *plane {
	p := &plane{
		node: n, scout: stack.NewScout(n), theta: theta.Of(n), beta: beta.Of(n), costBias: costBias.Of(n), scaleScores: scaleScores.Of(n),
		fillLinks: fillLinks.Of(n), vipsPer: vipsPer.Of(n), scaleRates: scaleRates.Of(n), ahead: lookahead{z: divisor.Of(n)},
		links: make([]link, len(n.Links())), onScore: func(policy.Object) {}, onCount: func(policy.Object) {},
	}
	p.received = ranking.NewWindow(window.Of(n))
	for f := range p.links {
		p.links[f].sent.Span = p.received.Span
	}
	if by := virtualCache.Of(n); by != byHolding && len(n.Tiers()) > 0 {
		p.virtual = &virtualStore{plane: p, byScores: by == byScores, omega: ranking.Omega.Of(n)}
	}
	return p
}

func (p *plane) count(k policy.Object) float64 {
	if q := p.queues.Find(k); q != nil {
		return q.count
	}
	return 0
}

// vips is how many VIPs a request for k makes.
func (p *plane) vips(k policy.Object) float64 {
	each := p.vipsPer
	if each == perRequest {
		return 1
	}
	if each == perChunk {
		each = p.node.Chunk(k)
	}
	return math.Ceil(float64(p.node.Size(k)) / float64(each))
}

// bulk is how many objects a request for k counts as against capacities, read rates and the bias.
func (p *plane) bulk(k policy.Object) float64 {
	if p.scaleRates {
		return 1
	}
	return p.vips(k)
}

// touch returns the queue of k, and has it updated at the end of the slot.
func (p *plane) touch(k policy.Object) *queue {
	q := p.queues.At(k)
	if !q.changing {
		q.changing, q.theta = true, max(q.theta, p.theta, 1)
		p.changing = append(p.changing, k)
	}
	return q
}

// OnRequest counts each request by the node's own users: A(t). Under congestion control, α(t) takes its place.
func (p *plane) OnRequest(r policy.Request) {
	if r.From == policy.Local && p.admission == nil {
		p.touch(r.Object).arriving++
	}
}

// enter takes in VIPs. Those that reach a source leave the network.
func (p *plane) enter(k policy.Object, vips float64) {
	if p.route(k).Hops != 0 {
		p.touch(k).arriving += vips
	}
}

// scaled is what VIPs count for in the windows.
func (p *plane) scaled(q *queue, vips float64) float64 {
	if p.scaleScores {
		return vips / q.theta
	}
	return vips
}

// OnCache lets VIPs that were waiting drain.
func (p *plane) OnCache(k policy.Object, held bool) {
	if p.received.OnCache(k, held); held && p.count(k) > 0 {
		p.touch(k)
	}
}

// StartSlot takes the decisions of Algorithms 1 and 3, all on the counts V(t).
func (p *plane) StartSlot(t policy.Slot, out []policy.Message) {
	p.slot = t
	p.received.Slide(int64(t)-1, p.onScore) // the arrivals of slot t count once it has ended
	if p.admission != nil {
		p.admission.admit()
	}
	if p.virtual != nil {
		p.virtual.choose()
	}
	p.forward(out)
}

// EndSlot works out V(t+1) and tells the neighbours.
func (p *plane) EndSlot(_ policy.Slot, out []policy.Message) bool {
	if p.admission != nil {
		p.admission.makeVIPs()
	}
	busy := p.retell(out) || len(p.changing) > 0 || p.admission.waiting() || p.virtual.drifts()
	still := p.changing[:0]
	for at, k := range p.changing {
		p.scout.Before(at, len(p.changing), func(i int, step container.Step) { p.expectChange(p.changing[i], step) })
		p.scout.Before(at, len(p.changing), func(i int, step container.Step) { p.expectWeighing(p.changing[i], step) })
		q := p.queues.Find(k)
		drain := p.drain(k)
		p.evolve(k, q, drain)
		p.tell(k, q, out)
		switch q.changing = q.count > 0 && drain > 0 || q.theta > max(p.theta, 1); {
		case q.changing:
			still = append(still, k)
		case q.count == 0:
			p.queues.Delete(k)
		}
	}
	p.changing = still
	p.tellBiases(out)
	return busy
}

// evolve is equation (1), in the form (3) of the scaled paper, on the VIPs that really moved.
func (p *plane) evolve(k policy.Object, q *queue, drain float64) {
	if p.theta == movingAverage {
		q.theta = max(1, (1-p.beta)*q.theta+p.beta*q.arriving*p.vips(k))
	}
	if q.arriving > 0 {
		p.received.Add(int64(p.slot), k, p.scaled(q, q.arriving))
		p.onScore(k)
	}
	next := max(0, q.count-q.leaving) + q.arriving/q.theta - drain
	if next < negligible {
		next = 0
	}
	if q.leaving, q.arriving = 0, 0; next != q.count {
		p.backlog += (next - q.count) * p.vips(k)
		q.count = next
		p.weigh(k, next)
		p.onCount(k)
	}
}

// drain is r·s(t): the VIPs of k that the cache takes out in this slot.
func (p *plane) drain(k policy.Object) float64 {
	tier, cached := p.node.Holds(k)
	if p.virtual != nil {
		tier, cached = p.virtual.holds(k)
	}
	if !cached {
		return 0
	}
	return ranking.ReadRate(p.node, k, tier) / p.bulk(k)
}

// Receive takes a neighbour's counts and VIPs.
func (p *plane) Receive(from policy.Face, m policy.Message) {
	for at, note := range m.Objects {
		p.scout.Before(at, len(m.Objects), func(i int, step container.Step) { p.expectNote(from, m.Objects[i].Object, step) })
		if note.Kind == transferNote {
			p.enter(note.Object, note.Value)
		} else {
			p.hear(from, note)
		}
	}
}

func (p *plane) route(k policy.Object) *policy.Route { return p.node.Route(p.node.Origin(k)) }

// Backlog implements policy.VirtualPlane.
func (p *plane) Backlog() float64 {
	if p.queues.Len() == 0 {
		return 0 // and not what rounding has left of the sum
	}
	return p.backlog
}

// Penalty implements policy.VirtualPlane.
func (p *plane) Penalty() float64 {
	if p.virtual == nil {
		return 0
	}
	return p.virtual.penalty
}

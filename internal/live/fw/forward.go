package fw

import (
	"math/rand/v2"
	"slices"

	"github.com/weir-ndn/weir/internal/live/fw/host"
	"github.com/weir-ndn/weir/internal/live/ndn"
)

// launch forwards an entry for the first time, or again. A repeated Interest has the nonce that it had before.
func (n *Node) launch(e *entry, q *question, w way, object *host.Object, repeated bool) {
	const slack = 16 // for another lifetime or hop limit
	switch q.SetHopLimit(q.HopLimit - 1); {
	case q.from.cost > e.cost+slack: // padded beyond what the entry is charged
		e.wire, e.nonce = renonce(reparse(e.wire))
	case repeated:
		e.wire, e.nonce = renonce(q.Interest)
	default:
		e.wire, e.nonce = append(e.wire[:0], q.Wire...), q.Nonce
	}
	e.asked, e.failed = slices.DeleteFunc(e.asked, func(p *port) bool { return p.gone }), 0
	hasChoice := e.detour.Node == 0 && len(n.routes.current[w.origin].Next) > 1
	// A neighbour without a key sends no signs of life, so only a retransmission shows that it may have hung.
	if up := e.upstream; up != nil && up.neighbor != nil && hasChoice && n.now.Sub(up.heard) > 2*beatInterval {
		e.giveUp(up)
	}
	n.forward(e, q, w, object, ndn.NackNoRoute)
}

// renonce is for an Interest that is sent a second time. Where two paths meet, the old nonce would look like a loop.
func renonce(in *ndn.Interest) ([]byte, uint32) {
	nonce := rand.Uint32()
	return in.WithNonce(nonce), nonce
}

// forward sends an entry's Interest to the best port that takes it. If there is none, the askers get a Nack.
func (n *Node) forward(e *entry, q *question, w way, object *host.Object, otherwise ndn.NackReason) {
	retry := e.upstream != nil
	n.settle(e)
	for !n.isFinal(otherwise) {
		to := n.choose(e, q, w, object, retry)
		if to == nil {
			break
		}
		if !slices.Contains(e.asked, to) {
			e.asked = append(e.asked, to)
		}
		if e.tag = q.from.tag; n.host.Tags() && n.supplier(to) >= 0 {
			e.tag = n.host.TagInterest(object, q.show(n.supplier(to)))
		}
		if n.sendInterest(to, e, q.control) {
			n.noteSent(e, q, to, object)
			return
		}
		e.giveUp(to)
		if otherwise = ndn.NackCongestion; n.isFinal(otherwise) { // as in the simulator, policies see a lost Interest go
			n.noteSent(e, q, to, object)
		}
	}
	n.refuse(e, q.Interest, otherwise)
}

func (n *Node) noteSent(e *entry, q *question, to *port, object *host.Object) {
	e.upstream, e.lapses = to, n.now.Add(min(q.Lifetime, maxLifetime))
	to.awaited++
	n.nonces.add(q.Name, onLeg(e.detour, e.nonce), n.now)
	switch {
	case q.control:
	case to.neighbor == nil:
		n.counters.SourceHits++
	default:
		n.counters.Forwarded++
	}
	if f := n.supplier(to); f >= 0 {
		e.sent = n.host.Forward(object, f, e.detour.Node != 0)
	}
}

// choose picks an application that has registered the name, else the policy's next hop, else any other. A detour has one way.
func (n *Node) choose(e *entry, q *question, w way, object *host.Object, retry bool) *port {
	// An Interest does not go back to where it came from, by whichever connection, unless it turns here.
	from := q.from.port
	usable := func(p *port) bool {
		back := p == from || p.neighbor != nil && p.neighbor == from.neighbor
		return (!back || q.turns()) && !slices.Contains(e.asked[:e.failed], p)
	}
	confined := q.HasHopLimit && q.HopLimit == 0 || q.Name.Localhost() || q.Name.Localhop() && !from.local()
	if e.detour.Node != 0 {
		if link := n.linkTo(e.detour.Node); link != nil && !confined && usable(link) {
			return link
		}
		return nil
	}
	for _, r := range w.producers {
		if usable(r.port) {
			return r.port
		}
	}
	route := &n.routes.current[w.origin]
	if confined || w.origin == n.routes.elsewhere() || len(route.Next) == 0 {
		return nil
	}
	if nb := n.neighbors[n.host.NextHop(object, w.origin, q.piece.Segment == 0, retry)]; usable(nb.link) {
		return nb.link
	}
	for _, hop := range route.Next {
		if nb := n.neighbors[hop.Face]; usable(nb.link) {
			return nb.link
		}
	}
	return nil
}

// giveUp moves a port that was asked among those that have failed.
func (e *entry) giveUp(p *port) {
	if i := slices.Index(e.asked, p); i >= e.failed {
		e.asked[i], e.asked[e.failed] = e.asked[e.failed], p
		e.failed++
	}
}

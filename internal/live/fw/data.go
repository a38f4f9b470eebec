package fw

import (
	"slices"
	"time"

	"github.com/weir-ndn/weir/internal/live/fw/host"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/unit"
)

// maxQueued bounds the queueing delay that a neighbour may claim.
const maxQueued = time.Hour

// onData is a node's rule for Data: it ends pending entries, may be cached, and goes to all who wait for it.
func (n *Node) onData(from *port, p *ndn.Packet) {
	d, control := &p.Data, isControl(p.Data.Name)
	if !control {
		from.traffic.DataIn++
		from.traffic.BytesIn += unit.Bytes(len(d.Wire))
	}
	var room [4]*entry
	entries := n.pending.satisfied(room[:0], p, from)
	if len(entries) == 0 {
		n.drop(unsolicited)
		return
	}
	source := n.routes.current[n.routes.match(d.Name).origin].Hops == 0
	came := host.Arrival{
		Trip: n.tripOf(p, from, entries[0]), Since: n.freshSince(), Unoffered: source || !slices.ContainsFunc(entries, (*entry).wantsOffer),
	}
	for _, e := range entries {
		sent, awaited := e.sent, e.upstream == from
		if n.settle(e); awaited { // an answer to an earlier try says nothing of the latest
			n.host.Answered(sent, n.supplier(from), unit.Bytes(len(d.Content)), came.Trip)
		}
	}
	if !control && (!source || n.host.Tags()) { // a policy that tags a source's Data needs to know its size
		n.host.Keep(d, came)
	}
	onward := came.Trip
	onward.Cacheless = from.neighbor != nil && len(n.config.Tiers) == 0 && !came.PassedCache()
	for _, e := range entries {
		for i := range e.askers {
			if a := &e.askers[i]; !a.expires.Before(n.now) {
				n.sendData(a, d, onward, source)
			}
		}
		n.finish(e)
	}
}

// tripOf is what Data has met on its way here. Only a neighbour is believed. Data that does not say starts
// with the tag of its Interest.
func (n *Node) tripOf(p *ndn.Packet, from *port, e *entry) ndn.Trip {
	if from.neighbor == nil {
		return ndn.Trip{Answer: n.servedBy(ndn.BySource), Tag: uint64(e.tag)}
	}
	t := p.Trip
	if t.Tag = uint64(e.tag); p.HasTrip {
		t.Tag = uint64(n.tagOf(p, from))
	}
	t.Hops, t.QueueDelay = max(t.Hops, 1), min(t.QueueDelay, maxQueued)
	t.Answer.Links++
	return t
}

// onNack tries another way, if the Nack is of the Interest that was last sent.
func (n *Node) onNack(from *port, p *ndn.Packet) {
	in := &p.Interest
	name, digest := in.Name.SplitDigest()
	for e := n.pending.byName[string(name)]; e != nil; e = e.sibling {
		if e.upstream == from && e.nonce == in.Nonce && e.asksFor(in, digest) && e.goesBy(&p.Header) {
			n.reroute(e, p.Nack)
			return
		}
	}
	if !isControl(in.Name) { // a forwarder of another make refuses the greeting
		n.drop(unsolicited)
	}
}

// reroute gives up on an entry's upstream. The askers hear the reason if no other way is left.
func (n *Node) reroute(e *entry, reason ndn.NackReason) {
	e.giveUp(e.upstream)
	e.wire, e.nonce = renonce(reparse(e.wire))
	q := newQuestion(reparse(e.wire), e.askers[0])
	q.detour = e.detour
	w := n.routes.match(q.name)
	var object *host.Object
	if !q.control {
		object = n.track(w, q.piece.Key)
	}
	n.forward(e, &q, w, object, reason)
}

// refuse ends an entry with a Nack to each asker.
func (n *Node) refuse(e *entry, in *ndn.Interest, reason ndn.NackReason) {
	for i := range e.askers {
		if a := &e.askers[i]; !a.expires.Before(n.now) {
			n.sendNack(a, in, reason)
		}
	}
	n.finish(e)
}

// settle ends the wait for an entry's latest Interest.
func (n *Node) settle(e *entry) {
	if e.upstream != nil {
		e.upstream.awaited--
		n.host.Settle(e.sent)
		e.upstream, e.sent = nil, host.Sent{}
	}
}

func (n *Node) finish(e *entry) {
	n.settle(e)
	n.pending.remove(e)
}

func (n *Node) expire() {
	for t := &n.pending; len(t.byExpiry) > 0 && t.byExpiry[0].expires.Before(n.now); {
		n.counters.Expired++
		n.finish(t.byExpiry[0])
	}
}

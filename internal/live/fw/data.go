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

// delivery is how Data has reached the node.
type delivery struct {
	trip ndn.Trip
	// made is set if it starts here: at the cache or a source.
	made bool
	// from is the face, and mark its congestion mark.
	from, mark uint64
}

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
		if !d.Name.HasPrefix(daemonName) { // the node does not wait for a daemon's reply
			n.drop(unsolicited)
		}
		return
	}
	source := from.neighbor == nil && n.routes.isSource(n.routes.match(d.Name))
	came := host.Arrival{
		Trip: n.tripOf(p, from, entries[0]), Since: n.freshSince(), Unoffered: source || !slices.ContainsFunc(entries, (*entry).wantsOffer),
	}
	for _, e := range entries {
		sent, awaited := e.sent, e.upstream == from
		if n.settle(e); awaited { // an answer to an earlier try says nothing of the latest
			n.host.Answered(sent, n.supplier(from), unit.Bytes(len(d.Content)), came.Trip)
		}
	}
	switch {
	case control:
	case p.NoCache, n.cacheFlags&ndn.CacheAdmits == 0, source && !n.host.Tags(): // a policy that tags a source's Data needs to know its size
		n.host.Outdate(d.Name)
	default:
		n.host.Keep(d, came)
	}
	onward := delivery{trip: came.Trip, made: source, from: from.outlet.id, mark: p.CongestionMark}
	onward.trip.Cacheless = from.neighbor != nil && len(n.config.Tiers) == 0 && !came.PassedCache()
	n.satisfy(entries, d, &onward, from)
}

// satisfy ends entries with Data. It goes back to the port that has brought it only if a detour has turned here.
func (n *Node) satisfy(entries []*entry, d *ndn.Data, how *delivery, from *port) {
	for _, e := range entries {
		for i := range e.askers {
			if a := &e.askers[i]; !a.expires.Before(n.now) && (a.port != from || a.detour.Node != 0 || n.config.Testbed != nil) {
				n.sendData(a, d, how)
			}
		}
		n.satisfied++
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

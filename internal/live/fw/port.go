package fw

import (
	"errors"
	"time"

	"github.com/weir-ndn/weir/internal/live/face"
	"github.com/weir-ndn/weir/internal/live/fw/gossip"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// port is one connection of a face.
type port struct {
	*face.Face
	// neighbor is nil for an application or a stranger.
	neighbor *neighbor
	session  *gossip.Session
	// heard is when the last packet came, and proved when the last good frame did.
	heard, proved time.Time
	gone          bool
	// warned is set once a refused message has been logged.
	warned bool

	// asking is its share of the pending table, and awaited counts the entries that were last sent to it.
	asking  load
	awaited int
	// registered counts its prefixes.
	registered int
	// report is the status that it is fetching.
	report []byte
	// traffic is the neighbour's, if there is one.
	traffic *Traffic
	// malformedBefore counts the bad packets of the face's earlier connections.
	malformedBefore int64
}

// local reports whether an application on this machine is behind the port. A forwarder on loopback is not one.
func (p *port) local() bool { return p.neighbor == nil && p.Local() }

// requester is the port as policies see a request from it.
func (p *port) requester() policy.Face {
	if p.neighbor == nil {
		return policy.Local
	}
	return p.neighbor.face
}

// supplier is the port as policies see an Interest go to it.
func (n *Node) supplier(p *port) policy.Face {
	if p.neighbor == nil {
		return n.applications()
	}
	return p.neighbor.face
}

// backlog is how long a packet sent now would wait for its turn. Only a neighbour's capacity is known.
func (p *port) backlog() unit.Seconds {
	if p == nil || p.neighbor == nil {
		return 0
	}
	return p.neighbor.Capacity.Time(p.Backlog())
}

func (n *Node) open(f *face.Face) {
	p := &port{Face: f, heard: n.now, traffic: new(Traffic), malformedBefore: f.Stats().Malformed}
	for _, nb := range n.neighbors {
		if nb.dialed == f {
			p.neighbor = nb
		}
	}
	if f.Dialled() && p.neighbor == nil {
		return // it was closed for its silence
	}
	n.ports[f] = p
	n.log.Debug("face up", "face", f.ID(), "peer", f.URI().String())
	if p.neighbor != nil {
		n.greet(p)
		n.attach(p, p.neighbor)
	}
}

// shut removes a port with its prefixes and Interests, and finds other ways for the Interests that it was sent.
func (n *Node) shut(p *port, cause error) {
	delete(n.ports, p.Face)
	p.gone = true
	n.counters.Dropped[malformed] += p.Stats().Malformed - p.malformedBefore
	n.log.Debug("face down", "face", p.ID(), "peer", p.URI().String(), "cause", cause)
	n.unregisterAll(p)
	if p.neighbor != nil {
		n.detach(p, cause)
	}
	if p.asking.count+p.awaited == 0 {
		return
	}
	for _, e := range n.pending.all() {
		if n.pending.withdraw(e, func(a *asker) bool { return a.port == p }); len(e.askers) == 0 {
			n.finish(e)
		} else if e.upstream == p {
			n.reroute(e, ndn.NackNoRoute)
		}
	}
}

// send reports whether the face took the packet. On an emulated link, that counts for size.
func (n *Node) send(to *port, header ndn.Header, wire []byte, size unit.Bytes, traffic *Traffic) bool {
	var err error
	if to.neighbor != nil && to.neighbor.Emulate {
		wait := to.backlog()
		if err = to.SendAs(header, wire, size); err == nil {
			n.noteSending(to.neighbor, wait, size)
		}
	} else {
		err = to.Send(header, wire)
	}
	switch {
	case errors.Is(err, face.ErrFull):
		traffic.Drops++
		n.drop(queueFull)
	case err != nil:
		n.drop(unsendable)
	}
	return err == nil
}

func (n *Node) sendInterest(to *port, e *entry, control bool) bool {
	traffic := n.trafficOf(to, e.nonce)
	header := ndn.Header{PitToken: e.token, Detour: e.detour}
	if to.linked() {
		header.HasTrip, header.Trip.Tag = true, uint64(e.tag)
	} else { // other software may take no frame that is larger than the largest packet
		header.HasTrip = to.neighbor != nil && len(e.wire)+ndn.MaxHeader <= ndn.MaxPacket
	}
	sent := !n.garbled(to, n.config.InterestSize, traffic) && n.send(to, header, e.wire, n.config.InterestSize, traffic)
	if sent && !control {
		traffic.InterestsOut++
		traffic.BytesOut += unit.Bytes(len(e.wire))
	}
	return sent
}

// sendData passes on Data that has made a trip, or is made here: by the cache or a source.
func (n *Node) sendData(to *asker, d *ndn.Data, t ndn.Trip, made bool) {
	p, header, size := to.port, ndn.Header{PitToken: to.token, Detour: to.detour}, unit.Bytes(max(len(d.Content), 1))
	t.Tag = uint64(n.tagData(to, d, stack.Tag(t.Tag), made))
	t.QueueDelay += duration(p.backlog())
	t.Hops = max(t.Hops, t.Hops+1) // the count stops at 255
	if to.aggregated {
		t.Answer = n.servedBy(ndn.ByAggregation)
	}
	header.HasTrip, header.Trip = to.tracing, t
	if traffic := n.trafficOf(p, to.nonce); n.garbled(p, size, traffic) || !n.send(p, header, d.Wire, size, traffic) {
		n.noteLost(to, d)
	} else if !isControl(d.Name) {
		traffic.DataOut++
		traffic.BytesOut += unit.Bytes(len(d.Wire))
		traffic.DataBytes += size
		traffic.PathWait += unit.Seconds(t.QueueDelay.Seconds())
	}
}

func (n *Node) sendNack(to *asker, in *ndn.Interest, reason ndn.NackReason) {
	wire := in.Wire
	if !in.HasNonce || in.Nonce != to.nonce {
		wire = in.WithNonce(to.nonce)
	}
	if n.send(to.port, ndn.Header{PitToken: to.token, Nack: reason, Detour: to.detour}, wire, n.nackSize(), to.port.traffic) {
		n.counters.Nacks[reason.String()]++
	}
}

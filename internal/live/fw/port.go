package fw

import (
	"time"

	"github.com/weir-ndn/weir/internal/live/face"
	"github.com/weir-ndn/weir/internal/live/fw/gossip"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// port is one connection of a face.
type port struct {
	*face.Face
	outlet *outlet
	// neighbor is the outlet's.
	neighbor *neighbor
	session  *gossip.Session
	// heard is when the last packet came, and proved when the last good frame did.
	heard, proved time.Time
	gone          bool
	// warned is set once a refused message has been logged.
	warned bool

	// asking is its share of the pending table, and awaited counts the entries that have tried it.
	asking  load
	awaited int
	// report is the status that it is fetching.
	report []byte
	// traffic is the neighbour's, if there is one.
	traffic *Traffic
	// malformedBefore counts the bad packets of the face's earlier connections.
	malformedBefore int64
}

// local reports whether an application on this machine is behind the port. A forwarder on loopback is not one.
func (p *port) local() bool {
	return p.neighbor == nil && p.session == nil && !p.Dialled() && p.Local()
}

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
	o := n.dialed[f]
	if o == nil && f.Dialled() {
		return // it has been closed meanwhile
	} else if o == nil {
		o = n.addOutlet(f.ID(), ndn.OnDemand)
	}
	p := &port{Face: f, outlet: o, heard: n.now, traffic: new(Traffic), malformedBefore: f.Stats().Malformed}
	n.ports[f] = p
	n.log.Debug("face up", "face", o.id, "peer", f.URI().String())
	if f.Tune(o.marking, o.mtu); f.Dialled() {
		n.greet(p)
	}
	if !o.filed {
		n.setLink(o, p)
	}
	switch {
	case o.neighbor != nil:
		n.attach(p, o.neighbor)
	case o.creator != nil:
		n.endCreation(o)
	case !f.Dialled():
		n.announce(o, ndn.FaceCreated)
	}
}

// shut removes a port with its Interests, and finds other ways for those that it was sent. Only a face that lasts keeps its routes.
func (n *Node) shut(p *port, cause error) {
	if p.gone {
		return
	}
	delete(n.ports, p.Face)
	p.gone = true
	n.counters.Dropped[malformed] += p.Stats().Malformed - p.malformedBefore
	o := p.outlet
	n.log.Debug("face down", "face", o.id, "peer", p.URI().String(), "cause", cause)
	if !o.lasts() && n.outlets[o.id] != nil {
		defer n.assign(o, nil)
		n.hangUpDialed(o)
		n.forget(o)
	}
	if !o.filed {
		n.setLink(o, nil)
	}
	if p.neighbor != nil {
		n.log.Warn("neighbour down", "neighbor", p.label(), "peer", p.URI().String(), "cause", cause)
		n.detach(p)
	}
	n.abandon(p, ndn.NackNoRoute)
}

// abandon withdraws a port's Interests, and gives up on those that it was sent.
func (n *Node) abandon(p *port, reason ndn.NackReason) {
	if p.asking.count+p.awaited == 0 {
		return
	}
	for _, e := range n.pending.all() {
		if n.pending.withdraw(e, func(a *asker) bool { return a.port == p }); len(e.askers) == 0 {
			n.finish(e)
		} else if t := e.tryOf(p); t != nil && t.lapses.After(n.now) {
			n.reroute(e, t, reason)
		}
	}
}

package fw

import (
	"cmp"
	"math/rand/v2"

	"github.com/weir-ndn/weir/internal/live/fw/cache"
	"github.com/weir-ndn/weir/internal/live/fw/gossip"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// gossipName is that of the Interests whose parameters are frames. They are not answered.
var gossipName = ndn.Name("\x08\x08localhop\x08\x04weir\x08\x06gossip")

// noPrefix names the origin that has none. It is not a name, so the neighbour takes it for its own such origin.
const noPrefix = "-"

// network is the node as the host of its policies sees it.
type network struct{ *Node }

func (n network) Routes() []policy.Route { return n.routes.current }

func (n network) Links() []policy.Link {
	var links []policy.Link
	for _, nb := range n.routes.seated {
		in := cmp.Or(nb.Inward, policy.Way{Capacity: nb.Capacity, Delay: nb.Delay})
		link := topology.SeenFrom(topology.Way{Capacity: in.Capacity, Delay: in.Delay}, topology.Way{Capacity: nb.Capacity, Delay: nb.Delay})
		link.Down = nb.Down
		links = append(links, link)
	}
	if n.routes.hasApplications {
		links = append(links, policy.Link{Capacity: DefaultCapacity})
	}
	return links
}

func (n network) Backlog(f policy.Face) unit.Seconds {
	if int(f) == len(n.routes.seated) {
		return 0
	}
	return n.routes.seated[f].link.backlog()
}

func (n network) OriginOf(key string) policy.Origin {
	name, _ := cache.NameOf(key)
	return n.routes.originOf(name)
}

func (n network) Outgrown() bool { return n.outgrown() }

func (n network) Renewed() {
	n.layOut()
	for _, nb := range n.routes.seated {
		n.resync(nb)
	}
}

func (n network) Tell(to policy.Face, topic string, m policy.Message) {
	if int(to) == len(n.routes.seated) || !n.routes.seated[to].link.linked() || n.routes.seated[to].Cut {
		return
	}
	named := gossip.Message{Topic: topic}
	for _, note := range m.Origins {
		name := noPrefix
		if note.Origin != n.routes.elsewhere {
			name = n.routes.origins[note.Origin].name
		}
		named.Origins = append(named.Origins, gossip.Note{Name: name, Kind: note.Kind, Value: note.Value})
	}
	for _, note := range m.Objects {
		named.Objects = append(named.Objects, gossip.Note{Name: n.host.Key(note.Object), Kind: note.Kind, Value: note.Value})
	}
	n.counters.ControlBytes += m.Size()
	link := n.routes.seated[to].link
	n.chargeMessage(link, m.Size())
	for _, frame := range link.session.Seal(named) {
		n.sendFrame(link, frame)
	}
}

// resync makes the policies at both ends of a link start over.
func (n *Node) resync(nb *neighbor) {
	if nb.face == policy.Local {
		return
	}
	if n.host.Resync(nb.face); nb.link.linked() {
		n.counters.Resyncs++
		n.sendFrame(nb.link, nb.link.session.Resync())
	}
}

// greet starts the session of a connection that this end has made.
func (n *Node) greet(p *port) {
	if len(n.config.Key) > 0 {
		p.session = gossip.NewSession(n.config.Key, n.config.Name, true)
		n.sendFrame(p, p.session.Beat())
	}
}

// sendFrame leaves a frame that does not fit the queue to show as a gap.
func (n *Node) sendFrame(to *port, frame []byte) {
	in := ndn.Interest{Name: gossipName, Nonce: rand.Uint32(), Parameters: frame}
	wire := in.Append(nil)
	if n.send(to, ndn.Header{}, wire, 0, to.traffic) {
		n.countOut(to, ndn.KindInterest, wire)
		n.counters.ControlWireBytes += unit.Bytes(len(wire))
	}
}

func (n *Node) onFrame(from *port, frame []byte) {
	if len(n.config.Key) == 0 {
		n.refuseFrame(from, forged, "this node has no key")
		return
	}
	if from.session == nil {
		from.session = gossip.NewSession(n.config.Key, n.config.Name, false)
	}
	heard, err := from.session.Open(frame)
	if err != nil {
		n.refuseFrame(from, err.Error(), "the keys may differ")
	} else {
		from.proved = n.now
	}
	if heard.Reply != nil {
		n.sendFrame(from, heard.Reply)
	}
	if heard.Linked {
		n.identify(from)
	}
	nb := from.neighbor
	if nb == nil || nb.face == policy.Local || from != nb.link && from != nb.chosen && !heard.Resync {
		return
	}
	if heard.Resync {
		nb.chosen = from
		n.counters.Resyncs++
		n.host.Resync(nb.face)
	}
	n.hear(nb, heard.Message)
}

// identify attaches a port to the neighbour whose name it has proved. A node whose file lists neighbours takes no
// others that dial it.
func (n *Node) identify(p *port) {
	name, o := p.session.Peer(), p.outlet
	nb := n.neighborCalled(name)
	if o.filed && nb != o.neighbor || name == n.config.Name || nb == nil && !p.Dialled() && len(n.config.Neighbors) > 0 {
		n.refuseFrame(p, stranger, "no neighbour at this address is called "+name)
		p.session = gossip.NewSession(n.config.Key, n.config.Name, p.Dialled())
		return
	}
	if nb == nil {
		nb = n.addNeighbor(name)
	}
	if p.neighbor != nil && p.neighbor != nb {
		n.detach(p)
	}
	if nb.filed != nil && o.persistency == ndn.OnDemand {
		n.forget(o)
		n.assign(o, nil)
		p.outlet = nb.filed
		p.Tune(nb.filed.marking, nb.filed.mtu)
	} else {
		n.assign(o, nb)
	}
	n.attach(p, nb)
}

// refuseFrame logs only a connection's first, so that a peer cannot fill the log.
func (n *Node) refuseFrame(from *port, reason, hint string) {
	if n.drop(reason); !from.warned {
		from.warned = true
		n.log.Warn("message refused", "peer", from.URI().String(), "reason", reason, "hint", hint)
	}
}

// hear turns names into numbers. A note on an unknown prefix goes to the origin that has none, because some notes
// concern no origin at all.
func (n *Node) hear(from *neighbor, named gossip.Message) {
	var m policy.Message
	for _, note := range named.Origins {
		origin := n.routes.elsewhere
		if p := n.routes.byPrefix[note.Name]; p != nil && p.origin != noOrigin {
			origin = p.origin
		}
		m.Origins = append(m.Origins, policy.OriginNote{Origin: origin, Kind: note.Kind, Value: note.Value})
	}
	for _, note := range named.Objects {
		if _, ok := cache.NameOf(note.Name); !ok {
			n.drop(absurd)
		} else if k, ok := n.host.Number(note.Name); ok {
			m.Objects = append(m.Objects, policy.ObjectNote{Object: k, Kind: note.Kind, Value: note.Value})
		}
	}
	n.host.Receive(from.face, named.Topic, m)
}

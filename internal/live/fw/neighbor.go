package fw

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/weir-ndn/weir/internal/live/face"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// neighbor is another forwarder: one in the node's file, one that a route leads to, or one that has proved the key.
type neighbor struct {
	Neighbor
	// face is Local until the policies know it.
	face policy.Face
	// filed is its outlet, if it is in the file. outlets counts all that lead to it.
	filed   *outlet
	outlets int
	// ports are its connections, two if each end dials. link is the one in use, or nil while it is down.
	ports []*port
	link  *port
	// chosen is the one that the other end has last started over on.
	chosen  *port
	traffic Traffic
}

// DefaultCapacity is what policies are told of a link whose capacity is not given.
const DefaultCapacity unit.BitRate = 1e9

const (
	beatInterval = 500 * time.Millisecond
	// maxSilence is how long a linked neighbour may send nothing before it counts as down.
	maxSilence = 5 * time.Second
	// maxUnproved is the same for frames alone, which may wait behind much Data. It ends a session that the other
	// end has forgotten, over UDP.
	maxUnproved = time.Minute
)

var errSilent = errors.New("the neighbour has fallen silent")

// neighborCalled may return nil.
func (n *Node) neighborCalled(name string) *neighbor {
	if i := slices.IndexFunc(n.neighbors, func(nb *neighbor) bool { return nb.Name == name }); i >= 0 && name != "" {
		return n.neighbors[i]
	}
	return nil
}

func (n *Node) addNeighbor(name string) *neighbor {
	nb := &neighbor{Neighbor: Neighbor{Name: name, Capacity: DefaultCapacity}, face: policy.Local}
	n.neighbors = append(n.neighbors, nb)
	return nb
}

// assign says whom an outlet leads to. A neighbour to whom none leads stays only as long as the policies know it.
func (n *Node) assign(o *outlet, nb *neighbor) {
	was := o.neighbor
	if o.neighbor = nb; nb != nil {
		nb.outlets++
	}
	if was != nil {
		was.outlets--
		n.dropNeighbors()
	}
	n.routes.version++
}

func (n *Node) dropNeighbors() {
	n.neighbors = slices.DeleteFunc(n.neighbors, func(nb *neighbor) bool { return nb.outlets == 0 && nb.face == policy.Local })
}

// adopt makes a neighbour, without a name, of another machine that a route is to lead to.
func (n *Node) adopt(o *outlet) {
	if o.neighbor != nil || o.local() {
		return
	}
	if n.assign(o, n.addNeighbor("")); o.link != nil {
		n.attach(o.link, o.neighbor)
	}
}

// wantsSeat is false for all but the file's neighbours if there is a map, which has only those.
func (n *Node) wantsSeat(nb *neighbor) bool {
	return nb.filed != nil || nb.outlets > 0 && n.config.Atlas.Map == nil
}

// seatNeighbors gives the neighbours their faces.
func (n *Node) seatNeighbors() {
	t := &n.routes
	t.seated = nil
	for _, nb := range n.neighbors {
		if nb.face = policy.Local; n.wantsSeat(nb) {
			nb.face, t.seated = policy.Face(len(t.seated)), append(t.seated, nb)
		}
	}
	n.dropNeighbors()
}

// label is what the log and the status call a port's neighbour.
func (p *port) label() string { return cmp.Or(p.neighbor.Name, fmt.Sprint(p.outlet.id)) }

func (p *port) linked() bool { return p != nil && p.session != nil && p.session.Linked() }

// attach makes a port a neighbour's, or notes that it has become linked.
func (n *Node) attach(p *port, nb *neighbor) {
	if p.neighbor != nb {
		p.neighbor, p.traffic, nb.ports = nb, &nb.traffic, append(nb.ports, p)
		p.Shape(nb.shape())
	}
	n.log.Info("neighbour up", "neighbor", p.label(), "peer", p.URI().String(), "authenticated", p.linked())
	n.relink(nb)
}

func (nb *neighbor) shape() face.Link {
	link := face.Link{Buffer: nb.Buffer}
	if nb.Emulate {
		link.Rate, link.Delay = nb.Capacity, nb.Delay
	}
	return link
}

func (n *Node) detach(p *port) {
	nb := p.neighbor
	nb.ports = slices.DeleteFunc(nb.ports, func(other *port) bool { return other == p })
	n.relink(nb)
}

// relink picks the connection to use: one that is linked, and of those one that the lesser name has dialled, so that both
// ends pick the same. Of equals it takes the latest, since the other may be of a neighbour that has restarted.
func (n *Node) relink(nb *neighbor) {
	merit := func(p *port) int {
		switch {
		case !p.linked():
			return 0
		case p.Dialled() == (n.config.Name < nb.Name):
			return 2
		}
		return 1
	}
	if nb.link = nil; nb.chosen != nil && nb.chosen.gone {
		nb.chosen = nil
	}
	for _, p := range nb.ports {
		if nb.link == nil || merit(p) >= merit(nb.link) {
			nb.link = p
		}
	}
	if nb.filed != nil {
		n.setLink(nb.filed, nb.link)
	}
	if !n.followAllRoutes() {
		n.resync(nb)
	}
}

// hangUp ends a connection. If this end made it for good, it starts over.
func (n *Node) hangUp(p *port, cause error) {
	p.Close()
	if n.shut(p, cause); p.Dialled() && p.outlet.lasts() {
		n.dial(p.outlet, p.URI())
	}
}

// watchNeighbors sends signs of life, and notices a neighbour that has gone without closing its connection.
func (n *Node) watchNeighbors() {
	late := n.now.Sub(n.lastBeat)
	if late < beatInterval {
		return
	}
	n.lastBeat = n.now
	for _, p := range n.ports {
		silent := n.now.Sub(p.heard) > maxSilence || n.now.Sub(p.proved) > maxUnproved
		// After a pause of its own, the node has yet to read what came meanwhile.
		if p.linked() && silent && late < 2*beatInterval {
			n.hangUp(p, errSilent)
		} else if p.session != nil && (p.neighbor != nil || p.Dialled()) {
			n.sendFrame(p, p.session.Beat())
		}
	}
}

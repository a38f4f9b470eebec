package fw

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/weir-ndn/weir/internal/live/face"
	"github.com/weir-ndn/weir/internal/live/ndn"
)

// outlet is a face as routes and commands know it. A permanent one outlasts its connections.
type outlet struct {
	id uint64
	// uri and localURI are as NFD writes them.
	uri, localURI string
	persistency   uint64
	// filed is set for that of a neighbour in the node's file, which has all the connections of that neighbour.
	filed bool
	// dialed is nil if the other end dials.
	dialed *face.Face
	// link is nil while it is down.
	link *port
	// neighbor is nil for an application, and for a stranger to whom no route has led.
	neighbor *neighbor
	// creator is the command that waits for its first connection. Until then only the node knows of it.
	creator *question

	localFields bool
	marking     face.Marking
	// mtu is 0 unless a command has set it.
	mtu int

	routes int
	ndn.Packets
	bytesIn, bytesOut uint64
}

// The faces that NFD has for what it makes itself.
const (
	managementFace = 1
	cacheFace      = 254
)

// defaultMarking is NFD's.
var defaultMarking = face.Marking{On: true, Interval: 100 * time.Millisecond, Threshold: 64 << 10}

var errDestroyed = errors.New("the face was destroyed")

func (n *Node) addOutlet(id, persistency uint64) *outlet {
	o := &outlet{id: id, persistency: persistency, marking: defaultMarking}
	o.marking.On = n.config.Testbed == nil
	n.outlets[id] = o
	return o
}

// dial connects in the background, and again whenever the connection drops.
func (n *Node) dial(o *outlet, uri face.URI) {
	n.hangUpDialed(o)
	o.dialed = n.faces.Dial(uri)
	n.dialed[o.dialed] = o
}

func (n *Node) hangUpDialed(o *outlet) {
	if o.dialed != nil {
		delete(n.dialed, o.dialed)
		o.dialed.Close()
	}
}

// aimAt gives an outlet that has yet to connect its addresses.
func (o *outlet) aimAt(uri face.URI) {
	o.uri, _ = uri.Canonical()
	o.localURI = "null://"
}

// noteEnds takes an outlet's addresses from its connection.
func (o *outlet) noteEnds(f *face.Face) {
	local, remote := f.Ends()
	o.localURI, _ = local.Canonical()
	switch o.uri, _ = remote.Canonical(); {
	case remote.Network == "ws":
		o.uri = "wsclient://" + remote.Address
	case remote.Network == "unix" && !f.Dialled():
		o.uri = fmt.Sprint("fd://", o.id)
	}
}

// port is the connection that an Interest for the outlet takes, or nil. A neighbour that has several uses one for all.
func (o *outlet) port() *port {
	if o.link != nil && o.neighbor != nil {
		return o.neighbor.link
	}
	return o.link
}

func (n *Node) setLink(o *outlet, p *port) {
	was := o.link
	if o.link = p; p != nil {
		o.noteEnds(p.Face)
	}
	switch {
	case !o.lasts() || n.outlets[o.id] == nil:
	case was == nil && p != nil:
		n.announce(o, ndn.FaceUp)
	case was != nil && p == nil:
		n.announce(o, ndn.FaceDown)
	}
}

// ports returns an outlet's connections.
func (o *outlet) ports() []*port {
	switch {
	case o.link == nil:
		return nil
	case o.filed:
		return slices.DeleteFunc(slices.Clone(o.neighbor.ports), func(p *port) bool { return p.outlet != o })
	}
	return []*port{o.link}
}

// destroy ends an outlet with its routes and connections.
func (n *Node) destroy(o *outlet) {
	if n.outlets[o.id] == nil {
		return
	}
	ports := o.ports()
	n.forget(o)
	n.hangUpDialed(o)
	for _, p := range ports {
		p.Close()
		n.shut(p, errDestroyed)
	}
	n.assign(o, nil)
}

// forget takes an outlet out of the tables.
func (n *Node) forget(o *outlet) {
	if delete(n.outlets, o.id); o.routes > 0 {
		n.unregisterWhere(func(r route) bool { return r.to == o })
	}
	if o.creator == nil {
		n.announce(o, ndn.FaceDestroyed)
	}
}

func (o *outlet) status() ndn.FaceStatus {
	s := ndn.FaceStatus{
		ID: o.id, URI: o.uri, LocalURI: o.localURI, Local: o.local(), Persistency: o.persistency,
		Interval: uint64(o.marking.Interval), Threshold: uint64(o.marking.Threshold), MTU: ndn.MaxPacket,
		Packets: o.Packets, BytesIn: o.bytesIn, BytesOut: o.bytesOut,
	}
	if o.datagrams() {
		s.MTU = uint64(cmp.Or(o.mtu, face.DefaultMTU))
	}
	if o.localFields {
		s.Flags |= ndn.LocalFields
	}
	if o.marking.On {
		s.Flags |= ndn.CongestionMarking
	}
	return s
}

func (o *outlet) local() bool { return o.link != nil && o.link.local() }

// lasts reports whether the face stays while it is down. One created over UDP does, since its peer may start later.
func (o *outlet) lasts() bool {
	return o.persistency == ndn.Permanent || o.persistency == ndn.Persistent && o.datagrams() && o.creator == nil
}

func (o *outlet) datagrams() bool { return strings.HasPrefix(o.uri, "udp") }

// listedOutlets are those that commands may know of, in the order of their numbers.
func (n *Node) listedOutlets() []*outlet {
	all := slices.SortedFunc(maps.Values(n.outlets), func(a, b *outlet) int { return cmp.Compare(a.id, b.id) })
	return slices.DeleteFunc(all, func(o *outlet) bool { return o.creator != nil })
}

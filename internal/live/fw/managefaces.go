package fw

import (
	"cmp"
	"fmt"
	"math"
	"net/netip"
	"strings"
	"time"

	"github.com/weir-ndn/weir/internal/live/face"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/unit"
)

// The commands on faces.

// createFace answers for a permanent face at once, since that stays whether or not it connects. Any other must connect first.
func (n *Node) createFace(q *question, p *parameters) response {
	uri, err := face.ParseURI(p.URI)
	canonical, numeric := uri.Canonical()
	p.Persistency = cmp.Or(p.Persistency, new(uint64(ndn.Persistent)))
	switch {
	case !strings.HasPrefix(p.URI, "tcp") && !strings.HasPrefix(p.URI, "udp"), p.LocalURI != "":
		return response{Code: codeUnable, Text: "weir creates faces over TCP and UDP, from an address of the system's choice"}
	case err != nil || !numeric || canonical != p.URI:
		return response{Code: codeMalformed, Text: "the URI is not canonical; write it like udp4://192.0.2.1:6363"}
	case !isUnicast(uri):
		return response{Code: codeUnable, Text: "the address must be that of one host"}
	}
	if wrong := (&outlet{uri: canonical}).refuses(p); wrong != "" {
		return response{Code: codeUnable, Text: wrong}
	}
	created := 0
	for _, o := range n.outlets {
		switch {
		case o.uri == canonical && o.creator != nil:
			return response{Code: codeFull, Text: "that face is being created; try again"}
		case o.uri == canonical:
			return response{Code: codeConflict, Text: "there is a face with that URI already", Body: o.describe()}
		case o.dialed != nil && !o.filed:
			created++
		}
	}
	if created >= n.config.Limits.Faces {
		return response{Code: codeFull, Text: "the table of faces is full"}
	}
	o := n.addOutlet(n.faces.NewID(), *p.Persistency)
	o.aimAt(uri)
	o.apply(p)
	o.creator = new(q.kept())
	if n.dial(o, uri); o.persistency == ndn.Permanent {
		n.endCreation(o)
	}
	return response{}
}

func isUnicast(uri face.URI) bool {
	address, _ := netip.ParseAddrPort(uri.Address)
	return address.Port() != 0 && (address.Addr().IsGlobalUnicast() || address.Addr().IsLoopback() || address.Addr().IsLinkLocalUnicast())
}

func (n *Node) endCreation(o *outlet) {
	q := o.creator
	o.creator = nil
	n.announce(o, ndn.FaceCreated)
	n.log.Info("face created", "face", o.id, "peer", o.uri)
	n.respond(q, done(o.describe()))
}

// watchCreations gives up on the faces whose first connection has failed.
func (n *Node) watchCreations() {
	for f, o := range n.dialed {
		if o.creator != nil && f.Failure() != nil {
			n.respond(o.creator, response{Code: codeUnreachable, Text: fmt.Sprint("cannot connect: ", f.Failure())})
			n.destroy(o)
		}
	}
}

func (n *Node) updateFace(q *question, p *parameters) response {
	o := n.outletFor(q, p)
	if o == nil {
		return response{Code: codeUnknown, Text: noSuchFace.Text}
	}
	if wrong := o.refuses(p); wrong != "" {
		p.FaceID = nil
		return response{Code: codeConflict, Text: wrong, Body: p}
	}
	o.apply(p)
	body := o.describe()
	body.URI, body.LocalURI = "", ""
	return done(body)
}

// destroyFace succeeds also if there is no such face, as in NFD. One that ends itself gets no answer.
func (n *Node) destroyFace(q *question, p *parameters) response {
	if *p.FaceID == 0 {
		return response{Code: codeMalformed, Text: "no face has the number 0"}
	}
	o := n.outletFor(q, p)
	if o != nil && o.filed {
		return response{Code: codeForbidden, Text: "the face is a neighbour in the node's file; remove it there"}
	}
	if o != nil {
		n.log.Info("face destroyed", "face", o.id, "peer", o.uri)
		n.destroy(o)
	}
	return done(p)
}

// refuses says which of a command's settings a face cannot have, if any.
func (o *outlet) refuses(p *parameters) string {
	flags, persistency := masked(0, p), *cmp.Or(p.Persistency, &o.persistency)
	switch {
	case flags&^(ndn.LocalFields|ndn.CongestionMarking) != 0:
		return "weir has no link reliability, and knows no other flag"
	case flags&ndn.LocalFields != 0 && !o.local():
		return "only a local face may have local fields"
	case p.MTU != nil && !o.datagrams() && *p.MTU < ndn.MaxPacket, p.MTU != nil && *p.MTU < face.MinMTU:
		return fmt.Sprintf("only a UDP face has an MTU, of at least %d bytes", face.MinMTU)
	case p.Interval != nil && *p.Interval == 0:
		return "congestion marks need an interval above 0"
	case persistency == o.persistency:
	case persistency > ndn.Permanent || persistency == ndn.OnDemand || o.persistency == ndn.OnDemand || o.filed:
		return "a face that the other end has made is on demand, a neighbour in the file is permanent, and any other persistent or permanent"
	case o.link == nil && persistency == ndn.Persistent && !o.datagrams():
		return "a face that is down must stay permanent"
	}
	return ""
}

func (o *outlet) apply(p *parameters) {
	s := o.status()
	flags := masked(s.Flags, p)
	o.persistency, o.localFields = *cmp.Or(p.Persistency, &o.persistency), flags&ndn.LocalFields != 0
	o.marking = face.Marking{
		On:        flags&ndn.CongestionMarking != 0,
		Interval:  time.Duration(min(*cmp.Or(p.Interval, &s.Interval), math.MaxInt64/2)),
		Threshold: unit.Bytes(min(*cmp.Or(p.Threshold, &s.Threshold), math.MaxInt64)),
	}
	if p.MTU != nil {
		o.mtu = int(min(*p.MTU, ndn.MaxPacket))
	}
	for _, port := range o.ports() {
		port.Tune(o.marking, o.mtu)
	}
}

func (o *outlet) describe() *parameters {
	s := o.status()
	return &parameters{
		FaceID: &s.ID, URI: s.URI, LocalURI: s.LocalURI, Flags: &s.Flags, Persistency: &s.Persistency,
		Interval: &s.Interval, Threshold: &s.Threshold, MTU: &s.MTU,
	}
}

package fw

import (
	"crypto/rand"
	"encoding/binary"
	"slices"

	"github.com/weir-ndn/weir/internal/live/ndn"
)

// daemonName is what a routing daemon registers to hear of the prefixes that it is to advertise: those with a route of
// the origin client. NLSR and ndnd's daemon both do.
var daemonName = ndn.MustName("/localhost/nlsr")

func (r route) isClient() bool     { return r.origin == ndn.OriginClient }
func (p *prefix) advertised() bool { return slices.ContainsFunc(p.routes, route.isClient) }

// advertise tells the daemon, if there is one, that a prefix is served here at some cost, or is so no longer.
func (n *Node) advertise(p *prefix) {
	at := n.routes.byPrefix[string(daemonName)]
	if at == nil {
		return
	}
	verb, told := "unregister", parameters{Name: append(ndn.Name{}, p.name...), Origin: new(uint64(ndn.OriginClient))}
	if clients := slices.DeleteFunc(slices.Clone(p.routes), func(r route) bool { return !r.isClient() }); len(clients) > 0 {
		verb, told.Cost = "register", new(slices.MinFunc(clients, byCost).cost)
	}
	var random [12]byte
	_, _ = rand.Read(random[:])
	in := ndn.Interest{
		Name:  daemonName.Append(ndn.Generic, []byte("rib")).Append(ndn.Generic, []byte(verb)).Append(ndn.Generic, told.Append(nil)),
		Nonce: binary.BigEndian.Uint32(random[8:]), Signature: ndn.Signature{Nonce: random[:8], Time: uint64(n.now.UnixMilli())},
	}
	wire := in.AppendSigned(nil, ndn.Key{})
	for _, r := range at.routes {
		if to := r.to.link; r.to.local() && !to.gone && n.send(to, ndn.Header{IncomingFace: managementFace}, wire, 0, to.traffic) {
			n.countOut(to, ndn.KindInterest, wire)
		}
	}
}

// advertiseAll is for a daemon that has just come.
func (n *Node) advertiseAll() {
	for _, p := range n.routes.sorted() {
		if p.advertised() {
			n.advertise(p)
		}
	}
}

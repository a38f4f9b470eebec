package field

import (
	"github.com/weir-ndn/weir/policy"
)

// edge is EDGE of Icarus, after Fayazbakhsh et al., "Less pain, most of the gain", SIGCOMM 2013.
var edge = policy.Forwarding{
	Name: "edge", Doc: "the shortest path, on which only the first cache is asked and filled",
	New: func(n policy.Node) (policy.Forwarder, error) { return &firstCache{node: n}, nil },
}

type firstCache struct {
	shortest
	node policy.Node
}

// pastTheEdge is the tag of an Interest that has missed at a cache which could hold its object.
var pastTheEdge = policy.Tag{A: 1}

func (*firstCache) Steady() {}

func (f *firstCache) TagInterest(p policy.Packet) policy.Tag {
	if p.Tag == pastTheEdge || places(f.node, p.Object) > 0 {
		return pastTheEdge
	}
	return policy.Tag{}
}

func (*firstCache) TagData(policy.Packet, policy.Tag) policy.Tag { return policy.Tag{} }

func (*firstCache) Bypass(p policy.Packet) policy.Bypass {
	past := p.Tag == pastTheEdge
	return policy.Bypass{Lookup: past, Offer: past}
}

package sim

import (
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// policies is a node's scheme. Its slots stop while it has nothing to do, so it must be woken before any call.
type policies struct {
	asleep bool
	stack.Stack
	slots *slots
	links []*link // outgoing, by face
	// backlog and penalty are the virtual plane's, as of its last slot.
	backlog, penalty float64
	// decided is nil unless decisions are logged.
	decided func(policy.Object, Decision)
}

func (p *policies) wake() {
	if p.asleep {
		p.slots.rouse(p)
	}
}

func (p *policies) now() unit.Seconds { return p.slots.agenda.now }

func (p *policies) onRequest(k policy.Object, from policy.Face, hit bool) {
	for _, observer := range p.Requests {
		p.wake()
		observer.OnRequest(policy.Request{At: p.now(), Object: k, From: from, Hit: hit})
	}
}

func (p *policies) onSettle(k policy.Object, face policy.Face, size unit.Bytes) {
	for _, observer := range p.Interests {
		p.wake()
		observer.OnSettle(policy.Interest{At: p.now(), Object: k, Face: face, Size: size})
	}
}

// plane sums up the virtual planes, and reports whether there is one.
func (p *policies) plane() (backlog, penalty float64, found bool) {
	for _, peer := range p.Peers {
		if plane, ok := peer.Peer.(policy.VirtualPlane); ok {
			backlog, penalty, found = backlog+plane.Backlog(), penalty+plane.Penalty(), true
		}
	}
	return backlog, penalty, found
}

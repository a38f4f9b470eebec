package sim

import (
	"errors"
	"fmt"
	"math"

	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/policy"
)

// The steps of the forwarding rules that only some schemes take: gates, tags and detours.

var errTagValue = errors.New("a policy wrote a tag whose value is not finite")

// detour is the node that an Interest goes to first, counted from 1.
type detour int32

const direct detour = 0

func (d detour) node() topology.NodeID { return topology.NodeID(d - 1) }

// detours reports whether Interests have yet to reach the node that they were sent to.
func (n *node) detours(r *run) bool { return r.via != direct && r.via.node() != n.id }

func (n *node) bypass(from port, r *run) policy.Bypass {
	if n.Gate == nil {
		return policy.Bypass{}
	}
	return n.askGate(from, r)
}

// askGate, like the next two, spells its packet out in the call. One that a helper returned would be copied through
// memory, which doubles the cost of a hop.
func (n *node) askGate(from port, r *run) policy.Bypass {
	n.wake()
	tag, detours := r.tag.Unpack(), n.detours(r)
	return n.Gate.Bypass(policy.Packet{
		At: n.agenda.now, Object: r.object, Chunk: int(r.chunk), Face: from.face(), Tag: tag, Made: from.isLocal(), Detour: detours,
	})
}

func (n *node) tagInterest(from port, to policy.Face, r *run) stack.Tag {
	n.wake()
	tag, detours := r.tag.Unpack(), n.detours(r)
	return pack(n.Tagger.TagInterest(policy.Packet{
		At: n.agenda.now, Object: r.object, Chunk: int(r.chunk), Face: to, Tag: tag, Made: from.isLocal(), Detour: detours,
	}))
}

func (n *node) tagData(to port, r *run, data *header, asked stack.Tag) stack.Tag {
	n.wake()
	tag := r.tag.Unpack()
	return pack(n.Tagger.TagData(policy.Packet{
		At: n.agenda.now, Object: r.object, Chunk: int(r.chunk), Face: to.face(), Tag: tag, Made: data.hops == 0,
	}, asked.Unpack()))
}

func pack(t policy.Tag) stack.Tag {
	if !(math.Abs(float64(t.Value)) <= math.MaxFloat32) {
		panic(errTagValue)
	}
	return stack.Pack(t)
}

func (n *node) chooseDetour(k policy.Object) detour {
	if n.down || n.Route(n.Origin(k)).Hops == 0 {
		return direct
	}
	n.wake()
	via := topology.NodeID(n.Detourer.Via(k))
	if via < 0 || int(via) >= len(n.cfg.Graph.Nodes) {
		panic(fmt.Errorf("the forwarding policy chose a detour by node %d, which does not exist", via))
	}
	if n.routing.toNode(via)[n.id].Hops <= 0 {
		return direct
	}
	if n.decided != nil {
		n.decided(k, Decision{Kind: Detour, To: via})
	}
	return detour(via + 1)
}

// followDetour returns the header and the route with which Interests go on. Their second leg is a new start.
func (n *node) followDetour(r *run, toSource *policy.Route) (*header, *policy.Route) {
	if r.via.node() != n.id {
		return &r.header, &n.routing.toNode(r.via.node())[n.id]
	}
	n.secondLeg = r.header
	n.secondLeg.via, n.secondLeg.hops = direct, 0
	return &n.secondLeg, toSource
}

// checkTags refuses caches with policies of their own, where their tags would mean different things along a path.
func (net *network) checkTags() error {
	var tags string
	for _, n := range net.nodes {
		own, common := net.cfg.Caches[n.id].Caching, &net.scheme.Caching
		if own != nil && own.Name != common.Name && (own.Everywhere || common.Everywhere) {
			return fmt.Errorf("caching %s and caching %s cannot be mixed, since one of them must run at every node", common.Name, own.Name)
		}
		if tags == "" {
			tags = n.Tags
		} else if n.Tags != "" && n.Tags != tags {
			return fmt.Errorf("%s and %s cannot be mixed, since both write the packets' one tag", tags, n.Tags)
		}
	}
	return nil
}

package app

import (
	"fmt"
	"math/rand/v2"

	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/policy"
)

// host is the policy.Node of a consumer: one link of unknown capacity, one object, and no cache.
type host struct {
	stack.Stack
	name   string
	size   policy.Bytes
	chunk  policy.Bytes
	random *rand.Rand
}

var onlyRoute = policy.Route{Next: []policy.NextHop{{}}, Hops: 1, Shortest: 1}

func newHost(name string, congestion policy.Congestion, settings map[string]string) (*host, error) {
	h := &host{name: name, size: segmentSize, chunk: segmentSize, random: rand.New(rand.NewPCG(rand.Uint64(), 0))}
	forwarding := policy.Forwarding{New: func(policy.Node) (policy.Forwarder, error) { return h, nil }}
	if err := h.Build(h, stack.Scheme{Forwarding: forwarding, Congestion: congestion, Settings: settings}); err != nil {
		return nil, err
	}
	if len(h.Peers) > 0 && !h.Detachable() {
		return nil, fmt.Errorf("congestion %s needs the messages that forwarders exchange, so it cannot run in a consumer; use vegas or aimd", congestion.Name)
	}
	return h, nil
}

// tagOf passes over a tag that no policy may have written.
func tagOf(t ndn.Trip) policy.Tag {
	if tag := stack.Tag(t.Tag); tag.Finite() {
		return tag.Unpack()
	}
	return policy.Tag{}
}

func (*host) NextHop(policy.Object, *policy.Route) policy.Face { return 0 }

func (*host) Links() []policy.Link                       { return make([]policy.Link, 1) }
func (*host) Backlog(policy.Face) policy.Seconds         { return 0 }
func (*host) Origins() int                               { return 1 }
func (*host) Route(policy.Origin) *policy.Route          { return &onlyRoute }
func (*host) Origin(policy.Object) policy.Origin         { return 0 }
func (h *host) Size(policy.Object) policy.Bytes          { return h.size }
func (h *host) Chunk(policy.Object) policy.Bytes         { return h.chunk }
func (h *host) Name(policy.Object) string                { return h.name }
func (*host) Tiers() []policy.Tier                       { return nil }
func (*host) Footprint(policy.Object, int) (int64, bool) { return 0, false }
func (*host) Holds(policy.Object) (int, bool)            { return 0, false }
func (*host) SlotLength() policy.Seconds                 { return policy.Seconds(tick.Seconds()) }
func (h *host) Rand() *rand.Rand                         { return h.random }
func (*host) Oracle() (policy.Oracle, bool)              { return nil, false }

package testbed

import (
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/weir-ndn/weir/internal/live/face"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// users is the application that makes one node's requests. It is the policy.Node of their congestion controller.
// Like any application it knows the objects that it asks for, and nothing of the forwarder's links and cache.
type users struct {
	stack.Stack
	id     topology.NodeID
	face   *face.Face
	script *script
	slot   unit.Seconds
	random *rand.Rand

	// applies is set if the controller runs in the forwarder, where each request must then ask to be admitted.
	applies bool
	// admitted counts, for each object asked for, the requests admitted by the end of demand.
	admitted map[policy.Object]int64
}

func newUsers(id topology.NodeID, s *script, slot unit.Seconds, scheme stack.Scheme, seed uint64) (*users, error) {
	u := &users{id: id, script: s, slot: slot, random: rand.New(rand.NewPCG(seed, uint64(id))), admitted: map[policy.Object]int64{}}
	scheme.Forwarding, scheme.Caching = onlyHop, policy.Caching{}
	if err := u.Build(u, scheme); err != nil {
		return nil, err
	}
	if u.applies = !u.Detachable(); u.applies && u.Paces() {
		return nil, fmt.Errorf("congestion %s %w", scheme.Congestion.Name, errInsideNode)
	}
	if u.applies {
		u.Controller = nil
	}
	return u, nil
}

var errInsideNode = errors.New("paces chunks by the forwarder's state, and live consumers are applications outside it")

// onlyHop is the forwarding policy of whoever has no choice to make.
var onlyHop = policy.Forwarding{New: func(policy.Node) (policy.Forwarder, error) { return noChoice{}, nil }}

type noChoice struct{}

func (noChoice) NextHop(policy.Object, *policy.Route) policy.Face { return policy.Local }

func (u *users) Links() []policy.Link                { return nil }
func (u *users) Backlog(policy.Face) unit.Seconds    { return 0 }
func (u *users) Origins() int                        { return len(u.script.routes) }
func (u *users) Route(o policy.Origin) *policy.Route { return &u.script.routes[o][u.id] }
func (u *users) Origin(k policy.Object) policy.Origin {
	return policy.Origin(u.script.objects[k].Origin)
}
func (u *users) Size(k policy.Object) unit.Bytes            { return u.script.objects[k].Size }
func (u *users) Chunk(k policy.Object) unit.Bytes           { return u.script.objects[k].Chunk }
func (u *users) Name(k policy.Object) string                { return u.script.objects[k].label }
func (u *users) Tiers() []policy.Tier                       { return nil }
func (u *users) Footprint(policy.Object, int) (int64, bool) { return 0, false }
func (u *users) Holds(policy.Object) (int, bool)            { return 0, false }
func (u *users) SlotLength() unit.Seconds                   { return u.slot }
func (u *users) Rand() *rand.Rand                           { return u.random }
func (u *users) Oracle() (policy.Oracle, bool)              { return nil, false }
func (u *users) Map() (*policy.Map, policy.NodeID)          { return u.script.atlas, policy.NodeID(u.id) }

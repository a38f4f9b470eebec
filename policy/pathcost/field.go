// Package pathcost finds, by messages between neighbours, the cheapest way to a copy of each object.
// A node's cost is 0 for what it holds, and otherwise the least link cost + neighbour's cost over its next hops.
//
// Most objects are cached nowhere on the way, and then cost what their origin costs. So a node tells one cost for
// each origin, and an object's own only while some copy makes it cheaper. Costs are per byte, so that objects
// of any size can share their origin's.
package pathcost

import (
	"math"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/policy"
)

// Field is one node's costs. Its owner is a policy.Peer, which sets the links' costs and passes events on.
type Field struct {
	// Blend, if set, gives the cost to tell for an object whose requests the node splits, and does not send the cheapest way.
	Blend func(policy.Object) (cost float64, ok bool)

	node  policy.Node
	scout stack.Scout
	// tolerance is the relative change below which a cost is not told again.
	tolerance float64
	paths     Origins

	origins []origin
	objects container.Table[policy.Object, object]
	// changed lists the objects whose cost may have changed, unless allChanged.
	changed    []policy.Object
	allChanged bool
	unchecked  bool   // the objects have not been gone through since allChanged was set
	skipped    int    // thorough Tells since then, where the catalogue is large
	unaware    []bool // by face: the neighbour must be told everything again
	resyncing  bool   // some neighbour must
}

type origin struct {
	least float64
	told  float64
}

type object struct {
	offers []Offer  // the next hops that have it cheaper than its origin
	few    [1]Offer // where offers mostly fits
	told   float64
	origin policy.Origin
	// relayed objects have their costs passed on even when they are not held.
	held, relayed, listed bool
}

// The kinds of note.
const (
	costNote = iota
	asOrigin // the object costs what its origin does
)

const untold = -1

// relayLimit bounds the objects whose costs a node passes on though it has had no request for them.
// Without it, every cached object of a large catalogue would leave state at nearly every node.
const relayLimit = 5000

// New returns the field of a node whose links cost this much a byte.
func New(n policy.Node, tolerance float64, linkCost func(policy.Face) float64) *Field {
	f := &Field{node: n, scout: stack.NewScout(n), tolerance: tolerance, paths: NewOrigins(n), origins: make([]origin, n.Origins()), allChanged: true}
	for face := range n.Links() {
		f.paths.Links[face], f.unaware = linkCost(policy.Face(face)), append(f.unaware, true)
	}
	return f
}

// objectDiffers is differs for the cost of one object. With a large catalogue those are nearly all the messages,
// and a coarser step spares most of them.
func (f *Field) objectDiffers(was, now float64) bool {
	if f.objects.Len() <= relayLimit {
		return f.differs(was, now)
	}
	return math.Abs(now-was) > min(10*f.tolerance, 0.5)*max(was, now)
}

func (f *Field) differs(was, now float64) bool { return math.Abs(now-was) > f.tolerance*max(was, now) }

// SetLink changes a link's cost.
func (f *Field) SetLink(face policy.Face, cost float64) {
	if f.differs(f.paths.Links[face], cost) {
		f.paths.Links[face], f.allChanged = cost, true
	}
}

// beyond is what the neighbour behind a face says that k costs. The face must be a next hop.
func (f *Field) beyond(k policy.Object, face policy.Face) float64 {
	heard := f.paths.Heard(f.node.Origin(k))
	cost := heard[Find(heard, face)].Cost
	if o := f.objects.Find(k); o != nil {
		if i := Find(o.offers, face); i >= 0 {
			cost = min(cost, o.offers[i].Cost)
		}
	}
	return float64(cost)
}

// Via is the cost of k through a next hop.
func (f *Field) Via(k policy.Object, face policy.Face) float64 {
	return f.paths.Links[face] + f.beyond(k, face)
}

// Miss is the least cost of fetching k, whether or not the node holds it.
func (f *Field) Miss(k policy.Object) float64 {
	least := f.paths.Usual(f.node.Origin(k))
	if o := f.objects.Find(k); o != nil {
		least = f.paths.cheapest(o.offers, least)
	}
	return least
}

func (f *Field) object(k policy.Object) *object {
	o, added := f.objects.Reuse(k)
	if added {
		*o = object{told: untold, origin: f.node.Origin(k), relayed: f.objects.Len() <= relayLimit}
		o.offers = o.few[:0]
	}
	return o
}

func (f *Field) list(k policy.Object, o *object) {
	if !o.listed {
		o.listed, f.changed = true, append(f.changed, k)
	}
}

// Requested reports a request for k.
func (f *Field) Requested(k policy.Object) {
	if o := f.object(k); !o.relayed {
		o.relayed = true
		f.list(k, o)
	}
}

// Changed reports that what Blend gives for k may have changed.
func (f *Field) Changed(k policy.Object) { f.list(k, f.object(k)) }

// OnCache reports a change to the cache.
func (f *Field) OnCache(k policy.Object, held bool) {
	o := f.object(k)
	o.held = held
	f.list(k, o)
}

// Expect is the host's hint that k will soon be dealt with. It only buys speed.
func (f *Field) Expect(k policy.Object, step int) {
	f.objects.Expect(k, step)
	f.paths.Expect(k, step)
}

func (f *Field) expectWithHost(k policy.Object, step int) {
	f.scout.Expect(k, step)
	f.Expect(k, step)
}

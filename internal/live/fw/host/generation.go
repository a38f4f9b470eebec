package host

import (
	"math/rand/v2"
	"time"

	"github.com/weir-ndn/weir/internal/live/fw/cache"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// generation is a set of policies with their object numbers and their clock. It is their policy.Node.
type generation struct {
	stack.Stack
	host  *Host
	id    int64
	links []policy.Link
	tiers []policy.Tier
	// soughtMap is set once a policy has asked for the map.
	soughtMap bool

	objects   []*Object
	byKey     map[string]*Object
	nameBytes int
	// sought and refused count the lookups since the last review, and those that got no number.
	sought, refused int64
	// routing rises whenever the routes change, which frees every object from its path.
	routing int

	// began is the start of slot 0, and so a whole number of slots of Unix time.
	began time.Time
	slot  policy.Slot
	// ended is set between EndSlot and StartSlot, and turn is when the next of them is due.
	ended bool
	turn  time.Time

	offer   offer
	victims []victim
}

// Object is an object that has a number.
type Object struct {
	generation int64
	number     policy.Object
	origin     policy.Origin
	key        string
	// shape is an estimate until learnt. It never changes while the object is held.
	shape cache.Shape
	held  *cache.Object

	// pending counts the forwarded Interests. They have taken path, chosen under that state of the routes.
	pending, routing int
	path             policy.Face
	// via is where the latest request of the node's users has made its detour.
	via policy.NodeID

	learnt, requested, hasVia bool
	// offered is set once the cache has had its chance at the latest fetch, and early if that was before its first chunk.
	offered, early bool
}

// meanName is the bytes that names may take, on average, in a full table.
const meanName = 256

func newGeneration(h *Host) *generation {
	g := &generation{host: h, id: h.status.Generations, links: h.net.Links(), byKey: map[string]*Object{}, routing: 1}
	g.began = h.now.Add(-h.intoSlot())
	for _, t := range h.Tiers {
		g.tiers = append(g.tiers, t.Tier)
	}
	return g
}

// Track returns the object with this key, or nil if no number is left for it. The last numbers are kept for Data,
// so that Interests which nobody answers cannot stop the node from caching.
func (h *Host) Track(key []byte) *Object { return h.track(key, h.Objects-h.Objects/8) }

// Known is Track for an object that has a number already.
func (h *Host) Known(key []byte) *Object {
	if h.gen == nil {
		return nil
	}
	return h.gen.byKey[string(key)]
}

func (h *Host) track(key []byte, limit int) *Object {
	g := h.gen
	if g == nil {
		return nil
	}
	g.sought++
	if o := g.byKey[string(key)]; o != nil {
		return o
	}
	if len(g.objects) >= limit || g.nameBytes > limit*meanName {
		g.refused++
		h.status.Untracked++
		return nil
	}
	o := &Object{generation: g.id, number: policy.Object(len(g.objects)), key: string(key), shape: h.typical}
	o.origin = h.net.OriginOf(o.key)
	if leftover := h.cache.Find(key); leftover != nil {
		o.shape, o.learnt = leftover.Shape, true
	}
	g.objects, g.byKey[o.key] = append(g.objects, o), o
	g.nameBytes += len(key)
	return o
}

// Key is the key of an object of the present generation.
func (h *Host) Key(k policy.Object) string { return h.gen.objects[k].key }

// of returns the generation that knows o, if it is the present one.
func (h *Host) of(o *Object) *generation {
	if o == nil || h.gen == nil || o.generation != h.gen.id {
		return nil
	}
	return h.gen
}

// learn takes in the shape of an object that is not held.
func (h *Host) learn(o *Object, s cache.Shape) {
	if !o.learnt {
		const remembered = 64
		h.shapes = min(h.shapes+1, remembered)
		t := &h.typical
		t.Chunk += (s.Chunk - t.Chunk) / h.shapes
		t.Size += (s.Size - t.Size) / h.shapes
		t.Room += (s.Room - t.Room) / h.shapes
	}
	o.shape, o.learnt = s, true
}

func (g *generation) at() unit.Seconds { return unit.Seconds(g.host.now.Sub(g.began).Seconds()) }

func (g *generation) Links() []policy.Link                 { return g.links }
func (g *generation) Backlog(f policy.Face) unit.Seconds   { return g.host.net.Backlog(f) }
func (g *generation) Origins() int                         { return len(g.host.net.Routes()) }
func (g *generation) Route(o policy.Origin) *policy.Route  { return &g.host.net.Routes()[o] }
func (g *generation) Origin(k policy.Object) policy.Origin { return g.objects[k].origin }
func (g *generation) Size(k policy.Object) unit.Bytes      { return g.objects[k].shape.Size }
func (g *generation) Chunk(k policy.Object) unit.Bytes     { return g.objects[k].shape.Chunk }
func (g *generation) Tiers() []policy.Tier                 { return g.tiers }
func (g *generation) SlotLength() unit.Seconds             { return g.host.Slot }
func (g *generation) Rand() *rand.Rand                     { return g.host.random }
func (g *generation) Oracle() (policy.Oracle, bool)        { return nil, false }

func (g *generation) Map() (*policy.Map, policy.NodeID) {
	g.soughtMap = true
	return g.host.Map, g.host.Self
}

func (g *generation) Name(k policy.Object) string {
	name, _ := cache.NameOf(g.objects[k].key)
	if g.host.Label != nil {
		return g.host.Label(name)
	}
	return name.String()
}

// Footprint sets a leftover aside for the tier that it is in, while it is offered, so that it need not move.
func (g *generation) Footprint(k policy.Object, tier int) (int64, bool) {
	o := g.objects[k]
	footprint, fits := g.host.Tiers[tier].Footprint(o.key, o.shape)
	return footprint, fits && (g.offer.object != o || !g.offer.inPlace || g.offer.stored.Tier() == tier)
}

func (g *generation) Holds(k policy.Object) (int, bool) {
	if held := g.objects[k].held; held != nil {
		return held.Tier(), true
	}
	return 0, false
}

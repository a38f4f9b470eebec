package host

import (
	"errors"
	"fmt"
	"time"

	"github.com/weir-ndn/weir/internal/live/fw/cache"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/policy"
)

// offer is the object that the caching policy may put, while it is being asked.
type offer struct {
	object *Object
	// stored is nil for an object that the cache has nothing of.
	stored *cache.Object
	// inPlace marks a leftover.
	inPlace bool
}

type victim struct {
	object *Object
	stored *cache.Object
}

// Arrival is how Data has come.
type Arrival struct {
	ndn.Trip
	// Since is when its freshness has begun.
	Since time.Time
	// Unoffered is set if its object is not to be offered to the cache.
	Unoffered bool
}

// Keep learns from Data, offers its object to the cache, and stores it if that has a place.
func (h *Host) Keep(d *ndn.Data, came Arrival) {
	piece := cache.PieceOf(d.Name)
	if h.replace(d, piece, came.Since) || h.gen == nil {
		return
	}
	defer h.guard()
	shape, known := cache.ShapeOf(d, piece)
	if h.keepAs(piece, shape, known, d, came) || len(piece.Key) == len(d.Name) || came.Unoffered {
		return
	}
	// The last segment of an object that the policy has turned down shares its fate.
	if o := h.gen.byKey[string(piece.Key)]; o != nil && o.learnt && (o.offered || o.requested) && h.cache.Find(piece.Key) == nil {
		return
	}
	piece, shape = cache.Whole(d)
	h.keepAs(piece, shape, true, d, came)
}

// replace writes Data over the cache's packet of the same name, and reports whether it has. If the Data does not fit
// there, the object has changed, and is retired. So the cache never has two packets of one name.
func (h *Host) replace(d *ndn.Data, piece cache.Piece, since time.Time) bool {
	old, piece := h.cache.Holder(d.Name, piece)
	if old == nil {
		return false
	}
	if !old.Takes(piece.Segment, d) {
		h.Retire(old)
		return false
	}
	h.cache.Write(old, piece.Segment, d, since)
	return true
}

// Outdate is for Data that is not to be cached. An earlier packet of its name must not be served in its place.
func (h *Host) Outdate(name ndn.Name) {
	if old, _ := h.cache.Holder(name, cache.PieceOf(name)); old != nil {
		h.Retire(old)
	}
}

// Retire empties a cached object. To the policies, its name is that of a new object from then on.
func (h *Host) Retire(o *cache.Object) {
	if h.gen != nil && !h.cache.Leftover(o) {
		delete(h.gen.byKey, o.Key)
	} else if h.gen != nil && h.gen.byKey[o.Key] != nil {
		h.gen.byKey[o.Key].offered = false
	}
	h.cache.Retire(o)
}

// keepAs reports false if the Data cannot be taken as that piece.
func (h *Host) keepAs(piece cache.Piece, shape cache.Shape, known bool, d *ndn.Data, came Arrival) bool {
	stored := h.cache.Find(piece.Key)
	if stored != nil && h.cache.Leftover(stored) && known && !stored.Takes(piece.Segment, d) {
		h.cache.Retire(stored)
		stored = nil
	}
	if stored == nil {
		if !known {
			return false
		}
		if stored = h.admit(h.track(piece.Key, h.Objects), shape, piece.Segment == 0, came); stored == nil {
			return true
		}
	}
	takes := stored.Takes(piece.Segment, d)
	if takes {
		h.cache.Write(stored, piece.Segment, d, came.Since)
	}
	return takes
}

// admit offers an object once for each fetch, at the first chunk that shows its shape.
func (h *Host) admit(o *Object, shape cache.Shape, first bool, came Arrival) *cache.Object {
	if o == nil {
		return nil
	}
	if o.offered && (o.early || !first) && o.shape.Chunks > 1 {
		o.early = o.early && !first
		return nil
	}
	h.learn(o, shape)
	if o.offered, o.early = true, !first && !came.Unoffered; !came.Unoffered {
		h.gen.offerAll(offer{object: o}, came.Trip)
	}
	return o.held
}

func (g *generation) offerLeftover(o *Object, stored *cache.Object) {
	g.host.learn(o, stored.Shape)
	g.offerAll(offer{o, stored, true}, ndn.Trip{})
}

// offerAll makes an offer, and then offers each of its victims a place in another tier.
func (g *generation) offerAll(o offer, trip ndn.Trip) {
	g.present(o, policy.Offer{From: policy.Network, Hops: int(max(trip.Hops, 1)), PassedCache: trip.PassedCache(), Tag: stack.Tag(trip.Tag).Unpack()})
	for len(g.victims) > 0 { // an offer may add more
		v := g.victims[0]
		if len(g.tiers) > 1 && v.object.held == nil && !v.stored.Retired() {
			g.present(offer{object: v.object, stored: v.stored}, policy.Offer{From: v.stored.Tier()})
		}
		g.host.cache.Discard(v.stored)
		g.victims = g.victims[1:]
	}
}

func (g *generation) present(o offer, terms policy.Offer) {
	if g.Cacher == nil || g.Route(o.object.origin).Hops == 0 {
		return
	}
	g.offer, terms.At, terms.Object = o, g.at(), o.object.number
	for j := range g.tiers {
		if _, fits := g.Footprint(o.object.number, j); fits {
			g.Cacher.Offer(terms, store{g})
			break
		}
	}
	g.offer = offer{}
}

// store is policy.Store. It checks the rules before it acts, so that a faulty policy leaves the cache whole.
type store struct{ g *generation }

var (
	errPutTwice    = errors.New("the caching policy put an object twice, or outside an offer")
	errEvictAbsent = errors.New("the caching policy evicted an object that the cache does not hold")
)

func (s store) Free(tier int) int64 { return s.g.host.cache.Free(tier) }

func (s store) Put(tier int) {
	g, o := s.g, s.g.offer.object
	if o == nil {
		panic(errPutTwice)
	}
	if footprint, fits := g.Footprint(o.number, tier); !fits || footprint > s.Free(tier) {
		panic(fmt.Errorf("the caching policy put an object in tier %d, which has no room for it", tier))
	}
	if o.held = g.offer.stored; o.held == nil {
		o.held = &cache.Object{Key: o.key, Shape: o.shape}
	}
	g.offer = offer{}
	g.host.cache.Admit(o.held, tier)
	g.announce(o)
}

func (s store) Evict(k policy.Object) {
	g, o := s.g, s.g.objects[k]
	if o.held == nil {
		panic(errEvictAbsent)
	}
	g.host.cache.Evict(o.held)
	g.victims, o.held = append(g.victims, victim{o, o.held}), nil
	g.announce(o)
}

func (g *generation) announce(o *Object) {
	for _, observer := range g.Cache {
		observer.OnCache(o.number, o.held != nil)
	}
}

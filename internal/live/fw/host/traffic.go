package host

import (
	"fmt"
	"time"

	"github.com/weir-ndn/weir/internal/live/fw/cache"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// Request reports an Interest for the first chunk of an object, and the cached object that answers it, if any.
// Observers do not hear of one that is unseen, as a Gate has kept it from the cache.
func (h *Host) Request(o *Object, from policy.Face, hit *cache.Object, unseen bool) {
	g := h.of(o)
	if g == nil {
		return
	}
	defer h.guard()
	// What is left of a fetch under way has had its chance.
	if o.requested, o.offered = true, o.offered && o.pending > 0; unseen {
		return
	}
	if hit != nil && h.cache.Leftover(hit) {
		g.offerLeftover(o, hit)
	}
	for _, observer := range g.Requests {
		observer.OnRequest(policy.Request{At: g.at(), Object: o.number, From: from, Hit: hit != nil})
	}
}

// NextHop picks among the next hops of an origin, of which there must be one. As in the simulator, the policy is
// asked at the first chunk of an object that has nothing pending, and again for a retry.
func (h *Host) NextHop(o *Object, origin policy.Origin, first, retry bool) (next policy.Face) {
	route := &h.net.Routes()[origin]
	next = route.Next[0].Face
	g := h.of(o)
	if g == nil || len(route.Next) == 1 || o.origin != origin {
		return next
	}
	defer h.guard()
	if o.routing != g.routing || first && (o.pending == 0 || !h.Aggregation) || g.PerChunk || retry {
		o.path, o.routing = g.Forwarder.NextHop(o.number, route), g.routing
	}
	if !route.Allows(o.path) {
		panic(fmt.Errorf("the forwarding policy chose face %d, which is not a next hop", o.path))
	}
	return o.path
}

// Sent is an Interest that has been forwarded.
type Sent struct {
	object *Object
	face   policy.Face
	size   unit.Bytes
	at     time.Time
	// detour keeps it out of the object's pending Interests, which share a path to the source.
	detour bool
}

// Forward reports an Interest sent. Settle must follow.
func (h *Host) Forward(o *Object, to policy.Face, detour bool) (s Sent) {
	g := h.of(o)
	if g == nil {
		return s
	}
	defer h.guard()
	// Where only later chunks are asked for, each fetch stands for a request.
	if o.pending == 0 && !o.requested {
		o.offered = false
	}
	if !detour {
		o.pending++
	}
	s = Sent{o, to, o.shape.Chunk, h.now, detour}
	for _, observer := range g.Forwards {
		observer.OnForward(policy.Interest{At: g.at(), Object: o.number, Face: to, Size: s.size})
	}
	return s
}

// Settle reports that an Interest has been answered, has expired or has given way to a retry.
func (h *Host) Settle(s Sent) {
	g := h.of(s.object)
	if g == nil {
		return
	}
	defer h.guard()
	if !s.detour {
		s.object.pending--
	}
	for _, observer := range g.Interests {
		observer.OnSettle(policy.Interest{At: g.at(), Object: s.object.number, Face: s.face, Size: s.size})
	}
}

// Answered reports the Data that has settled an Interest.
func (h *Host) Answered(s Sent, from policy.Face, size unit.Bytes, trip ndn.Trip) {
	g := h.of(s.object)
	if g == nil {
		return
	}
	defer h.guard()
	for _, observer := range g.Data {
		observer.OnData(policy.Data{
			At: g.at(), Object: s.object.number, From: from, Size: max(size, 1),
			RTT: unit.Seconds(h.now.Sub(s.at).Seconds()), Queued: unit.Seconds(trip.QueueDelay.Seconds()), Tag: stack.Tag(trip.Tag).Unpack(),
		})
	}
}

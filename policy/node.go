package policy

import (
	"math/rand/v2"

	"github.com/weir-ndn/weir/internal/unit"
)

type (
	// Bytes is an amount of data, an int64.
	Bytes = unit.Bytes
	// Seconds is a span of time, or an instant counted from the start, a float64.
	Seconds = unit.Seconds
	// BitRate is a speed in bits per second, a float64.
	BitRate = unit.BitRate
	// Space is a cache's size: an Amount of bytes or, if InObjects, of objects.
	Space = unit.Space
	// Speed is a device's rate. Its method Time(part, whole Bytes) says how long it takes for part of an object.
	Speed = unit.Speed
)

// Object identifies a piece of content. Numbers are given out as objects first appear, so they do not tell
// how popular an object is.
type Object int32

// Face identifies one of a node's links, counting from 0.
type Face int32

// Local is the face of the node's own users.
const Local Face = -1

// Origin identifies a set of sources, counting from 0. Objects of one origin share their routes.
type Origin int32

// Link is what a node knows of the link behind a face.
type Link struct {
	// Capacity and Delay are towards the node, which is the way that the Data for its Interests comes.
	Capacity BitRate
	Delay    Seconds
	// Outward is the other direction, or zero if the two are alike. Read it through Out.
	Outward Way
	// Down is set while the routes know that the link has failed. Only the simulator sets it.
	Down bool
}

// Way is one direction of a link.
type Way struct {
	Capacity BitRate
	Delay    Seconds
}

// Out is the direction in which the node sends.
func (l Link) Out() Way {
	if l.Outward != (Way{}) {
		return l.Outward
	}
	return Way{l.Capacity, l.Delay}
}

// Route lists the ways from a node to the nearest source of an origin. Policies must not change it.
type Route struct {
	// Next holds the allowed next hops, shortest path first. It is empty at a source and where the route leads nowhere.
	// A node that failures have cut off from every source keeps its old route, less the links that are down.
	Next []NextHop
	// Hops is the length of the shortest path: 0 at a source, and Unreachable if the route leads nowhere.
	Hops int32
	// Shortest is how many of the first next hops lie on a shortest path.
	Shortest int32
}

// Unreachable is the Hops of a route that leads nowhere.
const Unreachable = -1

// NextHop is a neighbour that Interests may go to.
type NextHop struct {
	Face Face
	// Hops is the neighbour's own distance to a source.
	Hops int32
}

// Allows reports whether f is among the next hops.
func (r *Route) Allows(f Face) bool {
	for _, hop := range r.Next {
		if hop.Face == f {
			return true
		}
	}
	return false
}

// Tier is one level of a node's cache. A plain cache is a single tier that takes no time and costs nothing.
type Tier struct {
	Size                 Space
	Read, Write          Speed
	AdmitCost, EvictCost float64
}

// Node is all that a policy may see. Slices that it returns must not be changed.
type Node interface {
	// Links describes the links as they are now, by face.
	Links() []Link
	// Backlog is how long a packet sent on f now would wait for its turn.
	Backlog(f Face) Seconds
	// Origins is the number of origins.
	Origins() int
	// Route leads to the sources of an origin.
	Route(o Origin) *Route

	// Origin tells where an object comes from.
	Origin(k Object) Origin
	// Size is the size of an object.
	Size(k Object) Bytes
	// Chunk is the size of an object's first chunk.
	Chunk(k Object) Bytes
	// Name is the object's name, for policies that go by it. It allocates.
	Name(k Object) string

	// Tiers lists the tiers of the cache, in the order given. It is empty if the node has no cache.
	Tiers() []Tier
	// Footprint is how much of a tier's Size an object takes. It reports false if the tier can never hold the
	// object, because it is too small or is set aside for other content.
	Footprint(k Object, tier int) (int64, bool)
	// Holds reports whether the cache has the object, and in which tier.
	Holds(k Object) (tier int, ok bool)

	// SlotLength is the time between two exchanges of messages.
	SlotLength() Seconds
	// Rand is the node's source of randomness. It derives from the run's seed.
	Rand() *rand.Rand
	// Setting is the text that the scheme gives a parameter. Use [Param.Of] instead.
	Setting(name string) (text string, ok bool)
	// Peer is the node's peer on a topic, built on first use. Use [Share] instead.
	Peer(topic string, build func() Peer) Peer
	// Oracle gives knowledge that no real node has. Only the simulator offers it.
	Oracle() (Oracle, bool)
}

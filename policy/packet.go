package policy

// Tag is eight bytes that a policy writes on a packet, for the same policy at the next node. What they mean is up to it.
type Tag struct {
	// Value must be finite.
	Value float32
	// A and B are counts or flags. An array would keep every Packet out of the processor's registers.
	A, B uint16
}

// Tagger writes the tag of each packet that its node sends. Only one policy of a scheme may be a Tagger.
//
// An Interest leaves its user with the zero Tag, and Data starts with the tag of the Interest that it answers. A node
// without a Tagger passes tags on as they are.
type Tagger interface {
	// TagInterest is for an Interest that the node forwards on p.Face.
	TagInterest(p Packet) Tag
	// TagData is for Data that the node passes to p.Face, which may be Local. It comes after the offer to the cache.
	// The Interest from that face had the tag asked.
	TagData(p Packet, asked Tag) Tag
}

// Packet is an Interest or Data at a node.
type Packet struct {
	At     Seconds
	Object Object
	// Chunk counts from 0.
	Chunk int
	Face  Face
	// Tag is the one that the packet came with.
	Tag Tag
	// Made reports whether the packet starts here: Data from this node's cache or source, or an Interest of its own users.
	Made bool
	// Detour reports whether an Interest has yet to reach the node that a [Detourer] sent it to.
	Detour bool
}

// Gate keeps some Interests away from the node's cache, whatever the caching policy. Only one policy of a scheme may be a Gate.
type Gate interface {
	// Bypass is for an Interest that has come from p.Face, at a node that has a cache and is not the object's source.
	Bypass(p Packet) Bypass
}

// Bypass says how an Interest passes a cache by. The zero value uses the cache.
type Bypass struct {
	// Lookup keeps the cache from answering, and the node's observers from hearing of the request.
	Lookup bool
	// Offer keeps the Data from being offered to the cache, unless another Interest waits for it that has not asked so.
	Offer bool
}

// Steady is a Tagger or a Gate that treats all of an object's chunks after the first alike. For those it changes no
// state, and its answer does not depend on the time, the links' backlogs or the chunk's number. A host may then ask once
// for many chunks, which makes a simulation about twice as fast.
type Steady interface {
	// Steady only marks the policy, and is never called.
	Steady()
}

// Detourer is a Forwarder that sends its own users' Interests by way of another node, on or off their route.
//
// Such an Interest takes the shortest path to that node, and from there goes on like any other. Its Data comes back
// the same way. On the first leg it joins only Interests that are bound for the same node, so it may pass a node
// twice without waiting for itself. A source on the way answers it, and so does a cache unless a [Gate] forbids it.
type Detourer interface {
	Forwarder
	// Via is asked once for each request, and again for a retry. To name this node, or one out of reach, is to make no detour.
	Via(k Object) NodeID
}

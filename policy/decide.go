package policy

// Forwarder chooses where Interests go.
type Forwarder interface {
	// NextHop picks one of route.Next. The host asks when the node has nothing pending for the object, and the
	// later chunks follow. It does not ask if there is only one next hop.
	NextHop(k Object, route *Route) Face
}

// ChunkForwarder is a Forwarder that may want to choose again for every chunk.
type ChunkForwarder interface {
	Forwarder
	// PerChunk is asked once, when the node starts.
	PerChunk() bool
}

// Cacher chooses what the cache holds.
type Cacher interface {
	// Offer presents an object that the node neither sources nor holds, and that some tier could hold.
	// To keep it, make room and put it in the store.
	Offer(o Offer, s Store)
}

// Offer is a chance to cache an object: its first chunk has arrived, or it has just been read out of a tier.
type Offer struct {
	At     Seconds
	Object Object
	// Hops is how far the Data has come from the node that answered: 1 if that is a neighbour, 0 for an evicted object.
	Hops int
	// From is the tier that evicted the object, or Network. Only a cache of several tiers offers its victims again.
	From int
	// PassedCache reports whether the Data has passed another node with a cache since the one that answered.
	PassedCache bool
	// Tag is the one that the Data came with.
	Tag Tag
}

// Network is the From of an object that arrived over a link.
const Network = -1

// Store is what a Cacher may do to the cache. Breaking one of its rules fails the run.
type Store interface {
	// Free is how much of a tier's Size is not in use.
	Free(tier int) int64
	// Evict removes an object that the cache holds.
	Evict(k Object)
	// Put places the offered object in a tier that has room for its footprint.
	Put(tier int)
}

// Controller paces the requests of a node's own users.
type Controller interface {
	// Open takes charge of a request, and returns the window that hears how it fares.
	Open(at Seconds, t Transfer) Window
}

// Transfer is one request, as its Controller sees it. It must not be used after its window is closed.
type Transfer interface {
	Object() Object
	// Unsent is the number of chunks that Send has not yet released.
	Unsent() int
	// InFlight is the number of chunks released and not yet received.
	InFlight() int
	// Send releases up to this many more chunks. Their Interests leave when the policy returns to the host.
	Send(chunks int)
	// Refuse fails the request when the policy returns to the host.
	Refuse()
}

// Window follows one Transfer. The host itself asks again for a lost chunk, which stays in flight.
type Window interface {
	// OnChunk reports a chunk received. Its RTT runs from the last time that it was asked for.
	OnChunk(d Data)
	// OnTimeout reports that a chunk is being asked for again.
	OnTimeout(at Seconds)
	// OnClose reports that the request has completed or failed. The Transfer is valid until it returns.
	OnClose()
}

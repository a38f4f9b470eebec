package policy

// RequestObserver hears of each request for an object that the node does not source.
type RequestObserver interface {
	OnRequest(r Request)
}

// Request is the arrival of an Interest for an object's first chunk. A retry is not a request.
type Request struct {
	At     Seconds
	Object Object
	From   Face
	// Hit reports whether the cache answers it.
	Hit bool
}

// ForwardObserver hears of each Interest that the node forwards.
type ForwardObserver interface {
	OnForward(i Interest)
}

// InterestObserver also hears of each one's end, for which a host has to remember it.
type InterestObserver interface {
	ForwardObserver
	// OnSettle follows each OnForward once, when the Interest is answered, expires or gives way to a retry.
	OnSettle(i Interest)
}

// Interest asks a neighbour for one chunk.
type Interest struct {
	At     Seconds
	Object Object
	Face   Face
	// Size is the size of the chunk asked for.
	Size Bytes
}

// DataObserver hears of each chunk that answers a pending Interest, before the object is offered to the cache.
type DataObserver interface {
	OnData(d Data)
}

// Data is the arrival of one chunk.
type Data struct {
	At     Seconds
	Object Object
	// From is the face that it came in by. A Window sees Local.
	From Face
	Size Bytes
	// RTT is the time since the node sent the Interest.
	RTT Seconds
	// Queued is the time that the Data has waited in queues since it was produced.
	Queued Seconds
	// Tag is the one that the Data came with. A Window sees what this node's Tagger has made of it.
	Tag Tag
}

// CacheObserver hears when an object enters or leaves the cache.
type CacheObserver interface {
	OnCache(k Object, held bool)
}

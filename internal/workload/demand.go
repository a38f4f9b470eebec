// Package workload says what content there is, where it is served and who asks for it when.
package workload

import (
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
)

// ObjectID numbers the objects of all catalogues and traces together.
type ObjectID int32

// Object is what a run needs to know of a piece of content.
type Object struct {
	// Size and Chunk are at least 1 B, and Chunk is at most Size.
	Size, Chunk unit.Bytes
	Interest    unit.Bytes
	// Freshness is how long a copy may answer after its source sent it. 0 stands for ever.
	Freshness unit.Seconds
	// Origin indexes Demand.Origins, and Catalog indexes Demand.Catalogs.
	Origin, Catalog int32
}

// Request is one user's wish for one object.
type Request struct {
	At     unit.Seconds
	Node   topology.NodeID
	Object ObjectID
	// Class indexes Demand.Classes.
	Class int32
}

// Demand is the content and the users of a scenario. Runs share it, so it never changes.
type Demand interface {
	// Origins lists every set of nodes that may be the sources of an object, whatever the seed.
	Origins() [][]topology.NodeID
	// Catalogs and Classes give the names of the catalogues and of the classes of users. Neither is empty.
	Catalogs() []string
	Classes() []string
	// End is when demand is over: the longest duration, or the time of a trace's last request if that is later.
	End() unit.Seconds
	// Traced reports whether some class replays a trace.
	Traced() bool
	// Perishable reports whether some object has a Freshness.
	Perishable() bool
	// Open starts the requests that a seed gives.
	Open(seed uint64) (Stream, error)
}

// Stream is the demand of one run. It depends on the seed alone, so every scheme meets the same one.
type Stream interface {
	// Next returns the requests in order of time. After it reports false, Close says if something went wrong.
	Next() (Request, bool)
	// Object describes an object. A run asks once for each.
	Object(id ObjectID) Object
	Name(id ObjectID) string
	// Popularity is how often an object is asked for at a time, relative to the average object of its catalogue.
	// Where objects are born, that is the average newborn. It has no meaning if the demand is Traced.
	Popularity(id ObjectID, at unit.Seconds) float64
	Close() error
}

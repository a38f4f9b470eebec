package workload

import (
	"fmt"

	"github.com/weir-ndn/weir/internal/text"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload/tracefile"
)

// The limits of a Spec.
const (
	// MaxObjects bounds the objects of all catalogues and traces together.
	MaxObjects = 2_000_000_000
	// MaxBorn bounds the objects of a catalogue with births. Each takes a run a moment, asked for or not.
	MaxBorn = 1e8
	// MaxRequests bounds a class's rate times its duration. Far beyond it, the gaps between requests would vanish in rounding.
	MaxRequests = 1e12
	// MaxOrigins bounds the combinations that a catalogue's sets of sources give.
	MaxOrigins = 100_000
	// MaxDisorder is how many later requests may stand above a request in a trace.
	MaxDisorder = 50_000
	// MaxZipf is the largest exponent.
	MaxZipf = 100
	// MaxPlateau is the largest plateau. Far beyond it, neighbouring ranks would merge in rounding.
	MaxPlateau = 1e9
)

// DefaultInterest is the size of an Interest in a scenario that gives none.
const DefaultInterest unit.Bytes = 125

// Spec is the catalog and demand of a scenario, with nodes and paths resolved. New checks it, so a key that the
// scenario leaves out is passed on as the zero value.
type Spec struct {
	Graph    *topology.Graph
	Catalogs []Catalog
	Classes  []Class
	// Changes may be in any order. Those at one time apply in the order given.
	Changes []Change
	// Recordings, if set, keeps the traces as parsed for other Specs.
	Recordings *Recordings
}

// Catalog is a set of objects under one prefix.
type Catalog struct {
	// Name defaults to catalog1, catalog2, ...
	Name string
	// Objects are named 0, 1, ... by falling popularity. There may be none if only traces ask for this catalogue.
	Objects int64
	// Births, in objects a second, takes the place of Objects, which are then named in order of birth. Lifetime is an
	// object's mean age at a request, and Locality the share of its requests that is set aside for one node.
	Births, Locality float64
	Lifetime         unit.Seconds
	// Size may be 0 if traces give every object's size.
	Size unit.Bytes
	// Chunk is 0 for the whole object.
	Chunk unit.Bytes
	// Interest is taken as it is, 0 too: see DefaultInterest.
	Interest unit.Bytes
	// Freshness is 0 for objects that never go stale.
	Freshness unit.Seconds
	// Sources gives each object one source from each set, drawn by the seed.
	Sources [][]topology.NodeID
	// SourcesFile, if it has a Path, is a table of object,node to use instead.
	SourcesFile text.File
}

// Class is a group of users who ask for the objects of one catalogue.
type Class struct {
	// Name defaults to class1, class2, ...
	Name string
	// Catalog is a catalogue's name. It may be empty if there is only one.
	Catalog string
	// Nodes is nil if the scenario gives none, which only a trace that names nodes allows.
	Nodes []topology.NodeID
	// Rate is in requests per node and second. A trace uses it only if it has no times.
	Rate float64
	// Rank k, from 1, has the weight (k+Plateau)^-Zipf.
	Zipf, Plateau float64
	// Duration is when the class stops. A trace plays to its end regardless, and needs none.
	Duration unit.Seconds
	// Trace, if it has a Path, is replayed in place of Poisson arrivals and Zipf popularity.
	Trace text.File
	tracefile.Options
	// TimeScale multiplies the trace's times. 0 stands for 1.
	TimeScale float64
	Spread    Spread
}

// Change is a change of demand during a run. It leaves traces alone.
type Change struct {
	At unit.Seconds
	// Class is a class's name, or empty for all.
	Class string
	// Reshuffle gives the objects new ranks. Without it, the change is to Rate.
	Reshuffle bool
	Rate      float64
}

// SpecError is a fault in a Spec, with the scenario's key for it.
type SpecError struct {
	// Section is catalog, demand or events. Index is the place in Spec.Catalogs, Classes or Changes.
	Section string
	Index   int
	// Key is the key at fault, such as objects. It may be one that the scenario leaves out.
	Key string
	Err error
}

func (e *SpecError) Error() string { return fmt.Sprintf("%s.%s: %v", e.Section, e.Key, e.Err) }

func (e *SpecError) Unwrap() error { return e.Err }

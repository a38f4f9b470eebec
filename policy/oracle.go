package policy

import "errors"

// Oracle is the global knowledge that the papers grant to some baselines.
type Oracle interface {
	// KnowsPopularity reports whether demand follows a known law. A trace does not.
	KnowsPopularity() bool
	// Popularity is how often the object is asked for at the moment, relative to the average object of its catalogue.
	Popularity(k Object) float64
	// NearestCopy counts the hops from the neighbour behind f to a source or cache of the object, along allowed next hops.
	NearestCopy(k Object, f Face) int
	// MovesPackets is false where only the virtual plane is simulated.
	MovesPackets() bool
}

// Seer is an Oracle that also sees every cache, every route and the future.
type Seer interface {
	Oracle
	// NearestHolder is the node nearest to this one, by the routes' metric, that caches or sources the object. Ties go
	// to fewer hops, and then to the node order. It is this node if no holder is in reach.
	NearestHolder(k Object) NodeID
	// RouteAt is any node's route at the moment.
	RouteAt(node NodeID, o Origin) *Route
	// FootprintAt is any node's Footprint.
	FootprintAt(node NodeID, k Object, tier int) (int64, bool)
	// Future lists all the requests of the run, past ones too, in order of time. The first call reads the whole
	// demand, so make it when the run has begun and not in Definition.New. The list must not be changed.
	Future() []Wish
}

// Wish is a user's request for an object.
type Wish struct {
	At     Seconds
	Node   NodeID
	Object Object
}

// SeerOf returns the node's Seer. Definition.New can return the error as it is.
func SeerOf(n Node) (Seer, error) {
	if oracle, ok := n.Oracle(); ok {
		if seer, ok := oracle.(Seer); ok {
			return seer, nil
		}
	}
	return nil, errors.New("needs knowledge that no real node has, so it runs only in the simulator")
}

package policy

// Definition names a policy and says how to build it for a node.
type Definition[P any] struct {
	Name string
	// Doc is one line for `weir list`.
	Doc    string
	Params []Parameter
	// New builds the policy. An error says why it cannot work at this node; the scenario is then refused
	// before any run starts.
	New func(n Node) (P, error)
	// Everywhere builds a caching policy at the nodes without a cache too, where it can tag packets and be a peer.
	Everywhere bool
	// OnRoute says that a caching policy plans for requests that keep to their routes, so a [Detourer] is refused.
	OnRoute bool
	// UsesOracle marks the policy, in lists and rankings, as one that no real node could run.
	UsesOracle bool
}

type (
	// Forwarding defines a forwarding policy.
	Forwarding = Definition[Forwarder]
	// Caching defines a caching policy. It is built only at nodes that have a cache, and nil caches nothing.
	Caching = Definition[Cacher]
	// Congestion defines a congestion controller. With a nil one, a request asks for all its chunks at once.
	Congestion = Definition[Controller]
)

// Preset is a scheme with a name. An empty part means shortest, none and none.
type Preset struct {
	Name, Doc                       string
	Forwarding, Caching, Congestion string
	// Settings gives parameters other values than their defaults.
	Settings map[string]string
	// Family is the heading under which `weir list` shows it.
	Family string
}

// Registry is a set of policies and presets that scenarios can name.
type Registry struct {
	Forwarding []Forwarding
	Caching    []Caching
	Congestion []Congestion
	Presets    []Preset
}

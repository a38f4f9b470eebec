// Package field holds the schemes that a comparison is expected to include: the strategies of the Icarus simulator,
// well-known replacement policies, and a yardstick. It imports only weir's public packages, as an outside module would.
package field

import (
	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/cache"
)

// Registry returns the field's policies.
func Registry() policy.Registry {
	const placement, replacement, yardsticks = "Placement and request routing", "Replacement", "Yardsticks"
	return policy.Registry{
		Forwarding: []policy.Forwarding{edge, nearest, hash},
		Caching:    []policy.Caching{prob, probCache, cl4m, arc, slru, wTinyLFU, gdsf, belady, bestStatic},
		Presets: []policy.Preset{
			{Family: placement, Name: "prob-lru", Caching: "prob", Doc: "leave a copy with a fixed probability, with LRU"},
			{Family: placement, Name: "probcache", Caching: "probcache", Doc: "leave a copy more likely near the user, with LRU"},
			{Family: placement, Name: "cl4m", Caching: "cl4m", Doc: "leave one copy at the most central cache, with LRU"},
			{Family: placement, Name: "edge-lru", Forwarding: "edge", Caching: "lru", Doc: "use only the first cache on the path, with LRU"},
			{Family: placement, Name: "nrr-lce", Forwarding: "nearest", Caching: "lru", Doc: "go to the nearest copy, leave a copy everywhere"},
			{Family: placement, Name: "nrr-lcd", Forwarding: "nearest", Caching: "lcd", Doc: "go to the nearest copy, leave a copy one hop down"},
			{Family: placement, Name: "hash-routing", Forwarding: "hash", Caching: "lru", Doc: "each object belongs to one cache, with LRU"},
			{Family: replacement, Name: "arc", Caching: "arc", Doc: "balance recency against frequency, on the shortest path"},
			{Family: replacement, Name: "slru", Caching: "slru", Doc: "protect what was requested twice, on the shortest path"},
			{Family: replacement, Name: "w-tinylfu", Caching: "w-tinylfu", Doc: "admit by recent frequency, on the shortest path"},
			{Family: replacement, Name: "gdsf", Caching: "gdsf", Doc: "keep the most requested per byte, with ageing, on the shortest path"},
			{Family: yardsticks, Name: "belady", Caching: "belady", Doc: "evict what is needed last, on the shortest path"},
			{Family: yardsticks, Name: "best-static", Caching: "best-static", Doc: "a fixed placement, chosen greedily for the whole demand"},
		},
	}
}

// shortest forwards as the policy of that name does.
type shortest struct{}

func (shortest) NextHop(_ policy.Object, route *policy.Route) policy.Face { return route.Next[0].Face }

// places is how many objects like k the node has room for. It is 0 at a source of k, which never caches it.
func places(n policy.Node, k policy.Object) (room float32) {
	for j, tier := range n.Tiers() {
		if footprint, fits := n.Footprint(k, j); fits {
			room += float32(tier.Size.Amount) / float32(footprint)
		}
	}
	if room > 0 && n.Route(n.Origin(k)).Hops == 0 {
		return 0
	}
	return room
}

// admitting is LRU behind a rule for what comes from the network.
type admitting struct {
	*cache.Recency
	admits func(policy.Offer) bool
}

func (a admitting) Offer(o policy.Offer, s policy.Store) {
	if o.From != policy.Network || a.admits(o) {
		a.Recency.Offer(o, s)
	}
}

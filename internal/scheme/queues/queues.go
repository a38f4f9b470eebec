// Package queues is Nguyen, Sugiyama and Tagami, "Cache the queues: caching and forwarding in ICN from a congestion
// control perspective", ITC 28, 2016. One signal drives its three algorithms: the time that Data has spent in queues.
package queues

import "github.com/weir-ndn/weir/policy"

// Registry returns the paper's policies, and presets for the combinations that it compares.
func Registry() policy.Registry {
	preset := func(name, forwarding, caching, doc string) policy.Preset {
		return policy.Preset{Name: name, Forwarding: forwarding, Caching: caching, Congestion: "vegas", Doc: doc, Family: "Cache the Queues"}
	}
	perChunk := func(p policy.Preset) policy.Preset {
		p.Settings = map[string]string{"per_chunk": "true"}
		return p
	}
	return policy.Registry{
		Forwarding: []policy.Forwarding{queueDelay},
		Caching:    []policy.Caching{congestionCost, volume},
		Congestion: []policy.Congestion{vegas},
		Presets: []policy.Preset{
			preset("cost-queuedelay", "queue-delay", "congestion-cost", "caching, forwarding and windows, all by queueing delay"),
			preset("vol-queuedelay", "queue-delay", "volume", "cost-queuedelay, but caching by bytes alone"),
			preset("lce-queuedelay", "queue-delay", "lru", "cost-queuedelay, but with LRU"),
			perChunk(preset("popular-vip", "vip", "vip", "VIP's caching and forwarding, chunk by chunk, under Vegas")),
			perChunk(preset("lce-pi", "pending", "lru", "LRU, chunks forwarded by pending Interests, under Vegas")),
			perChunk(preset("lce-rtt", "rtt", "lru", "LRU, chunks forwarded by round-trip time, under Vegas")),
			preset("lce-singlepath", "shortest", "lru", "LRU on the shortest path, under Vegas"),
		},
	}
}

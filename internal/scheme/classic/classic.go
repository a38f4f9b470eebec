// Package classic holds the well-known policies that the papers use as baselines, and two of today's caches.
package classic

import "github.com/weir-ndn/weir/policy"

// PerChunk lets a forwarding policy split one request over several paths.
var PerChunk = policy.Param[bool]{
	Name: "per_chunk", Default: "false", Parse: policy.Flag,
	Doc: "pick a next hop for every chunk, and not once for a request",
}

// Registry returns the classic policies.
func Registry() policy.Registry {
	return policy.Registry{
		Forwarding: []policy.Forwarding{shortestPath, equalCost, potential, pendingWeighted, leastPending, rttWeighted, leastResponseTime},
		Caching:    []policy.Caching{noCaching, lru, fifo, lcd, uniform, bias, lfu, age, sieve, s3fifo},
		Congestion: []policy.Congestion{noControl, aimd},
		Presets: baselines([]policy.Preset{
			{Name: "no-cache", Doc: "shortest path, nothing cached"},
			{Name: "lce-lru", Caching: "lru", Doc: "leave a copy everywhere, evict the least recently used"},
			{Name: "lce-fifo", Caching: "fifo", Doc: "leave a copy everywhere, evict the oldest"},
			{Name: "lce-unif", Caching: "random", Doc: "leave a copy everywhere, evict at random"},
			{Name: "lce-bias", Caching: "bias", Doc: "leave a copy everywhere, evict the less requested of two"},
			{Name: "lcd-lru", Caching: "lcd", Doc: "leave a copy one hop down, evict the least recently used"},
			{Name: "lfu", Caching: "lfu", Doc: "keep the most requested, on the shortest path"},
			{Name: "age", Caching: "age", Doc: "keep for a time that grows with popularity and distance"},
			{Name: "lfu-ecmp", Forwarding: "ecmp", Caching: "lfu", Doc: "keep the most requested, spread over all shortest paths"},
			{Name: "potential-lru", Forwarding: "potential", Caching: "lru", Doc: "forward towards the nearest copy, with LRU"},
			{Name: "lfum-pi", Forwarding: "pending", Caching: "lfu", Settings: sinceStart(), Doc: "LFU, forwarding by pending Interests"},
			{Name: "lfum-rtt", Forwarding: "rtt", Caching: "lfu", Settings: sinceStart(), Doc: "LFU, forwarding by round-trip time"},
			{Name: "tiered-lfu", Forwarding: "lrt", Caching: "lfu", Settings: sinceStart(), Doc: "cost-aware LFU across tiers"},
			{Name: "aimd-lru", Forwarding: "least-pending", Caching: "lru", Congestion: "aimd", Doc: "a window for each object, with LRU"},
		}),
	}
}

func baselines(presets []policy.Preset) []policy.Preset {
	for i := range presets {
		presets[i].Family = "Baselines"
	}
	return presets
}

// sinceStart is the LFU of the papers that give it no window.
func sinceStart() map[string]string { return map[string]string{window.Name: "unlimited"} }

var noCaching = policy.Caching{
	Name: "none", Doc: "caches nothing",
	New: func(policy.Node) (policy.Cacher, error) { return nil, nil },
}

var noControl = policy.Congestion{
	Name: "none", Doc: "a request asks for all its chunks at once",
	New: func(policy.Node) (policy.Controller, error) { return nil, nil },
}

package classic

import (
	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/cache"
)

var lru = policy.Caching{
	Name: "lru", Doc: "admits everything, evicts the least recently requested",
	New: func(n policy.Node) (policy.Cacher, error) { return cache.LRU(n), nil },
}

var fifo = policy.Caching{
	Name: "fifo", Doc: "admits everything, evicts the oldest",
	New: func(n policy.Node) (policy.Cacher, error) { return cache.FIFO(n), nil },
}

// lcd is Leave a Copy Down: only the first cache below the node that answered admits.
var lcd = policy.Caching{
	Name: "lcd", Doc: "LRU that admits only what has passed no other cache",
	New: func(n policy.Node) (policy.Cacher, error) { return oneDown{cache.LRU(n)}, nil },
}

type oneDown struct{ *cache.Recency }

func (c oneDown) Offer(o policy.Offer, s policy.Store) {
	if !o.PassedCache {
		c.Recency.Offer(o, s)
	}
}

package classic

import (
	"errors"

	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/cache"
)

// perShare runs a policy that knows a single tier. A cache that is split into shares gets one of it for each.
// Storage devices are refused: no source says how these policies would move objects between them.
func perShare(n policy.Node, build func(*cache.Tier) cache.Replacement) (policy.Cacher, error) {
	for _, tier := range n.Tiers() {
		if len(n.Tiers()) > 1 && !tier.Read.Instant() {
			return nil, errors.New("is defined for one tier only; across tiers use lru, fifo, random, lfu or vip")
		}
	}
	return cache.PerTier(n, build), nil
}

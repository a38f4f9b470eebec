package cache

import (
	"github.com/weir-ndn/weir/internal/scheme/ranking"
	"github.com/weir-ndn/weir/policy"
)

// Ranked is a policy.Cacher that keeps the objects of highest score, or of highest score per byte where its size is
// in bytes. It fills free room, and then replaces an object only with one that scores strictly higher. Among tiers
// it picks by equation (19) of Mutlu and Yeh, IEEE ICC 2024, without the costs: the best go where they are read fastest.
type Ranked struct{ cache *ranking.Cache }

// ByScore returns a cache that ranks by score, which must be finite and not negative. Report each change of a score.
func ByScore(n policy.Node, score func(policy.Object) float64) *Ranked {
	return &Ranked{ranking.New(n, score)}
}

// Changed reports that the score of k may have changed.
func (r *Ranked) Changed(k policy.Object) { r.cache.Changed(k) }

// AllChanged reports that any score may have changed. The work waits until a decision needs it.
func (r *Ranked) AllChanged() { r.cache.AllChanged() }

// Offer implements policy.Cacher.
func (r *Ranked) Offer(o policy.Offer, s policy.Store) { r.cache.Offer(o, s) }

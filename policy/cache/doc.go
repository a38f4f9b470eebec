// Package cache has the parts that the built-in caching policies are made of.
//
// [Recency] and [Ranked] are whole caches, which deal with sizes and tiers. Embed one, and add an admission rule or
// a score. For a replacement rule of another kind, write it for one tier from a [List], a [Heap] and a [Table],
// and let [PerTier] run it in each.
package cache

package figure

import (
	"maps"
	"slices"
	"sync"

	"github.com/weir-ndn/weir/internal/scheme"
)

// pinned styles hold from one release to the next. Schemes that are often compared differ in colour, which is the
// style modulo 9. The baseline without caches is black.
var pinned = map[string]Style{
	"vip": 0, "lfu": 1, "lce-lru": 2, "lfu-ecmp": 3, "potential-lru": 4, "mindelay": 5, "no-cache": 6, "price": 16,
	"lce-unif": 8, "lcd-lru": 14, "lce-bias": 7, "age": 12, "lce-fifo": 13, "lfum-pi": 10, "lfum-rtt": 17, "tiered-lfu": 19, "aimd-lru": 11,
	"vip-maxweight": 15, "vip-cc": 18, "scaled-vip": 25, "enhanced-vip": 23, "tiered-vip": 9,
	"cost-queuedelay": 27, "vol-queuedelay": 28, "lce-queuedelay": 20, "popular-vip": 21, "lce-pi": 22, "lce-rtt": 32, "lce-singlepath": 24,
	"grd": 26, "gp": 31, "asf": 30, "pcon": 35,
	"prob-lru": 36, "probcache": 37, "cl4m": 39, "edge-lru": 40, "nrr-lce": 34, "nrr-lcd": 44, "hash-routing": 42,
	"arc": 45, "slru": 48, "w-tinylfu": 49, "gdsf": 41, "belady": 51, "best-static": 43,
}

// builtin has the style of every built-in preset. One that is not pinned takes the first that is free.
var builtin = sync.OnceValue(func() map[string]Style {
	styles := maps.Clone(pinned)
	for _, preset := range scheme.Builtin().Presets {
		if _, ok := styles[preset.Name]; !ok {
			styles[preset.Name] = free(slices.Collect(maps.Values(styles)))[0]
		}
	}
	return styles
})

// free lists some styles that are not taken, in order.
func free(taken []Style) (styles []Style) {
	for s := Style(0); len(styles) < len(colours)*len(outlines); s++ {
		if !slices.Contains(taken, s) {
			styles = append(styles, s)
		}
	}
	return styles
}

// Styles gives each name a style of its own. A built-in scheme always has the same, which no other name gets.
// Other names get those least like the rest, so pass the names of all charts that are seen together.
func Styles(names []string) map[string]Style {
	styles, taken := map[string]Style{}, slices.Collect(maps.Values(builtin()))
	for _, name := range names {
		if style, ok := builtin()[name]; ok {
			styles[name] = style
		}
	}
	likeness := func(s Style) (sum int) {
		for _, other := range styles {
			sum += s.likeness(other)
		}
		return sum
	}
	for _, name := range names {
		if _, ok := styles[name]; !ok {
			styles[name] = slices.MinFunc(free(taken), func(a, b Style) int { return likeness(a) - likeness(b) })
			taken = append(taken, styles[name])
		}
	}
	return styles
}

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
	"lce-unif": 8, "lcd-lru": 14, "lce-bias": 7, "age": 15, "lce-fifo": 13, "lfum-pi": 10, "lfum-rtt": 17, "tiered-lfu": 19, "aimd-lru": 11,
	"vip-maxweight": 12, "vip-cc": 18, "scaled-vip": 60, "enhanced-vip": 23, "tiered-vip": 29,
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
			styles[preset.Name] = free(styles, 1)[0]
		}
	}
	return styles
})

// free lists the first n styles that no name has.
func free(taken map[string]Style, n int) (styles []Style) {
	all := slices.Collect(maps.Values(taken))
	for s := Style(0); len(styles) < n; s++ {
		if !slices.Contains(all, s) {
			styles = append(styles, s)
		}
	}
	return styles
}

// Styles gives each name a style of its own. A built-in scheme always has the same, which no other name gets.
// Other names get those least like the rest, so pass the names of all charts that are seen together.
func Styles(names []string) map[string]Style {
	styles, spare := map[string]Style{}, free(builtin(), max(len(names), len(colours)*len(outlines)))
	likeness := make(map[Style]int, len(spare))
	give := func(name string, style Style) {
		styles[name], spare = style, slices.DeleteFunc(spare, func(s Style) bool { return s == style })
		for _, s := range spare {
			likeness[s] += s.likeness(style)
		}
	}
	for _, name := range names {
		if style, ok := builtin()[name]; ok {
			give(name, style)
		}
	}
	for _, name := range names {
		if _, ok := styles[name]; !ok {
			give(name, slices.MinFunc(spare, func(a, b Style) int { return likeness[a] - likeness[b] }))
		}
	}
	return styles
}

package relations

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// More of a resource does no harm, where theory says so.

// atALoneNode checks a property of users at one node, with the source one link away.
func atALoneNode(t *testing.T, scheme string, property func(trial, *world)) {
	dir := t.TempDir()
	rapid.Check(t, func(r *rapid.T) {
		for range 10 { // as there is only one scheme
			d := dice{r, lossless | traced | oneSize}
			w := d.world(policy.Preset{Name: scheme})
			w.nodes, w.links, w.events = []node{{name: "user"}, {name: "source"}}, []link{d.link(0, 1)}, nil
			each(w.objects, func(o *object) { o.sources = []int{1} })
			w.eachRequest(func(r *request) { r.node = 0 })
			property(trial{d, dir}, w)
		}
	})
}

// This is the inclusion property of Mattson et al. (1970). It needs each request to end before the next.
func TestALargerLRUCacheNeverHitsLess(t *testing.T) {
	t.Parallel()
	gained := false
	atALoneNode(t, "lce-lru", func(t trial, w *world) {
		for i := range w.traces[0] {
			w.traces[0][i].at = unit.Seconds(8 * i)
		}
		var fewer int64
		for room := 1; room < 7; room++ {
			w.nodes[0].tiers = []tier{{objects: room}}
			hits := t.run(w).CacheHits
			if hits < fewer {
				t.Fatalf("%d hits with room for %d objects, and %d with less", hits, room, fewer)
			}
			fewer, gained = hits, gained || room > 1 && hits > fewer
		}
	})
	if !gained {
		t.Error("more room never gave more hits")
	}
}

// By Lindley's recursion, no packet leaves a faster queue later.
func TestAFasterLinkIsNeverSlower(t *testing.T) {
	t.Parallel()
	atALoneNode(t, "no-cache", func(t trial, w *world) {
		w.noAggregation = true
		slow := t.run(w)
		w.links[0].capacity *= 1.25
		if fast := t.run(w); fast.Delay >= slow.Delay || fast.CompletionTime >= slow.CompletionTime || fast.End > slow.End {
			t.Fatalf("the slow link gives %+v, and the fast one %+v", slow.Traffic, fast.Traffic)
		}
	})
}

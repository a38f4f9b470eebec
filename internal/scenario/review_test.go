package scenario

import (
	"slices"
	"testing"

	builtin "github.com/weir-ndn/weir/internal/scheme"
)

// Whether a key truly has no effect is tested against the simulator, in package report.
func TestWordingOfNotes(t *testing.T) {
	const sizeless, sized = "catalog: {size: 1 MB, sources: server}", "catalog: {sources: server}"
	const lateFailure = "events: [{at: 150 s, link: [user, router], state: down}]"
	for _, c := range []struct{ lines, want []string }{
		{[]string{"cache: {size: 1 MB}"}, nil},
		{[]string{"cache: {size: 999 kB}"}, []string{"s.yaml:3: cache: no cache can hold any object: the smallest has 1 MB; so this has no effect"}},
		{[]string{"sweep: {cache.size: [1 kB, 1 GB]}"},
			[]string{"s.yaml:3: cache: no cache can hold any object: the smallest has 1 MB (where the sweep has cache.size=1 kB)"}},
		{[]string{sizeless, "demand: {trace: trace.csv, zipf: 1}", "sweep: {slot: [1 s, 2 s]}"},
			[]string{"s.yaml:4: demand.zipf: no effect, because the trace says which objects are asked for"}},
		{[]string{sizeless, "demand: {trace: trace.csv}", "cache: {size: 1 GB}"},
			[]string{"s.yaml:2: catalog.size: objects that the trace gives no size count as 1 MB, which decides how many a cache holds; there are 2"}},
		{[]string{sized, "demand: {trace: sized.csv}", "cache: {size: 1 GB, max_object: 1 kB}"},
			[]string{"s.yaml:3: cache: no cache can hold any object: the smallest has 2 kB; so this has no effect"}},
		{[]string{sizeless, "demand: [{trace: sized.csv}, {trace: mixed.csv}]", "cache: {size: 2 kB}"},
			[]string{"s.yaml:2: catalog.size: no effect, because the trace gives every object's size", "s.yaml:3: cache: no cache can hold an object of 5 kB, the median size"}},
		{[]string{"schemes: [no-cache]"}, []string{"s.yaml:3: cache.size: no effect, because no scheme here caches"}},
		{[]string{"cache: {nodes: server, size: 1 GB, caching: lru}"},
			[]string{"s.yaml:3: cache.size, cache.caching: no effect, because the cache is at the source of every object, and a source never caches its own"}},
		{[]string{"events: [{at: 101 s, rate: 1}]"}, []string{"s.yaml:6: events.0: no effect, because the demand that it would change ends at 100 s"}},
		{[]string{"events: [{at: 9 s, rate: 5}, {at: 8 s, rate: 1}, {at: 10 s, rate: 5}]"}, []string{"s.yaml:6: events.2: no effect, because that is the rate already"}},
		{[]string{lateFailure},
			[]string{"s.yaml:6: events.0: the event comes after demand has ended, at 100 s, so it can meet only requests that are still under way"}},
		{[]string{lateFailure, "sweep: {demand.duration: [100 s, 200 s]}"}, nil},
		{[]string{"sweep: {catalog.chunk: [1 kB, 5 MB]}"}, nil},
		{[]string{"sweep: {catalog.chunk: [2 MB, 5 MB]}"}, []string{"s.yaml:6: catalog.chunk: no effect, because no object is larger than one chunk"}},
	} {
		s := mustLoad(t, changed(c.lines...))
		equal(t, c.lines[len(c.lines)-1], slices.Concat(s.Notes, s.RunNotes), c.want)
	}
}

func TestASetWithAnEffectOnOneItemHasAnEffect(t *testing.T) {
	text := changed("demand: [{trace: trace.csv}, {nodes: user, rate: 5, duration: 9 s}]")
	equal(t, "notes", mustLoad(t, text, "demand.zipf=1").Notes, nil)
	equal(t, "notes", mustLoad(t, text, "demand.0.zipf=1").Notes,
		[]string{"--set demand.0.zipf=1: demand.0.zipf: no effect, because the trace says which objects are asked for"})
}

func TestKeysOfTheDefaultScenarioAreNotTheUsers(t *testing.T) {
	for set, want := range map[string][]string{
		"seeds=1":  nil,
		"slot=1 s": {"--set slot=1 s: slot: no effect, because no scheme here works in slots"},
	} {
		s, err := Load(Default(), []string{"schemes=[no-cache]", set}, builtin.Builtin())
		if err != nil {
			t.Fatal(err)
		}
		equal(t, set, slices.Concat(s.Notes, s.RunNotes), want)
	}
}

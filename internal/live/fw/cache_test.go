package fw_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/weir-ndn/weir/internal/live/fw"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/policy"
)

// cached fetches an object, and reports whether all of it came from the cache.
func cached(n *fw.Node, consumer *peer, object string, f files) bool {
	consumer.t.Helper()
	before := n.Status().CacheHits
	consumer.fetch(object, f, nil)
	return n.Status().CacheHits-before == int64(f.segments)
}

func TestAnyDataIsCached(t *testing.T) {
	_, consumer, source := trio(t)
	segment := func(name string, final, size int) []byte {
		d := ndn.Data{Name: ndn.MustName(name), Content: make([]byte, size)}
		if final >= 0 {
			d.FinalBlock = ndn.Name{}.AppendNumber(ndn.Segment, uint64(final))
		}
		return d.Append(nil, ndn.Key{})
	}
	packets := []struct {
		name        string
		final, size int
	}{
		{"/a/plain", -1, 0}, {"/a/plain/seg=0", 0, 10},
		{"/a/open/seg=0", -1, 100}, {"/a/open/seg=1", -1, 100}, {"/a/open/seg=2", 2, 5},
		{"/a/backwards/seg=2", 2, 5}, {"/a/backwards/seg=1", 2, 100}, {"/a/backwards/seg=0", 2, 100},
		{"/a/uneven/seg=0", 1, 1}, {"/a/uneven/seg=1", 1, 8000}, {"/a/uneven/seg=7", 9, 1},
	}
	for _, p := range packets {
		exchange(consumer, source, p.name, segment(p.name, p.final, p.size))
	}
	for _, p := range packets {
		consumer.ask(p.name)
		want(t, p.name, len(consumer.expect("Data "+p.name).Data.Content), p.size)
	}
}

func TestLRUKeepsWhatFits(t *testing.T) {
	n, f := start(t, configure(t, "cache: {size: 100 kB}")), files{10, 4000}
	consumer := connect(t, n)
	producer(t, n, "/a", f.answer)
	for i, step := range []struct {
		object string
		hit    bool
	}{{"1", false}, {"2", false}, {"1", true}, {"3", false}, {"1", true}, {"2", false}} {
		want(t, fmt.Sprint("hit at step ", i), cached(n, consumer, "/a/"+step.object, f), step.hit)
	}
	if tier := n.Status().Tiers[0]; tier.Objects != 2 || tier.Used > 100e3 || tier.Evictions != 2 {
		t.Errorf("the tier is %+v", tier)
	}
}

func TestASourceCachesNothingOfItsOwn(t *testing.T) {
	n, f := start(t, configure(t, "routes: {prefix: /a, via: local}")), files{2, 100}
	consumer := connect(t, n)
	producer(t, n, "/a", f.answer)
	consumer.fetch("/a/1", f, nil)
	want(t, "cached", cached(n, consumer, "/a/1", f), false)
}

func TestVictimsMoveToDiskAndOutliveTheNode(t *testing.T) {
	yaml := fmt.Sprintf("cache: {tiers: [{size: 1 MB}, {size: 100 MB, dir: %q}]}", t.TempDir())
	n, f := start(t, configure(t, yaml)), files{700, 1000} // more chunks than a move takes at once
	consumer := connect(t, n)
	producer(t, n, "/a", f.answer)
	consumer.fetch("/a/old", f, nil)
	consumer.fetch("/a/new", f, nil)
	eventually(t, "the victim is served from disk", func() bool {
		before := n.Status().Tiers[1].Hits
		want(t, "cached", cached(n, consumer, "/a/old", f), true)
		return n.Status().Tiers[1].Hits-before == int64(f.segments)
	})
	if err := n.Close(); err != nil {
		t.Fatal(err)
	}

	n = start(t, configure(t, yaml))
	want(t, "cached after a restart", cached(n, connect(t, n), "/a/old", f), true)
	tiers := n.Status().Tiers
	want(t, "objects by tier", [2]int{tiers[0].Objects, tiers[1].Objects}, [2]int{0, 1})
}

func TestANodeOutOfNumbersStillCachesWhatIsPopularNow(t *testing.T) {
	for _, name := range []string{"lce-lru", "lfu", "vip", "price"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := configure(t, "{cache: {size: 30 kB}, slot: 5 ms, limits: {objects: 32, review: 100 ms}, scheme: "+name+"}")
			n, f := start(t, c), files{2, 1000}
			consumer := connect(t, n)
			producer(t, n, "/a", f.answer)
			for era := range 3 {
				for i := range 40 {
					consumer.fetch(fmt.Sprintf("/a/%d/%d", era, i), f, nil)
				}
				eventually(t, "the new favourite is cached", func() bool { return cached(n, consumer, fmt.Sprint("/a/favourite", era), f) })
			}
			if s := n.Status(); s.Generations < 3 || s.Objects > 32 || s.Tiers[0].Used > 30e3 || s.Panics > 0 {
				t.Errorf("policies %+v, tiers %+v", s.Status, s.Tiers)
			}
		})
	}
}

// greedy admits without making room.
type greedy struct{}

func (greedy) Offer(_ policy.Offer, s policy.Store) { s.Put(0) }

func TestAPolicyThatBreaksTheRulesDoesNotStopTheNode(t *testing.T) {
	c := configure(t, "{cache: {size: 1 objects, max_object: 1 MB}, limits: {review: 20 ms}}")
	c.Scheme.Caching.New = func(policy.Node) (policy.Cacher, error) { return greedy{}, nil }
	n, f := start(t, c), files{2, 100}
	consumer := connect(t, n)
	producer(t, n, "/a", f.answer)
	consumer.fetch("/a/1", f, nil)
	consumer.fetch("/a/2", f, nil)
	want(t, "panics", n.Status().Panics, 1)
	eventually(t, "new policies cache again", func() bool {
		time.Sleep(10 * time.Millisecond)
		return cached(n, consumer, "/a/3", f)
	})
}

func TestDataThatChangesSizeReplacesItsOldCopy(t *testing.T) {
	for what, c := range map[string]struct {
		name   string
		finals [3]int
	}{
		"without segments":    {"/a/b", [3]int{-1, -1, -1}},
		"a first segment":     {"/a/b/seg=0", [3]int{0, 0, 0}},
		"with more segments":  {"/a/b/seg=0", [3]int{1, 2, 1}},
		"that loses its end":  {"/a/b/seg=1", [3]int{2, -1, 2}},
		"that gains an end":   {"/a/b/seg=1", [3]int{-1, 2, 2}},
		"that becomes a last": {"/a/b/seg=1", [3]int{2, 1, 1}},
	} {
		for _, yaml := range []string{"", "scheme: lfu", fmt.Sprintf("cache: {size: 1 MB, dir: %q}", t.TempDir())} {
			n := start(t, configure(t, yaml))
			consumer, source := connect(t, n), producer(t, n, "/a", nil)
			for i, size := range []int{100, 4000, 8000} {
				d := ndn.Data{Name: ndn.MustName(c.name), Content: make([]byte, size)}
				if c.finals[i] >= 0 {
					d.FinalBlock = ndn.Name{}.AppendNumber(ndn.Segment, uint64(c.finals[i]))
				}
				fresh := interest(c.name)
				fresh.MustBeFresh = true
				consumer.express(fresh)
				source.expect("Interest " + c.name)
				source.send(ndn.Header{}, d.Append(nil, ndn.Key{}))
				consumer.expect("Data " + c.name)
				consumer.ask(c.name)
				want(t, "the copy of Data "+what, len(consumer.expect("Data "+c.name).Data.Content), size)
			}
			want(t, "objects and panics", [2]int64{int64(n.Status().Tiers[0].Objects), n.Status().Panics}, [2]int64{1, 0})
		}
	}
}

func TestAPolicyThatClingsToAChangedObjectIsRenewed(t *testing.T) {
	n := start(t, configure(t, "{scheme: lfu, cache: {size: 1 objects, max_object: 1 MB}, limits: {review: 20 ms}}"))
	consumer, source := connect(t, n), producer(t, n, "/a", nil)
	exchange(consumer, source, "/a/b", data("/a/b", 0))
	for range 20 {
		consumer.ask("/a/b")
		consumer.expect("Data /a/b")
	}
	fresh, grown := interest("/a/b"), ndn.Data{Name: ndn.MustName("/a/b"), Content: make([]byte, 1000)}
	fresh.MustBeFresh = true
	consumer.express(fresh)
	source.expect("Interest /a/b")
	source.send(ndn.Header{}, grown.Append(nil, ndn.Key{}))
	consumer.expect("Data /a/b")
	eventually(t, "the place is free", func() bool { return n.Status().Tiers[0].Used == 0 })
	exchange(consumer, source, "/a/b", grown.Append(nil, ndn.Key{}))
	want(t, "objects", n.Status().Tiers[0].Objects, 1)
}

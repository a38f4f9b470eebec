package scheme_test

// The field's schemes that need the oracle, and so the simulator.

import (
	"fmt"
	"strings"
	"testing"
)

// trace has a node ask for each letter in turn, a second apart.
func trace(node, objects string) string {
	rows := "time,node,object\n"
	for i, object := range objects {
		rows += fmt.Sprintf("%d,%s,%c\n", i, node, object)
	}
	return rows
}

// The first request takes 20 ms. The second finds its copy 1 ms away, off the route.
func TestNearestReplicaRoutingLeavesTheRoute(t *testing.T) {
	got := simulate(t, `
topology: {from: links.csv, capacity: 1000 Gb/s, metric: delay}
catalog: {size: 3 kB, chunk: 1 kB, sources: [server]}
cache: {nodes: [first], size: 1 objects}
demand: {trace: two.csv}
schemes: [nrr-lce, nrr-lcd, lce-lru]
`, "links.csv", "a,b,delay\nfirst,server,10 ms\nsecond,server,10 ms\nfirst,second,1 ms\n", "two.csv", trace("first", "x")+"1,second,x\n")
	for name, want := range map[string]float64{"nrr-lce": 0.011, "nrr-lcd": 0.011, "lce-lru": 0.02} {
		about(t, name, got[name].completion(), want, 1e-6)
	}
}

// LRU never hits in a loop. MIN declines c, and hits a and b in each later round. With sizes, it declines what would
// evict an object that is needed sooner: w takes the whole cache, so it stays only once a and b are done with.
func TestBeladyKeepsWhatIsNeededSoonest(t *testing.T) {
	const scenario = `
topology: {from: line(2), capacity: 1000 Gb/s}
catalog: {size: 1 kB, sources: [1]}
cache: {nodes: [0], size: 2 kB}
demand: {trace: t.csv}
schemes: [belady, lce-lru]
`
	got := simulate(t, scenario, "t.csv", trace("0", "abcabcabc"))
	about(t, "belady's hits", float64(got["belady"].CacheHits), 4, 0)
	about(t, "lce-lru's", float64(got["lce-lru"].CacheHits), 0, 0)

	sized := strings.NewReplacer("object\n", "object,size\n", "w\n", "w,2000\n", "\n", ",1000\n").Replace(trace("0", "abwabww"))
	about(t, "belady's hits with sizes", float64(simulate(t, scenario, "t.csv", sized)["belady"].CacheHits), 3, 0)
}

// A link's round trip is 20 ms. a saves 4 × 2 of them at the user's node, and then b saves 2 × 1 at the next: 10 of 20.
func TestBestStaticPlacesTheLargestGainFirst(t *testing.T) {
	got := simulate(t, `
topology: {from: line(3), capacity: 1000 Gb/s, delay: 10 ms}
catalog: {size: 1 kB, sources: [2]}
cache: {nodes: [0, 1], size: 1 objects}
demand: {trace: t.csv}
schemes: [best-static]
`, "t.csv", trace("0", "cbaabacaba"))["best-static"]
	about(t, "hits at the user's node", float64(got.Nodes[0].CacheHits), 4, 0)
	about(t, "hits in all", float64(got.CacheHits), 4+2, 0)
	about(t, "the completion time", got.completion(), 0.02, 1e-6)
}

// The paper's point is that queues decide. The less popular object loads its link to 0.8, and in that M/D/1 queue takes 60 ms.
func TestBestStaticRelievesTheCongestedLinkWhereLFUDoesNot(t *testing.T) {
	got := simulate(t, `
topology: {from: links.csv, delay: 0 ms}
catalog:
  - {name: wide, objects: 1, size: 10 kB, interest: 0, sources: [wide]}
  - {name: narrow, objects: 1, size: 10 kB, interest: 0, sources: [narrow]}
cache: {nodes: [user], size: 1 objects}
demand:
  - {catalog: wide, nodes: [user], rate: 60, duration: 500 s}
  - {catalog: narrow, nodes: [user], rate: 40, duration: 500 s}
aggregation: false
warmup: 10 s
schemes: [best-static, lfu]
`, "links.csv", "a,b,capacity\nuser,wide,80 Mb/s\nuser,narrow,4 Mb/s\n")
	about(t, "best-static's completion time", got["best-static"].completion(), 0.6*0.001032, 0.00002)
	about(t, "lfu's", got["lfu"].completion(), 0.4*0.06, 0.004)
}

func TestCombinationsThatCannotWorkAreRefused(t *testing.T) {
	for setting, reason := range map[string]string{
		"schemes: [{forwarding: edge, caching: probcache}]":      "both write the packets' one tag",
		"schemes: [{caching: grd, congestion: pcon}]":            "both write the packets' one tag",
		"schemes: [{forwarding: hash, caching: belady}]":         "the one makes detours",
		"schemes: [{forwarding: nearest, caching: best-static}]": "the one makes detours",
	} {
		_, err := load(t, "topology: {from: line(3), capacity: 1 Gb/s}\ncatalog: {objects: 9, size: 1 kB, sources: [2]}\n"+
			"cache: {nodes: [0, 1], size: 1 objects}\ndemand: {nodes: [0], rate: 1, duration: 9 s}\n"+setting)
		if err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("%s: got %v, want %q", setting, err, reason)
		}
	}
}

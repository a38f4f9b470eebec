package needs

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/policy"
)

func TestNeighbourMessagesAreNeitherHitsNorMisses(t *testing.T) {
	got := run(t, line, ids(strings.Repeat("a b c d e f g h i j ", 2)), "schemes=[{forwarding: vip, caching: lru}]")
	above(t, "control bytes", got.ControlBytes, 0)
	equal(t, "hits", got.node("router").CacheHits, 10)
	equal(t, "misses", got.node("router").Forwarded, 10)
}

func TestMultipathSchemesUseBothBranchesByDefault(t *testing.T) {
	eachPreset(t, func(t *testing.T, preset policy.Preset, use string) {
		// The demand is 1.2 times what one branch carries.
		got := run(t, diamond, nil, use, "cache=null", "demand.rate=60", "demand.zipf=0", "catalog.objects=5000", "demand.duration=10 s")
		north, south := got.link("north", "user").Data, got.link("south", "user").Data
		switch preset.Forwarding {
		case "", "shortest", "edge", "nearest", "hash":
			equal(t, "Data on the second branch", south, 0)
		case "potential", "least-pending":
			t.Skip("it tells the branches apart only by copies of the object, or Interests pending for it")
		default:
			above(t, "Data on the less used branch", min(north, south), (north+south)/10)
		}
	})
}

func TestEachClientHasItsOwnListOfNames(t *testing.T) {
	got := run(t, diamond, files{"n.txt": "/a\n/b\n/a\n/a\n/c\n", "s.txt": "/a\n/x\n/y\n/x\n/z\n"},
		"demand=[{trace: n.txt, nodes: north, rate: 1}, {trace: s.txt, nodes: south, rate: 2}]", "catalog.chunk=20 kB")
	for node, hits := range map[string]int64{"north": 2, "south": 1} {
		equal(t, "requests at "+node, got.node(node).Requests, 5)
		equal(t, "hits at "+node, got.node(node).CacheHits, hits)
	}
}

func TestOverlappingRequestsShareOneFetch(t *testing.T) {
	// The Interest takes 0.125 ms to send and the Data 1 ms, so both requests end at 101.125 ms.
	got := run(t, line, files{"t.csv": "time (ms),object\n0,a\n1,a"}, "topology.from=pair.csv", "topology.delay=50 ms", "cache=null")
	equal(t, "aggregated", got.Aggregated, 1)
	equal(t, "packets", got.PacketHops, 2)
	near(t, "completion times, summed", got.CompletionTime, 0.101125+0.100125, 1e-12)
}

func TestAnObjectIsSplitIntoChunks(t *testing.T) {
	got := run(t, line, files{"t.csv": "object,size\na,10000"}, "catalog.chunk=4 kB")
	equal(t, "chunks", got.link("server", "router").Data, 3)
	equal(t, "bytes", got.link("server", "router").DataBytes, 10_000)
}

func TestASchemeThatTheInputCannotSupportIsRefused(t *testing.T) {
	_, err := load(t, line, ids("a b a"), "schemes=[lce-lru, age]")
	if message := fmt.Sprint(err); !strings.Contains(message, "age cannot run here") || !strings.Contains(message, "trace") {
		t.Errorf("got %v", err)
	}
}

func TestATraceWithoutSizesAndACacheInBytes(t *testing.T) {
	warns := func(trace files, sets ...string) bool {
		return strings.Contains(run(t, line, trace, sets...).notes, "the trace gives no size")
	}
	equal(t, "with a cache in bytes", warns(ids("a b"), "cache.size=1 GB"), true)
	equal(t, "with a cache in objects", warns(ids("a b")), false)
	equal(t, "with sizes that equal the catalogue's", warns(files{"t.csv": "object,size\na,1000"}, "cache.size=1 GB"), false)
	equal(t, "with one size missing", warns(files{"t.csv": "object,size\na,5\nb,5\nc,"}, "cache.size=1 GB"), true)

	if _, err := load(t, line, ids("a b"), "catalog.size=null"); !strings.Contains(fmt.Sprint(err), `no trace has a size for object "a"`) {
		t.Errorf("without any size: got %v", err)
	}
}

func TestMemoryDoesNotGrowWithRequests(t *testing.T) {
	// What a run ever allocates bounds its peak, and unlike the peak it does not depend on the collector's timing.
	allocated := func(duration string) float64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		run(t, diamond, nil, "demand.duration="+duration)
		runtime.ReadMemStats(&after)
		return float64(after.TotalAlloc - before.TotalAlloc)
	}
	few := allocated("300 s")
	near(t, "bytes allocated for ten times the requests", allocated("3000 s"), few, few/2)
}

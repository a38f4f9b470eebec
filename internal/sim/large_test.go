package sim_test

import (
	"container/list"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/scheme"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/policy"
)

// So many windows make the nodes look ahead. One chunk is sent every second, whoever it is for.
func TestManyWindowsShareALink(t *testing.T) {
	const requests, chunks = 3000, 3
	cfg := line(3)
	demandOf(cfg).objects = slices.Repeat([]workload.Object{{Size: chunks * 1000, Chunk: 1000}}, requests)
	for k := range workload.ObjectID(requests) {
		ask(cfg, 0, 0, k)
	}
	r := run(t, cfg, assemble(policy.Preset{Forwarding: "pending", Congestion: "vegas"}), 1)
	expect(t, "end", r.End, 0.4+requests*chunks+1)
}

// A run with so many objects loads its state ahead, which the small random networks never reach.
func TestLargeCacheHitsLikeAPlainList(t *testing.T) {
	const size = 20_000
	var trace []byte
	var hits int64
	order, places, random := list.New(), map[int]*list.Element{}, rand.New(rand.NewPCG(1, 2))
	for range 8 * size {
		id := random.IntN(3 * size)
		if trace = fmt.Appendln(trace, id); places[id] != nil {
			hits++
			order.MoveToFront(places[id])
		} else if places[id] = order.PushFront(id); order.Len() > size {
			delete(places, order.Remove(order.Back()).(int))
		}
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "ids.txt"), trace, 0o600); err != nil {
		t.Fatal(err)
	}
	// With numbered objects, ids no longer come in order.
	for _, numbered := range []string{"", "objects: 1000,"} {
		text := fmt.Appendf(nil, `{topology: {from: line(2), capacity: 1 Gb/s}, catalog: {%s size: 1 kB, sources: [1]},
  cache: {nodes: [0], size: %d objects}, demand: {trace: ids.txt, nodes: [0], rate: 1}, schemes: [lce-lru]}`, numbered, size)
		loaded, err := scenario.Load(scenario.Source{Name: "large", Text: text, Dir: dir}, nil, scheme.Builtin())
		if err != nil {
			t.Fatal(err)
		}
		result, err := sim.Run(t.Context(), loaded.Points[0].Config, loaded.Points[0].Schemes[0], 1)
		if err != nil {
			t.Fatal(err)
		}
		if result.CacheHits != hits {
			t.Errorf("with {%s}: got %d hits, want %d", numbered, result.CacheHits, hits)
		}
	}
}

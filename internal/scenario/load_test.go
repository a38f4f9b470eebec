package scenario

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

func configOf(t *testing.T, lines ...string) *sim.Config {
	t.Helper()
	return mustLoad(t, changed(lines...)).Points[0].Config
}

func objects(n int64) policy.Tier { return policy.Tier{Size: unit.Space{Amount: n, InObjects: true}} }

func TestDefaults(t *testing.T) {
	s := mustLoad(t, base)
	got := *s.Points[0].Config
	equal(t, "link", got.Graph.Links[1], topology.Link{A: 1, B: 2, Capacity: 8e6, Buffer: unit.Unlimited, Weight: 1})
	equal(t, "origins", got.Demand.Origins(), [][]topology.NodeID{{2}})
	got.Graph, got.Demand = nil, nil
	equal(t, "config", got, sim.Config{
		Caches:      []sim.Cache{{}, {Tiers: []sim.Tier{{Tier: objects(10)}}}, {}},
		Aggregation: true, Slot: 1, Loss: sim.Loss{Lifetime: 4, Retries: 10, Reroute: 0.1},
	})
	equal(t, "seeds", s.Seeds, []uint64{1})
	equal(t, "text", s.Text, base)
	equal(t, "notes", s.Notes, nil)
}

func TestSettings(t *testing.T) {
	got := *configOf(t, "topology: {from: weights.csv, capacity: 8 Mb/s, capacity_by: weight, delay: 2ms, buffer: 4 MiB, metric: delay}",
		"cache:", "routing: single", "warmup: 1 min", "aggregation: no", "slot: 80 ms", "loss: {lifetime: 1 s, retries: 0, reroute: 0}")
	equal(t, "link", got.Graph.Links[1], topology.Link{A: 1, B: 2, Capacity: 2e6, Delay: 0.002, Buffer: 4 << 20, Weight: 4})
	got.Graph, got.Demand = nil, nil
	equal(t, "config", got, sim.Config{
		Metric: topology.ByDelay, Routing: topology.Single, Caches: make([]sim.Cache, 3), Warmup: 60, Slot: 0.08, Loss: sim.Loss{Timers: true, Lifetime: 1},
	})
	equal(t, "routing", configOf(t, "routing: equal-cost").Routing, topology.EqualCost)
	equal(t, "seeds", mustLoad(t, changed("seeds: 3")).Seeds, []uint64{1, 2, 3})
	equal(t, "seeds", mustLoad(t, changed("seeds: [0, 18446744073709551615]")).Seeds, []uint64{0, 1<<64 - 1})
}

func TestPacketsFalseRunsTheVirtualPlane(t *testing.T) {
	// The test's policies have no virtual plane, so the schemes are left out.
	root := top(parseSource(Source{Text: []byte(changed("packets: false")), Dir: inputs(t)}))
	equal(t, "virtual only", newLoader(testRegistry()).readSetting(root).VirtualOnly, true)
}

func TestDefaultSlot(t *testing.T) {
	equal(t, "1 MB on the median of 1, 4 and 80 Mb/s", configOf(t, "topology: {from: uneven.csv}").Slot, 2)
	equal(t, "without the link that is down at time 0", configOf(t, "topology: {from: uneven.csv}", "events: {at: 0, node: far, state: down}").Slot, 8)
	equal(t, "on a fast link", configOf(t, "topology: {from: line.csv, capacity: 10 Gb/s}").Slot, 0.01)
}

func TestNodeNamesStayText(t *testing.T) {
	c := configOf(t, "topology: {from: odd.csv, capacity: 1 Mb/s}", "catalog: {objects: 1, size: 1 kB, sources: 010}",
		"cache: {nodes: [0, no, 1e3, null, 'as:7'], size: 1 MB}", "demand: {rate: 1, duration: 1 s}")
	var caching []string
	for id, cache := range c.Caches {
		if cache.Tiers != nil {
			caching = append(caching, c.Graph.Nodes[id].Name)
		}
	}
	equal(t, "caches", caching, []string{"0", "no", "1e3", "null", "as:7"})
	equal(t, "origins", c.Demand.Origins(), [][]topology.NodeID{{1}})
}

func TestSources(t *testing.T) {
	origins := func(sources string) [][]topology.NodeID {
		return configOf(t, "catalog: {size: 1 kB, sources: "+sources+"}", "demand: {trace: trace.csv}").Demand.Origins()
	}
	equal(t, "one of", origins("[router, server]"), [][]topology.NodeID{{1}, {2}})
	equal(t, "one of each", origins("[[user, router], [server]]"), [][]topology.NodeID{{0, 2}, {1, 2}})
	equal(t, "origins in a file", len(origins("sources.csv")), 2)
}

func TestCacheGroups(t *testing.T) {
	c := configOf(t,
		"catalog: [{name: video, objects: 5, size: 1 MB}, {name: web, objects: 5, size: 1 kB}]",
		"demand: [{catalog: video, rate: 1, duration: 1 s}, {name: readers, catalog: web, rate: 1, duration: 9 s}]",
		`cache:
  - {shares: {web: 2 objects, video: 3 objects}, caching: lfu}
  - {nodes: server, size: 0}
  - nodes: router
    tiers:
      - {size: 5 objects, read: 20, admit_cost: 4, evict_cost: 2}
      - {size: 0 objects}
      - {size: 1 GB, read: 2 GB/s, write: 3, catalog: web}`)
	equal(t, "shares", c.Caches[0].Tiers, []sim.Tier{{Tier: objects(2), Catalogs: []int32{1}}, {Tier: objects(3), Catalogs: []int32{0}}})
	equal(t, "policy", c.Caches[0].Caching.Name, "lfu")
	fast := objects(5)
	fast.Read, fast.Write, fast.AdmitCost, fast.EvictCost = unit.Speed{ObjectsPerSecond: 20}, unit.Speed{ObjectsPerSecond: 20}, 4, 2
	slow := policy.Tier{Size: unit.Space{Amount: 1e9}, Read: unit.Speed{Rate: 16e9}, Write: unit.Speed{ObjectsPerSecond: 3}}
	equal(t, "tiers", c.Caches[1], sim.Cache{Tiers: []sim.Tier{{Tier: fast}, {Tier: slow, Catalogs: []int32{1}}}})
	equal(t, "tiers of size 0", len(c.Caches[2].Tiers), 0)
	equal(t, "classes", c.Demand.Classes(), []string{"class1", "readers"})
	equal(t, "end", c.Demand.End(), 9)
}

func TestEvents(t *testing.T) {
	point := mustLoad(t, changed(`events:
  - {at: 9 s, link: [server, router], state: up, capacity: 1 Mb/s}
  - {at: 5 s, popularity: reshuffle}
  - {at: 2 s, node: router, state: down}
  - {at: 2 s, link: [router, server], state: DOWN}
  - {at: 4 s, rate: 7}
  - {at: 3 s, node: router, state: up}`)).Points[0]
	equal(t, "events", point.Config.Events, []sim.Event{
		{At: 2, Kind: sim.NodeDown, Node: 1},
		{At: 2, Kind: sim.LinkDown, Link: 1},
		{At: 3, Kind: sim.NodeUp, Node: 1},
		{At: 9, Kind: sim.LinkCapacity, Link: 1, Capacity: 1e6},
		{At: 9, Kind: sim.LinkUp, Link: 1},
	})
	const want = "event: at=4 class=\"\" reshuffle=false rate=7\nevent: at=5 class=\"\" reshuffle=true rate=0\n"
	if !strings.Contains(point.Resolved, want) {
		t.Errorf("the changes of demand are not in\n%s", point.Resolved)
	}
}

// schemesOf writes each scheme as its name, its parts and its settings.
func schemesOf(p Point) []string {
	var lines []string
	for _, s := range p.Schemes {
		lines = append(lines, fmt.Sprint(s.Name, " ", s.Forwarding.Name, "/", s.Caching.Name, "/", s.Congestion.Name, " ", s.Settings))
	}
	return lines
}

func TestSchemes(t *testing.T) {
	s := mustLoad(t, changed(`schemes:
  - no-cache
  - vip
  - {preset: vip, Window: 100}
  - {name: Mine, preset: thrifty, omega: 1}
  - {preset: thrifty, caching: lru}
  - {forwarding: ecmp, congestion: vegas}`))
	equal(t, "schemes", schemesOf(s.Points[0]), []string{
		"no-cache shortest/none/none map[]",
		"vip vip/vip/none map[]",
		"vip(window=100) vip/vip/none map[window:100]",
		"Mine vip/vip/none map[omega:1 window:50]",
		"thrifty+lru vip/lru/none map[window:50]",
		"ecmp+vegas ecmp/none/vegas map[]",
	})
	s = mustLoad(t, changed("cache: {size: 1 GB, caching: lfu}", "schemes: [lce-lru]"), "schemes.window=7")
	equal(t, "a parameter of a group's policy", schemesOf(s.Points[0]), []string{"lce-lru shortest/lru/none map[window:7]"})
}

func TestOtherSpellingsResolveAlike(t *testing.T) {
	want := mustLoad(t, base).Points[0].Resolved
	for name, text := range map[string]string{
		"letter case": strings.NewReplacer("topology", "Topology", "size", "SIZE", "vip", "VIP", "objects}", "Objects}").Replace(base),
		"units":       strings.NewReplacer("8 Mb/s", "8Mbps", "1 MB", "1e3kB", "100,", "1e2,").Replace(base),
		"defaults":    changed("routing: Loop-Free", "slot: 1 s", "aggregation: TRUE", "events:", "loss: {retries: 10}", "warmup: null"),
		"merge":       changed("cache: [&c {nodes: router, size: 1 GB}, {size: 10 objects, <<: [*c, {nodes: user}]}]"),
		"markers":     "%YAML 1.2\n---\n" + base + "...\n",
		"other runs":  changed("schemes: [lfu]", "seeds: 5"),
	} {
		equal(t, name, mustLoad(t, text).Points[0].Resolved, want)
	}
}

func TestEveryKeyChangesResolved(t *testing.T) {
	text := changed("cache: {tiers: [{size: 10 objects, read: 5}]}", "slot: 1 s")
	seen := map[string]string{mustLoad(t, text).Points[0].Resolved: "nothing"}
	for _, set := range []string{
		"topology.capacity=8.000000000000001 Mb/s", "topology.delay=1 ns", "topology.buffer=1 GB", "topology.metric=weight", "routing=single",
		"catalog.objects=101", "catalog.size=1000001 B", "catalog.chunk=1 kB", "catalog.interest=0", "catalog.sources=all", "catalog.name=x",
		"cache.nodes=user", "cache.caching=lru", "cache.tiers.size=10 B", "cache.tiers.read=6", "cache.tiers.write=6",
		"cache.tiers.admit_cost=1", "cache.tiers.evict_cost=1", "cache.tiers.catalog=catalog1",
		"demand.nodes=all", "demand.rate=6", "demand.zipf=1", "demand.duration=1 s", "demand.name=x",
		"warmup=1 s", "aggregation=false", "slot=2 s", "loss.lifetime=1 s", "loss.retries=1", "loss.reroute=1 s",
		"events={at: 1 s, rate: 1}", "events={at: 1 s, node: user, state: down}", "events={at: 1 s, node: user, state: up}",
	} {
		resolved := mustLoad(t, text, set).Points[0].Resolved
		if other, ok := seen[resolved]; ok {
			t.Errorf("%s resolves as %s does", set, other)
		}
		seen[resolved] = set
	}
}

func TestFilesResolveByContent(t *testing.T) {
	p := mustLoad(t, changed("demand: {}", "sweep: {demand.trace: [trace.csv, copy.csv, other.csv]}")).Points
	equal(t, "a copy", p[1].Resolved, p[0].Resolved)
	equal(t, "another trace is the same", p[2].Resolved == p[0].Resolved, false)
}

func TestReadFileDecodesAndFindsItsNeighbours(t *testing.T) {
	utf16 := "\xff\xfe"
	for _, c := range strings.ReplaceAll(base, "\n", "\r\n") {
		utf16 += string(c) + "\x00"
	}
	path := filepath.Join(inputs(t), "s.yaml")
	write(t, path, utf16)
	src, err := ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	s, err := Load(src, nil, testRegistry())
	if err != nil {
		t.Fatal(err)
	}
	equal(t, "resolved", s.Points[0].Resolved, mustLoad(t, base).Points[0].Resolved)
}

func TestDefaultScenario(t *testing.T) {
	registry := testRegistry()
	for _, name := range []string{"price", "lfu-ecmp", "lce-unif", "lcd-lru", "potential-lru"} {
		registry.Presets = append(registry.Presets, policy.Preset{Name: name})
	}
	s, err := Load(Default(), nil, registry)
	if err != nil {
		t.Fatal(err)
	}
	p := s.Points[0]
	equal(t, "nodes, schemes, seeds and notes", []int{len(p.Config.Graph.Nodes), len(p.Schemes), len(s.Seeds), len(s.Notes)}, []int{9, 9, 3, 0})

	src := Default()
	src.Text = []byte(strings.NewReplacer("# events:", "events:", "# sweep:", "sweep:", "# figures:", "figures:", "#   ", "  ", "# - ", "- ").Replace(defaultText))
	if s, err = Load(src, nil, registry); err != nil {
		t.Fatalf("with the examples switched on: %v", err)
	}
	equal(t, "points, schemes and events", []int{len(s.Points), len(s.Points[0].Schemes), len(s.Points[0].Config.Events)}, []int{3, 11, 1})
}

package report

import (
	"encoding/csv"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/figure"
	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/scheme"
	"github.com/weir-ndn/weir/internal/sweep"
)

// simulated runs a scenario, which may name files that are given as name and content in turn.
func simulated(t *testing.T, text string, files ...string) Input {
	t.Helper()
	dir := t.TempDir()
	for file := range slices.Chunk(files, 2) {
		if err := os.WriteFile(filepath.Join(dir, file[0]), []byte(file[1]), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	loaded, err := scenario.Load(scenario.Source{Name: "<i>test", Text: []byte(text), Dir: dir}, nil, scheme.Builtin())
	if err != nil {
		t.Fatal(err)
	}
	return runAll(t, loaded)
}

func runAll(t *testing.T, loaded *scenario.Scenario) Input {
	t.Helper()
	var records []record
	for _, job := range sweep.Plan(loaded) {
		r, err := sweep.Simulate(t.Context(), job)
		if err != nil {
			t.Fatal(err)
		}
		records = append(records, r)
	}
	return NewInput(loaded, records)
}

func rendered(t *testing.T, in Input) map[string][]byte {
	t.Helper()
	files, err := in.Files()
	if err != nil {
		t.Fatal(err)
	}
	return files
}

// hostile has names that would be markup or formulas, were they not kept as text.
func hostile(t *testing.T) Input {
	return simulated(t, `# </pre><script>window.ran = 1</script>
topology: {from: net.csv, capacity: 8 Mb/s}
catalog: [{name: "<u>", objects: 20, size: 10 kB, sources: [東京]}, {name: "@x", objects: 20, size: 10 kB, sources: [東京]}]
cache: {nodes: all, size: 100 kB}
demand:
  - {name: "+1+1", catalog: "<u>", nodes: ["<b>"], rate: 30, zipf: 1, duration: 5 s}
  - {name: other, catalog: "@x", nodes: ["<b>"], rate: 30, zipf: 1, duration: 5 s}
schemes: [{name: "</script><img src=x onerror='window.ran=1'>", preset: lfu}, {name: "\"Жук\" & co", preset: lce-lru}, no-cache]
sweep: {cache.size: [50 kB, 0.2 MB]}
seeds: 2
`, "net.csv", "a,b\n<b>,=1+1\n=1+1,東京\n")
}

func TestTablesByHand(t *testing.T) {
	// Two objects of 1 s a link are asked for at once, so the second waits 1 s at the source. Then one is asked for again.
	files := rendered(t, simulated(t, `
topology: {from: net.csv, capacity: 8 Mb/s}
catalog: {size: 1 MB, interest: 0 B, sources: [source]}
cache: {nodes: [middle], size: 5 objects}
demand: {trace: trace.csv}
schemes: [lce-lru]
`, "net.csv", "a,b\nuser,middle\nmiddle,source\n", "trace.csv", "time,node,object\n0,user,x\n0,user,y\n10,user,x\n"))
	for _, c := range []struct {
		file string
		row  int
		want map[string]string
	}{
		{"nodes.csv", 1, map[string]string{"node": "user", "requests": "3", "mean_delay_s": "2", "cache_misses": "0", "hit_ratio": ""}},
		{"nodes.csv", 2, map[string]string{"node": "middle", "cache_hits": "1", "cache_misses": "2", "hit_ratio": "0.3333333333333333"}},
		{"nodes.csv", 3, map[string]string{"source_hits": "2"}},
		{"links.csv", 1, map[string]string{"from": "user", "to": "middle", "interests": "3", "data": "0", "mean_path_wait_s": ""}},
		{"links.csv", 2, map[string]string{"from": "middle", "load": "0.2", "mean_path_wait_s": "0.3333333333333333"}},
		{"links.csv", 4, map[string]string{"from": "source", "data_bytes": "2000000", "mean_path_wait_s": "0.5"}},
		{"tiers.csv", 1, map[string]string{"node": "middle", "tier": "1", "cache_hits": "1", "admissions": "2", "evictions": "0"}},
		{"classes.csv", 1, map[string]string{"chunks": "3", "hit_ratio": "0.3333333333333333"}},
		{"timeline.csv", 1, map[string]string{"time_s": "0.1", "requests": "2", "mean_completion_s": "2.5", "open_requests": "2"}},
		{"timeline.csv", 50, map[string]string{"open_requests": "0", "cached_bytes.catalog1": "2000000"}},
	} {
		wantCells(t, string(files[c.file]), c.row, c.want)
	}
}

func TestFilesRepeatAndHoldNoFormula(t *testing.T) {
	in := hostile(t)
	files := rendered(t, in)
	var back Input
	if text, err := json.Marshal(in); err != nil || json.Unmarshal(text, &back) != nil {
		t.Fatalf("the input does not survive JSON: %v", err)
	}
	if !reflect.DeepEqual(files, rendered(t, back)) {
		t.Error("the same input gave other bytes")
	}
	for name, content := range files {
		if filepath.Ext(name) != ".csv" {
			continue
		}
		rows, err := csv.NewReader(strings.NewReader(string(content))).ReadAll()
		if err != nil || len(rows) < 2 {
			t.Errorf("%s has %d rows: %v", name, len(rows), err)
		}
		for _, cell := range slices.Concat(rows...) {
			if strings.IndexAny(cell, "=+@") == 0 {
				t.Errorf("%s has the formula %q", name, cell)
			}
		}
	}
	back.Records[0].Result.Nodes = nil
	if _, err := back.Files(); err == nil {
		t.Error("a record of another network was drawn")
	}
}

func TestFiguresAreThoseThatApply(t *testing.T) {
	const base = `
topology: {from: line(3), capacity: 8 Mb/s}
catalog: {objects: 50, size: 100 kB, sources: all}
demand: {nodes: all, rate: 20, zipf: 0.7, duration: 5 s}
`
	const tiers = "cache: {tiers: [{size: 5 objects, read: 50, write: 50, admit_cost: 2, evict_cost: 1}]}\n"
	for text, want := range map[string][]string{
		"schemes: [no-cache, lfu]":                      {"delay", "completion", "hit-ratio", "completion-distribution", "delay-over-time", "map"},
		tiers + "schemes: [lce-lru]":                    {"penalty-delay"},
		"schemes: [no-cache, {congestion: aimd}]":       {"utility-delay"},
		tiers + "schemes: [tiered-vip]\npackets: false": {"backlog", "backlog-over-time", "penalty-over-time"},
	} {
		files := rendered(t, simulated(t, base+text))
		for _, name := range slices.Concat(want, []string{"penalty-delay", "utility-delay", "backlog"}) {
			if drawn := len(files["figures/"+name+".svg"]) > 0 && len(files["figures/"+name+".pdf"]) > 0; drawn != slices.Contains(want, name) {
				t.Errorf("%q: %s is wrongly there or missing among %v", text, name, slices.Sorted(maps.Keys(files)))
			}
		}
	}
}

func TestSweptValuesFindTheirPlace(t *testing.T) {
	for _, c := range []struct {
		values, unit string
		scale        figure.Scale
		last         float64
	}{
		{"20,60,100", "", figure.Linear, 100},
		{"1,10,1e3", "", figure.Log, 1000},
		{"0,5 GB,500 MB", "B", figure.Linear, 5e8},
		{"0,1 GB,10 GB,100 GB", "B", figure.Log, 1e11},
		{"0,1,4,8,12,16", "", figure.Linear, 16},
		{"1 s,80 ms", "s", figure.Linear, 0.08},
		{"1 Gb/s,500 Mb/s", "b/s", figure.Linear, 5e8},
		{"5 objects,10 objects", "objects", figure.Linear, 10},
		{"5 objects,1 GB,unlimited", "", figure.Linear, 2},
	} {
		values := strings.Split(c.values, ",")
		var settings []sweep.Setting
		for _, value := range values {
			settings = append(settings, sweep.Setting{Key: "key", Value: value})
		}
		axis, places := sweptAxis(settings)
		if axis.Unit != c.unit || axis.Scale != c.scale || places[values[len(values)-1]] != c.last {
			t.Errorf("%s gives %+v and %v", c.values, axis, places)
		}
	}
}

func TestSeveralKeysAreCutAlongTheNumericOne(t *testing.T) {
	v, err := newView(simulated(t, `
topology: {from: line(2), capacity: 8 Mb/s}
catalog: {objects: 5, size: 1 kB, sources: all}
demand: {nodes: all, zipf: 0, duration: 1 s}
schemes: [no-cache]
sweep: {demand.rate: [20, 10], routing: [single, equal-cost, loop-free]}
`))
	if err != nil {
		t.Fatal(err)
	}
	cuts := v.slices("")
	if len(cuts) != 3 || cuts[1].title != "Routing: equal-cost" || !slices.Equal(cuts[1].at, []float64{10, 20}) ||
		cuts[1].comparisons[0].Point().String() != "demand.rate = 10, routing = equal-cost" {
		t.Errorf("%d slices, the last %q at %v", len(cuts), cuts[len(cuts)-1].title, cuts[len(cuts)-1].at)
	}
}

package report

import (
	"encoding/json"
	"strings"
	"testing"
)

// byHand asks for x, y, x, y over two links of 1 s each. The cache at the first saves 1 s for each of two repeats,
// if it holds both objects: the mean is then 1.5 s, and otherwise 2 s.
func byHand(t *testing.T, rest string) Input {
	return simulated(t, `
topology: {from: net.csv, capacity: 8 Mb/s, delay: 0 s}
catalog: {size: 1 MB, interest: 0 B, sources: [source]}
cache: {nodes: [middle], size: 0}
demand: {trace: trace.csv}
schemes: [lce-lru]
`+rest, "net.csv", "a,b\nuser,middle\nmiddle,source\n", "trace.csv", "time,node,object\n0,user,x\n10,user,y\n20,user,x\n30,user,y\n")
}

func wantTexts(t *testing.T, content []byte, wanted ...string) {
	t.Helper()
	for _, text := range wanted {
		if bare, unwanted := strings.CutPrefix(text, "!"); strings.Contains(string(content), bare) == unwanted {
			t.Errorf("want %q of\n%.3000s", text, content)
		}
	}
}

func TestOneSchemeRanksThePoints(t *testing.T) {
	in := byHand(t, "sweep: {cache.size: [0, 1 MB, {name: roomy, value: 2 objects}]}")
	const verdict = "Of 3 points, cache.size = roomy has the lowest mean completion, 1.500 s, which is 25% less than cache.size = 0"
	var ranking, text strings.Builder
	if err := WriteRanking(&ranking, in.Records); err != nil {
		t.Fatal(err)
	}
	wantTexts(t, []byte(ranking.String()), verdict, "1  cache.size = roomy", "2  cache.size = 0", "2  cache.size = 1 MB")
	files := rendered(t, in)
	wantTexts(t, files["report.html"], verdict, "Ranking of the points", "weir (devel), model 2")
	for _, table := range []string{"runs.csv", "summary.csv", "classes.csv"} {
		wantCells(t, string(files[table]), 1, map[string]string{"cache.size_bytes": "0", "cache.size_objects": "0"})
		wantCells(t, string(files[table]), 2, map[string]string{"cache.size": "1 MB", "cache.size_bytes": "1000000", "cache.size_objects": ""})
		wantCells(t, string(files[table]), 3, map[string]string{"cache.size": "2 objects", "cache.size_objects": "2", "cache.size_label": "roomy"})
	}

	var printed struct {
		Points []struct {
			Rank    int
			Swept   map[string]string
			Ranking []struct{ Mean, CI95 map[string]*float64 }
		}
		Runs []struct{ Values map[string]*float64 }
	}
	if err := in.WriteJSON(&text); err != nil || json.Unmarshal([]byte(text.String()), &printed) != nil {
		t.Fatalf("%v: %s", err, &text)
	}
	best := printed.Points[2]
	if best.Rank != 1 || printed.Points[0].Rank != 2 || best.Swept["cache.size"] != "2 objects" || *best.Ranking[0].Mean["mean_completion_s"] != 1.5 ||
		best.Ranking[0].CI95["mean_completion_s"] != nil || *printed.Runs[2].Values["cache_hits"] != 2 {
		t.Errorf("the JSON is %s", &text)
	}
}

func TestChosenFigures(t *testing.T) {
	in := byHand(t, `
warmup: 5 s
events: [{at: 15 s, link: [user, middle], state: down}, {name: mended, at: 16 s, link: [user, middle], state: up}]
sweep: {cache.size: [1 MB, 2 MB], aggregation: [true, false]}
figures:
  - {width: 4 in, x_label: Room}
  - {y: source_hits, x: aggregation, title: Misses, height: 2 in}
  - {y: data_bytes, x: hit_ratio, name: bytes}
  - {name: delay, y_label: Wait (ms), title: ""}
  - {name: completion, y_range: [0, 5]}
  - {name: hit-ratio, y: cache_hits}
  - {name: mop, width: 2 in}
`)
	files := rendered(t, in)
	wantTexts(t, files["figures/source_hits-by-aggregation-1.svg"], `width="288pt" height="144pt"`, ">Misses; Cache size: 1 MB<", ">Aggregation<", "lce-lru: 3<")
	wantTexts(t, files["figures/source_hits-by-aggregation-2.svg"], "lce-lru: 1<")
	wantTexts(t, files["figures/bytes-1.svg"], ">Hit ratio<", ">Data sent over links (MB)<")
	wantTexts(t, files["figures/delay-1.svg"], ">Room (MB)<", ">Wait (ms)<", ">2000<", "!Aggregation")
	wantTexts(t, files["figures/hit-ratio-1.svg"], ">Cache hits<")
	wantTexts(t, files["figures/delay-over-time-1.svg"], ">Time (s)<", ">warm-up<", ">user–middle down<", ">mended<", `width="288pt"`)
	wantTexts(t, files["figures/map-1.svg"], `width="288pt"`, ">source<", ">cache<")
	wantTexts(t, []byte(strings.Join(in.Warnings(), "\n")), "figures.4: y_range is [0, 5]; write the lower end and then the upper, like [0, 10 s]",
		`figures.6: no figure is called "mop"; did you mean "map"?`, "!figures.0")
}

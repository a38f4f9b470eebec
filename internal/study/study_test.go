package study

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/fault"
	"github.com/weir-ndn/weir/internal/report"
	"github.com/weir-ndn/weir/internal/scheme"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/sweep"
	"github.com/weir-ndn/weir/internal/unit"
)

func plan(name string, options Options) ([]*Trial, error) {
	s, err := Open(name)
	if err != nil {
		return nil, err
	}
	return s.Plan(options, scheme.Builtin())
}

func mustPlan(t *testing.T, name string, options Options) []*Trial {
	t.Helper()
	trials, err := plan(name, options)
	if err != nil {
		t.Fatal(err)
	}
	return trials
}

func TestBuiltinStudiesLoadWithAllTheirClaimsAndFigures(t *testing.T) {
	for _, name := range Names() {
		for _, trial := range slices.Concat(mustPlan(t, name, Options{}), mustPlan(t, name, Options{Quick: true})) {
			if len(trial.tests) != len(trial.Claims) || len(trial.plots) != len(trial.Figures) || len(trial.plots) == 0 {
				t.Errorf("%s, %s: %d claims and %d figures fit", name, trial.Name, len(trial.tests), len(trial.plots))
			}
			if len(trial.Sweep.Seeds) < 3 {
				t.Errorf("%s, %s has too few seeds for a useful interval", name, trial.Name)
			}
			if schemes := trial.schemes(); slices.Contains(schemes, "vip") && !slices.Contains(schemes, "lfu-ecmp") {
				t.Errorf("%s, %s shows vip without lfu-ecmp", name, trial.Name)
			}
		}
	}
}

// A link of 8 Mb/s sends an object in 1 s. Requests are so rare that they never meet, so without a cache each takes 2 s.
// With one, all but the first take 1 s.
const lineScenario = `
topology: {from: line(3), capacity: 8 Mb/s}
catalog: {objects: 1, size: 1 MB, interest: 0 B, sources: "2"}
cache: {nodes: "1", size: 1 MB}
demand: {nodes: "0", rate: 0.000001, duration: 200000000 s}
schemes: [lce-lru, no-cache, {name: twin, preset: lce-lru}]
sweep: {topology.capacity: [8 Mb/s, 16 Mb/s]}
seeds: 3
`

const lineStudy = `
title: A line
beside: no-cache
experiments:
  - name: line
    title: =Line
    figures: [{name: delay, y: {of: [mean_delay_s]}}]
    claims:
      - {claim: a, paper: 0.5, measure: mean_delay_s, of: lce-lru, against: [no-cache]}
      - {claim: b, paper: 0.1, measure: mean_delay_s, of: lce-lru, against: [no-cache], at: [8 Mb/s]}
      - {claim: c, paper: lower, measure: mean_delay_s, of: lce-lru, against: [no-cache, twin]}
      - {claim: d, paper: 0.5, measure: completion(class1), of: no-cache, at: [16 Mb/s], against_at: 8 Mb/s}
      - {claim: e, paper: 2, measure: mean_delay_s, of: no-cache, at: [8 Mb/s], neutral: 0}
      - {claim: f, paper: equal, measure: tier_hits(1), of: lce-lru, against_measure: cache_hits}
      - {claim: g, paper: 0.5, measure: mean_delay_s, of: no-cache, against: [no-cache], at: [8 Mb/s], at_least: requests}
      - {claim: h, paper: lower, measure: mean_delay_s, of: no-cache, against: [twin], at_least: cache_hits}
`

func writeStudy(t *testing.T, index string) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{indexFile: index, "line.yaml": lineScenario} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestASmallStudyFromFilesToClaimsAndFigures(t *testing.T) {
	trial := mustPlan(t, writeStudy(t, lineStudy), Options{})[0]
	records, err := trial.Sweep.Run(t.Context(), sweep.Options{Place: sweep.Pool{}})
	if err != nil {
		t.Fatal(err)
	}
	findings := trial.Judge(records)
	table, err := ClaimsCSV(findings)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(bytes.NewReader(table)).ReadAll()
	if err != nil || len(rows) != 9 || strings.Join(rows[0][:5], ",") != "claim,paper,measured,interval,verdict" {
		t.Fatalf("claims.csv is %q, error %v", table, err)
	}
	for i, want := range []struct {
		measured                float64
		verdict, holds, reading string
	}{
		{0.5, "reproduced", "2 of 2", "holds"}, {0.5, "same direction", "0 of 1", "smaller than claimed"},
		{1, "not reproduced", "2 of 4", "not shown"}, {0.5, "reproduced", "1 of 1", "holds"},
		{2, "reproduced", "1 of 1", "holds"}, {1, "reproduced", "2 of 2", "holds"},
		{0.5, "reproduced", "1 of 1", "holds"}, {math.NaN(), "not reproduced", "0 of 2", "not shown"},
	} {
		row, got := rows[i+1], findings[i].weakest.measured.Value
		if math.IsNaN(got) != math.IsNaN(want.measured) || math.Abs(got-want.measured) > 0.005 || row[4] != want.verdict || row[7] != want.holds || row[11] != want.reading {
			t.Errorf("got %q, want %v", row, want)
		}
	}
	if row := rows[3]; row[0] != "'=Line: c" || row[6] != "mean_delay_s of lce-lru / twin at 8 Mb/s" || !strings.HasPrefix(row[8], "lce-lru / no-cache 0.50") {
		t.Errorf("the weakest of several comparisons is reported as %q", row)
	}

	files := map[string][]byte{}
	if err := trial.Draw(records, files); err != nil {
		t.Fatal(err)
	}
	if names := slices.Sorted(maps.Keys(files)); !slices.Equal(names, []string{"figures/line-delay.pdf", "figures/line-delay.svg"}) {
		t.Errorf("drew %q", names)
	}
	line := trial.plots[0].chart(index(records), trial.schemes(), func(report.Series) bool { return false }).Series[1]
	if p := line.Points; line.Name != "no-cache" || p[0].X != 8 || p[1].X != 16 || math.Abs(p[0].Y-2)+math.Abs(p[1].Y-1) > 1e-6 {
		t.Errorf("the line without caches is %+v, want 2 s at 8 and 1 s at 16", line)
	}
	if cpu, err := trial.Estimate(t.Context()); err != nil || cpu < 0 {
		t.Errorf("the estimate is %v, error %v", cpu, err)
	}
}

func TestMeasuresOfLinksAndCaches(t *testing.T) {
	trial := mustPlan(t, writeStudy(t, lineStudy), Options{})[0]
	r := &sweep.Record{Result: sim.Result{Timeline: make([]sim.Sample, sim.Samples), Links: []sim.LinkResult{
		{From: 0, To: 1, Data: 1, DataBytes: 10, PathWait: 7}, {From: 1, To: 0, Data: 9, DataBytes: 90}, {From: 2, To: 1, Data: 3, DataBytes: 30, PathWait: 6},
	}}}
	for i := range r.Result.Timeline {
		r.Result.Timeline[i].Cached = []unit.Bytes{unit.Bytes(i), unit.Bytes(100 - i)}
	}
	// The second half is the samples 50 to 99.
	for text, want := range map[string]float64{"data_share(2, 1)": 0.75, "path_wait(2, 1)": 2, "cache_share(catalog1, 0.5, 1)": 0.745} {
		m, err := trial.measure(text)
		if err != nil {
			t.Fatal(err)
		}
		if near := math.Abs(m.of(r)-want) < 1e-9; !near {
			t.Errorf("%s is %v, want %v", text, m.of(r), want)
		}
	}
}

func TestMistakesInAStudyAreNamed(t *testing.T) {
	for _, c := range [][3]string{
		{"title: A line", "titel: A line", `study.yaml:2: unknown field "titel"`},
		{"name: line", "name: ../line", `cannot be named "../line"`},
		{"name: line", "name: other", "other.yaml"},
		{"against: [no-cache]", "against: [nocache]", `no scheme "nocache"; did you mean "no-cache"?`},
		{"at: [8 Mb/s]", "at: [9 Mb/s]", `the claim "b": the scenario has no point "9 Mb/s"`},
		{"paper: 0.5", "paper: half", "write lower, higher, equal or a number"},
		{"measure: mean_delay_s", "measure: mean_delay", `did you mean "mean_delay_s"?`},
		{", against: [no-cache]}", "}", "either neutral, or"},
		{"tier_hits(1)", "tier_hits(2)", "no cache has a tier 2"},
		{"tier_hits(1)", "path_wait(1)", "write path_wait(from, to)"},
		{"completion(class1)", "completion(video)", `no class "video"`},
		{"name: delay,", "name: delay, kind: bars,", "the scenario has a sweep"},
	} {
		_, err := plan(writeStudy(t, strings.Replace(lineStudy, c[0], c[1], 1)), Options{})
		if !fault.IsInput(err) || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %s: got %v, want %s", c[1], err, c[2])
		}
	}
}

func TestASetThatRemovesAPointLeavesItsClaimsOut(t *testing.T) {
	trial := mustPlan(t, writeStudy(t, lineStudy), Options{Sets: []string{"sweep.topology.capacity=[8 Mb/s]"}})[0]
	if len(trial.tests) != 7 || len(trial.Notes) != 1 || !strings.Contains(trial.Notes[0], `the claim "d"`) {
		t.Errorf("%d claims are left, with the notes %q", len(trial.tests), trial.Notes)
	}
}

func TestAUsersMapReplacesTheGeneratedOne(t *testing.T) {
	path := filepath.Join(t.TempDir(), "my: map.csv")
	if err := os.WriteFile(path, []byte("a,b,weight\nx,y,2\ny,z,5\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	trial := mustPlan(t, "cache-the-queues", Options{Only: []string{"isp"}, Rocketfuel: path})[0]
	if links := trial.Sweep.Points[0].Config.Graph.Links; len(links) != 2 || links[0].Capacity != 2.5e9 || links[1].Capacity != 1e9 {
		t.Errorf("the links are %+v, want 5 Gb/s over each weight", links)
	}
	if other := mustPlan(t, "cache-the-queues", Options{Only: []string{"isp"}})[0]; trial.Title != "ISP" || other.Title != "ISP (generated)" {
		t.Errorf("the titles are %q with a map and %q without", trial.Title, other.Title)
	}
	if _, err := plan("cache-the-queues", Options{Only: []string{"two-level"}, Rocketfuel: path}); !fault.IsInput(err) {
		t.Errorf("a map that nothing uses gives %v", err)
	}
}

func TestTheTerminalAndJSONGiveReadings(t *testing.T) {
	findings := judgeLine(t, Options{})
	var text, encoded bytes.Buffer
	if err := errors.Join(WriteClaims(&text, findings), WriteJSON(&encoded, findings)); err != nil {
		t.Fatal(err)
	}
	if want := "5 holds, 0 mostly holds, 1 smaller than claimed, 2 not shown, 0 contradicted.\n"; !strings.HasSuffix(text.String(), want) {
		t.Errorf("the terminal shows\n%s\nwhich should end in %s", &text, want)
	}
	var claims []claimJSON
	if err := json.Unmarshal(encoded.Bytes(), &claims); err != nil || len(claims) != 8 {
		t.Fatalf("the JSON is %s, error %v", &encoded, err)
	}
	var got []string
	for _, c := range claims[2].Comparisons {
		got = append(got, c.Reading)
	}
	if want := []string{"holds", "not shown", "holds", "not shown"}; !slices.Equal(got, want) || claims[2].Verdict != "not reproduced" {
		t.Errorf("against no cache and a twin, the readings are %q and the verdict %q", got, claims[2].Verdict)
	}
	if claims[7].Measured != nil || math.Abs(*claims[4].Measured-2) > 0.005 {
		t.Errorf("the JSON is %s, want no value for h and 2 for e", &encoded)
	}
}

func TestSeedsThatGiveIdenticalRunsShowNothing(t *testing.T) {
	trace := filepath.Join(t.TempDir(), "trace.csv")
	if err := os.WriteFile(trace, []byte("time,node,object\n0,0,0\n10,0,0\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	f := judgeLine(t, Options{Sets: []string{"catalog.objects=null", fmt.Sprintf("demand={trace: %q}", trace)}})[0]
	// The cache saves a quarter: 2 s + 1 s against twice 2 s.
	if m := f.weakest.measured; m.Value != 0.75 || !math.IsNaN(m.Low) || f.weakest.verdict != NotReproduced || f.readings.overall() != notShown {
		t.Errorf("measured %+v: %v, %v", m, f.weakest.verdict, f.readings.overall())
	}
}

func judgeLine(t *testing.T, options Options) []Finding {
	t.Helper()
	trial := mustPlan(t, writeStudy(t, lineStudy), options)[0]
	records, err := trial.Sweep.Run(t.Context(), sweep.Options{Place: sweep.Pool{}})
	if err != nil {
		t.Fatal(err)
	}
	return trial.Judge(records)
}

func TestJSONNamesTheSchemesThatUseTheOracle(t *testing.T) {
	var encoded bytes.Buffer
	var claims []claimJSON
	findings := judgeLine(t, Options{Sets: []string{"schemes.twin.forwarding=potential"}})
	if err := errors.Join(WriteJSON(&encoded, findings), json.Unmarshal(encoded.Bytes(), &claims)); err != nil {
		t.Fatal(err)
	}
	if c := claims[2].Comparisons; c[0].UsesOracle != nil || !slices.Equal(c[1].UsesOracle, []string{"twin"}) {
		t.Errorf("against no-cache and twin: %+v", c[:2])
	}
}

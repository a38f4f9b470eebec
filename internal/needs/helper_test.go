package needs

import (
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/scheme"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/policy"
)

// files maps a name to its content.
type files map[string]string

var networks = files{
	"pair.csv":    "a,b\nuser,server\n",
	"line.csv":    "a,b\nuser,router\nrouter,server\n",
	"diamond.csv": "a,b\nuser,north\nuser,south\nnorth,server\nsouth,server\n",
}

// load saves a scenario beside the networks that it names and the other files, and reads it.
func load(t *testing.T, text string, others files, sets ...string) (*scenario.Scenario, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	named := maps.Clone(networks)
	maps.DeleteFunc(named, func(name, _ string) bool { return !strings.Contains(text+strings.Join(sets, ""), name) })
	for _, group := range []files{named, others, {"s.yaml": text}} {
		for name, content := range group {
			if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
				t.Fatal(err)
			}
		}
	}
	source, err := scenario.ReadFile("s.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return scenario.Load(source, sets, scheme.Builtin())
}

// outcome is a run's result, with the names of nodes.
type outcome struct {
	*sim.Result
	names []string
	notes string
}

// run simulates a scenario's first scheme.
func run(t *testing.T, text string, others files, sets ...string) outcome {
	t.Helper()
	s, err := load(t, text, others, sets...)
	if err != nil {
		t.Fatal(err)
	}
	point := s.Points[0]
	result, err := sim.Run(t.Context(), point.Config, point.Schemes[0], s.Seeds[0])
	if err != nil {
		t.Fatal(err)
	}
	if result.Requests == 0 || result.Requests != result.Completed+result.Failed {
		t.Fatalf("%d requests, of which %d completed and %d failed", result.Requests, result.Completed, result.Failed)
	}
	return outcome{result, point.Config.Graph.Names(), strings.Join(s.Notes, "\n")}
}

func (o outcome) node(name string) sim.Traffic { return o.Nodes[slices.Index(o.names, name)] }

func (o outcome) link(from, to string) sim.LinkResult {
	return o.Links[slices.IndexFunc(o.Links, func(l sim.LinkResult) bool { return o.names[l.From] == from && o.names[l.To] == to })]
}

// eachPreset runs a test for every built-in preset. use is the setting that chooses it.
func eachPreset(t *testing.T, test func(t *testing.T, preset policy.Preset, use string)) {
	for _, preset := range scheme.Builtin().Presets {
		t.Run(preset.Name, func(t *testing.T) { test(t, preset, "schemes=["+preset.Name+"]") })
	}
}

func caches(p policy.Preset) bool { return p.Caching != "" && p.Caching != "none" }

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func near[T ~float64 | ~int64](t *testing.T, what string, got, want, margin T) {
	t.Helper()
	if !(math.Abs(float64(got-want)) <= float64(margin)) {
		t.Errorf("%s: got %v, want %v ± %v", what, got, want, margin)
	}
}

func above[T ~float64 | ~int64](t *testing.T, what string, got, bound T) {
	t.Helper()
	if got <= bound {
		t.Errorf("%s: got %v, want more than %v", what, got, bound)
	}
}

func (o outcome) meanDelay() float64 { return float64(o.Delay) / float64(o.Received) }

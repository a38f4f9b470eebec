package scheme_test

import (
	"math"
	"os"
	"slices"
	"testing"

	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/scheme"
	"github.com/weir-ndn/weir/internal/sim"
)

type outcome struct {
	*sim.Result
	nodes []string
}

// load reads a scenario. The files come as a name and its content in turn.
func load(t *testing.T, text string, files ...string) (*scenario.Scenario, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	for file := range slices.Chunk(append(files, "s.yaml", text), 2) {
		if err := os.WriteFile(file[0], []byte(file[1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	source, err := scenario.ReadFile("s.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return scenario.Load(source, nil, scheme.Builtin())
}

// simulate runs each scheme of a scenario.
func simulate(t *testing.T, text string, files ...string) map[string]outcome {
	t.Helper()
	loaded, err := load(t, text, files...)
	if err != nil {
		t.Fatal(err)
	}
	point, outcomes := loaded.Points[0], map[string]outcome{}
	for _, s := range point.Schemes {
		result, err := sim.Run(t.Context(), point.Config, s, 1)
		if err != nil || result.Failed > 0 {
			t.Fatalf("%s: %v, %+v", s.Name, err, result)
		}
		outcomes[s.Name] = outcome{result, point.Config.Graph.Names()}
	}
	return outcomes
}

func (o outcome) completion() float64 { return float64(o.CompletionTime) / float64(o.Completed) }

func (o outcome) toUser(from string) sim.LinkResult {
	return o.Links[slices.IndexFunc(o.Links, func(l sim.LinkResult) bool { return o.nodes[l.From] == from && o.nodes[l.To] == "user" })]
}

func about(t *testing.T, what string, got, want, margin float64) {
	t.Helper()
	if !(math.Abs(got-want) <= margin) {
		t.Errorf("%s is %.4g, want %g ± %g", what, got, want, margin)
	}
}

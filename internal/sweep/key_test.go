package sweep

import (
	"os"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/scheme"
	"github.com/weir-ndn/weir/policy"
)

const line = `topology: {from: line(3), capacity: 1 Mb/s}
catalog: {objects: 20, size: 1 kB, sources: all}
cache: {nodes: all, size: 5 objects}
demand: {nodes: all, rate: 20, duration: 1 s}
schemes: [vip]
`

func load(t *testing.T, registry policy.Registry, sets ...string) *Experiment {
	t.Helper()
	e, err := Load(scenario.Source{Name: "line", Text: []byte(line), Dir: "."}, sets, registry)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func TestKeysFollowWhatDecidesResults(t *testing.T) {
	key := func(sets ...string) Key { return Plan(load(t, scheme.Builtin(), sets...).Scenario)[0].Key() }
	var window string
	for _, param := range load(t, scheme.Builtin()).Points[0].Schemes[0].Caching.Params {
		if name, byDefault, _ := param.Describe(); name == "window" {
			window = byDefault
		}
	}
	for set, same := range map[string]bool{
		"schemes=[{name: other, preset: vip}]":            true,
		"schemes=[{preset: vip, window: " + window + "}]": true,
		"topology.capacity=1000 kb/s":                     true,
		"seeds=5":                                         true,
		"seeds=[2]":                                       false,
		"schemes=[{preset: vip, window: 7}]":              false,
		"schemes=[{preset: vip, congestion: aimd}]":       false,
		"cache.caching=lru":                               false,
		"demand.rate=21":                                  false,
	} {
		if (key(set) == key()) != same {
			t.Errorf("with %s, the key stays the same: %t", set, !same)
		}
	}
}

func TestKeyHoldsDefaultsAndProgramOfAGroupsPolicy(t *testing.T) {
	registry := scheme.Builtin()
	registry.Caching = append(registry.Caching, policy.Caching{
		Name:   "mine",
		Params: []policy.Parameter{policy.Param[bool]{Name: "eager", Default: "true", Parse: policy.Flag}},
		New:    func(policy.Node) (policy.Cacher, error) { return nil, nil },
	})
	inputs := Plan(load(t, registry, "cache.caching=mine", "schemes=[lce-lru]").Scenario)[0].inputs()
	if !strings.Contains(inputs, `"mine" eager="true" in program sha256:`) || strings.Count(inputs, "in program") != 1 {
		t.Errorf("the inputs are\n%s", inputs)
	}
}

func TestKeyFollowsTheContentOfFiles(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range []struct{ file, set, before, after string }{
		{"trace.csv", "demand={trace: trace.csv, nodes: all}", "time,object\n1,1\n", "time,object\n1,2\n"},
		{"sources.csv", "catalog={objects: 1, size: 1 kB, sources: sources.csv}", "object,node\n0,1\n", "object,node\n0,2\n"},
	} {
		if err := os.WriteFile(c.file, []byte(c.before), 0o666); err != nil {
			t.Fatal(err)
		}
		e := load(t, scheme.Builtin(), c.set)
		if err := os.WriteFile(c.file, []byte(c.after), 0o666); err != nil {
			t.Fatal(err)
		}
		if again := load(t, scheme.Builtin(), c.set); e.plan()[0].Key() == again.plan()[0].Key() {
			t.Errorf("an edit of %s left the key as it was", c.file)
		}
	}
}

package scenario

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/goccy/go-yaml"
	"github.com/santhosh-tekuri/jsonschema/v6"

	builtin "github.com/weir-ndn/weir/internal/scheme"
	"github.com/weir-ndn/weir/internal/testenv"
)

// validator checks YAML against the schema, with a library that also checks the schema itself.
func validator(t *testing.T) func(text []byte) error {
	t.Helper()
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	text, err := Vocabulary{builtin.Builtin(), []Word{{Text: "drops"}}}.Schema()
	must(err)
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(text))
	must(err)
	compiler := jsonschema.NewCompiler()
	must(compiler.AddResource("weir.schema.json", document))
	schema, err := compiler.Compile("weir.schema.json")
	must(err)
	return func(text []byte) error {
		text, err := yaml.YAMLToJSON(text)
		must(err)
		document, err := jsonschema.UnmarshalJSON(bytes.NewReader(text))
		must(err)
		return schema.Validate(document)
	}
}

func TestSchemaCatchesSlips(t *testing.T) {
	validate := validator(t)
	for text, valid := range map[string]bool{
		defaultText: true, "Demand: {Rate: 1}\nrouting: Single": true, "cache: null\nwarmup: 0": true, "schemes: vip": true,
		"schemes: [lfu, {preset: vip, window: 5}]": true, "cache: [{tiers: {size: 5 objects, read: 20}}]": true,
		"sweep: {demand: {rate: [1]}, schemes.vip.window: [2]}": true, "figures: {y: drops, y_range: [0, 5]}": true,
		"demand: {rat: 1}": false, "demand: [{rat: 1}]": false, "warmup: 30": false, "routing: singel": false, "schemes: [vipp]": false,
		"schemes: [{preset: vip, windw: 5}]": false, "schemes: {caching: lur}": false, "sweep: {demand.rate: 5}": false,
		"cache: {tiers: [{sise: 1 GB}]}": false, "figures: {y: dorps}": false, "demand: {zipf: steep}": false, "catalogue: {}": false,
	} {
		if err := validate([]byte(text)); (err == nil) != valid {
			t.Errorf("%q: want valid = %t, got %v", text, valid, err)
		}
	}
}

func TestSchemaAcceptsScenariosThatLoad(t *testing.T) {
	check := func(t *testing.T, pattern string) {
		paths, _ := filepath.Glob(pattern)
		validate, refused := validator(t), 0
		for _, path := range paths {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			if err := validate(text); err != nil {
				if _, bad := Load(Source{Text: text, Dir: filepath.Dir(path)}, nil, builtin.Builtin()); bad == nil {
					t.Errorf("%s: %v", path, err)
				}
				refused++
			}
		}
		if len(paths) <= 2*refused {
			t.Errorf("%d of %d files were refused", refused, len(paths))
		}
	}
	t.Run("studies", func(t *testing.T) { check(t, "../study/studies/*/*.yaml") })
	t.Run("acceptance", func(t *testing.T) { check(t, testenv.Shared(t, "scenarios")+"/*/*.yaml") })
}

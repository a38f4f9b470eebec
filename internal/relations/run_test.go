package relations

import (
	"flag"
	"fmt"
	"hash/crc32"
	"maps"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/scheme"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/policy"
)

var builtin = scheme.Builtin()

// TestMain makes the tests repeatable and quick.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "2", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	// With -short, rapid makes a fifth of its checks, which of two would be none.
	if flag.Parse(); testing.Short() && flag.Lookup("rapid.checks").Value.String() == "2" {
		_ = flag.Set("rapid.checks", "5")
	}
	debug.SetGCPercent(800) // thousands of small runs
	os.Exit(m.Run())
}

// trial is a draw of the dice, with a directory for the files of its worlds.
type trial struct {
	dice
	dir string
}

// forEveryScheme checks a property on random worlds, under every preset and under random combinations of parts.
// except has, by the name of a policy, why the property cannot hold there.
func forEveryScheme(t *testing.T, kind traits, except map[string]string, property func(trial, *world)) {
	dir := t.TempDir()
	applies := func(p policy.Preset) bool {
		return except[p.Forwarding]+except[p.Caching]+except[p.Congestion] == "" && (kind&traced == 0 || !needsZipf(p))
	}
	check := func(name string, draw func(dice) policy.Preset) {
		t.Run(name, func(t *testing.T) {
			rapid.Check(t, func(r *rapid.T) {
				d := dice{r, kind}
				for range crc32.ChecksumIEEE([]byte(t.Name())) % 64 { // so that tests do not all meet the same worlds
					rapid.Bool().Draw(r, "salt")
				}
				p := draw(d)
				if !applies(p) {
					r.Skip()
				}
				property(trial{d, dir}, d.world(p))
			})
		})
	}
	for _, p := range builtin.Presets {
		if applies(p) {
			check(p.Name, func(dice) policy.Preset { return p })
		}
	}
	for i := range 4 {
		check(fmt.Sprint("parts", i), dice.parts)
	}
}

// write returns the scenario's path.
func (t trial) write(w *world) string {
	files := w.files()
	for _, name := range slices.Sorted(maps.Keys(files)) {
		t.Logf("%s:\n%s", name, files[name])
		if err := os.WriteFile(filepath.Join(t.dir, name), []byte(files[name]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(t.dir, scenarioFile)
}

// run draws anew if the scheme refuses the world, as one for a single tier may.
func (t trial) run(w *world) *sim.Result {
	source, err := scenario.ReadFile(t.write(w))
	if err != nil {
		t.Fatal(err)
	}
	loaded, err := scenario.Load(source, nil, builtin)
	if err != nil && strings.Contains(err.Error(), "cannot run here") {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	point := loaded.Points[0]
	result, err := sim.Run(t.Context(), point.Config, point.Schemes[0], loaded.Seeds[0])
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// comparison says how a changed world's result follows from the first. With the zero value they are equal to the digit.
type comparison struct {
	// ignore names fields, at any depth.
	ignore []string
	// factor, if set, says what a number is multiplied by.
	factor func(reflect.StructField) float64
	// rounding is the relative error allowed.
	rounding float64
}

// differences lists where b is not what a makes it. b may have more nodes, links, tiers and classes, at the end.
func (c comparison) differences(a, b *sim.Result) []string {
	return c.walk(reflect.StructField{}, reflect.ValueOf(*a), reflect.ValueOf(*b))
}

func (c comparison) walk(field reflect.StructField, a, b reflect.Value) (found []string) {
	add := func(place func() string, below []string) {
		for _, difference := range below {
			found = append(found, place()+difference)
		}
	}
	switch a.Kind() {
	case reflect.Struct:
		for i := range a.NumField() {
			if f := a.Type().Field(i); !slices.Contains(c.ignore, f.Name) {
				add(func() string { return "." + f.Name }, c.walk(f, a.Field(i), b.Field(i)))
			}
		}
	case reflect.Slice:
		if b.Len() < a.Len() {
			return []string{fmt.Sprintf(" has %d items, and not %d", b.Len(), a.Len())}
		}
		for i := range a.Len() {
			add(func() string { return fmt.Sprintf("[%d]", i) }, c.walk(field, a.Index(i), b.Index(i)))
		}
	default:
		want, got := number(a), number(b)
		if c.factor != nil {
			want *= c.factor(field)
		}
		if !(math.Abs(got-want) <= c.rounding*max(1, math.Abs(want))) {
			return []string{fmt.Sprintf(" is %v, and not %v", got, want)}
		}
	}
	return found
}

func number(v reflect.Value) float64 {
	if v.CanInt() {
		return float64(v.Int())
	}
	return v.Float()
}

func (t trial) require(differences []string) {
	if len(differences) > 0 {
		t.Fatalf("%d differences: %s", len(differences), strings.Join(differences[:min(len(differences), 6)], "; "))
	}
}

// relation is a change to a world whose effect on the result is known.
type relation struct {
	traits
	// prepare, if set, shapes the world before its first run.
	prepare func(dice, *world)
	change  func(dice, *world)
	// applies, if set, says from the changed world's result whether the change was harmless.
	applies func(*sim.Result) bool
	comparison
	except map[string]string
	// control is a like change that does matter. It shows that the worlds and the comparison would tell.
	control func(dice, *world)
}

func (r relation) check(t *testing.T) {
	t.Parallel()
	forEveryScheme(t, r.traits, r.except, func(t trial, w *world) {
		if before, after := r.both(t, w, r.change); r.applies == nil || r.applies(after) {
			t.require(r.differences(before, after))
		}
	})
	t.Run("control", func(t *testing.T) {
		dir := t.TempDir()
		tells := rapid.Custom(func(t *rapid.T) bool {
			d := dice{t, r.traits}
			return len(r.differences(r.both(trial{d, dir}, d.world(policy.Preset{Name: "lce-lru"}), r.control))) > 0
		})
		for seed := range 100 {
			if tells.Example(seed) {
				return
			}
		}
		t.Error("the control made no difference either")
	})
}

func (r relation) both(t trial, w *world, change func(dice, *world)) (before, after *sim.Result) {
	if r.prepare != nil {
		r.prepare(t.dice, w)
	}
	changed := w.clone()
	change(t.dice, changed)
	return t.run(w), t.run(changed)
}

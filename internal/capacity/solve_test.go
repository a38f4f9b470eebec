package capacity

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/testenv"
)

func TestCapacitiesByHand(t *testing.T) {
	tiers := func(list string) string { return "cache={nodes: [user], tiers: [" + list + "]}" }
	twoSizes := []string{
		"catalog=[{name: s, objects: 1, size: 1 MB, sources: [server]}, {name: l, objects: 1, size: 3 MB, sources: [server]}]",
		"demand=[{catalog: s, nodes: [user], rate: 1, duration: 1 s}, {catalog: l, nodes: [user], rate: 1, duration: 1 s}]",
	}
	for _, c := range []struct {
		name        string
		theta, want float64
		sets        []string
	}{
		{"the link alone", 1, 10, nil},
		{"link and cache", 1, 10 + 4, []string{tiers("{size: 1 objects, read: 4}")}},
		{"half an object does not fit", 1, 10 + 4, []string{tiers("{size: 1.9 MB, read: 4 MB/s}")}},
		{"each object has the whole read rate", 1, 10 + 2*4, []string{tiers("{size: 9 objects, read: 4}")}},
		{"two tiers", 1, 10 + 4 + 1, []string{tiers("{size: 1 objects, read: 4}, {size: 5 objects, read: 1}")}},
		{"a plain cache reads at the links' rate", 1, 10 + 10, []string{"cache={nodes: [user], size: 1 objects}"}},
		{"the popular object has 2/3 of the requests", 1, (10 + 100) * 1.5, []string{"demand.zipf=1", tiers("{size: 2 objects, read: 100}")}},
		{"θ scales link and cache", 2, 2 * (10 + 4), []string{tiers("{size: 1 objects, read: 4}")}},
		{"θ scales at each hop", 2, 2 * 10, []string{"topology.from=testdata/chain.csv"}},
		{"two nodes share a link", 1, 5, []string{"topology.from=testdata/chain.csv", "demand.nodes=[user, router]"}},
		{"λ/2 + λ/4 on the last link", 2, 10 / 0.75, []string{"topology.from=testdata/chain.csv", "demand.nodes=[user, router]"}},
		{"two paths", 1, 20, []string{"topology.from=testdata/diamond.csv", "routing=equal-cost"}},
		{"one of two paths", 1, 10, []string{"topology.from=testdata/diamond.csv", "routing=single"}},
		{"a detour", 1, 20, []string{"topology.from=testdata/triangle.csv"}},
		{"no detour", 1, 10, []string{"topology.from=testdata/triangle.csv", "routing=equal-cost"}},
		{"two sources", 1, 20, []string{"topology.from=testdata/chain.csv", "demand.nodes=[router]", "catalog.sources=[[user], [server]]"}},
		{"the mean request is 2 MB", 1, 5, twoSizes},
	} {
		t.Run(c.name, func(t *testing.T) {
			b := solve(t, state(t, load(t, pair, c.sets...), c.theta))
			if b.Lower > c.want || b.Upper < c.want || b.Gap() > 1e-5 {
				t.Errorf("got %v to %v, want %v", b.Lower, b.Upper, c.want)
			}
		})
	}
}

func TestBottlenecks(t *testing.T) {
	b := solve(t, state(t, load(t, pair, "topology.from=testdata/chain.csv", "demand.nodes=[user, router]"), 1))
	if want := []Bottleneck{{"server", "router", 1}}; !reflect.DeepEqual(b.Links, want) {
		t.Errorf("got %v, want %v", b.Links, want)
	}
}

// The cache has room for one object of 3 MB or one of 2 MB, and on average for 4 MB.
func TestWholeObjectsOfUnequalSizes(t *testing.T) {
	p := state(t, load(t, pair,
		"catalog=[{name: s, objects: 1, size: 2 MB, sources: [server]}, {name: l, objects: 1, size: 3 MB, sources: [server]}]",
		"demand=[{catalog: s, nodes: [user], rate: 1, duration: 1 s}, {catalog: l, nodes: [user], rate: 1, duration: 1 s}]",
		"cache={nodes: [user], tiers: [{size: 4 MB, read: 1}]}"), 1)
	r, err := p.Report(t.Context())
	const average, exact, spared = (10 + 4) / 2.5, (10 + 3) / 2.5, (10 + 2) / 2.5
	if err != nil || math.Abs(float64(r.Upper)-average) > 1e-4 || math.Abs(float64(r.LowerWhole)-spared) > 1e-4 || r.LowerWhole > exact {
		t.Errorf("got %+v, %v", r, err)
	}
}

func randomScenario(r *rand.Rand) (text string, theta float64) {
	pick := func(options ...string) string { return options[r.IntN(len(options))] }
	nodes := func() string { return pick("all", "all", "highest-degree(1)", "highest-degree(3)") }
	tier := func() string {
		return fmt.Sprintf("{size: %s, read: %s}", pick("1 objects", "4 objects", "7 MB", "500 MB"), pick("0.01", "1", "5", "40 MB/s", "3000"))
	}
	class := func(catalog string) string {
		return fmt.Sprintf("{catalog: %s, nodes: %s, rate: %d, zipf: %s, duration: 1 s}", catalog, nodes(), 1+r.IntN(9), pick("0", "0.75", "1.2", "3"))
	}
	text = fmt.Sprintf(`
topology: {from: %s, capacity: 80 Mb/s}
routing: %s
catalog:
  - {name: a, objects: %d, size: 1 MB, sources: all}
  - {name: b, objects: %d, size: %s, sources: %s}
demand: [%s, %s, %s]
schemes: [no-cache]
`, pick("abilene9", "line(4)", "diamond.csv", "triangle.csv"), pick("loop-free", "equal-cost", "single"),
		5+r.IntN(20), 1+r.IntN(8), pick("1 MB", "300 kB", "3 MB"), pick("all", "[[highest-degree(1)], [all]]"), class("a"), class("b"), class("a"))
	text += pick("", "cache: {nodes: all, size: 3 objects}", "cache: {nodes: "+nodes()+", tiers: ["+tier()+"]}",
		"cache: {nodes: "+nodes()+", tiers: ["+tier()+", "+tier()+"]}")
	return text, []float64{1, 1, 1.5, 4}[r.IntN(4)]
}

// glpsol returns the optimum of a linear program.
func glpsol(t *testing.T, lp string, flags ...string) float64 {
	t.Helper()
	dir := t.TempDir()
	program, solution := filepath.Join(dir, "p.lp"), filepath.Join(dir, "p.sol")
	if err := os.WriteFile(program, []byte(lp), 0o600); err != nil {
		t.Fatal(err)
	}
	if out, err := exec.Command(testenv.Program(t, "glpsol"), append(flags, "--lp", program, "-w", solution)...).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	out, _ := os.ReadFile(solution)
	found := regexp.MustCompile(`(?m)^s bas \d+ \d+ f f (\S+)`).FindSubmatch(out)
	if found == nil {
		t.Fatalf("glpsol found no optimum:\n%.300s", out)
	}
	optimum, _ := strconv.ParseFloat(string(found[1]), 64)
	return optimum
}

func TestGlpsolFindsTheOptimumBetweenTheBounds(t *testing.T) {
	for seed := range uint64(40) {
		text, theta := randomScenario(rand.New(rand.NewPCG(seed, 0)))
		p := state(t, load(t, text), theta)
		var lp strings.Builder
		if err := p.WriteLP(&lp); err != nil {
			t.Fatal(err)
		}
		optimum := glpsol(t, lp.String(), "--xcheck")
		const slack = 1e-8 // glpsol's exact check rounds coefficients to nearby fractions
		if b := solve(t, p); b.Lower > optimum*(1+slack) || b.Upper < optimum*(1-slack) || b.Gap() > 1e-4 {
			t.Errorf("seed %d, θ = %v: got %v to %v, and glpsol %v, for%s", seed, theta, b.Lower, b.Upper, optimum, text)
		}
	}
}

func TestBoundsStayCloseAtExtremes(t *testing.T) {
	for _, read := range []string{"1e-6", "2", "1e9"} {
		for _, size := range []string{"1 objects", "1000 objects"} {
			for _, zipf := range []string{"0", "1", "100"} {
				for _, theta := range []float64{1, 1e6} {
					for _, nodes := range []string{"all", "highest-degree(3)"} {
						sets := []string{"topology.from=abilene9", "catalog={objects: 30, size: 1 MB, sources: all}", "demand.nodes=all",
							"demand.zipf=" + zipf, fmt.Sprintf("cache={nodes: %s, tiers: [{size: %s, read: %s}]}", nodes, size, read)}
						b, err := state(t, load(t, pair, sets...), theta).Solve(t.Context())
						if gap := b.Gap(); err != nil || !(gap >= 0 && gap < 1e-3) {
							t.Errorf("θ = %v, %v: got %v to %v, %v", theta, sets[3:], b.Lower, b.Upper, err)
						}
					}
				}
			}
		}
	}
}

func BenchmarkGeant(b *testing.B) {
	p := state(b, load(b, pair, "topology={from: geant22, capacity: 500 Mb/s}", "catalog={objects: 3000, size: 5 MB, sources: all}",
		"cache={nodes: all, size: 400 objects}", "demand.nodes=all", "demand.zipf=0.75"), 1)
	for b.Loop() {
		b.ReportMetric(solve(b, p).Gap(), "gap")
	}
}

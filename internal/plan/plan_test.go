package plan

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/scheme"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
)

// fork has the nodes origin, core, a and b. A hit at a or b saves 60 ms, and one at core 40 ms.
const fork = "a,b,delay\norigin,core,20 ms\ncore,a,10 ms\ncore,b,10 ms\n"

const nodeCore, nodeA, nodeB = 1, 2, 3

const zipf = `
topology: {from: fork.csv, capacity: 10 Gb/s}
catalog: {objects: 200, size: 100 kB, sources: [origin]}
demand: {nodes: [a, b], rate: 10, zipf: 0.9, duration: 300 s}
warmup: 30 s
schemes: [lce-lru]
`

const traced = `
topology: {from: fork.csv, capacity: 10 Gb/s}
catalog: {size: 1 kB, sources: [origin]}
demand: {trace: trace.csv}
schemes: [lce-lru]
`

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func load(t *testing.T, text, trace string, sets ...string) *scenario.Scenario {
	t.Helper()
	dir := t.TempDir()
	for name, content := range map[string]string{"fork.csv": fork, "trace.csv": trace} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return must(scenario.Load(scenario.Source{Name: "test", Text: []byte(text), Dir: dir}, sets, scheme.Builtin()))
}

func pose(s *scenario.Scenario, budget string, objective Objective) *Problem {
	return must(Pose(s, Question{Budget: must(ParseBudget(budget)), Objective: objective, Effort: 0.02}))
}

// loops has a go round 19 objects, and b round 12, one request a second each.
func loops(seconds int) string {
	var trace strings.Builder
	trace.WriteString("time,node,object\n")
	for i := range seconds {
		fmt.Fprintf(&trace, "%d,a,a%d\n%[1]d.5,b,b%[3]d\n", i, i%19, i%12)
	}
	return trace.String()
}

func TestSizesAreRoundAndAddUpToTheBudget(t *testing.T) {
	mixed, alike := workload.Summary{SmallestObject: 1, LargestObject: 9}, workload.Summary{SmallestObject: 3e6, LargestObject: 3e6}
	for _, c := range []struct {
		budget  string
		content workload.Summary
		want    string
	}{
		{"400TB", mixed, "134 TB, 133 TB, 133 TB"},
		{"10 objects", mixed, "4 objects, 3 objects, 3 objects"},
		{"2005 objects", mixed, "675 objects, 670 objects, 660 objects"},
		{"1 GiB", mixed, "0.3359375 GiB, 0.33203125 GiB, 0.33203125 GiB"},
		{"0.1 GB", alike, "0.033 GB, 0.033 GB, 0.033 GB"},
	} {
		b := must(ParseBudget(c.budget))
		g := newGrid(b, c.content, 3)
		var sizes []string
		for _, amount := range g.amounts(shares{1, 1, 1}.scaled(g.steps)) {
			if sizes = append(sizes, b.format(amount)); must(unit.ParseSpace(b.format(amount))).Amount != amount {
				t.Errorf("%s does not read back as %d", b.format(amount), amount)
			}
		}
		if got := strings.Join(sizes, ", "); got != c.want {
			t.Errorf("thirds of %s are %s, want %s", c.budget, got, c.want)
		}
	}
}

func modelOf(p *Problem, a ageing) *model {
	return (&planner{Problem: p, requests: must(readRequests(p.point.Config, p.search, firstHop))}).model(a)
}

func TestALoopGainsNothingUntilItFits(t *testing.T) {
	m := modelOf(pose(load(t, traced, loops(400)), "40 objects", Bytes), byRecency)
	// The search sees 200 requests at a. All but the first 19 would hit, and each saves 1 kB on two links.
	c := m.bare().curves[nodeA]
	if short, enough := c.at(18), c.at(19); short != 0 || math.Abs(enough-181*2000) > 1 {
		t.Errorf("18 objects gain %g B and 19 gain %g B, want 0 and 362000", short, enough)
	}
}

func TestTheModelFollowsTheSimulator(t *testing.T) {
	series := shares{nodeCore: 40, nodeA: 15, nodeB: 5}
	for _, c := range []struct {
		name      string
		ageing    ageing
		objective Objective
		sets      []string
		within    float64
	}{
		{"LRU in series", byRecency, Completion, nil, 0.03},
		{"bytes", byRecency, Bytes, nil, 0.03},
		{"LFU in series", byFrequency, Completion, []string{"schemes=[lfu]"}, 0.06},
		{"queues", byRecency, Completion, []string{"topology.capacity=12 Mb/s", "aggregation=false"}, 0.1},
		{"thinned", byRecency, Completion, []string{"catalog.objects=3000", "demand.rate=10", "demand.duration=15000 s"}, 0.03},
	} {
		p := pose(load(t, zipf, "", c.sets...), "60 objects", c.objective)
		p.search = p.search[:1]
		m := modelOf(p, c.ageing)
		cfg := *p.point.Config
		cfg.Caches = p.grid.caches(p.grid.amounts(series))
		r := must(sim.Run(t.Context(), &cfg, p.scheme, p.search[0].seed))
		got, want := m.settle(series, m.bare(), math.Inf(1)).cost, float64(r.CompletionTime)
		if c.objective == Bytes {
			want = float64(r.DataBytes)
		}
		if math.Abs(got/want-1) > c.within {
			t.Errorf("%s: the model gives %g, and the simulator %g", c.name, got, want)
		}
	}
}

func amountsOf(o Outcome) []int64 {
	amounts := make([]int64, len(o.Caches))
	for _, s := range o.sites() {
		amounts[s.node] = s.amount
	}
	return amounts
}

func TestAPlanFitsWholeLoops(t *testing.T) {
	plan := must(pose(load(t, traced, loops(400)), "31 objects", Completion).Solve(t.Context(), Options{Workers: 2}))
	if got := amountsOf(plan.Outcomes[planned]); !slices.Equal(got, []int64{nodeA: 19, nodeB: 12}) {
		t.Errorf("the sizes are %d, want 19 at a and 12 at b", got)
	}
	// Even shares, of 10 or 11, hold no loop. One site does best with both loops at core, which saves 40 of 60 ms.
	for place, want := range []float64{planned: 1, noCache: 0, evenShares: 0, singleSite: 2.0 / 3} {
		if o := plan.Outcomes[place]; math.Abs(o.Gain.Value-want) > 1e-3 {
			t.Errorf("%s gains %g, want %g", o.Name, o.Gain.Value, want)
		}
	}
}

func TestAPlanIsNearTheBestOfAllShares(t *testing.T) {
	p := pose(load(t, zipf, "", "demand.duration=100 s", "catalog.objects=12"), "8 objects", Completion)
	p.search = p.search[:2]
	plan := must(p.Solve(t.Context(), Options{Workers: 2}))
	mean := func(caches []sim.Cache) (sum float64) {
		cfg := *p.point.Config
		cfg.Caches = caches
		for _, s := range p.heldOut {
			sum += Completion.of(must(sim.Run(t.Context(), &cfg, p.scheme, s.seed)))
		}
		return sum / float64(len(p.heldOut))
	}
	best := math.Inf(1)
	for a := range int64(9) {
		for b := range min(9-a, a+1) { // a and b are alike
			best = min(best, mean(p.grid.caches([]int64{0, 8 - a - b, a, b})))
		}
	}
	got := plan.Outcomes[planned]
	if printed := got.Measures[Completion].Mean; printed > 1.02*best || math.Abs(printed/mean(got.Caches)-1) > 1e-12 {
		t.Errorf("%d is said to take %g s and takes %g s, where the best takes %g s", amountsOf(got), printed, mean(got.Caches), best)
	}
}

func TestTheSearchNeverSeesTheHeldOutDemand(t *testing.T) {
	d := divideSeeds([]uint64{2, firstSearchSeed}, 0, searchRequests/2)
	if held, search := seedsOf(d.heldOut), seedsOf(d.search); !slices.Equal(held, []uint64{2, 1001, 1, 3, 4}) || !slices.Equal(search, []uint64{1002, 1003}) {
		t.Errorf("the figures have the seeds %d, and the search %d", held, search)
	}

	// The loops change places halfway, so a plan that had seen the later half would gain there.
	var trace strings.Builder
	trace.WriteString("time,node,object\n")
	for i := range 200 {
		fmt.Fprintf(&trace, "%d,%c,%d\n", i, "ab"[i/100], i%5)
	}
	p := pose(load(t, traced, trace.String()), "5 objects", Completion)
	plan := must(p.Solve(t.Context(), Options{Workers: 1}))
	if o := plan.Outcomes[planned]; amountsOf(o)[nodeA] != 5 || o.Gain.Value != 0 || o.heldOut[0].Requests != 100 || len(plan.Warnings) == 0 {
		t.Errorf("the sizes %d gain %g on %d requests, with the warnings %q", amountsOf(o), o.Gain.Value, o.heldOut[0].Requests, plan.Warnings)
	}
	for _, r := range plan.Outcomes[planned].repeats {
		if r.Requests != 25 {
			t.Errorf("a part has %d requests, want 25", r.Requests)
		}
	}
}

func TestFailuresDoNotScoreAsSavings(t *testing.T) {
	whole := &sim.Result{Traffic: sim.Traffic{Requests: 100, Completed: 100, CompletionTime: 100}, DataBytes: 100}
	lossy := &sim.Result{Traffic: sim.Traffic{Requests: 100, Completed: 90, Failed: 10, CompletionTime: 60}, DataBytes: 60}
	for _, o := range []Objective{Completion, Bytes} {
		if o.score(lossy, nil) <= o.score(whole, nil) {
			t.Errorf("losing the costly tenth of the requests pays, for %s", objectives[o].word)
		}
	}
}

package workload

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/text"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
)

type nodeSet = []topology.NodeID

func plainSpec() Spec {
	return Spec{
		Graph:    &topology.Graph{Nodes: []topology.Node{{Name: "u"}, {Name: "v"}, {Name: "s"}, {Name: "t"}}},
		Catalogs: []Catalog{{Objects: 100, Size: 1000, Chunk: 300, Interest: 10, Sources: []nodeSet{{2}}}},
		Classes:  []Class{{Nodes: nodeSet{0, 1}, Rate: 2, Zipf: 0.75, Duration: 1000}},
	}
}

func write(t testing.TB, content string) text.File {
	t.Helper()
	path := filepath.Join(t.TempDir(), "f.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return text.File{Path: path}
}

func open(t testing.TB, spec Spec, seed uint64) (*Workload, Stream) {
	t.Helper()
	w, err := New(spec)
	if err != nil {
		t.Fatal(err)
	}
	stream, err := w.Open(seed)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = stream.Close() })
	return w, stream
}

func drain(t *testing.T, stream Stream) (requests []Request) {
	t.Helper()
	for r, ok := stream.Next(); ok; r, ok = stream.Next() {
		if len(requests) > 0 && r.At < requests[len(requests)-1].At {
			t.Fatalf("request %d goes back in time", len(requests))
		}
		requests = append(requests, r)
	}
	if err := stream.Close(); err != nil {
		t.Fatal(err)
	}
	return requests
}

func requestsOf(t *testing.T, spec Spec, seed uint64) []Request {
	t.Helper()
	_, stream := open(t, spec, seed)
	return drain(t, stream)
}

// Each node's count in a second is Poisson with mean 2, whatever the other node's is.
func TestArrivalsArePoisson(t *testing.T) {
	const seconds, most = 50_000, 5
	spec := plainSpec()
	spec.Classes[0].Duration = seconds
	inSecond := make([][2]int, seconds)
	for _, r := range requestsOf(t, spec, 1) {
		inSecond[int(r.At)][r.Node]++
	}
	share := []float64{1, 2, 2, 4.0 / 3, 2.0 / 3, math.Exp(2) - 7} // 2^k/k!, and the rest.
	counts, expected := make([]float64, 36), make([]float64, 36)
	for _, count := range inSecond {
		counts[6*min(count[0], most)+min(count[1], most)]++
	}
	for i := range expected {
		expected[i] = seconds * share[i/6] * share[i%6] * math.Exp(-4)
	}
	checkCounts(t, "requests a second", counts, expected)
}

func TestSeedAloneFixesAClass(t *testing.T) {
	spec := plainSpec()
	alone := requestsOf(t, spec, 1)
	if slices.Equal(alone, requestsOf(t, spec, 2)) {
		t.Error("two seeds gave the same requests")
	}
	spec.Classes = append(spec.Classes, spec.Classes[0])
	both := requestsOf(t, spec, 1)
	if both[0].At == both[1].At || !slices.Equal(alone, slices.DeleteFunc(both, func(r Request) bool { return r.Class == 1 })) {
		t.Error("a second class must have a random stream of its own")
	}
}

func TestRateChanges(t *testing.T) {
	spec := plainSpec()
	spec.Classes = append(spec.Classes, Class{Name: "late", Nodes: nodeSet{0}, Duration: 750})
	spec.Changes = []Change{{At: 500, Rate: 10}, {At: 250, Class: "class1"}, {At: 2000, Rate: 1}}
	w, stream := open(t, spec, 1)
	var counts [2][4]float64
	for _, r := range drain(t, stream) {
		counts[r.Class][int(r.At/250)]++
	}
	for class, quarters := range [2][4]float64{{1000, 0, 5000, 5000}, {0, 0, 2500, 0}} {
		for i, want := range quarters {
			if math.Abs(counts[class][i]-want) > 4*math.Sqrt(want) {
				t.Errorf("class %d, quarter %d: got %g, want %g", class, i, counts[class][i], want)
			}
		}
	}
	if w.Summary().Requests != 13500 || w.End() != 1000 {
		t.Errorf("got %g requests until %v", w.Summary().Requests, w.End())
	}
}

func TestPopularityForetellsRequests(t *testing.T) {
	spec := plainSpec()
	spec.Classes = append(spec.Classes, Class{Nodes: nodeSet{0}, Rate: 96, Zipf: 1, Duration: 1000})
	spec.Changes = []Change{{At: 500, Reshuffle: true}}
	_, stream := open(t, spec, 1)
	counts, expected := make([]float64, 200), make([]float64, 200)
	for i := range expected {
		expected[i] = 500 * stream.Popularity(ObjectID(i%100), unit.Seconds(i/100*500))
	}
	for _, r := range drain(t, stream) {
		counts[int(r.At/500)*100+int(r.Object)]++
	}
	checkCounts(t, "requests for each object", counts, expected)
	before, after := expected[:100], expected[100:]
	if slices.Max(before) != before[0] || slices.Equal(before, after) {
		t.Error("object 0 must lead until the reshuffle moves the ranks")
	}
	if slices.Sort(before); !slices.Equal(before, slices.Sorted(slices.Values(after))) {
		t.Error("both classes must move to the same new ranks")
	}
}

func TestSourcesAreDrawnFromEachSet(t *testing.T) {
	spec := plainSpec()
	spec.Catalogs[0].Objects, spec.Catalogs[0].Sources = 1e9, []nodeSet{{0, 1}, {2, 3}}
	w, stream := open(t, spec, 1)
	_, other := open(t, spec, 2)
	counts := make([]float64, 16)
	for id := range ObjectID(16_000) {
		counts[4*stream.Object(id).Origin+other.Object(id).Origin]++
	}
	checkCounts(t, "origins under two seeds", counts, slices.Repeat([]float64{1000}, 16))
	if got := fmt.Sprint(w.Origins()); got != "[[0 2] [1 2] [0 3] [1 3]]" {
		t.Errorf("got origins %s", got)
	}
}

func TestSeveralCatalogues(t *testing.T) {
	spec := plainSpec()
	spec.Catalogs = append(spec.Catalogs, Catalog{Name: "video", Objects: 2, Size: 5000, SourcesFile: write(t, "Node;Object\nt;0\nu;1\nt;1\nu;1")})
	spec.Classes[0].Catalog, spec.Classes[0].Zipf = "video", 1
	w, stream := open(t, spec, 1)
	if got, want := stream.Object(101), (Object{Size: 5000, Chunk: 5000, Interest: 0, Origin: 2, Catalog: 1}); got != want || stream.Name(101) != "1" || fmt.Sprint(w.Origins()) != "[[2] [3] [0 3]]" {
		t.Errorf("got %v called %s among origins %v, want %v", got, stream.Name(101), w.Origins(), want)
	}
	if slices.ContainsFunc(drain(t, stream), func(r Request) bool { return r.Object < 100 }) {
		t.Error("the class asked for another catalogue's object")
	}
	if law := w.Laws(1)[0]; law.Probability(99) != 0 || law.Probability(100) != 2.0/3 || law.Rate != 2 {
		t.Errorf("got law %+v", law)
	}
	if s := w.Summary(); s.Objects != 102 || s.LargestObject != 5000 || s.MedianObject != 5000 || s.MostChunks != 1 { // nobody asks for the first catalogue
		t.Errorf("got summary %+v", s)
	}
}

func TestBadSpecs(t *testing.T) {
	sources := func(content string) func(*Spec) {
		return func(s *Spec) { s.Catalogs[0].SourcesFile = write(t, content) }
	}
	for want, spoil := range map[string]func(*Spec){
		"catalog.objects: 9000000000000 is past": func(s *Spec) { s.Catalogs[0].Objects = 9e12 },
		"catalog.objects: demand without":        func(s *Spec) { s.Catalogs[0].Objects = 0 },
		"catalog.size: give":                     func(s *Spec) { s.Catalogs[0].Size = 0 },
		"catalog.sources: give":                  func(s *Spec) { s.Catalogs[0].Sources = nil },
		"catalog.sources: the sets":              func(s *Spec) { s.Catalogs[0].Sources = slices.Repeat([]nodeSet{{0, 1}}, 70) },
		`object "1" has no row`:                  sources("0,s"),
		`f.csv:2: unknown node "ss"; did you`:    sources("object,node\n0,ss"),
		"demand.catalog: there are several":      func(s *Spec) { s.Catalogs = append(s.Catalogs, s.Catalogs[0]) },
		"demand.nodes: give":                     func(s *Spec) { s.Classes[0].Nodes = nil },
		"demand.rate: give":                      func(s *Spec) { s.Classes[0].Rate = 0 },
		"is past the limit of 1e+12 requests":    func(s *Spec) { s.Classes[0].Rate = 1e300 },
		"demand.duration: give":                  func(s *Spec) { s.Classes[0].Duration = 0 },
		"demand.zipf: 1000 is outside":           func(s *Spec) { s.Classes[0].Zipf = 1000 },
		"events.class: unknown class":            func(s *Spec) { s.Changes = []Change{{Class: "x"}} },
	} {
		spec := plainSpec()
		spoil(&spec)
		_, err := New(spec)
		if _, ok := errors.AsType[*SpecError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func endlessSpec(zipf float64, changes ...Change) Spec {
	spec := plainSpec()
	spec.Catalogs[0].Objects, spec.Classes[0].Zipf, spec.Classes[0].Duration, spec.Changes = 1e9, zipf, 1e10, changes
	return spec
}

func TestRequestsAllocateNothing(t *testing.T) {
	_, stream := open(t, endlessSpec(0.75, Change{Reshuffle: true}), 1)
	if allocations := testing.AllocsPerRun(1000, func() { stream.Next() }); allocations != 0 {
		t.Errorf("got %g allocations a request", allocations)
	}
}

func BenchmarkRequest(b *testing.B) {
	for name, spec := range map[string]Spec{
		"uniform": endlessSpec(0), "zipf-0.75": endlessSpec(0.75), "zipf-1": endlessSpec(1), "reshuffled": endlessSpec(0.75, Change{Reshuffle: true}),
	} {
		b.Run(name, func(b *testing.B) {
			_, stream := open(b, spec, 1)
			for b.Loop() {
				stream.Next()
			}
		})
	}
}

// The weights 1/2, 1/3 and 1/4 are shares of 6, 4 and 3 in 13.
func TestPlateauReachesOracleAndLaws(t *testing.T) {
	spec := plainSpec()
	spec.Catalogs[0].Objects, spec.Classes[0].Zipf, spec.Classes[0].Plateau = 3, 1, 1
	w, stream := open(t, spec, 1)
	for id, share := range []float64{6.0 / 13, 4.0 / 13, 3.0 / 13} {
		law, popularity := w.Laws(1)[0].Probability(ObjectID(id)), stream.Popularity(ObjectID(id), 0)
		if math.Abs(law-share) > 1e-12 || math.Abs(popularity-3*share) > 1e-12 {
			t.Errorf("object %d has the share %g and the popularity %g, want %g and three times that", id, law, popularity, share)
		}
	}
}

package workload

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/weir-ndn/weir/internal/unit"
)

// bornSpec has 400 requests a second at four nodes, so an object is asked for 20 times on average.
func bornSpec() Spec {
	spec := plainSpec()
	spec.Catalogs[0].Births, spec.Catalogs[0].Lifetime = 20, 5
	spec.Classes[0] = Class{Nodes: nodeSet{0, 1, 2, 3}, Rate: 100, Duration: 200}
	return spec
}

func closeTo(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %g, want %g ± %g", what, got, want, tolerance)
	}
}

// Object i is born between (i − 1000)/20 s and a twentieth of a second later.
func TestBornObjectsFadeExponentially(t *testing.T) {
	w, stream := open(t, bornSpec(), 1)
	if got := w.Summary().Objects; got != 20*(50+200) {
		t.Errorf("%d objects", got)
	}
	var ages, old, early, popularity float64
	requests := drain(t, stream)
	for _, r := range requests {
		age := float64(r.At) - float64(r.Object-1000)/20
		if ages += age - 0.025; age < 0 || r.At < 0 || r.At >= 200 {
			t.Fatalf("object %d is asked for at %v", r.Object, r.At)
		}
		if age > 10.025 {
			old++
		}
		if r.At < 5 {
			early++
		}
		popularity += stream.Popularity(r.Object, r.At)
	}
	n := float64(len(requests))
	closeTo(t, "the number of requests", n, 80_000, 4*math.Sqrt(80_000))
	closeTo(t, "the number in the first lifetime", early, 2000, 4*math.Sqrt(2000))
	closeTo(t, "the mean age", ages/n, 5, 0.08)
	closeTo(t, "the share older than two lifetimes", old/n, math.Exp(-2), 0.005)
	closeTo(t, "the mean popularity of what is asked for", popularity/n, 0.5, 0.005) // the mean of exp(−x), for x exponential
	if p := stream.Popularity(4000, 100); p != 0 {
		t.Errorf("an unborn object has the popularity %g", p)
	}
}

// With zipf ½ the best tenth of the ranks has √0.1 of the volume, less 1.5% for the sum's first terms.
func TestVolumesFollowZipf(t *testing.T) {
	spec := bornSpec()
	spec.Catalogs[0].Lifetime, spec.Classes[0].Zipf, spec.Classes[0].Rate = 0.01, 0.5, 250
	w, stream := open(t, spec, 1)
	counts, requests := make([]int, w.Summary().Objects), drain(t, stream)
	for _, r := range requests {
		counts[r.Object]++
	}
	slices.Sort(counts)
	top := 0
	for _, n := range counts[len(counts)*9/10:] {
		top += n
	}
	closeTo(t, "the best tenth's share", float64(top)/float64(len(requests)), 0.311, 0.025)
}

// Two requests for an object meet at its home, with h = locality + (1 − locality)/4 each, or at one of three other nodes.
func TestLocalityIsTheShareAtOneNode(t *testing.T) {
	for locality, want := range map[float64]float64{0: 0.25, 0.6: 0.7*0.7 + 3*0.1*0.1, 1: 1} {
		spec := bornSpec()
		spec.Catalogs[0].Locality = locality
		_, stream := open(t, spec, 1)
		var pairs, met float64
		var byNode [4]float64
		last := map[ObjectID]Request{}
		for _, r := range drain(t, stream) {
			if before, ok := last[r.Object]; ok {
				if pairs++; before.Node == r.Node {
					met++
				}
			}
			last[r.Object] = r
			byNode[r.Node]++
		}
		closeTo(t, "the share of requests at the node of the one before", met/pairs, want, 0.01)
		closeTo(t, "the busiest node's requests", slices.Max(byNode[:]), 20_000, 2000)
	}
}

func TestRateEventsScaleBornDemand(t *testing.T) {
	spec := bornSpec()
	spec.Changes = []Change{{At: 50, Rate: 0}, {At: 100, Rate: 200}, {At: 150, Rate: 25}}
	_, stream := open(t, spec, 1)
	var counts [4]float64
	for _, r := range drain(t, stream) {
		counts[int(r.At/50)]++
	}
	for i, want := range []float64{20_000, 0, 40_000, 5000} {
		closeTo(t, "a phase's requests", counts[i], want, 4*math.Sqrt(want))
	}
}

func TestBornDemandFollowsTheSeedAndNotTheDuration(t *testing.T) {
	first := func(seed uint64, duration unit.Seconds) []Request {
		spec := bornSpec()
		spec.Classes[0].Duration = duration
		_, stream := open(t, spec, seed)
		return drain(t, stream)[:500]
	}
	if !slices.Equal(first(1, 10), first(1, 20)) || slices.Equal(first(1, 10), first(2, 10)) {
		t.Error("a longer run must start alike, and another seed must not")
	}
}

func TestBadBirthsAreRefused(t *testing.T) {
	for key, spoilers := range map[string][]func(*Spec){
		"lifetime":   {func(s *Spec) { s.Catalogs[0].Lifetime = 0 }, func(s *Spec) { s.Catalogs[0].Births = 0 }},
		"locality":   {func(s *Spec) { s.Catalogs[0].Locality = 1.5 }, func(s *Spec) { s.Catalogs[0] = Catalog{Locality: 0.5} }},
		"births":     {func(s *Spec) { s.Catalogs[0].Births = 1e9 }},
		"popularity": {func(s *Spec) { s.Changes = []Change{{At: 1, Reshuffle: true}} }},
		"trace":      {func(s *Spec) { s.Classes[0].Trace = write(t, "time,object\n0,a\n") }},
	} {
		for _, spoil := range spoilers {
			spec := bornSpec()
			spoil(&spec)
			_, err := New(spec)
			if e, ok := errors.AsType[*SpecError](err); !ok || e.Key != key {
				t.Errorf("got %v, want a fault of %s", err, key)
			}
		}
	}
}

package capacity

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// An object of 1 MB takes 8 Mb on the way down, and its 1000 Interests of 125 B take 1 Mb on the way up.
func TestEachDirectionHasItsOwnCapacity(t *testing.T) {
	for _, c := range []struct {
		up, down string
		// The theorem's bounds count Data alone.
		sustainable, theorem float64
	}{
		{"80 Mb/s", "24 Mb/s", 3, 3},
		{"24 Mb/s", "80 Mb/s", 10, 10},
		{"2 Mb/s", "80 Mb/s", 2, 10},
	} {
		links := fmt.Sprintf("topology.links=[{from: user, to: server, capacity: %s}, {from: server, to: user, capacity: %s}]", c.up, c.down)
		r, err := state(t, load(t, pair, "catalog.chunk=1 kB", links), 1).Report(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		got := [...]float64{float64(r.SustainableLower), float64(r.SustainableUpper), float64(r.Lower), float64(r.Upper)}
		for i, want := range [...]float64{c.sustainable, c.sustainable, c.theorem, c.theorem} {
			if math.Abs(got[i]-want) > 1e-3*want {
				t.Errorf("%s up and %s down: bound %d of %v is not %v", c.up, c.down, i, got, want)
			}
		}
	}
}

func TestLossAndFreshnessAreRefused(t *testing.T) {
	for set, want := range map[string]string{
		"topology.loss=1%": "topology.loss",
		"topology.links=[{from: server, to: user, loss: 1%}]": "topology.loss",
		"catalog.freshness=1 s":                               "catalog.freshness",
	} {
		if _, err := New(load(t, pair, set).Config, 1, 1); !strings.HasPrefix(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want a refusal that names %s", set, err, want)
		}
	}
}

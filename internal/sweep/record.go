package sweep

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/unit"
)

// Setting is the value of one swept key, as the scenario writes it.
type Setting struct {
	Key, Value string
	// Label is the value's name, or a short text for it. It is empty if the value will do.
	Label string `json:",omitzero"`
}

// Shown is what rankings and figures call the value.
func (s Setting) Shown() string { return cmp.Or(s.Label, s.Value) }

// Point is a place in a sweep. It is empty if nothing is swept.
type Point []Setting

func (p Point) String() string {
	parts := make([]string, len(p))
	for i, s := range p {
		parts[i] = s.Key + " = " + s.Shown()
	}
	return strings.Join(parts, ", ")
}

// At names the point within a sentence: " at demand.rate = 20", or nothing if nothing is swept.
func (p Point) At() string {
	if len(p) == 0 {
		return ""
	}
	return " at " + p.String()
}

// Label tells one run of a sweep from the others.
type Label struct {
	Point  Point
	Scheme string
	Seed   uint64
}

func (l Label) String() string {
	return fmt.Sprintf("%s with seed %d%s", l.Scheme, l.Seed, l.Point.At())
}

// Record is a finished run. It is plain data, and all that a report needs.
type Record struct {
	Label
	// Key names the run in a Store.
	Key Key `json:"-"`
	// Model is the [sim.ModelVersion] that made the run.
	Model int
	// Caching reports whether some node had both a cache and a policy to fill it.
	Caching bool
	// VirtualOnly reports that the run moved no packets.
	VirtualOnly bool
	// SmallestObject and LargestObject are 0 in the first model's records.
	SmallestObject, LargestObject unit.Bytes
	// Live reports that the run was made on real forwarders.
	Live bool `json:",omitzero"`
	// UsesOracle reports that some policy of the run is one that no real node could run.
	UsesOracle bool `json:",omitzero"`
	// CPU is the only field that differs when a simulated run is repeated.
	CPU    unit.Seconds
	Result sim.Result
}

// Package scenario reads scenario files and turns them into checked configurations for the simulator.
package scenario

import (
	_ "embed"
	"fmt"
	"path/filepath"

	"github.com/weir-ndn/weir/internal/fault"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/text"
	"github.com/weir-ndn/weir/policy"
)

// Source is the text of a scenario.
type Source struct {
	// Name stands for the scenario in messages.
	Name string
	Text []byte
	// Dir is what the paths in the text are relative to.
	Dir string
	// notes say how the file was decoded.
	notes []string
	// builtin marks the default scenario, whose keys the user did not give.
	builtin bool
}

// Scenario is a set of runs: every scheme at every point with every seed.
type Scenario struct {
	Name string
	// Text is the YAML, with every --set applied.
	Text string
	// Keys are the swept keys, in the order of the file.
	Keys []string
	// Points has every combination of the swept values; the last key changes fastest. Without a sweep there is one.
	Points  []Point
	Seeds   []uint64
	Figures []Figure
	// Notes are warnings of one line each. RunNotes are more, which depend on the schemes or on packets.
	Notes, RunNotes []string
	Doubts          []Doubt
}

// Point is the scenario with one value for each swept key.
type Point struct {
	// Values has the value of each key, as written.
	Values []string
	// Labels has a name or a short text for each of the Values, or nothing where the value will do.
	Labels []string
	// Moments has the events of the network and of demand, in words.
	Moments []Moment
	Config  *sim.Config
	Schemes []stack.Scheme
	// Resolved is a canonical text of all that decides results, but for the scheme and the seed.
	// Defaults are filled in, and files count by their content.
	Resolved string

	written standalone
}

//go:embed default.yaml
var defaultText string

// Default is the commented scenario that runs when no file is given.
func Default() Source {
	return Source{Name: "default", Text: []byte(defaultText), Dir: ".", builtin: true}
}

// ReadFile reads a scenario file, in whatever encoding it was saved. Every error is a [fault.Input].
func ReadFile(path string) (Source, error) {
	content, notes, err := text.File{Path: path}.ReadAll(maxFileSize)
	if err != nil {
		return Source{}, fault.Input(err)
	}
	return Source{Name: path, Text: content, Dir: filepath.Dir(path), notes: notes}, nil
}

// Load applies sets, each KEY=VALUE, to a scenario and checks it at every point. Every error is a [fault.Input].
func Load(src Source, sets []string, reg policy.Registry) (*Scenario, error) {
	l := newLoader(reg)
	if err := try(func() { l.load(src, sets) }); err != nil {
		for _, note := range src.notes { // A wrong guess of the encoding may be the cause.
			err = fmt.Errorf("%w (%s)", err, printable(note))
		}
		return nil, fault.Input(err)
	}
	return &l.Scenario, nil
}

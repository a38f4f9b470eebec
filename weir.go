// Package weir compares forwarding and caching schemes for Named Data Networking by simulation.
//
// [Main] is the whole command line, for a program that adds policies of its own. [Load] and [Scenario.Run] are for
// a program that wants the numbers. Package policy says what a policy implements.
package weir

import (
	"context"
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/weir-ndn/weir/internal/cli"
	"github.com/weir-ndn/weir/internal/report"
	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/scheme"
	"github.com/weir-ndn/weir/internal/sweep"
	"github.com/weir-ndn/weir/policy"
)

// Main runs the weir command with extra policies and presets beside the built-in ones, and exits.
// A name that is defined twice is an error.
func Main(extra ...policy.Registry) {
	registry, err := withBuiltin(extra)
	if err != nil {
		fmt.Fprintln(os.Stderr, "weir:", err)
		os.Exit(1)
	}
	os.Exit(cli.Main(registry, os.Args[1:]))
}

// Scenario is a checked scenario: schemes to run at every point of a sweep, with every seed.
type Scenario struct {
	experiment *sweep.Experiment
}

// LoadOptions changes how a scenario is read. The zero value reads it as it is.
type LoadOptions struct {
	// Set holds changes of the form KEY=VALUE, as the flag --set takes them.
	Set []string
	// Extra holds policies and presets that the scenario may name, beside the built-in ones.
	Extra []policy.Registry
}

// Load reads and checks a scenario file.
func Load(path string, options LoadOptions) (*Scenario, error) {
	registry, err := withBuiltin(options.Extra)
	if err != nil {
		return nil, err
	}
	source, err := scenario.ReadFile(path)
	if err != nil {
		return nil, err
	}
	experiment, err := sweep.Load(source, options.Set, registry)
	if err != nil {
		return nil, err
	}
	return &Scenario{experiment}, nil
}

// Notes returns the warnings about the scenario that the command would print, a line each.
func (s *Scenario) Notes() []string { return slices.Concat(s.experiment.Notes, s.experiment.RunNotes) }

// RunOptions changes how a scenario is run, but never its results.
type RunOptions struct {
	// Jobs is the most runs that go on at once, memory allowing. With 0 there is one for each core.
	Jobs int
}

// Row is the result of one run, as in runs.csv.
type Row struct {
	Scheme string
	Seed   uint64
	// Swept has the value of each swept key, as the scenario writes it.
	Swept map[string]string
	// Values has the measures by column name, such as mean_delay_s. A mean over nothing is left out.
	Values map[string]float64
}

// Run makes every run, and returns the rows by sweep point, then scheme, then seed. If runs fail or ctx ends,
// it returns the rows of those that finished together with the error.
func (s *Scenario) Run(ctx context.Context, options RunOptions) ([]Row, error) {
	records, err := s.experiment.Run(ctx, sweep.Options{Place: sweep.Pool{Workers: options.Jobs}})
	rows := make([]Row, len(records))
	for i := range records {
		rows[i] = rowOf(&records[i])
	}
	return rows, err
}

func rowOf(r *sweep.Record) Row {
	row := Row{Scheme: r.Scheme, Seed: r.Seed, Swept: map[string]string{}, Values: map[string]float64{}}
	for _, setting := range r.Point {
		row.Swept[setting.Key] = setting.Value
	}
	for _, column := range report.Columns {
		if value := column.Of(r); !math.IsNaN(value) {
			row.Values[column.Name] = value
		}
	}
	return row
}

func withBuiltin(extra []policy.Registry) (policy.Registry, error) {
	return merge(append([]policy.Registry{scheme.Builtin()}, extra...))
}

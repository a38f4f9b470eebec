// Package logbook streams what happens inside runs to CSV files.
package logbook

import (
	"cmp"
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"

	"github.com/weir-ndn/weir/internal/report"
	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/suggest"
	"github.com/weir-ndn/weir/internal/sweep"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
)

// Kind names a log.
type Kind string

// The logs.
const (
	Requests  Kind = "requests"
	Decisions Kind = "decisions"
	Contents  Kind = "contents"
	Loads     Kind = "loads"
)

// Kinds lists the logs' names.
func Kinds() []string {
	return []string{string(Requests), string(Decisions), string(Contents), string(Loads)}
}

// Filter narrows the logs. An empty list lets everything through, and a row that has no such field ignores it.
type Filter struct {
	Objects, Nodes []string
	From, Until    unit.Seconds
}

// Check refuses a node that no point of a scenario has.
func (f Filter) Check(s *scenario.Scenario) error {
	known := map[string]bool{}
	for _, p := range s.Points {
		for _, n := range p.Config.Graph.Nodes {
			known[n.Name] = true
		}
	}
	for _, name := range f.Nodes {
		if !known[name] {
			return fmt.Errorf("the network has no node %q%s", name, suggest.Hint(name, slices.Sorted(maps.Keys(known))))
		}
	}
	return nil
}

func (f Filter) hasObject(name string) bool {
	return len(f.Objects) == 0 || slices.Contains(f.Objects, name)
}

func (f Filter) hasTime(t unit.Seconds) bool { return f.From <= t && t <= f.Until }

// Book is the sweep.Place that logs its runs. It makes them one at a time, so that the rows of a run stay together.
type Book struct {
	filter Filter
	sheets map[Kind]*sheet
}

// sheet is one log's file.
type sheet struct {
	*csv.Writer
	rows int64
}

// New writes each kind of log to its writer, beginning with a header that has the swept keys.
func New(files map[Kind]io.Writer, keys []string, filter Filter) *Book {
	b := &Book{filter: filter, sheets: map[Kind]*sheet{}}
	for kind, file := range files {
		header := report.LabelNames("seed", keys, columns(kind))
		b.sheets[kind] = &sheet{Writer: csv.NewWriter(file)}
		_ = b.sheets[kind].Write(slices.Concat(header, columns(kind))) // an error sticks
	}
	return b
}

// Make implements sweep.Place. The rows of a run that fails are kept, up to the failure.
func (b *Book) Make(ctx context.Context, jobs []sweep.Job, ended func(sweep.Job, sweep.Record, error) error) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	for _, job := range jobs {
		job.Log = newScribe(b, job, stop).log()
		record, failure := sweep.Simulate(ctx, job)
		if err := cmp.Or(b.flush(), ctx.Err()); err != nil {
			return err
		}
		if err := ended(job, record, failure); err != nil {
			return err
		}
	}
	return nil
}

func (b *Book) flush() (err error) {
	for kind, s := range b.sheets {
		if s.Flush(); s.Error() != nil {
			err = fmt.Errorf("cannot write the log of %s: %w", kind, s.Error())
		}
	}
	return err
}

// Notes names the logs that have no rows.
func (b *Book) Notes() (notes []string) {
	for _, kind := range Kinds() {
		if s := b.sheets[Kind(kind)]; s != nil && s.rows == 0 {
			notes = append(notes, fmt.Sprintf("the log of %s is empty: the runs had nothing of the kind, or nothing that --log-object, --log-node and the times let through", kind))
		}
	}
	return notes
}

// scribe writes the rows of one run.
type scribe struct {
	*Book
	stop func()
	// row starts with the labels, which name the run.
	row    []string
	labels int

	graph             *topology.Graph
	classes, catalogs []string
}

func newScribe(b *Book, job sweep.Job, stop func()) *scribe {
	s := &scribe{Book: b, stop: stop, graph: job.Config.Graph, classes: job.Config.Demand.Classes(), catalogs: job.Config.Demand.Catalogs()}
	s.row = report.Labels(job.Scheme.Name, strconv.FormatUint(job.Seed, 10), job.Point)
	s.labels = len(s.row)
	return s
}

func (s *scribe) write(kind Kind, cells ...string) {
	sheet := s.sheets[kind]
	if s.row = append(s.row[:s.labels], cells...); sheet.Write(s.row) != nil {
		s.stop()
	}
	sheet.rows++
}

package sweep

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/policy"
)

// Experiment is a loaded scenario with what it takes to load it again, here or on another machine.
type Experiment struct {
	*scenario.Scenario
	Source scenario.Source
	Sets   []string
	// Live marks its jobs as runs on real forwarders, for a Place that makes those.
	Live bool
}

// Load is [scenario.Load] for a scenario that is to be run.
func Load(source scenario.Source, sets []string, registry policy.Registry) (*Experiment, error) {
	loaded, err := scenario.Load(source, sets, registry)
	if err != nil {
		return nil, err
	}
	return &Experiment{Scenario: loaded, Source: source, Sets: sets}, nil
}

// A Place makes runs: this machine, or a cluster.
type Place interface {
	// Make calls ended, one call at a time, for each job that finishes or fails. It stops if ended returns an error.
	Make(ctx context.Context, jobs []Job, ended func(Job, Record, error) error) error
}

// Options say how an experiment is run. None changes a result.
type Options struct {
	Place Place
	// Store, if set, supplies the runs that it has and takes the others.
	Store *Store
	// Again makes the runs that the Store has too, for their logs.
	Again bool
	// Note and Progress may be nil. Progress counts the runs that are not reused.
	Note     func(string)
	Progress func(ended, total int)
}

// Run returns the records in the order of [Plan]. If runs fail it leaves them out, and the error is a [*FailuresError].
// Any other error means that the sweep was cut short.
func (e *Experiment) Run(ctx context.Context, options Options) ([]Record, error) {
	return RunJobs(ctx, e.plan(), options)
}

// RunJobs is [Experiment.Run] for any jobs, in their order.
func RunJobs(ctx context.Context, jobs []Job, options Options) ([]Record, error) {
	t := tally{Options: options, records: map[Key]Record{}, failures: map[Key]error{}}
	if t.Note == nil {
		t.Note = func(string) {}
	}
	if t.Progress == nil {
		t.Progress = func(int, int) {}
	}
	if t.Store != nil && !t.Again {
		if err := t.reuse(ctx, jobs); err != nil {
			return nil, err
		}
	}
	cutShort := t.make(ctx, t.missing(jobs))
	records, failures := t.collect(jobs)
	if cutShort != nil {
		return records, cutShort
	}
	return records, failures
}

func (e *Experiment) plan() []Job {
	jobs := Plan(e.Scenario)
	for i := range jobs {
		jobs[i].Live = e.Live
	}
	return jobs
}

// tally is what is known of each run. Jobs with one key, as when a swept parameter is not the scheme's, share a run.
type tally struct {
	Options
	records  map[Key]Record
	failures map[Key]error
}

func (t *tally) reuse(ctx context.Context, jobs []Job) error {
	for _, job := range t.missing(jobs) {
		switch record, err := t.Store.Load(job.Key()); {
		case ctx.Err() != nil:
			return ctx.Err()
		case err == nil:
			t.records[job.Key()] = record
		case errors.Is(err, ErrDamaged):
			t.Note(fmt.Sprintf("the record of %v is damaged, so that run is made again", job.Label()))
		case !errors.Is(err, fs.ErrNotExist):
			return err
		}
	}
	if reused, _ := t.collect(jobs); len(reused) > 0 {
		t.Note(fmt.Sprintf("reused %d of %d runs from %s", len(reused), len(jobs), t.Store.Dir.Path(".")))
	}
	return nil
}

// missing returns one job for each key that has no record.
func (t *tally) missing(jobs []Job) (missing []Job) {
	seen := map[Key]bool{}
	for _, job := range jobs {
		key := job.Key()
		if _, done := t.records[key]; !done && !seen[key] {
			seen[key], missing = true, append(missing, job)
		}
	}
	return missing
}

func (t *tally) make(ctx context.Context, jobs []Job) error {
	if len(jobs) == 0 {
		return nil
	}
	ended := 0
	t.Progress(ended, len(jobs))
	return t.Place.Make(ctx, jobs, func(job Job, record Record, failure error) error {
		if failure != nil {
			t.failures[job.Key()] = failure
		} else if err := t.keep(job, record); err != nil {
			return err
		}
		ended++
		t.Progress(ended, len(jobs))
		return nil
	})
}

func (t *tally) keep(job Job, record Record) error {
	if t.Store != nil {
		// A task on a cluster may have stored the run already. Its record stands, so that cpu_s never changes.
		if earlier, err := t.Store.Load(job.Key()); err == nil {
			record = earlier
		} else if err := t.Store.Save(job, record); err != nil {
			return err
		}
	}
	t.records[job.Key()] = record
	return nil
}

func (t *tally) collect(jobs []Job) (records []Record, err error) {
	failures := &FailuresError{Total: len(jobs)}
	for _, job := range jobs {
		key := job.Key()
		if record, ok := t.records[key]; ok {
			record.Label, record.Key = job.Label(), key
			records = append(records, record)
		} else if cause := t.failures[key]; cause != nil {
			failures.Runs = append(failures.Runs, &RunError{job.Label(), cause})
			err = failures
		}
	}
	return records, err
}

package cli

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/weir-ndn/weir/internal/live/testbed"
	"github.com/weir-ndn/weir/internal/outdir"
	"github.com/weir-ndn/weir/internal/report"
	"github.com/weir-ndn/weir/internal/sweep"
	"github.com/weir-ndn/weir/internal/sweep/slurm"
	"github.com/weir-ndn/weir/policy"
)

// sweeper holds the flags of a command that runs scenarios, and runs them so.
type sweeper struct {
	out, on string
	jobs    int
	sbatch  []string
	pack    time.Duration
	logger  logger
}

func (s *sweeper) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVarP(&s.out, "out", "o", "", "keep the runs and results in `DIR`, which must be new, empty or weir's own")
	flags.IntVarP(&s.jobs, "jobs", "j", runtime.GOMAXPROCS(0), "make up to `N` runs at once; results do not depend on it")
	flags.StringVar(&s.on, "on", "local", "make the runs at `PLACE`: local or slurm")
	flags.StringArrayVar(&s.sbatch, "sbatch", nil, "pass an `OPTION` to sbatch, as in --sbatch=--time=30; may be repeated")
	flags.DurationVar(&s.pack, "pack", time.Minute, "fill each CPU of a Slurm task with about this `TIME` of short runs; 0 gives each run a task")
}

// check refuses flags that are wrong, or that would have no effect.
func (s *sweeper) check(cmd *cobra.Command) error {
	given := cmd.Flags().Changed
	switch {
	case s.jobs < 1:
		return badInput("--jobs is %d; it must be 1 or more", s.jobs)
	case s.out == "" && given("out"):
		return badInput("--out is empty; name a directory")
	case s.on == "local" && (given("sbatch") || given("pack")):
		return badInput("--sbatch and --pack are for a cluster; add --on slurm")
	case s.on == "local":
		return nil
	case s.on != "slurm":
		return badInput("--on is %q; it must be local or slurm", s.on)
	case s.out == "":
		return badInput("--on slurm needs --out, with a directory that the cluster's nodes share")
	case s.pack < 0:
		return badInput("--pack is %v; it must be 0 or more", s.pack)
	}
	return slurm.Check(s.sbatch)
}

// run makes the runs of an experiment and, if path is not empty, keeps them and their report there.
// If some runs fail it returns the others with the error. If the sweep is cut short it returns none.
func (s *sweeper) run(ctx context.Context, cmd *cobra.Command, e *sweep.Experiment, path string) (_ []sweep.Record, err error) {
	if err := report.CheckFigures(e.Scenario); err != nil {
		return nil, err
	}
	var meter meter
	var dir *outdir.Dir
	tell := func(text string) { meter.aside(func() { note(cmd, text) }) }
	options := sweep.Options{Place: sweep.Pool{Workers: s.jobs}, Note: tell, Progress: meter.show}
	if path != "" {
		if dir, err = outdir.Claim(ctx, path, tell); err != nil {
			return nil, err
		}
		defer dir.Close()
		options.Store = &sweep.Store{Dir: dir}
		note(cmd, report.Superseded(dir)...)
	}
	if s.logger.on() {
		book, end, failure := s.logger.open(cmd, dir, e.Scenario)
		if failure != nil {
			return nil, failure
		}
		defer func() {
			if err = errors.Join(err, end()); err == nil {
				note(cmd, book.Notes()...)
			}
		}()
		options.Place, options.Again = book, true
	}
	if e.Live {
		options.Place = testbed.Place{Note: tell}
	}
	if s.on == "slurm" {
		cluster := slurm.Cluster{Experiment: e, Store: options.Store, Options: s.sbatch, Pack: s.pack, Note: tell, Timing: slurm.DefaultTiming}
		if cmd.Flags().Changed("jobs") {
			cluster.AtOnce = s.jobs
		}
		options.Place, meter.lines = cluster, cmd.ErrOrStderr()
	}
	note(cmd, slices.Concat(e.Notes, e.RunNotes)...)

	records, err := e.Run(ctx, options)
	meter.close()
	if _, finished := errors.AsType[*sweep.FailuresError](err); err != nil && !finished {
		return nil, cutShort(err, len(records), len(sweep.Plan(e.Scenario)), path)
	}
	if path != "" && len(records) > 0 {
		err = errors.Join(err, report.Save(options.Store.Dir, e.Scenario, records))
	}
	return records, err
}

// stoppedError words an error anew.
type stoppedError struct {
	message string
	cause   error
}

func (e stoppedError) Error() string { return e.message }
func (e stoppedError) Unwrap() error { return e.cause }

// cutShort says what became of the runs that had finished.
func cutShort(err error, done, total int, path string) error {
	fate := "no results were written"
	if path != "" {
		fate = "the same command goes on from there"
	}
	switch {
	case errors.Is(err, context.Canceled):
		return stoppedError{fmt.Sprintf("interrupted after %d of %d runs; %s", done, total, fate), err}
	case done == 0:
		return err
	}
	return fmt.Errorf("%w\nstopped after %d of %d runs; %s", err, done, total, fate)
}

// workerCommand is what each task of a Slurm array runs.
func workerCommand(registry policy.Registry) *cobra.Command {
	return &cobra.Command{
		Use:    slurm.WorkerCommand + " DIR BATCH TASK",
		Hidden: true,
		Args:   cobra.ExactArgs(3),
		RunE: func(cmd *cobra.Command, args []string) error {
			return slurm.Work(cmd.Context(), outdir.At(args[0]), args[1], args[2], registry, slurm.DefaultTiming)
		},
	}
}

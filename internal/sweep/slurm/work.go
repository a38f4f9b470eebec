package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strconv"

	"github.com/weir-ndn/weir/internal/outdir"
	"github.com/weir-ndn/weir/internal/sweep"
	"github.com/weir-ndn/weir/policy"
)

// Work makes the runs of one task. If it returns nil, each of them has a record or a file that says why it failed.
func Work(ctx context.Context, dir *outdir.Dir, batchName, task string, registry policy.Registry, t Timing) error {
	b, store := batch{dir, batchName}, sweep.Store{Dir: dir}
	p, err := sweep.Unseal[plan](b.path(planName))
	if err != nil {
		return err
	}
	index, err := strconv.Atoi(task)
	if err != nil || index < 0 || index >= len(p.Tasks) {
		return fmt.Errorf("there is no task %q", task)
	}
	jobs, err := p.jobs(p.Tasks[index], registry)
	if err != nil {
		for _, key := range p.Tasks[index] {
			_ = save(b, failureName(key), err.Error()) // it only spares the command the wait; the log says the same
		}
		return err
	}
	// Slurm may start a task twice, and another array may have the same run. The first record stands.
	stored := func(job sweep.Job) bool {
		_, err := store.Load(job.Key())
		return err == nil
	}
	cpus, _ := strconv.Atoi(os.Getenv("SLURM_CPUS_PER_TASK"))
	pool := sweep.Pool{Workers: cmp.Or(cpus, p.CPUs, 1)}
	return pool.Make(ctx, slices.DeleteFunc(jobs, stored), func(job sweep.Job, record sweep.Record, failure error) error {
		return insist(ctx, t, func() error {
			switch {
			case failure != nil:
				return save(b, failureName(job.Key()), failure.Error())
			case stored(job):
				return nil
			}
			return store.Save(job, record)
		})
	})
}

// insist holds on to a finished run while a quota is full or a file server is away.
func insist(ctx context.Context, t Timing, write func() error) error {
	for start := t.Now(); ; t.Sleep(ctx, t.Moment) {
		if err := write(); err == nil || ctx.Err() != nil || t.since(start) >= t.Patience {
			return err
		}
	}
}

// jobs loads the scenario on this machine, and finds the keys afresh.
func (p plan) jobs(keys []sweep.Key, registry policy.Registry) (jobs []sweep.Job, err error) {
	_ = os.Chdir(p.WorkDir) // a scenario that names no file does without it, and one that does fails to load
	e, err := sweep.Load(p.Source, p.Sets, registry)
	if err != nil {
		return nil, err
	}
	planned := map[sweep.Key]sweep.Job{}
	for _, job := range sweep.Plan(e.Scenario) {
		planned[job.Key()] = job
	}
	for _, key := range keys {
		job, ok := planned[key]
		if !ok {
			return nil, errors.New("the scenario's files differ here from those that were submitted")
		}
		jobs = append(jobs, job)
	}
	return jobs, nil
}

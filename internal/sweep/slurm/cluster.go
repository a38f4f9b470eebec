// Package slurm makes a sweep's runs as job arrays. Command and tasks meet only in the shared directory of results.
//
// The files say what is done. The controller is asked seldom, and only to learn why something is not.
// An array's files are removed only by their owner, and only once the controller has said that no task can use them.
package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/weir-ndn/weir/internal/sweep"
)

// ErrCancel is the cause of a context's end that cancels the array. After any other, the array goes on.
var ErrCancel = fmt.Errorf("%w by the user", context.Canceled)

// Cluster is the [sweep.Place] that submits runs to Slurm.
type Cluster struct {
	Experiment *sweep.Experiment
	// Store lies in a directory that the nodes share.
	Store *sweep.Store
	// Options go to sbatch as they are.
	Options []string
	// Pack is about how much work each CPU of a task is given. With 0, each run has a task if the cluster allows so many.
	Pack time.Duration
	// AtOnce, unless 0, is the most tasks that run at once.
	AtOnce int
	Note   func(string)
	Timing
}

// machine is the login node, for which tests have a stand-in.
type machine struct {
	execute func(ctx context.Context, program string, args ...string) (reply, error)
	program func() ([]byte, error)
	user    int
}

// dispatch is the state of one call of Make.
type dispatch struct {
	Cluster
	machine
	open  map[sweep.Key]sweep.Job
	ended func(sweep.Job, sweep.Record, error) error
	noted map[string]bool
	// lastWave is how many tasks the cluster last took.
	lastWave int
}

// Make implements sweep.Place. A run whose task ends without it counts as failed.
func (c Cluster) Make(ctx context.Context, jobs []sweep.Job, ended func(sweep.Job, sweep.Record, error) error) error {
	return c.makeFrom(ctx, machine{execute, sweep.Program, os.Getuid()}, jobs, ended)
}

func (c Cluster) makeFrom(ctx context.Context, m machine, jobs []sweep.Job, ended func(sweep.Job, sweep.Record, error) error) error {
	d := &dispatch{Cluster: c, machine: m, open: map[sweep.Key]sweep.Job{}, ended: ended, noted: map[string]bool{}}
	for _, job := range jobs {
		d.open[job.Key()] = job
	}
	if err := d.adopt(ctx); err != nil {
		return err
	}
	if err := d.collectRecords(); err != nil || len(d.open) == 0 {
		return err
	}
	p, err := d.plan(ctx, slices.DeleteFunc(slices.Clone(jobs), func(job sweep.Job) bool { return !d.awaits(job.Key()) }))
	for err == nil && len(p.Tasks) > 0 {
		err = d.wave(ctx, p)
		p.Tasks = slices.DeleteFunc(p.Tasks, func(keys []sweep.Key) bool { return !slices.ContainsFunc(keys, d.awaits) })
	}
	return err
}

func (d *dispatch) plan(ctx context.Context, jobs []sweep.Job) (plan, error) {
	p := plan{Source: d.Experiment.Source, Sets: d.Experiment.Sets, Clusters: chosenClusters(d.Options)}
	config, err := d.config(ctx, p.Clusters)
	if err != nil {
		return p, err
	}
	limit := arrayLimit(config)
	if limit == 0 {
		return p, errors.New("this cluster allows no job arrays: its MaxArraySize is 0")
	}
	if p.Clusters == "" {
		p.Home = found(clusterName, config)
	}
	p.CPUs = d.cpus(ctx, p.Clusters)
	p.Tasks = pack(jobs, d.Pack, p.CPUs, limit)
	if d.Pack == 0 && p.CPUs > 1 && len(p.Tasks) == len(jobs) {
		d.Note(fmt.Sprintf("with --pack 0, each task uses one of its %d CPUs", p.CPUs))
	}
	p.WorkDir, err = os.Getwd()
	return p, err
}

// wave submits as many of the plan's tasks as the cluster takes, and sees them to their end.
func (d *dispatch) wave(ctx context.Context, p plan) error {
	s, err := d.submit(ctx, p)
	if err != nil {
		return err
	}
	text := fmt.Sprintf("submitted %s in %s as %v", counted(len(s.keys()), "run"), counted(s.Size, "task"), s.array)
	if later := len(p.Tasks) - s.Size; later > 0 {
		text += fmt.Sprintf("; the cluster takes no more at once, so %d will follow", later)
	}
	d.Note(text)
	if err := d.follow(ctx, s); err != nil {
		return err
	}
	if slices.ContainsFunc(s.keys(), d.awaits) {
		return d.reportLost(s)
	}
	d.retire(ctx, s)
	return nil
}

func (d *dispatch) awaits(key sweep.Key) bool {
	_, open := d.open[key]
	return open
}

func (d *dispatch) end(key sweep.Key, record sweep.Record, failure error) error {
	job := d.open[key]
	delete(d.open, key)
	return d.ended(job, record, failure)
}

func (d *dispatch) noteOnce(topic, text string) {
	if !d.noted[topic] {
		d.noted[topic] = true
		d.Note(text)
	}
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

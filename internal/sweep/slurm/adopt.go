package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/sweep"
)

// adopt follows the arrays that earlier commands left running, rather than make their runs twice.
// It removes the files of the user's own that are over.
func (d *dispatch) adopt(ctx context.Context) error {
	entries, _ := os.ReadDir(d.Store.Dir.Path(batches))
	for _, entry := range entries {
		s := newSubmission(batch{d.Store.Dir, entry.Name()})
		s.adopted, s.own = true, belongsTo(d.user, s.path("."))
		made, err := s.made()
		if err != nil {
			continue
		}
		switch err := d.recall(ctx, s); {
		case ctx.Err() != nil:
			return ctx.Err()
		case says(err, silence):
			return err
		case err != nil:
			d.Note(fmt.Sprintf("%s is left alone, since its array may be at work: %v", s.path("."), err))
		case s.inUse():
			if err := d.join(ctx, s); err != nil {
				return err
			}
		// A cluster may hide other users' jobs, and the sbatch of a young batch may have outlived its command.
		case s.own && (s.ID != "" || d.since(made) >= d.Patience):
			s.remove()
		}
	}
	return nil
}

// recall reads a batch, and asks its cluster how the array stands. A command that was cut short may have left no number.
func (d *dispatch) recall(ctx context.Context, s *submission) error {
	var noPlan, noJob error
	s.plan, noPlan = sweep.Unseal[plan](s.path(planName))
	s.array, noJob = sweep.Unseal[array](s.path(jobName))
	for _, err := range []error{noPlan, noJob} {
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	s.Size = min(cmp.Or(s.Size, len(s.Tasks)), len(s.Tasks))
	if s.Home != "" { // clusters may share a file system
		here, err := d.config(ctx, "")
		if err != nil {
			return err
		}
		if found(clusterName, here) != s.Home {
			s.Cluster = s.Home
		}
	}
	if s.ID == "" {
		if err := d.persist(ctx, func() error { return d.find(ctx, s) }); err != nil || s.ID == "" {
			return err
		}
	}
	if err := d.persist(ctx, func() error { return d.ask(ctx, s) }); err != nil {
		return err
	}
	// Numbers start again on a cluster that is rebuilt. The first release gave its script as /dev/stdin.
	if slices.ContainsFunc(s.rows, func(r row) bool {
		return r.alive() && r.script != "" && r.script != "/dev/stdin" && !strings.Contains(r.script, s.name)
	}) {
		return fmt.Errorf("%v runs another script", s.array)
	}
	return nil
}

func (d *dispatch) join(ctx context.Context, s *submission) error {
	whose := "an earlier command"
	if !s.own {
		whose = "another user"
	}
	if !slices.ContainsFunc(s.keys(), d.awaits) {
		d.Note(fmt.Sprintf("%v of %s still makes other runs; %s stops it", s.array, whose, s.command("scancel")))
		return nil
	}
	d.Note(fmt.Sprintf("%v of %s is still at work; waiting for it", s.array, whose))
	d.explain(s)
	err := d.follow(ctx, s)
	if err == nil && s.own {
		d.retire(ctx, s)
	}
	return err
}

package slurm

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// leave is the last act of a command that is stopped. Only Ctrl-C cancels, and only the user's own array.
func (d *dispatch) leave(ctx context.Context, s *submission) {
	switch {
	case !s.own:
		d.Note(fmt.Sprintf("%v is another user's, and goes on", s.array))
	case errors.Is(context.Cause(ctx), ErrCancel):
		d.cancel(context.WithoutCancel(ctx), s.array)
	default:
		d.Note(fmt.Sprintf("%v goes on; the same command waits for it, and %s stops it", s.array, s.command("scancel")))
	}
}

// cancel does not try for long, since the user is waiting.
func (d *dispatch) cancel(ctx context.Context, a array) {
	_, err := d.call(ctx, a.Cluster, "scancel", a.ID)
	for retries := 2; retries > 0 && says(err, silence); retries-- {
		d.Sleep(ctx, d.Moment)
		_, err = d.call(ctx, a.Cluster, "scancel", a.ID)
	}
	if err != nil {
		d.Note(fmt.Sprintf("%v; try %s", err, a.command("scancel")))
	} else {
		d.Note(fmt.Sprintf("cancelled %v", a))
	}
}

// cancelTwins stops the arrays that the controller made of unanswered calls of sbatch, after it had denied having any.
func (d *dispatch) cancelTwins(ctx context.Context, s *submission) (none bool) {
	rows, err := d.listOwn(ctx, s.Clusters)
	var twins []array
	for _, r := range rows {
		twin := array{ID: r.id, Cluster: r.cluster}
		if r.alive() && strings.Contains(r.script, s.name) && (r.id != s.ID || r.cluster != s.Cluster) && !slices.Contains(twins, twin) {
			twins = append(twins, twin)
			d.cancel(ctx, twin)
		}
	}
	return err == nil && len(twins) == 0
}

// retire removes the files of an array that owes nothing. If they may be in use, it leaves that to the next submission.
func (d *dispatch) retire(ctx context.Context, s *submission) {
	if s.doubtful && !d.cancelTwins(ctx, s) {
		return
	}
	err := d.ask(ctx, s)
	if err == nil && s.inUse() { // a task stores its last run just before it ends
		d.Sleep(ctx, d.Moment)
		err = d.ask(ctx, s)
	}
	switch {
	case err != nil:
	case !s.inUse():
		s.remove()
	case !s.adopted && slices.ContainsFunc(s.rows, row.waiting): // requeued after its last run, or beaten to its runs
		d.cancel(ctx, s.array)
	}
}

package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/weir-ndn/weir/internal/sweep"
)

// follow collects an array's runs until no more can come.
func (d *dispatch) follow(ctx context.Context, s *submission) error {
	heard, nextAsk := d.Now(), d.Now().Add(d.Moment)
	for ; ctx.Err() == nil; d.Sleep(ctx, d.Look) {
		now, open := d.Now(), len(d.open)
		if err := d.collect(s); err != nil || d.exhausted(s, now) {
			return err
		}
		if len(d.open) < open { // tasks work on without their controller
			heard = now
		}
		if now.Before(nextAsk) {
			continue
		}
		err := d.ask(ctx, s)
		nextAsk = d.Now().Add(d.Ask)
		switch {
		case ctx.Err() != nil:
		case err == nil:
			heard = d.Now()
			d.explain(s)
		case d.since(heard) >= d.Patience:
			return fmt.Errorf("lost touch with %v, which may still be running; the same command waits for it: %w", s.array, err)
		default:
			d.noteSilence(err)
		}
		if s.own {
			d.saveNumber(s)
		}
	}
	d.leave(ctx, s)
	return cmp.Or(d.collect(s), ctx.Err())
}

// owes reports whether a task has a run that is still wanted.
func (d *dispatch) owes(s *submission, task int) bool {
	return slices.ContainsFunc(s.Tasks[task], func(key sweep.Key) bool { return d.awaits(key) && !s.failed[key] })
}

// exhausted reports whether each task that owes a run ended so long ago that its files would show by now.
func (d *dispatch) exhausted(s *submission, now time.Time) bool {
	for task := range s.tasks() {
		h := s.history[task]
		over := !h.ended.IsZero() && now.Sub(h.ended) >= d.Lag
		// Another user's task that is held may stay so for ever, and this user can do nothing about it.
		if d.owes(s, task) && !over && (s.own || !h.stuck()) {
			return false
		}
	}
	return true
}

// collect takes the runs that have finished or failed since the last call.
func (d *dispatch) collect(s *submission) error {
	if err := d.collectRecords(); err != nil {
		return err
	}
	entries, _ := os.ReadDir(s.path("."))
	for _, entry := range entries {
		name, failed := strings.CutSuffix(entry.Name(), failureName(""))
		key := sweep.Key(name)
		if !failed || !d.awaits(key) || s.failed[key] {
			continue
		}
		why, err := sweep.Unseal[string](s.path(entry.Name()))
		// What failed for an earlier command is tried again.
		if s.failed[key] = err == nil; s.failed[key] && !s.adopted {
			if err := d.end(key, sweep.Record{}, errors.New(why)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (d *dispatch) collectRecords() error {
	for _, key := range d.Store.Keys() {
		if !d.awaits(key) {
			continue
		}
		// A record that does not load is the damaged one that a task is about to replace.
		if record, err := d.Store.Load(key); err == nil {
			if err := d.end(key, record, nil); err != nil {
				return err
			}
		}
	}
	return nil
}

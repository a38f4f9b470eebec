package slurm

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var (
	// full is a limit on the jobs of a user, an account, a QOS or the whole cluster. There is room again when others end.
	full = regexp.MustCompile(`(Max|Grp)Submit|Resource temporarily unavailable|Unable to create job record`)
	// tooLarge may be cured by a smaller array, unless it comes with the name of another limit.
	tooLarge   = regexp.MustCompile(`Invalid job array specification|job submit limit`)
	otherLimit = regexp.MustCompile(`error: (QOS|Assoc|Max)\w+`)
	// accepted has sbatch's plain form too, for sites that wrap it.
	accepted = regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )(\S+))?\s*$`)
)

// submit makes an array of as many of the plan's first tasks as the cluster takes.
func (d *dispatch) submit(ctx context.Context, p plan) (*submission, error) {
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	s := newSubmission(newBatch(d.Store.Dir, d.Now()))
	s.plan, s.own = p, true
	program, err := d.program()
	if err == nil {
		err = s.write(p, program)
	}
	if err != nil {
		s.remove()
		return nil, err
	}
	if err := d.bargain(ctx, s); err != nil {
		// Whatever sbatch said, only the queue shows that no task needs the files.
		silent := d.find(context.WithoutCancel(ctx), s)
		switch {
		case s.ID != "":
		case s.doubtful:
			d.Note("Slurm may have taken the array all the same; the same command looks for it")
			return nil, err
		default:
			if silent == nil {
				s.remove()
			}
			return nil, err
		}
	}
	d.lastWave = s.Size
	d.saveNumber(s)
	return s, nil
}

// bargain halves the array until the cluster takes it. No command tells every user how much room there is.
func (d *dispatch) bargain(ctx context.Context, s *submission) error {
	for size, start := len(s.Tasks), d.Now(); ; {
		err := d.persist(ctx, func() error { return d.offer(ctx, s, size) })
		switch {
		case size > 1 && (says(err, full) || says(err, tooLarge) && !says(err, otherLimit)):
			if size = (size + 1) / 2; d.lastWave > 0 {
				size = min(size, 2*d.lastWave)
			}
			continue
		case !says(err, full):
			return err
		case d.since(start) >= d.Patience:
			// With no job of the user's to end, the limit may well be 0.
			if rows, _ := d.listOwn(ctx, s.Clusters); !slices.ContainsFunc(rows, row.alive) && ctx.Err() == nil {
				return fmt.Errorf("the cluster has had no room for one task in %v: %w", d.Patience, err)
			}
			start = d.Now()
		}
		d.noteOnce("full", fmt.Sprintf("waiting for room in the queue, since %v", err))
		d.Sleep(ctx, d.Ask)
	}
}

// offer calls sbatch, unless an earlier call turns out to have worked.
func (d *dispatch) offer(ctx context.Context, s *submission, size int) error {
	if s.doubtful {
		if err := d.find(ctx, s); err != nil || s.ID != "" {
			return err
		}
	}
	r, err := d.call(ctx, s.Clusters, "sbatch", d.arguments(s, size)...)
	match := accepted.FindStringSubmatch(r.out)
	if err != nil {
		s.doubtful = s.doubtful || says(err, silence)
		return err
	}
	for _, warning := range r.complaints() {
		d.noteOnce(warning, warning)
	}
	if match == nil {
		s.doubtful = true
		return fmt.Errorf("sbatch gave no job number: %q", r.out)
	}
	s.array = array{match[1], match[2], size}
	return nil
}

// arguments puts the user's options after those that they may override.
func (d *dispatch) arguments(s *submission, size int) []string {
	// Join would cancel a leading .. against a working directory that was reached through a link.
	absolute := func(path string) string {
		if filepath.IsAbs(path) {
			return path
		}
		return s.WorkDir + string(filepath.Separator) + path
	}
	logs := strings.ReplaceAll(absolute(s.path(".")), "%", "%%") + "/" + logName("%a")
	if strings.Contains(logs, `\`) { // Slurm drops a backslash, and then fills in no task number
		logs = os.DevNull
	}
	tasks := fmt.Sprintf("--array=0-%d", size-1)
	if d.AtOnce > 0 {
		tasks += fmt.Sprintf("%%%d", d.AtOnce)
	}
	return slices.Concat([]string{"--job-name=weir", "--output=" + logs}, d.Options,
		[]string{tasks, "--parsable", absolute(s.path(scriptName)), absolute(s.path(programName)), absolute(s.dir.Path(".")), s.name})
}

// saveNumber is repeated while the array goes on, to learn of a full disk: tasks could not log one.
func (d *dispatch) saveNumber(s *submission) {
	if err := save(s.batch, jobName, s.array); err != nil {
		d.noteOnce("disk", fmt.Sprintf("%v; a task that cannot store a run keeps trying for %v", err, d.Patience))
	}
}

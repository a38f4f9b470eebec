package slurm

import (
	"slices"
	"time"

	"github.com/weir-ndn/weir/internal/sweep"
)

// submission is an array with its files, and all that has been seen of it.
type submission struct {
	batch
	plan
	array
	// own is set if it is this user's, and adopted if an earlier command submitted it.
	own, adopted bool
	// doubtful is set once sbatch has left it open whether the controller took the array.
	doubtful bool
	// rows are the controller's last answer. It forgets a task minutes after its end, but history does not.
	rows    []row
	history map[int]history
	// failed are the runs that a task has tried in vain.
	failed map[sweep.Key]bool
}

// history is what is known of a task.
type history struct {
	// status is the last that was seen, and since when its state was first seen.
	status
	since  time.Time
	listed bool
	// ended is when it was first known to write no more, or zero.
	ended time.Time
}

func newSubmission(b batch) *submission {
	return &submission{batch: b, history: map[int]history{}, failed: map[sweep.Key]bool{}}
}

func (s *submission) tasks() [][]sweep.Key { return s.Tasks[:s.Size] }
func (s *submission) keys() []sweep.Key    { return slices.Concat(s.tasks()...) }

// inUse reports whether, by the last answer, some task may still read or write the files.
func (s *submission) inUse() bool { return slices.ContainsFunc(s.rows, row.alive) }

func (s *submission) learn(rows []row, t Timing) {
	s.rows = rows
	latest, now := map[int]status{}, t.Now()
	for _, r := range rows {
		latest[r.task] = r.status
	}
	for task := range s.tasks() {
		h := s.history[task]
		if _, h.listed = latest[task]; h.listed {
			if latest[task].state != h.state {
				h.since = now
			}
			h.status = latest[task]
		}
		// A requeued task passes through COMPLETING too, so only one that stays there has ended.
		hanging := h.state == "COMPLETING" && now.Sub(h.since) >= t.Patience
		switch {
		case h.listed && h.alive() && !hanging:
			h.ended = time.Time{}
		case h.ended.IsZero():
			h.ended = now
		}
		s.history[task] = h
	}
}

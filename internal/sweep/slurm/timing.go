package slurm

import (
	"context"
	"time"
)

// Timing says how often to look and how long to wait, and by which clock.
type Timing struct {
	Clock
	// Look is the time between looks at the files.
	Look time.Duration
	// Ask is the time between questions to the controller.
	Ask time.Duration
	// Moment is what Slurm is given to act on a submission, or on the end of a task.
	Moment time.Duration
	// Lag is how long a network file system may take to show a task's files here.
	Lag time.Duration
	// Patience is how long a fault may last: a silent controller, a full queue or disk, a task that stays COMPLETING.
	Patience time.Duration
}

// DefaultTiming suits a shared cluster. NFS may keep an old listing of a directory for 60 s.
var DefaultTiming = Timing{
	Clock: wallClock{},
	Look:  2 * time.Second, Ask: 30 * time.Second, Moment: 5 * time.Second, Lag: 90 * time.Second, Patience: 10 * time.Minute,
}

// Clock tells the time and lets it pass.
type Clock interface {
	Now() time.Time
	// Sleep returns early if ctx ends.
	Sleep(ctx context.Context, d time.Duration)
}

func (t Timing) since(then time.Time) time.Duration { return t.Now().Sub(then) }

type wallClock struct{}

func (wallClock) Now() time.Time { return time.Now() }

func (wallClock) Sleep(ctx context.Context, d time.Duration) {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
}

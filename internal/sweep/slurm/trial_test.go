package slurm

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/weir-ndn/weir/internal/outdir"
	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/scheme"
	"github.com/weir-ndn/weir/internal/sweep"
)

var epoch = time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)

// trial is a user with a sweep and its directory. Unless a test says otherwise, each run has a task.
type trial struct {
	*testing.T
	cluster Cluster
	store   *sweep.Store
	user    int
	jobs    map[sweep.Key]sweep.Job
	// stored are the runs that tasks have finished.
	stored map[sweep.Key]bool
	// said is the notes and the error of the last command, which stop ends.
	said string
	stop context.CancelCauseFunc
}

func newSite(t *testing.T, runs int) *site {
	t.Helper()
	tr := &trial{T: t, store: &sweep.Store{Dir: outdir.At(t.TempDir())}, user: os.Getuid(), jobs: map[sweep.Key]sweep.Job{}, stored: map[sweep.Key]bool{}}
	const text = `{topology: {from: line(2), capacity: 1 Gb/s}, catalog: {objects: 1, size: 1 kB}, schemes: [no-cache], demand: {rate: 10, duration: 1 s}, seeds: %d}`
	e, err := sweep.Load(scenario.Source{Text: fmt.Appendf(nil, text, runs)}, nil, scheme.Builtin())
	tr.must(err)
	for _, job := range sweep.Plan(e.Scenario) {
		tr.jobs[job.Key()] = job
	}
	s := &site{trial: tr, now: epoch, events: map[time.Time]func(){}, home: "near", maxArraySize: map[string]int{"near": 1001, "far": 3}}
	s.heal()
	tr.cluster = Cluster{Experiment: e, Store: tr.store, Note: func(text string) { tr.said += text + "\n" }, Timing: DefaultTiming}
	tr.cluster.Clock = s
	return s
}

func (t *trial) must(err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Make implements sweep.Place.
func (s *site) Make(ctx context.Context, jobs []sweep.Job, ended func(sweep.Job, sweep.Record, error) error) error {
	program := func() ([]byte, error) { return []byte("a program"), nil }
	return s.cluster.makeFrom(ctx, machine{s.execute, program, s.user}, jobs, ended)
}

// run gives the command, which must end with so many runs and say what matches each pattern. It returns how long it took.
func (s *site) run(want int, patterns ...string) time.Duration {
	s.Helper()
	ctx, stop := context.WithCancelCause(s.Context())
	defer stop(nil)
	start := s.now
	s.said, s.calls, s.stop = "", nil, stop
	records, err := s.cluster.Experiment.Run(ctx, sweep.Options{Place: s, Store: s.store})
	s.advance()
	if err != nil {
		s.said += "error: " + err.Error()
	}
	if len(records) != want || (err == nil) != (want == len(s.jobs)) {
		s.Fatalf("the command ended with %d of %d runs, want %d:\n%s", len(records), len(s.jobs), want, s.said)
	}
	for _, pattern := range patterns {
		if !regexp.MustCompile(pattern).MatchString(s.said) {
			s.Errorf("no %q in\n%s", pattern, s.said)
		}
	}
	return s.now.Sub(start)
}

// resumes gives the same command on a cluster that is well again. It must finish, and submit no run that was stored.
func (s *site) resumes(patterns ...string) {
	s.Helper()
	s.heal()
	earlier, kept := len(s.arrays), s.store.Keys()
	if len(kept) != len(s.stored) {
		s.Errorf("%d runs finished, and %d are kept", len(s.stored), len(kept))
	}
	s.run(len(s.jobs), patterns...)
	for _, a := range s.arrays[earlier:] {
		for _, task := range a.tasks {
			if slices.ContainsFunc(task.keys, func(key sweep.Key) bool { return slices.Contains(kept, key) }) {
				s.Errorf("job %s makes a stored run again", a.id)
			}
		}
	}
}

// leaveArray gives a command that SIGTERM ends after 10 s.
func (s *site) leaveArray() {
	s.Helper()
	s.after(10*time.Second, func() { s.stop(nil) })
	s.run(0, "goes on; the same command waits")
}

// wantArrays compares the sizes of all the arrays that the controller has taken.
func (s *site) wantArrays(want ...int) {
	s.Helper()
	var sizes []int
	for _, a := range s.arrays {
		sizes = append(sizes, len(a.tasks))
	}
	if !slices.Equal(sizes, want) {
		s.Errorf("the arrays have %v tasks, want %v:\n%s", sizes, want, s.said)
	}
}

func (s *site) wantBatches(want int) {
	s.Helper()
	if entries, _ := os.ReadDir(s.store.Dir.Path(".weir-slurm")); len(entries) != want {
		s.Errorf("the files of %d arrays are left, want %d:\n%s", len(entries), want, s.said)
	}
}

// wantCalls counts those of the last command.
func (s *site) wantCalls(start string, want int) {
	s.Helper()
	if calls := slices.DeleteFunc(slices.Clone(s.calls), func(call string) bool { return !strings.HasPrefix(call, start) }); len(calls) != want {
		s.Errorf("%d calls of %s, want %d:\n%s", len(calls), start, want, strings.Join(s.calls, "\n"))
	}
}

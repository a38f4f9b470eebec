package slurm

import (
	"os"
	"testing"
	"time"

	"github.com/weir-ndn/weir/internal/scheme"
	"github.com/weir-ndn/weir/internal/sweep"
)

// withBlockedTask has a task whose one run cannot be stored until free is called.
func withBlockedTask(t *testing.T) (s *site, work func() error, free func()) {
	t.Helper()
	s, b := withEarlierArray(t, running)
	inTheWay := s.store.Dir.Path("records")
	s.must(os.WriteFile(inTheWay, nil, 0o666))
	work = func() error { return Work(t.Context(), b.dir, b.name, "0", scheme.Builtin(), s.cluster.Timing) }
	return s, work, func() { s.must(os.Remove(inTheWay)) }
}

func TestTaskKeepsAFinishedRunUntilThereIsRoom(t *testing.T) {
	s, work, free := withBlockedTask(t)
	s.after(9*time.Minute, free)
	s.must(work())
	s.run(1)
	s.wantArrays(1)

	if _, work, _ := withBlockedTask(t); work() == nil {
		t.Error("a task that stored nothing ended well")
	}
}

func TestTaskReplacesNoRecord(t *testing.T) {
	s, work, free := withBlockedTask(t)
	key := s.arrays[0].tasks[0].keys[0]
	s.after(time.Minute, func() {
		free()
		s.must(s.store.Save(s.jobs[key], sweep.Record{CPU: 42}))
	})
	s.must(work())
	if record, err := s.store.Load(key); err != nil || record.CPU != 42 {
		t.Errorf("the record has %v of CPU, want 42 s (%v)", record.CPU, err)
	}
}

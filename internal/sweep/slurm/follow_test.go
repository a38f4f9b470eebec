package slurm

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

var running = step{0, "RUNNING", "None", 0}

func TestControllerIsAskedTwiceAMinute(t *testing.T) {
	s := newSite(t, 2)
	s.everyTask(running, step{10 * time.Minute, "COMPLETED", "None", all})
	s.after(10*time.Second, func() { s.wantCalls("squeue", 1) })
	if took := s.run(2); took != 10*time.Minute {
		t.Errorf("it took %v to see runs that ended after 10m", took)
	}
	s.wantCalls("squeue", 20+1) // the last is before the files are removed
	s.wantBatches(0)
}

func TestReasonsForWaitingAreShownOnce(t *testing.T) {
	for waits, want := range map[status]string{
		{"PENDING", "PartitionTimeLimit"}:                   `2 tasks PENDING \(PartitionTimeLimit\); .*--time above the partition's limit`,
		{"PENDING", "QOSMaxWallDurationPerJobLimit"}:        `PerJobLimit\); none can start`,
		{"PENDING", "DependencyNeverSatisfied"}:             `Satisfied\); none can start`,
		{"PENDING", "JobHeldAdmin"}:                         `'scontrol release 1'`,
		{"PENDING", "launch failed requeued held"}:          `\(launch failed requeued held\).*'scontrol release 1'`,
		{"SPECIAL_EXIT", "None"}:                            `'scontrol release 1'`,
		{"PENDING", "QOSMaxJobsPerUserLimit"}:               `PerUserLimit\)\n`,
		{"PENDING", "QOSUsageThreshold"}:                    `Threshold\)\n`,
		{"PENDING", "ReqNodeNotAvail, UnavailableNodes:n1"}: `UnavailableNodes:n1\)\n`,
		{"SUSPENDED", "None"}:                               `2 tasks SUSPENDED`,
	} {
		s := newSite(t, 2)
		s.everyTask(step{0, waits.state, waits.reason, 0})
		s.after(2*time.Minute, func() { s.stop(ErrCancel) })
		if s.run(0, want, "cancelled Slurm job 1"); strings.Count(s.said, waits.state) != 1 {
			t.Errorf("want one note of %v in\n%s", waits, s.said)
		}
	}
}

func TestOnlyCtrlCCancels(t *testing.T) {
	for cause, sizes := range map[error][]int{ErrCancel: {2, 1}, nil: {2}} {
		s := newSite(t, 2)
		s.firstTask(running, step{5 * time.Minute, "COMPLETED", "None", all})
		s.after(2*time.Minute, func() { s.stop(cause) })
		s.run(1)
		s.wantCalls("scancel", len(sizes)-1)
		s.resumes()
		s.wantArrays(sizes...)
		s.wantBatches(0)
	}
}

func TestCancellingIsTriedAgain(t *testing.T) {
	for silence, want := range map[time.Duration]string{time.Second: "cancelled Slurm job 1", time.Hour: "timed out.*try 'scancel 1'"} {
		s := newSite(t, 1)
		s.after(10*time.Second, func() { s.silent(silence, timedOut); s.stop(ErrCancel) })
		s.run(0, want)
		s.resumes()
	}
}

func TestStateOutlastsTheQueuesMemory(t *testing.T) {
	s := newSite(t, 2)
	s.life = func(task int) []step {
		return [][]step{{running, {time.Minute, "NODE_FAIL", "NodeDown", 0}}, {running, {20 * time.Minute, "COMPLETED", "None", all}}}[task]
	}
	s.run(1, `task 1_0 was lost \(NODE_FAIL\)`)
	s.wantBatches(1)
	s.resumes("submitted 1 run")
	s.wantBatches(0)
}

func TestTaskThatEndsUnseenHasItsLastState(t *testing.T) {
	s := newSite(t, 1)
	s.everyTask(running, step{time.Minute, "FAILED", "NonZeroExitCode", 0})
	s.after(10*time.Second, func() { s.silent(7*time.Minute, timedOut) })
	s.run(0, `lost \(last seen RUNNING\)`)
	s.resumes()
}

func TestLateFilesAreWaitedForHoweverTheTaskEnded(t *testing.T) {
	for _, state := range []string{"TIMEOUT", "NODE_FAIL", "CANCELLED", "COMPLETED"} {
		s := newSite(t, 3)
		s.cluster.Pack = time.Hour
		s.everyTask(running, step{35 * time.Second, state, "None", 0}, step{at: 95 * time.Second, stores: 2})
		s.run(2, "waiting up to 1m30s for files", "1 of 3 runs failed", `lost \(`+state)
		s.resumes("submitted 1 run")
	}
}

func TestTaskThatStaysCompletingHoldsNothingUp(t *testing.T) {
	s := newSite(t, 2)
	s.firstTask(running, step{time.Minute, "COMPLETING", "None", all})
	if took := s.run(2); took > 70*time.Second {
		t.Errorf("it took %v", took)
	}
	s.wantCalls("scancel", 0)

	s = newSite(t, 2)
	s.firstTask(running, step{time.Minute, "COMPLETING", "TimeLimit", 0})
	s.run(1, `lost \(last seen COMPLETING\)`)
	s.resumes("submitted 1 run")
}

func TestRequeuedTaskIsNotLost(t *testing.T) {
	for _, state := range []string{"PREEMPTED", "NODE_FAIL", "COMPLETING"} {
		s := newSite(t, 1)
		s.everyTask(running, step{30 * time.Second, state, "None", 0}, step{time.Minute, "PENDING", "BeginTime", 0}, step{15 * time.Minute, "COMPLETED", "None", all})
		s.run(1, `PENDING \(BeginTime\)`)
		s.wantArrays(1)
	}
}

func TestTaskThatIsRequeuedWithNothingLeftToDoIsCancelled(t *testing.T) {
	s := newSite(t, 1)
	s.everyTask(running, step{time.Minute, "PENDING", "job requeued in held state", all})
	s.run(1, "cancelled Slurm job 1")
}

func TestSilenceIsBorneWhileRunsKeepComing(t *testing.T) {
	s := newSite(t, 3)
	s.life = func(task int) []step {
		return []step{running, {[]time.Duration{8 * time.Minute, 16 * time.Minute, 30 * time.Minute}[task], "COMPLETED", "None", all}}
	}
	s.after(10*time.Second, func() { s.silent(time.Hour, unreachable) })
	s.run(2, "error: lost touch with Slurm job 1")
	s.resumes("still at work")
	s.wantArrays(3)
}

func TestDiskThatTakesNoMoreIsNoticed(t *testing.T) {
	s := newSite(t, 1)
	s.atFirstSbatch(func(command func() (reply, error)) (reply, error) {
		r, err := command()
		s.must(os.Mkdir(filepath.Join(filepath.Dir(s.arrays[0].script), "job"), 0o777)) // so that no file can have the name
		return r, err
	})
	s.run(1, "cannot write .*keeps trying for 10m")
	s.wantCalls("scancel", 0)
}

package slurm

import (
	"os"
	"strings"
	"testing"
	"time"
)

const overUserLimit = "sbatch: error: QOSMaxSubmitJobPerUserLimit\n" + violates

func TestSubmitLimitIsMetInWaves(t *testing.T) {
	s := newSite(t, 143)
	s.cluster.AtOnce, s.maxSubmit, s.overLimit = 20, 100, overUserLimit
	s.run(143, "submitted 72 runs in 72 tasks.*71 will follow", "submitted 71 runs")
	s.wantArrays(72, 71)
	s.wantBatches(0)
	if calls := strings.Join(s.calls, "\n"); !strings.Contains(calls, "--array=0-70%20 ") {
		t.Errorf("--jobs is missing from\n%s", calls)
	}
}

func TestEveryKindOfSubmitLimitIsKnown(t *testing.T) {
	complaints := []string{violates, "sbatch: error: Slurm temporarily unable to accept job, sleeping and retrying\n" + refused + "Resource temporarily unavailable"}
	for _, limit := range []string{"AssocMaxSubmitJobLimit", "AssocGrpSubmitJobsLimit", "QOSGrpSubmitJobsLimit", "MaxSubmitJobsPerAccount"} {
		complaints = append(complaints, "sbatch: error: "+limit+"\n"+violates)
	}
	for _, complaint := range complaints {
		s := newSite(t, 3)
		s.maxSubmit, s.overLimit = 2, complaint
		s.run(3)
		s.wantArrays(2, 1)
	}
}

func TestOtherRefusalsEndTheCommandAtOnce(t *testing.T) {
	for _, complaint := range []string{"sbatch: error: QOSMaxWallDurationPerJobLimit\n" + violates, refused + "Invalid account or account/partition combination specified"} {
		s := newSite(t, 3)
		s.maxSubmit, s.overLimit = 0, complaint
		s.run(0, "error: sbatch failed: "+complaint[:40])
		s.wantCalls("sbatch", 1)
		s.wantBatches(0)
		s.resumes()
	}
}

func TestFullQueueIsWaitedOutWhileTheUserHasJobsInIt(t *testing.T) {
	s := newSite(t, 4)
	s.maxSubmit, s.overLimit = 1, overUserLimit
	other := &fakeTask{steps: []step{{0, "RUNNING", "None", 0}, {25 * time.Minute, "COMPLETED", "None", 0}}}
	s.arrays = []*fakeArray{{id: "1", cluster: "near", submitted: epoch, unrelated: true, tasks: []*fakeTask{other}}}
	s.after(25*time.Minute+40*time.Second, func() { s.maxSubmit = 9 })
	s.run(4, "waiting for room in the queue.*QOSMaxSubmitJobPerUserLimit")
	s.wantArrays(1, 1, 3)
}

func TestLimitOfNoJobsIsReported(t *testing.T) {
	s := newSite(t, 2)
	s.maxSubmit, s.overLimit = 0, overUserLimit
	s.run(0, "error: .*no room for one task in 10m")
	s.wantBatches(0)
	s.resumes()
}

func TestLostTaskStopsNoLaterWaveButCancellingDoes(t *testing.T) {
	s := newSite(t, 4)
	s.maxSubmit, s.overLimit = 2, overUserLimit
	s.firstTask(step{time.Minute, "TIMEOUT", "TimeLimit", 0})
	s.run(2, "2 of 4 runs failed")
	s.wantArrays(2, 2)
	s.resumes()

	s = newSite(t, 4)
	s.maxSubmit, s.overLimit = 2, overUserLimit
	s.after(10*time.Second, func() { _, _ = s.scancel("near", "1") })
	s.run(0, "were cancelled, so no more are submitted")
	s.wantArrays(2)
	s.resumes()
}

func TestCommandThatEndsInAWaveResumesWithTheRest(t *testing.T) {
	s := newSite(t, 4)
	s.maxSubmit, s.overLimit = 2, overUserLimit
	s.leaveArray()
	s.resumes("still at work", "submitted 2 runs")
	s.wantArrays(2, 2)
	s.wantBatches(0)
}

func TestWarningsOfSbatchAreShown(t *testing.T) {
	s := newSite(t, 1)
	s.atFirstSbatch(func(command func() (reply, error)) (reply, error) {
		r, err := command()
		return reply{"Using the default account.\n" + r.out, "sbatch: Warning: can't run 1 processes on 2 nodes, setting nnodes to 1\n"}, err
	})
	s.run(1, "Warning: can't run 1 processes", "as Slurm job 1\n")
}

// unheard lets the controller take an array, and loses its answer.
func unheard(then func()) func(func() (reply, error)) (reply, error) {
	return func(command func() (reply, error)) (reply, error) {
		_, _ = command()
		then()
		return fails(refused + timedOut)
	}
}

func TestArrayThatWasTakenDespiteATimeOutIsFound(t *testing.T) {
	for options, name := range map[string]string{"--job-name=mine": "job 1\n", "--clusters=near,far": "job 1 on far\n"} {
		s := newSite(t, 2)
		s.cluster.Options = []string{options}
		s.atFirstSbatch(unheard(func() { s.silent(45*time.Second, timedOut) }))
		s.run(2, "timed out.*trying again", "submitted 2 runs in 2 tasks as Slurm "+name)
		s.wantArrays(2)
		s.wantBatches(0)
	}
}

func TestArrayThatWasNotTakenIsSubmittedAgain(t *testing.T) {
	s := newSite(t, 2)
	s.atFirstSbatch(func(func() (reply, error)) (reply, error) { return fails(refused + timedOut) })
	s.run(2)
	s.wantArrays(2)

	s = newSite(t, 2)
	s.silent(5*time.Minute, unreachable)
	s.run(2, "scontrol failed.*trying again")
}

func TestArrayThatIsTakenTwiceKeepsItsFiles(t *testing.T) {
	s := newSite(t, 2)
	s.atFirstSbatch(func(command func() (reply, error)) (reply, error) {
		s.after(40*time.Second, func() {
			s.everyTask(step{0, "PENDING", "Priority", 0})
			_, _ = command()
		})
		return fails(refused + timedOut)
	})
	s.run(2, "as Slurm job 1", "cancelled Slurm job 2")
}

func TestArrayIsFoundWhateverSbatchPrints(t *testing.T) {
	for _, out := range []string{"", "Submitted batch job 1\n"} {
		s := newSite(t, 2)
		s.atFirstSbatch(func(command func() (reply, error)) (reply, error) {
			_, err := command()
			return reply{out: out}, err
		})
		s.run(2, "2 tasks as Slurm job 1\n")
	}
}

func TestControllerThatStaysSilentCostsNoFiles(t *testing.T) {
	s := newSite(t, 2)
	s.everyTask(step{20 * time.Minute, "COMPLETED", "None", all})
	s.atFirstSbatch(unheard(func() { s.silent(time.Hour, timedOut) }))
	s.run(0, "may have taken the array", "error: .*timed out")
	s.resumes("job 1 of an earlier command is still at work")
	s.wantArrays(2)
	s.wantBatches(0)
}

func TestCtrlCDuringSubmissionCancels(t *testing.T) {
	s := newSite(t, 2)
	s.atFirstSbatch(unheard(func() { s.stop(ErrCancel) }))
	s.run(0, "cancelled Slurm job 1")
	s.resumes()
}

func TestCPUsOfATaskAreFilled(t *testing.T) {
	for option, tasks := range map[string]int{"--cpus-per-task=16": 2, "--exclusive": 3, "--time=5": 20} {
		s := newSite(t, 20)
		s.cluster.Options, s.cluster.Pack = []string{option}, time.Nanosecond // each run wants a CPU
		s.everyTask()
		s.leaveArray()
		s.wantArrays(tasks)
	}
}

func TestChosenClusterIsAsked(t *testing.T) {
	for option, sizes := range map[string][]int{"--clusters=far": {3}, "--clusters=near,far": {3}, "--clusters=all": {3, 2}} {
		s := newSite(t, 5)
		s.cluster.Options = []string{option}
		s.run(5, "as Slurm job 1 on far")
		s.wantArrays(sizes...)
		s.wantBatches(0)
	}
	s := newSite(t, 1)
	s.cluster.Options = []string{"--clusters=far"}
	s.after(10*time.Second, func() { s.stop(ErrCancel) })
	s.run(0)
	s.wantCalls("scancel --clusters=far 1", 1)

	s.cluster.Options = []string{"--clusters=absent"}
	s.run(0, "error: .*'absent' can't be reached")
}

func TestNothingIsSubmittedWithoutItsFiles(t *testing.T) {
	s := newSite(t, 2)
	inTheWay := s.store.Dir.Path(".weir-slurm")
	s.must(os.WriteFile(inTheWay, nil, 0o666))
	s.run(0, "error: cannot write")
	s.wantArrays()
	s.must(os.Remove(inTheWay))
	s.resumes()
}

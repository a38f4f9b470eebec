package slurm

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/weir-ndn/weir/internal/sweep"
)

// withEarlierArray has a sweep of one run, and an array for it that a command left behind.
func withEarlierArray(t *testing.T, life ...step) (*site, batch) {
	t.Helper()
	s := newSite(t, 1)
	s.everyTask(life...)
	s.leaveArray()
	s.heal()
	return s, batch{s.store.Dir, filepath.Base(filepath.Dir(s.arrays[0].script))}
}

func (s *site) becomeAnotherUser() { s.user, s.arrays[0].foreign = s.user+1, true }

func TestAnotherUsersArrayIsAwaitedAndLeftAlone(t *testing.T) {
	s, _ := withEarlierArray(t, healthy...)
	s.becomeAnotherUser()
	s.after(10*time.Second, func() { s.stop(ErrCancel) })
	s.run(0, "another user's, and goes on")
	s.wantCalls("scancel", 0)
	s.resumes("job 1 of another user is still at work")
	s.wantArrays(1)
	s.wantBatches(1)
}

func TestAnotherUsersArrayThatIsHiddenOrHeldIsPassedBy(t *testing.T) {
	for private, life := range map[bool]step{true: running, false: {0, "PENDING", "JobHeldUser", 0}} {
		s, _ := withEarlierArray(t, life)
		s.becomeAnotherUser()
		s.private = private
		s.resumes("submitted 1 run")
		s.wantBatches(1)
	}
}

func TestArrayOfAnotherLoginNodeIsSoughtOnItsCluster(t *testing.T) {
	s, _ := withEarlierArray(t, healthy...)
	s.home = "far"
	s.resumes("job 1 on near of an earlier command is still at work")
	s.wantArrays(1)

	s, _ = withEarlierArray(t, running)
	s.home = "far"
	delete(s.maxArraySize, "near")
	s.resumes("left alone.*'near' can't be reached", "submitted 1 run")
	s.wantBatches(1)
}

func TestJobThatOnlySharesTheNumberIsNotFollowed(t *testing.T) {
	s, _ := withEarlierArray(t, running)
	s.arrays[0].script, s.arrays[0].unrelated = "/home/user/train.sh", true
	s.resumes("job 1 runs another script", "submitted 1 run")
}

func TestArrayOfTheFirstReleaseIsFollowed(t *testing.T) {
	s, b := withEarlierArray(t, healthy...)
	s.must(save(b, "job", struct{ ID, Cluster string }{ID: "1"}))
	s.must(save(b, "plan", struct{ Tasks [][]sweep.Key }{[][]sweep.Key{s.arrays[0].tasks[0].keys}}))
	s.arrays[0].script, s.arrays[0].unrelated = "/dev/stdin", true
	s.resumes("still at work")
	s.wantArrays(1)
}

func TestBatchWithoutAJobIsKeptWhileItsSbatchMayStillRun(t *testing.T) {
	for age, left := range map[time.Duration]int{time.Minute: 1, time.Hour: 0} {
		s, b := withEarlierArray(t)
		s.must(os.Remove(b.path("job")))
		s.arrays, s.now = nil, s.now.Add(age)
		s.resumes()
		s.wantBatches(left)
	}
}

func TestNothingIsRemovedOrSubmittedWhileTheControllerIsSilent(t *testing.T) {
	s, _ := withEarlierArray(t, running, step{20 * time.Minute, "COMPLETED", "None", all})
	s.silent(time.Hour, unreachable)
	s.run(0, "error: .*Unable to contact")
	s.resumes("still at work")
	s.wantArrays(1)
}

func TestRunThatFailedForAnEarlierCommandIsTriedAgain(t *testing.T) {
	s, b := withEarlierArray(t, running, step{time.Minute, "COMPLETED", "None", 0})
	s.must(save(b, failureName(s.arrays[0].tasks[0].keys[0]), "a fault"))
	s.resumes("submitted 1 run")
}

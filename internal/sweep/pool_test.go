package sweep

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/stack"
)

func jobsWithSeeds(seeds ...uint64) []Job {
	var jobs []Job
	for _, seed := range seeds {
		jobs = append(jobs, Job{Point: Point{{Key: "demand.rate", Value: "20"}}, Config: &sim.Config{}, Scheme: stack.Scheme{Name: "vip"}, Seed: seed})
	}
	return jobs
}

func wantSeeds(t *testing.T, records []Record, want ...uint64) {
	t.Helper()
	var got []uint64
	for _, r := range records {
		got = append(got, r.Seed)
	}
	if !slices.Equal(got, want) {
		t.Errorf("records have the seeds %v, want %v", got, want)
	}
}

func TestRecordsKeepTheOrderOfJobs(t *testing.T) {
	thirdBegan := make(chan struct{})
	pool := Pool{Workers: 2, Do: func(_ context.Context, j Job) (Record, error) {
		switch j.Seed {
		case 1:
			<-thirdBegan
		case 3:
			close(thirdBegan)
		}
		return Record{Label: j.Label()}, nil
	}}
	records, err := pool.Run(t.Context(), jobsWithSeeds(1, 2, 3))
	if err != nil {
		t.Fatal(err)
	}
	wantSeeds(t, records, 1, 2, 3)
}

func TestFailedRunsAreNamedAndSpareTheOthers(t *testing.T) {
	pool := Pool{Do: func(_ context.Context, j Job) (Record, error) {
		switch j.Seed {
		case 2:
			return Record{}, errors.New("no room")
		case 3:
			panic("oops")
		}
		return Record{Label: j.Label()}, nil
	}}
	records, err := pool.Run(t.Context(), jobsWithSeeds(1, 2, 3, 4))
	wantSeeds(t, records, 1, 4)
	const want = "the run of vip with seed 2 at demand.rate = 20 failed: no room\n" +
		"the run of vip with seed 3 at demand.rate = 20 failed: panic: oops"
	if err == nil || err.Error() != want {
		t.Errorf("error is %v, want %s", err, want)
	}
}

func TestCancellingStartsNoFurtherRun(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	pool := Pool{Workers: 1, Do: func(ctx context.Context, j Job) (Record, error) {
		if j.Seed == 2 {
			cancel()
			return Record{}, ctx.Err()
		}
		return Record{Label: j.Label()}, nil
	}}
	records, err := pool.Run(ctx, jobsWithSeeds(1, 2, 3))
	wantSeeds(t, records, 1)
	var failed *RunError
	if !errors.Is(err, context.Canceled) || errors.As(err, &failed) {
		t.Errorf("error is %v, want a plain cancellation", err)
	}
}

package testbed

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/weir-ndn/weir/internal/fault"
	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/scheme"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/sweep"
	"github.com/weir-ndn/weir/internal/testenv"
	"github.com/weir-ndn/weir/policy"
)

// example plans examples/live.yaml with changes.
func example(t *testing.T, sets ...string) []sweep.Job {
	t.Helper()
	source, err := scenario.ReadFile(filepath.Join(testenv.Root(t), "examples", "live.yaml"))
	if err != nil {
		t.Fatal(err)
	}
	loaded, err := scenario.Load(source, sets, scheme.Builtin())
	if err != nil {
		t.Fatal(err)
	}
	return sweep.Plan(loaded)
}

// liveResults makes all the runs at once, since they mostly wait. To fetch one that a busy machine has spoilt skips the test.
func liveResults(t *testing.T, jobs []sweep.Job) (fetch []func(*testing.T) *sim.Result) {
	results, errs := make([]*sim.Result, len(jobs)), make([]error, len(jobs))
	var all sync.WaitGroup
	for i, j := range jobs {
		all.Go(func() { results[i], errs[i] = Run(t.Context(), j.Config, j.Scheme, j.Seed) })
	}
	busy := isBusy(all.Wait)
	for i, err := range errs {
		fetch = append(fetch, func(t *testing.T) *sim.Result {
			if errors.Is(err, ErrBehind) && busy {
				t.Skipf("this machine is too busy: %v", err)
			} else if err != nil {
				t.Fatal(err)
			}
			return results[i]
		})
	}
	return fetch
}

// bothWays hands each live run to a subtest, with its simulation.
func bothWays(t *testing.T, jobs []sweep.Job, compare func(t *testing.T, live, simulated *sim.Result)) {
	for i, fetch := range liveResults(t, jobs) {
		j := jobs[i]
		t.Run(j.Scheme.Name, func(t *testing.T) {
			simulated, err := sim.Run(t.Context(), j.Config, j.Scheme, j.Seed)
			if err != nil {
				t.Fatal(err)
			}
			compare(t, fetch(t), simulated)
		})
	}
}

// isBusy reports whether the machine held up a sleeper during some work. It is a second opinion, so that a testbed
// that always finds itself late fails the tests and does not skip them.
func isBusy(work func()) bool {
	var longest time.Duration
	done := make(chan struct{})
	go func() {
		work()
		close(done)
	}()
	for before := time.Now(); ; {
		select {
		case <-done:
			return max(longest, time.Since(before)) > 10*time.Millisecond
		case <-time.After(time.Millisecond):
			now := time.Now()
			longest, before = max(longest, now.Sub(before)), now
		}
	}
}

func near[N ~int64 | ~float64](t *testing.T, what string, live, simulated N, share float64) {
	t.Helper()
	if !(math.Abs(float64(live-simulated)) <= share*math.Abs(float64(simulated))) {
		t.Errorf("%s is %v live and %v simulated, not within %g%%", what, live, simulated, 100*share)
	}
}

func TestTheExampleAgreesWithItsSimulation(t *testing.T) {
	t.Parallel()
	bothWays(t, example(t), func(t *testing.T, live, simulated *sim.Result) {
		near(t, "completed", live.Completed, simulated.Requests, 0)
		near(t, "bytes", live.Bytes, simulated.Bytes, 0)
		near(t, "answers", live.CacheHits+live.SourceHits+live.Aggregated, simulated.Chunks, 0)
		near(t, "completion time", live.CompletionTime, simulated.CompletionTime, 0.25)
		a, b := float64(live.CacheHits)/float64(live.Chunks), float64(simulated.CacheHits)/float64(simulated.Chunks)
		if math.Abs(a-b) > 0.05 || b == 0 {
			t.Errorf("the hit ratio is %.3f live and %.3f simulated", a, b)
		}
		t.Logf("hit ratio %.3f and %.3f; completion %.3g of the simulated", a, b, live.CompletionTime/simulated.CompletionTime)
	})
}

func TestWhatCannotRunLiveIsRefused(t *testing.T) {
	for want, sets := range map[string][]string{
		"age cannot run live: caching": {"schemes=[lce-lru, age]"},
		"potential-lru cannot run":     {"schemes=[potential-lru]"},
		"catalog.chunk to 8700 B":      {"catalog.size=20 kB", "catalog.chunk=8701 B"},
		"nothing to forward":           {"packets=false", "schemes=[{name: v, preset: vip, virtual_cache: counts}]"},
		"packets a second":             {"catalog.size=1 GB"},
		"timers alone would add":       {"topology.capacity=10 Gb/s", "topology.delay=0 s", "demand.rate=1"},
		"and the limit is 300 s":       {"topology.capacity=100 b/s", "demand.rate=1"},
		"at catalog.chunk = 9 kB cann": {"catalog.size=20 kB", "sweep={catalog.chunk: [8 kB, 9 kB]}"},
	} {
		_, err := forecastAll(t.Context(), example(t, sets...))
		if !fault.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", sets, err, want)
		}
	}
}

// sluggish is a cache that holds up its forwarder.
type sluggish struct{}

func (sluggish) Offer(policy.Offer, policy.Store) { time.Sleep(300 * time.Millisecond) }

func TestARunThatFallsBehindGivesNoNumbers(t *testing.T) {
	j := example(t, "demand.duration=1 s", "demand.rate=2", "topology.delay=50 ms")[0]
	j.Scheme.Caching.New = func(policy.Node) (policy.Cacher, error) { return sluggish{}, nil }
	if result, err := Run(t.Context(), j.Config, j.Scheme, j.Seed); !errors.Is(err, ErrBehind) || result != nil {
		t.Errorf("got %v", err)
	}
}

func TestARunStopsWhenTold(t *testing.T) {
	j := example(t, "demand.duration=200 s")[0]
	ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	if _, err := Run(ctx, j.Config, j.Scheme, j.Seed); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

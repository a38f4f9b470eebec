package report

import (
	"slices"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/sweep"
	"github.com/weir-ndn/weir/internal/unit"
)

// thousand is a run of a thousand requests, whose slowest completed one took twice the mean.
func thousand(scheme string, mean unit.Seconds, failed int64, wait unit.Seconds) record {
	return record{Label: sweep.Label{Scheme: scheme, Seed: 1}, Model: sim.ModelVersion, Result: sim.Result{
		Traffic: sim.Traffic{
			Requests: 1000, Completed: 1000 - failed, CompletionTime: mean * unit.Seconds(1000-failed),
			Failed: failed, FailureTime: wait * unit.Seconds(failed),
		},
		Completion: slices.Repeat([]unit.Seconds{2 * mean}, 101),
	}}
}

func heldBack(r record) record {
	r.Result.CutOff, r.Result.CutOffTime = r.Result.Failed, r.Result.FailureTime
	return r
}

func TestFailuresCountOnlyWhereTheyCouldChangeTheOrder(t *testing.T) {
	sound := thousand("sound", 2, 0, 0)
	first := func(r record) record { r.Model = 1; return r }
	// Against sound, a failure costs 44 + 4 s. So a mean of 1 s can bear a share of 1/47, which is 21.3 in a thousand.
	for name, c := range map[string]struct {
		records     []record
		order, says string
	}{
		"few":          {[]record{sound, thousand("fast", 1, 21, 44)}, "fast, sound", "leave the order as it is"},
		"enough":       {[]record{sound, thousand("fast", 1, 22, 44)}, "sound, fast", "could change the order: fast."},
		"failing fast": {[]record{sound, thousand("fast", 1, 400, 0)}, "sound, fast", "could change the order: fast."},
		"both fail":    {[]record{thousand("slow", 2, 300, 44), thousand("fast", 1, 310, 44)}, "fast, slow", "leave the order as it is"},
		"only so far": {
			[]record{thousand("slow", 9, 0, 0), thousand("fast", 1, 22, 44), sound}, "sound, fast, slow", "could change the order: fast.",
		},
		"cut off":         {[]record{sound, heldBack(thousand("fast", 1, 500, 44))}, "fast, sound", "still waited for admission"},
		"the first model": {[]record{first(sound), first(thousand("fast", 1, 1, 0))}, "sound, fast", "a scheme that fails more of them ranks lower"},
	} {
		if got := Compare(c.records)[0].Ranked().names(); got != c.order {
			t.Errorf("%s: the order is %s, want %s", name, got, c.order)
		}
		if text := written(t, WriteRanking, c.records...); !strings.Contains(text, c.says) {
			t.Errorf("%s: the table lacks %q:\n%s", name, c.says, text)
		}
	}
}

func TestAControllerThatHoldsMuchBackIsNotFlattered(t *testing.T) {
	for _, c := range []struct {
		held          int64
		wait          unit.Seconds
		note, verdict string
	}{
		{3, 0.01, "", "one seed cannot tell"},
		{100, 0.5, "10% of the requests were never admitted under fast: the times leave them out, though they had waited 500.0 ms on average when demand ended", "one seed"},
		{30, 40, "with them it could rank below sound", "but that leaves out the 3% of its requests that it never admitted."},
	} {
		ranked := Compare([]record{thousand("sound", 2, 0, 0), heldBack(thousand("fast", 1, c.held, c.wait))})[0].Ranked()
		verdict, _, _ := ranked.verdict()
		note := strings.Join(cutOffNotes(ranked), "")
		if !strings.HasSuffix(note, c.note) || (note == "") != (c.note == "") || !strings.Contains(verdict, c.verdict) {
			t.Errorf("with %d held back, the note is %q and the verdict %q", c.held, note, verdict)
		}
	}
}

package report

import (
	"math"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/unit"
)

// seeded has a run for each time, with the seeds 1, 2...
func seeded(scheme string, times ...unit.Seconds) (runs Series) {
	for i, completion := range times {
		runs = append(runs, tenRequests(scheme, uint64(i+1), completion, 0))
	}
	return runs
}

func TestIdenticalRunsAreOneObservation(t *testing.T) {
	records := append(seeded("a", 1, 1, 1), seeded("b", 2, 2, 2)...)
	if text := written(t, WriteRanking, records...); strings.Contains(text, "significant") || strings.Contains(text, "±") || !strings.Contains(text, "one observation") {
		t.Errorf("the table is\n%s", text)
	}
	wantCells(t, written(t, WriteSummary, records...), 2, map[string]string{
		"runs": "3", "observations": "1", "mean_completion_s": "2", "mean_completion_s_ci95": "", "mean_completion_s_diff": "1", "mean_completion_s_diff_ci95": "",
	})
	if r := (Ratio{0.5, 0.5, 0.5}).Over(records[:3], records[3:]); r.Value != 0.5 || !math.IsNaN(r.Low) || !math.IsNaN(r.High) {
		t.Errorf("the ratio is %v", r)
	}
}

func TestALeadWithoutAnIntervalIsNotCalledChance(t *testing.T) {
	c := Comparison{seeded("fixed", 1, 1, 1), seeded("random", 9, 10, 11), seeded("slow", 50, 50, 50)}
	if sentence, _, _ := c.verdict(); !strings.Contains(sentence, "the one over slow has no interval") {
		t.Error(sentence)
	}
}

func TestARandomSchemeCanBeHeldAgainstAFixedOne(t *testing.T) {
	c := Comparison{seeded("fixed", 1, 1, 1), seeded("random", 9, 10, 11)}
	gap := c.behind(c[1], meanCompletion)
	if _, _, significant := c.verdict(); !significant || math.Abs(gap.Margin-4.303/math.Sqrt(3)) > 1e-3 {
		t.Errorf("the gap is %v", gap)
	}
	if own := c[0].Estimate(meanCompletion); !math.IsNaN(own.Margin) {
		t.Errorf("the fixed scheme has %v", own)
	}
}

func TestSeedsThatCoincideKeepTheirWeightButWidenTheInterval(t *testing.T) {
	// The deviation of 1, 1, 1 and 5 is 2, and two observations have t = 12.706.
	if got := seeded("a", 1, 1, 1, 5).Estimate(meanCompletion); got.Mean != 2 || math.Abs(got.Margin-12.706*2/math.Sqrt2) > 1e-3 {
		t.Errorf("got %v", got)
	}
}

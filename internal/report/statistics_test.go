package report

import (
	"math"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/unit"
)

// Student's sleep data: extra hours under two drugs, for ten patients. The paired interval is 0.700 to 2.460.
var firstDrug, secondDrug = []float64{0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2}, []float64{1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4}

func TestPairedDifferenceOfStudentsData(t *testing.T) {
	got := PairedDifference(secondDrug, firstDrug)
	if math.Abs(got.Mean-1.58) > 1e-9 || math.Abs(got.Margin-0.880) > 1e-3 || !got.Significant() {
		t.Errorf("got %v, want 1.58 ± 0.880", got)
	}
}

func TestEndsOfARatioAreJustSignificant(t *testing.T) {
	got := PairedRatio(firstDrug, secondDrug)
	if math.Abs(got.Value-0.75/2.33) > 1e-9 || !(got.Low < got.Value && got.Value < got.High) {
		t.Fatalf("got %v", got)
	}
	for _, end := range []float64{got.Low, got.High} {
		var scaled []float64
		for _, x := range secondDrug {
			scaled = append(scaled, end*x)
		}
		if e := PairedDifference(firstDrug, scaled); math.Abs(math.Abs(e.Mean)-e.Margin) > 1e-9 {
			t.Errorf("at the end %g the difference is %v", end, e)
		}
	}
	if got := PairedRatio(secondDrug, firstDrug); !math.IsInf(got.High, 1) {
		t.Errorf("a divisor that may be zero gives %v", got)
	}
	if got := PairedRatio([]float64{6, 1}, []float64{3, math.NaN()}); got.Value != 2 || !math.IsNaN(got.Low) {
		t.Errorf("one pair gives %v", got)
	}
}

func TestPairingGoesBySeedAndSeesThroughItsNoise(t *testing.T) {
	records := []record{
		tenRequests("b", 3, 31, 0), tenRequests("b", 1, 11, 0), tenRequests("b", 2, 21, 0),
		tenRequests("a", 1, 10, 0), tenRequests("a", 2, 20, 0), tenRequests("a", 3, 30, 0),
	}
	wantCells(t, written(t, WriteSummary, records...), 1, map[string]string{
		"scheme": "b", "best": "a", "mean_completion_s_diff": "1", "mean_completion_s_diff_ci95": "0", "mean_delay_s_diff": "0.5",
	})
	if text := written(t, WriteRanking, records...); !strings.Contains(text, "4.8% less than b; the lead is significant.") {
		t.Errorf("the table is\n%s", text)
	}
	records = append(records, tenRequests("c", 1, 5, 0), tenRequests("c", 2, 50, 0), tenRequests("c", 3, 30, 0))
	if text := written(t, WriteRanking, records...); !strings.Contains(text, "the one over c is not.") {
		t.Errorf("with an erratic third scheme, the table is\n%s", text)
	}
}

func TestHeadlineCountsLeads(t *testing.T) {
	at := func(lead, trail string, seeds uint64) Comparison {
		c := Comparison{nil, nil}
		for seed := range seeds {
			c[0], c[1] = append(c[0], tenRequests(lead, seed, unit.Seconds(1+seed), 0)), append(c[1], tenRequests(trail, seed, unit.Seconds(2+seed), 0))
		}
		return c
	}
	for want, comparisons := range map[string][]Comparison{
		"b is first at 2 of 3 points, with a significant lead at 2; a is first at 1 of 3 points, with no significant lead.": {
			at("a", "b", 1), at("b", "a", 2), at("b", "a", 2),
		},
		"a is first at 2 of 2 points, on one seed.": {at("a", "b", 1), at("a", "b", 1)},
	} {
		if got := headline(comparisons); got != "By mean completion, "+want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

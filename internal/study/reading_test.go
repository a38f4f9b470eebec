package study

import (
	"math"
	"testing"

	"github.com/weir-ndn/weir/internal/report"
)

func TestReadingOfOneComparison(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, c := range []struct {
		paper                     string
		neutral, value, low, high float64
		want                      reading
	}{
		{"lower", 1, 0.9, 0.85, 0.95, holds},
		{"lower", 1, 1.1, 1, 1.2, notShown},
		{"lower", 1, 1.2, 1.1, 1.3, contradicted},
		{"lower", 1, 9, nan, nan, notShown}, // one seed does not speak against a claim either
		{"lower", 1, 9, -inf, inf, notShown},
		{"lower", 1, nan, nan, nan, notShown},
		{"higher", 1, 0.9, 0.85, 0.95, contradicted},
		{"0.65", 1, 0.71, 0.68, 0.74, holds},
		{"0.65", 1, 0.73, 0.71, 0.75, smallerThanClaimed},
		{"0.65", 1, 0.3, 0.2, 0.4, holds}, // more than was claimed
		{"0.42", 1, 0.999, 0.996, 1.001, notShown},
		{"6", 1, 1.7, 1.6, 1.8, smallerThanClaimed},
		{"1.21", 1, 2.26, 2, 2.5, holds},
		{"1.45", 1, 0.95, 0.94, 0.96, contradicted},
		{"equal", 1, 1.05, 1.02, 1.08, holds},
		{"equal", 1, 1.11, 1.09, 1.13, notShown},
		{"equal", 1, 1.13, 1.11, 1.15, contradicted},
		{"equal", 1, 0.87, 0.85, 0.89, contradicted},
		{"equal", 1, 1, 0.5, 1.5, notShown},
		{"0.8", 0.5, 0.6, 0.55, 0.65, smallerThanClaimed},
		{"0.8", 0.5, 0.4, 0.35, 0.45, contradicted},
	} {
		e, err := expect(c.paper, c.neutral)
		if err != nil {
			t.Fatal(err)
		}
		if got := e.read(report.Ratio{Value: c.value, Low: c.low, High: c.high}); got != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestReadingOfAClaim(t *testing.T) {
	for comparisons, want := range map[tally]reading{
		{holds: 35}:                                        holds,
		{holds: 33, contradicted: 2}:                       mostlyHolds,
		{holds: 2, contradicted: 1}:                        mostlyHolds,
		{holds: 2, smallerThanClaimed: 1}:                  mostlyHolds,
		{smallerThanClaimed: 1}:                            smallerThanClaimed,
		{holds: 1, smallerThanClaimed: 1, contradicted: 1}: smallerThanClaimed,
		{notShown: 1}:                                      notShown,
		{holds: 13, notShown: 7}:                           notShown,
		{holds: 1, notShown: 1, contradicted: 1}:           notShown,
		{holds: 13, contradicted: 7}:                       contradicted,
		{holds: 1, contradicted: 1}:                        contradicted,
		{contradicted: 1}:                                  contradicted,
	} {
		if got := comparisons.overall(); got != want {
			t.Errorf("%v reads %q, want %q", comparisons, got, want)
		}
	}
}

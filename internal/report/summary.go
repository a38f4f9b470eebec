package report

import (
	"math"

	"github.com/weir-ndn/weir/internal/sweep"
)

// Series is the runs of one scheme at one point, a run for each seed. It is never empty.
type Series []sweep.Record

// Estimate averages a column over the runs where it has a value.
func (s Series) Estimate(c Column) Estimate {
	s, _ = s.paired(s, c)
	return Mean(s.samples(c.Of)).Over(s, s)
}

func (s Series) mean(of func(*record) float64) float64 { return Mean(s.samples(of)).Mean }

func (s Series) samples(of func(*record) float64) []float64 {
	samples := make([]float64, len(s))
	for i := range s {
		samples[i] = of(&s[i])
	}
	return samples
}

// paired lists the runs of two series for the seeds at which both have a value in a column.
func (s Series) paired(other Series, c Column) (own, others Series) {
	bySeed := make(map[uint64]int, len(other))
	for i := range other {
		bySeed[other[i].Seed] = i
	}
	for i := range s {
		if j, ok := bySeed[s[i].Seed]; ok && !math.IsNaN(c.Of(&s[i])+c.Of(&other[j])) {
			own, others = append(own, s[i]), append(others, other[j])
		}
	}
	return own, others
}

// Comparison is the schemes at one point of the sweep. It is never empty.
type Comparison []Series

// Point is where in the sweep the schemes are compared.
func (c Comparison) Point() sweep.Point { return c[0][0].Point }

// Compare groups records by point and then by scheme, each in order of first appearance.
func Compare(records []sweep.Record) []Comparison {
	var comparisons []Comparison
	for _, atPoint := range groupBy(records, func(r *record) string { return pointKey(r.Point) }) {
		comparisons = append(comparisons, groupBy(Series(atPoint), func(r *record) string { return r.Scheme }))
	}
	return comparisons
}

func groupBy[S ~[]E, E record | Comparison](items S, key func(*E) string) []S {
	var groups []S
	place := map[string]int{}
	for i := range items {
		k := key(&items[i])
		if _, seen := place[k]; !seen {
			place[k] = len(groups)
			groups = append(groups, nil)
		}
		groups[place[k]] = append(groups[place[k]], items[i])
	}
	return groups
}

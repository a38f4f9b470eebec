package report

import (
	"fmt"
	"slices"
)

// mostPoints bounds the rows of a ranking of points.
const mostPoints = 20

// rankPoints ranks the points of a sweep that has one scheme at each, by the rules that rank schemes. Each series is
// named after its point. It is nil if there are schemes to compare, or no points.
func rankPoints(comparisons []Comparison) (points Comparison) {
	if len(comparisons) < 2 || slices.ContainsFunc(comparisons, func(c Comparison) bool {
		return len(c) > 1 || c[0][0].VirtualOnly != comparisons[0][0][0].VirtualOnly
	}) {
		return nil
	}
	for _, c := range comparisons {
		runs := slices.Clone(c[0])
		for i := range runs {
			runs[i].Scheme, runs[i].Point = c.Point().String(), nil
		}
		points = append(points, runs)
	}
	return points.Ranked()
}

// pointTable is the table of the first of some ranked points.
func (c Comparison) pointTable() (table []textColumn, footnotes []string) {
	table, footnotes = c[:min(len(c), mostPoints)].table()
	table[1].cells[0] = "point"
	if len(c) > mostPoints {
		footnotes = append(footnotes, fmt.Sprintf("These are the first %d of %d points.", mostPoints, len(c)))
	}
	return table, footnotes
}

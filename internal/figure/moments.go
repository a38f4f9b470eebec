package figure

import (
	"cmp"
	"slices"
)

// momentRows is how many lines above a plot may name its moments.
const momentRows = 3

// nameMoments writes the labels of the warm-up and the moments above the plot, each in the lowest row that has room.
// One that finds none keeps only its line. It returns the lines, which end at the height 0.
func (p plot) nameMoments() (lines []shape) {
	moments := slices.DeleteFunc(slices.Clone(p.Moments), func(m Moment) bool { return !p.x.covers(m.X) })
	slices.SortStableFunc(moments, func(a, b Moment) int { return cmp.Compare(a.X, b.X) })
	var rows [][]shape
	var ends []float64
	write := func(text string, centre float64) {
		text = shorten(text, (p.x.to-p.x.from)*0.6)
		half := textWidth(text) / 2
		centre = min(max(centre, edge+half), p.width-edge-half)
		row := slices.IndexFunc(ends, func(end float64) bool { return end+fontSize/2 < centre-half })
		if row < 0 && len(rows) < momentRows {
			row, rows, ends = len(rows), append(rows, nil), append(ends, 0)
		}
		if row >= 0 {
			rows[row], ends[row] = append(rows[row], label(text, xy{centre, 0}, 0.5)), centre+half
		}
	}
	if p.Warmup > 0 && p.x.place(p.Warmup) > p.x.from {
		write("warm-up", (p.x.from+p.x.place(p.Warmup))/2)
	}
	for _, m := range moments {
		at := p.x.place(m.X)
		write(m.Label, at)
		lines = append(lines, shape{points: []xy{{at, 0}, {at, 0}}, stroke: grey, width: 0.6, dash: []float64{2, 1.5}, tip: m.Label})
	}
	for _, row := range slices.Backward(rows) {
		for _, text := range row {
			text.points[0].y += p.height + lineHeight/2
			p.add(text)
		}
		p.height += lineHeight
	}
	return lines
}

// markMoments shades the warm-up, and draws the lines of the moments down the plot.
func (p plot) markMoments(lines []shape) {
	if p.Warmup > 0 {
		p.add(shape{points: rectangle(xy{p.x.from, p.y.to}, xy{p.x.place(p.Warmup), p.y.from}), closed: true, fill: shade})
	}
	for _, line := range lines {
		line.points[0].y, line.points[1].y = p.y.to-edge, p.y.from
		p.add(line)
	}
}

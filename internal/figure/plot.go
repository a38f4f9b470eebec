package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// A chart is as wide as a column of a two-column paper, and grows downwards to hold its legend.
const (
	chartWidth = 252
	plotHeight = 140
	edge       = 4
	tickLength = 2.5
	// Of a line with more than mostMarkers points, only about sparseMarkers are marked.
	mostMarkers, sparseMarkers = 25, 6
)

// plot is a Chart that is being drawn. The Drawing's height is how far down it has come.
type plot struct {
	Chart
	*Drawing
	x, y *ruler
}

// Draw lays the chart out.
func (c Chart) Draw() *Drawing {
	if c.Bars && c.Y.Scale == Linear {
		c.Y.Scale = FromZero
	}
	var xs, ys []measure
	for _, s := range c.Series {
		for _, p := range s.Points {
			if p.exists() {
				xs, ys = append(xs, measure{p.X, usable(p.XMargin)}), append(ys, measure{p.Y, usable(p.YMargin)})
			}
		}
	}
	p := plot{c, &Drawing{width: chartWidth, height: edge}, c.X.fit(xs), c.Y.fit(ys)}
	p.label = cmp.Or(c.Title, c.Y.Label+" against "+cmp.Or(c.X.Label, "category"))
	p.paragraph(c.Title, chartWidth/2)
	p.frame()
	for i := range c.Series {
		p.series(i)
	}
	p.legend()
	p.explainMark()
	p.height += edge
	return p.Drawing
}

func (p Point) exists() bool { return !math.IsNaN(p.X+p.Y) && !math.IsInf(p.X+p.Y, 0) }

func usable(margin float64) float64 {
	if margin > 0 && !math.IsInf(margin, 0) {
		return margin
	}
	return 0
}

// paragraph adds centred lines at the bottom.
func (d *Drawing) paragraph(text string, centre float64) {
	for _, line := range wrap(text, 2*(min(centre, d.width-centre)-edge)) {
		d.add(label(line, xy{centre, d.height + lineHeight/2}, 0.5))
		d.height += lineHeight
	}
}

// frame places the axes, and draws them with their grid and labels.
func (p plot) frame() {
	x, y := p.x, p.y
	titles := wrap(y.title, plotHeight)
	x.from, x.to = edge+lineHeight*float64(len(titles))+widest(y.labels)+2*tickLength+2, chartWidth-2*edge
	slanted := len(p.X.Categories) > 0 && widest(x.labels)+3 > (x.to-x.from)/float64(len(x.ticks))
	turn := 45.0
	if len(x.ticks) > 14 {
		turn = 90
	} else if slanted {
		x.from = max(x.from, edge+textWidth(x.labels[0])/math.Sqrt2, edge+widest(x.labels)/2)
	}
	y.to = p.height + edge
	y.from = y.to + plotHeight

	for i, title := range titles {
		p.add(shape{points: []xy{{edge + fontSize*0.8 + lineHeight*float64(i), y.to + plotHeight/2}}, text: legible(title), align: 0.5, turn: 90, fill: black})
	}
	for i, tick := range y.ticks {
		at := y.place(tick)
		p.add(rule(faint, 0.4, xy{x.from, at}, xy{x.to, at}), rule(grey, 0.5, xy{x.from - tickLength, at}, xy{x.from, at}),
			label(y.labels[i], xy{x.from - 2*tickLength, at}, 1))
	}
	p.height = y.from + tickLength + lineHeight + 1
	// Where labels would collide, only every so many are written.
	room := widest(x.labels) + 3
	if slanted {
		room = fontSize * 0.9
		p.height = y.from + 3*tickLength + widest(x.labels)*math.Sin(turn*math.Pi/180) + 2
	}
	free := math.Inf(-1)
	for i, tick := range x.ticks {
		at := x.place(tick)
		p.add(rule(grey, 0.5, xy{at, y.from}, xy{at, y.from + tickLength}))
		if at < free {
			continue
		}
		free = at + room
		text := label(x.labels[i], xy{min(at, chartWidth-1-textWidth(x.labels[i])/2), y.from + tickLength + lineHeight/2}, 0.5)
		if slanted {
			text.points, text.align, text.turn = []xy{{at + fontSize/3.0, y.from + tickLength + 3}}, 1, turn
		}
		p.add(text)
	}
	p.add(shape{points: rectangle(xy{x.from, y.to}, xy{x.to, y.from}), closed: true, stroke: grey, width: 0.5})
	p.paragraph(x.title, (x.from+x.to)/2)
}

func (p plot) addTo(s Series, shapes ...shape) {
	for _, part := range shapes {
		part.series = s.Name
		p.add(part)
	}
}

func (p plot) series(index int) {
	s := p.Series[index]
	if len(p.X.Categories) == 0 {
		p.join(s)
	}
	points := slices.DeleteFunc(slices.Clone(s.Points), func(point Point) bool { return !point.exists() })
	every := 1
	if len(points) > mostMarkers && len(p.X.Categories) == 0 {
		every = len(points) / sparseMarkers
	}
	// Sparse markers start at a different point in each series, so that equal lines show them all.
	for i := (2*index + 1) * every / (2 * len(p.Series)); i < len(points); i += every {
		p.mark(index, points[i])
	}
	for _, point := range points {
		if point.Marked {
			at, _ := p.place(index, point)
			p.addTo(s, ring(at, s.Style.colour()))
		}
	}
}

func ring(at xy, ink colour) shape {
	return shape{points: []xy{at}, radius: 5, stroke: ink, width: 0.5}
}

// explainMark adds a last line to the legend, if some point has a ring.
func (p plot) explainMark() {
	marked := func(point Point) bool { return point.Marked && point.exists() }
	if !slices.ContainsFunc(p.Series, func(s Series) bool { return slices.ContainsFunc(s.Points, marked) }) {
		return
	}
	const room = 14
	at := xy{(chartWidth - room - textWidth(p.Mark)) / 2, p.height + room/2}
	p.add(ring(xy{at.x + 5, at.y}, grey), label(p.Mark, xy{at.x + room, at.y}, 0))
	p.height += room
}

// place is where a point of a series is drawn, with the width of its bar.
func (p plot) place(index int, point Point) (at xy, width float64) {
	var offset float64
	if len(p.X.Categories) > 0 {
		offset, width = p.slot(index, point.X)
	}
	return xy{p.x.place(point.X) + offset, p.y.place(point.Y)}, width
}

// join draws a series' line, which a point without a value breaks.
func (p plot) join(s Series) {
	var through []xy
	for i, point := range s.Points {
		if point.exists() {
			through = append(through, xy{p.x.place(point.X), p.y.place(point.Y)})
		}
		if !point.exists() || i == len(s.Points)-1 {
			if len(through) > 1 {
				p.addTo(s, s.Style.line(through...))
			} else if len(through) == 1 {
				p.addTo(s, shape{points: through, radius: 0.6, fill: s.Style.colour()})
			}
			through = nil
		}
	}
}

func (p plot) mark(index int, point Point) {
	s := p.Series[index]
	at, width := p.place(index, point)
	ink := s.Style.colour()
	if len(p.X.Categories) > 0 && p.Bars && !p.y.log {
		corners := rectangle(xy{at.x - 0.45*width, p.y.place(0)}, xy{at.x + 0.45*width, at.y})
		p.addTo(s, shape{points: corners, closed: true, fill: ink.tint(), stroke: ink, width: 0.5})
	}
	const serif = 1.5
	if margin := usable(point.YMargin); margin > 0 {
		a, b := p.y.place(point.Y-margin), p.y.place(point.Y+margin)
		p.addTo(s, rule(ink, 0.5, xy{at.x - serif, a}, xy{at.x + serif, a}, xy{at.x, a}, xy{at.x, b}, xy{at.x - serif, b}, xy{at.x + serif, b}))
	}
	if margin := usable(point.XMargin); margin > 0 {
		a, b := p.x.place(point.X-margin), p.x.place(point.X+margin)
		p.addTo(s, rule(ink, 0.5, xy{a, at.y - serif}, xy{a, at.y + serif}, xy{a, at.y}, xy{b, at.y}, xy{b, at.y - serif}, xy{b, at.y + serif}))
	}
	marker := s.Style.marker(at)
	marker.tip = strings.TrimSpace(fmt.Sprintf("%s: %.4g %s", s.Name, point.Y, p.Y.Unit))
	p.addTo(s, marker)
}

// slot puts the series that have a point in one category side by side.
func (p plot) slot(index int, category float64) (offset, width float64) {
	var before, all float64
	for i, s := range p.Series {
		if slices.ContainsFunc(s.Points, func(point Point) bool { return point.X == category }) {
			if all++; i < index {
				before++
			}
		}
	}
	width = min(28, 0.8*(p.x.to-p.x.from)/float64(len(p.X.Categories))/all)
	return (before - (all-1)/2) * width, width
}

// legend goes under the plot, where it hides no data. It is left out if the categories name the series.
func (p plot) legend() {
	var names []string
	for _, s := range p.Series {
		names = append(names, s.Name)
	}
	if slices.Equal(names, p.X.Categories) || widest(names) == 0 {
		return
	}
	const gap, room = 3, chartWidth - 2*edge
	width := min(room, swatchWidth+widest(names)+3*gap)
	rows := (len(names)-1)/int(room/width) + 1
	columns := (len(names)-1)/rows + 1
	left := (chartWidth - float64(columns)*width) / 2
	p.height += gap
	for i, s := range p.Series {
		at := xy{left + gap + float64(i%columns)*width, p.height + (float64(i/columns)+0.5)*lineHeight}
		swatch := s.Style.swatch(at)
		if len(p.X.Categories) > 0 {
			swatch = swatch[1:] // no line
		}
		p.addTo(s, swatch...)
		p.addTo(s, label(shorten(s.Name, room-swatchWidth-3*gap), xy{at.x + swatchWidth + gap, at.y}, 0))
	}
	p.height += float64(rows) * lineHeight
}

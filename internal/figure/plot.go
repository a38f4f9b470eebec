package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// By default a chart is as wide as a column of a two-column paper, and grows downwards to hold its legend.
const (
	chartWidth = 252
	plotHeight = 140
	// leastHeight is that of the plot, however little room its texts leave it.
	leastHeight = 30
	edge        = 4
	tickLength  = 2.5
	// Of a line with more than mostMarkers points, only about sparseMarkers are marked.
	mostMarkers, sparseMarkers = 25, 6
)

// plot is a Chart that is being drawn. The Drawing's height is how far down it has come.
type plot struct {
	Chart
	*Drawing
	x, y *ruler
	// tall is the height of the frame.
	tall float64
}

// Draw lays the chart out.
func (c Chart) Draw() *Drawing {
	if c.Width == 0 { // every category gets room for its label, up to the width of a page
		c.Width = min(max(chartWidth, 50+fontSize*float64(len(c.X.Categories))), 2*chartWidth)
	}
	tall := float64(plotHeight)
	d := c.draw(tall)
	// The texts take their room first. A lower plot may wrap its title, and so leave them less.
	for try := 0; try < 3 && c.Height > 0 && math.Abs(c.Height-d.height) > 1e-6; try++ {
		tall = max(tall+c.Height-d.height, leastHeight)
		d = c.draw(tall)
	}
	return d
}

func (c Chart) draw(tall float64) *Drawing {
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
	p := plot{c, &Drawing{width: c.Width, height: edge}, c.X.fit(xs), c.Y.fit(ys), tall}
	p.label = cmp.Or(c.Title, c.Y.Label+" against "+cmp.Or(c.X.Label, "category"))
	p.paragraph(c.Title, p.width/2)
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

// widerFont is how much wider text may be in a browser that lacks our font.
const widerFont = 1.12

// paragraph adds centred lines at the bottom.
func (d *Drawing) paragraph(text string, centre float64) {
	for _, line := range wrap(text, 2*(min(centre, d.width-centre)-edge)/widerFont) {
		d.add(label(line, xy{centre, d.height + lineHeight/2}, 0.5))
		d.height += lineHeight
	}
}

// frame places the axes, and draws them with their grid and labels.
func (p plot) frame() {
	x, y := p.x, p.y
	titles := wrap(y.title, max(p.tall+2*edge, 60))
	x.from, x.to = edge+lineHeight*float64(len(titles))+widest(y.labels)+2*tickLength+2, p.width-2*edge
	lines, turn := p.arrangeLabels()
	moments := p.nameMoments()
	y.to = p.height + edge
	y.from = y.to + p.tall
	p.markMoments(moments)

	for i, title := range titles {
		p.add(shape{points: []xy{{edge + fontSize*0.8 + lineHeight*float64(i), y.to + p.tall/2}}, text: legible(title), align: 0.5, turn: 90, fill: black})
	}
	free := math.Inf(1)
	for i, tick := range y.ticks {
		at := y.place(tick * y.factor)
		p.add(rule(faint, 0.4, xy{x.from, at}, xy{x.to, at}), rule(grey, 0.5, xy{x.from - tickLength, at}, xy{x.from, at}))
		if at <= free {
			p.add(label(y.labels[i], xy{x.from - 2*tickLength, at}, 1))
			free = at - fontSize
		}
	}
	p.labelX(lines, turn)
	p.add(shape{points: rectangle(xy{x.from, y.to}, xy{x.to, y.from}), closed: true, stroke: grey, width: 0.5})
	if x.broken {
		p.add(breakMark(xy{x.along((x.gap - x.low) / (x.high - x.low)), y.from}, xy{1.2, 0}, xy{1.2, -3})...)
	}
	if y.broken {
		p.add(breakMark(xy{x.from, y.along((y.gap - y.low) / (y.high - y.low))}, xy{0, 1.2}, xy{3, -1.2})...)
	}
	p.paragraph(x.title, (x.from+x.to)/2)
}

// breakMark is two strokes across an axis, with nothing between them.
func breakMark(at, apart, slant xy) []shape {
	corner := func(i, j float64) xy { return xy{at.x + i*apart.x + j*slant.x, at.y + i*apart.y + j*slant.y} }
	a, b, c, d := corner(-1, -1), corner(-1, 1), corner(1, 1), corner(1, -1)
	return []shape{{points: []xy{a, b, c, d}, closed: true, fill: white}, rule(grey, 0.6, a, b), rule(grey, 0.6, c, d)}
}

// arrangeLabels breaks the labels of X into lines. Categories whose words do not fit side by side are turned instead,
// for which the plot may have to start further right.
func (p plot) arrangeLabels() (lines [][]string, turn float64) {
	const mostLines, longestTurned = 4, 110
	x, fit := p.x, true
	room := (x.to-x.from)/float64(len(x.ticks)) - 3
	for _, text := range x.labels {
		if len(p.X.Categories) == 0 {
			lines = append(lines, []string{text})
			continue
		}
		for word := range strings.FieldsSeq(text) {
			if textWidth(word) > room { // the two ends of a link may go on two lines
				text = strings.Replace(text, word, strings.ReplaceAll(word, "–", "– "), 1)
			}
		}
		lines = append(lines, wrap(text, room))
		fit = fit && widest(strings.Fields(text)) <= room && len(lines[len(lines)-1]) <= mostLines
	}
	if fit {
		return lines, 0
	}
	for i, text := range shortenAll(x.labels, min(longestTurned, p.width/2), p.width*0.8) {
		lines[i] = []string{text}
	}
	if room < fontSize*1.4 {
		return lines, 90
	}
	for i, text := range lines {
		x.from = max(x.from, edge+textWidth(text[0])/math.Sqrt2-(float64(i)+0.5)*room*0.75)
	}
	return lines, 45
}

// labelX draws the ticks of X. Where labels would collide, only every so many are written.
func (p plot) labelX(lines [][]string, turn float64) {
	top, room := p.y.from+tickLength, widest(slices.Concat(lines...))+2.9
	p.height = top + lineHeight + 1
	if turn > 0 {
		p.height, room = top+2*tickLength+room*math.Sin(turn*math.Pi/180), fontSize*0.9
	}
	free := math.Inf(-1)
	for i, tick := range p.x.ticks {
		at := p.x.place(tick * p.x.factor)
		p.add(rule(grey, 0.5, xy{at, p.y.from}, xy{at, top}))
		if at < free {
			continue
		}
		free = at + room
		for row, line := range lines[i] {
			text := label(line, xy{min(at, p.width-1-textWidth(line)/2), top + (float64(row)+0.5)*lineHeight}, 0.5)
			if turn > 0 {
				text.points, text.align, text.turn = []xy{{at + fontSize/3.0, top + 3}}, 1, turn
			}
			p.add(text)
			p.height = max(p.height, top+float64(row+1)*lineHeight+1)
		}
	}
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
		if point.Marked && p.shows(point) {
			at, _ := p.place(index, point)
			p.addTo(s, ring(at, s.Style.colour()))
		}
	}
}

func (p plot) shows(point Point) bool { return p.x.covers(point.X) && p.y.covers(point.Y) }

func ring(at xy, ink colour) shape {
	return shape{points: []xy{at}, radius: 5, stroke: ink, width: 0.5}
}

// explainMark adds a last line to the legend, if some point has a ring.
func (p plot) explainMark() {
	marked := func(point Point) bool { return point.Marked && point.exists() && p.shows(point) }
	if !slices.ContainsFunc(p.Series, func(s Series) bool { return slices.ContainsFunc(s.Points, marked) }) {
		return
	}
	const room = 14
	at := xy{(p.width - room - textWidth(p.Mark)) / 2, p.height + room/2}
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
			through = append(through, xy{p.x.along(p.x.share(point.X)), p.y.along(p.y.share(point.Y))})
		}
		if !point.exists() || i == len(s.Points)-1 {
			if len(through) == 1 {
				through = append(through, through[0])
			}
			for _, part := range clip(through, xy{p.x.from, p.y.to}, xy{p.x.to, p.y.from}) {
				if len(part) > 2 || part[0] != part[1] {
					p.addTo(s, s.Style.line(part...))
				} else {
					p.addTo(s, shape{points: part[:1], radius: 0.6, fill: s.Style.colour()})
				}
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
	if !p.shows(point) {
		return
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
	marker[len(marker)-1].tip = strings.TrimSpace(fmt.Sprintf("%s: %.4g %s", s.Name, point.Y, p.Y.Unit))
	p.addTo(s, marker...)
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
	const gap = 3
	room := p.width - 2*edge
	width := min(room, swatchWidth+widerFont*widest(names)+3*gap)
	rows := (len(names)-1)/int(room/width) + 1
	columns := (len(names)-1)/rows + 1
	left := (p.width - float64(columns)*width) / 2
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

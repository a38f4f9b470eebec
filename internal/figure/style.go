package figure

import (
	"math"
	"slices"
)

// Style is a colour, a marker and a dash. Any two of the first 165 differ in marker or in dash, so in grey print too.
type Style int

// colour is 0xRRGGBBAA. The zero colour paints nothing.
type colour uint32

const (
	white colour = 0xffffffff
	black colour = 0x000000ff
	grey  colour = 0x555555ff
	faint colour = 0xe4e4e4ff
	shade colour = 0xefefefff
)

func (c colour) rgb() (r, g, b int) { return int(c >> 24), int(c >> 16 & 0xff), int(c >> 8 & 0xff) }

// tint is a quarter of the colour on white.
func (c colour) tint() colour { return c>>2&0x3f3f3f00 + 0xc0c0c0ff }

// The lengths of these lists share no factor, so their combinations repeat late.
var (
	// colours are those of Okabe and Ito, less the yellow that is lost on white, and then Paul Tol's wine and olive.
	colours = [...]colour{0x0072b2ff, 0xd55e00ff, 0x009e73ff, 0xe69f00ff, 0xcc79a7ff, 0x56b4e9ff, black, 0x882255ff, 0x999933ff}
	dashes  = [...][]float64{nil, {4, 1.8}, {1, 1.5}, {5, 1.5, 1, 1.5}, {2.4, 1.5}}
	// An outline is a polygon with its corners at these distances in turn. The first corner is at angle.
	outlines = [...]struct {
		corners int
		angle   float64
		radii   []float64
	}{
		{16, 0, []float64{2.2}}, {4, 45, []float64{2.9}}, {3, -90, []float64{3.1}}, {4, 0, []float64{3}}, {3, 90, []float64{3.1}},
		{10, -90, []float64{3.4, 1.4}}, {12, 0, []float64{1.1, 3.2, 3.2}}, {12, 45, []float64{1.1, 3.2, 3.2}},
		{3, 180, []float64{3.1}}, {3, 0, []float64{3.1}}, {6, 0, []float64{0, 3, 3}},
	}
)

func (s Style) colour() colour { return colours[int(s)%len(colours)] }

// likeness counts what two styles share.
func (s Style) likeness(other Style) (sum int) {
	for _, trait := range [][2]int{{len(colours), 8}, {len(outlines), 4}, {len(dashes), 1}} {
		if int(s-other)%trait[0] == 0 {
			sum += trait[1]
		}
	}
	return sum
}

func (s Style) line(through ...xy) shape {
	return shape{points: through, stroke: s.colour(), width: 1, dash: dashes[int(s)%len(dashes)]}
}

// marker is hollow for the first styles, so that series with equal values all stay in sight. Later ones are solid,
// and then filled on the left. The last shape is the outline.
func (s Style) marker(at xy) []shape {
	o := outlines[int(s)%len(outlines)]
	outline := shape{closed: true, stroke: s.colour(), width: 0.8}
	for i := range o.corners {
		radius := o.radii[i%len(o.radii)]
		sin, cos := math.Sincos((o.angle/360 + float64(i)/float64(o.corners)) * 2 * math.Pi)
		outline.points = append(outline.points, xy{at.x + radius*cos, at.y + radius*sin})
	}
	switch int(s) / len(outlines) % 3 {
	case 1:
		outline.fill = s.colour()
	case 2:
		const far = 10
		left := clip(append(outline.points, outline.points[0]), xy{at.x - far, at.y - far}, xy{at.x, at.y + far})
		return []shape{{points: slices.Concat(left...), closed: true, fill: s.colour()}, outline}
	}
	return []shape{outline}
}

const swatchWidth = 24

func (s Style) swatch(left xy) []shape {
	return append([]shape{s.line(left, xy{left.x + swatchWidth, left.y})}, s.marker(xy{left.x + swatchWidth/2, left.y})...)
}

// Swatch is a sample of the style, as a legend shows it.
func (s Style) Swatch() *Drawing {
	return &Drawing{width: swatchWidth, height: 10, shapes: s.swatch(xy{0, 5})}
}

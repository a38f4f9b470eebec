// Package figure draws charts and maps of networks, as SVG and as PDF. The same input always gives the same bytes.
package figure

// Chart describes a plot. All its text is plain text.
type Chart struct {
	// Title may be empty, as it is where a caption says the same.
	Title string
	X, Y  Axis
	// Bars draws each point as a bar from zero, unless Y is logarithmic. X must then have Categories.
	Bars   bool
	Series []Series
	// Mark says what the ring round a Marked point means.
	Mark string
	// Warmup is the X up to which the plot is shaded, and Moments are lines across it.
	Warmup  float64
	Moments []Moment
	// Width and Height are those of the whole figure, in points. 0 leaves the width at a column's, and the height to the content.
	Width, Height float64
}

// Moment is something that happened at a value of X.
type Moment struct {
	X     float64
	Label string
}

// Axis is the scale of one coordinate.
type Axis struct {
	// Label and Unit are shown as "Label (Unit)". A Unit of "s" or "B" gets the prefix that suits the values.
	// A Label that ends in a unit of its own, as "Delay (ms)" does, has the values shown in that.
	Label, Unit string
	Scale       Scale
	// Range has the two ends, or is empty to fit the values. What lies beyond an end is cut off.
	Range []float64
	// Categories, if set, name the positions 0, 1, 2... of X. They have no order, so no line joins their points.
	Categories []string
}

// Scale is how an axis spreads its values.
type Scale int

// The scales.
const (
	// Linear covers the values.
	Linear Scale = iota
	// FromZero covers the values and zero.
	FromZero
	// Log puts a zero before a break in the axis. It becomes linear if a value is negative, or none is above zero.
	Log
	// Auto is Log if the values are above zero and span more than a factor of 30, and otherwise FromZero.
	Auto
)

// Series is one line, or one bar in each category. Points are joined in the order given.
type Series struct {
	Name   string
	Style  Style
	Points []Point
}

// Point is a value with half the width of its interval. A NaN in X or Y leaves a gap; a margin of NaN or 0 is not drawn.
type Point struct {
	X, Y             float64
	XMargin, YMargin float64
	Marked           bool
}

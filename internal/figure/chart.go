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
}

// Axis is the scale of one coordinate.
type Axis struct {
	// Label and Unit are shown as "Label (Unit)". A Unit of "s" or "B" gets the prefix that suits the values.
	Label, Unit string
	Scale       Scale
	// Categories, if set, name the positions 0, 1, 2... of X. They have no order, so no line joins their points.
	Categories []string
}

// Scale is how an axis spreads its values.
type Scale int

// The scales. A logarithmic one becomes linear if some value is not above zero.
const (
	// Linear covers the values.
	Linear Scale = iota
	// FromZero covers the values and zero.
	FromZero
	Log
	// Auto is Log if the values span more than a factor of 30, and otherwise FromZero.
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

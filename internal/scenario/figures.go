package scenario

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/weir-ndn/weir/internal/fault"
	"github.com/weir-ndn/weir/internal/unit"
)

// Figure is an item of figures. With Y.Of it asks for a figure. Without, it changes the one that has its Name, or all.
// Whether its columns, keys and schemes exist is for the report to say.
type Figure struct {
	// Where is its place, for messages, and Text the item as one line of YAML.
	Where, Text string
	Name        string
	X, Y        FigureAxis
	// Title is nil to leave the title as it is.
	Title   *string
	Schemes []string
	// Width and Height are in points.
	Width, Height float64
}

// FigureAxis has what a figure says of one direction. What it leaves unsaid is empty.
type FigureAxis struct {
	Of, Label string
	// Scale is linear or log.
	Scale string
	// Range has the two ends as written.
	Range []string
}

// fileName starts with neither a dot nor a dash, and cannot leave the directory of figures.
var fileName = regexp.MustCompile(`^[\pL\pN_][\pL\pN_.+-]{0,79}$`)

func readFigures(all value) (figures []Figure) {
	for _, v := range all.items() {
		if v.node.kind == scalar && !v.node.blank() {
			v.refuse("%s should be keys with values; to draw a column, write {y: %[1]s}", v.shown())
		}
		f := readFigure(v.as("figures"))
		f.Where = fmt.Sprintf("%v: %s", v.at, v.key)
		figures = append(figures, f)
	}
	return figures
}

func readFigure(v value) Figure {
	f := Figure{
		Text: v.node.flow(), Name: v.get("name").text(), X: readFigureAxis(v, "x"), Y: readFigureAxis(v, "y"), Schemes: v.get("schemes").texts(),
		Width: read(v.get("width"), 0, parseLength), Height: read(v.get("height"), 0, parseLength),
	}
	if f.Name != "" && !fileName.MatchString(f.Name) {
		v.get("name").refuse("%q cannot name a file; use up to 80 letters, digits and - _ . +", f.Name)
	}
	if title := v.get("title"); title.given() {
		if f.Title = new(""); !title.node.blank() {
			*f.Title = title.name()
		}
	}
	for _, key := range []string{"y_label", "y_scale", "y_range"} {
		if f.Name == "" && f.Y.Of == "" && v.get(key).given() {
			v.get(key).refuse("this is for one figure; give the column to draw as y, or the figure to change as name")
		}
	}
	return f
}

func readFigureAxis(v value, letter string) FigureAxis {
	scale, ends := v.get(letter+"_scale"), v.get(letter+"_range")
	a := FigureAxis{Of: v.get(letter).text(), Label: v.get(letter + "_label").name(), Range: ends.texts()}
	if scales := []string{"linear", "log"}; scale.given() {
		a.Scale = scales[scale.choose("scale", scales...)]
	}
	if ends.given() && len(a.Range) != 2 {
		ends.refuse("%s should be the two ends of the axis, such as [0, 50 ms]", ends.shown())
	}
	return a
}

// parseLength gives points.
func parseLength(text string) (float64, error) {
	const inch, least, most = 72, 1.5, 20
	for name, points := range map[string]float64{"mm": inch / 25.4, "cm": inch / 2.54, "in": inch, "pt": 1} {
		if digits, ok := strings.CutSuffix(text, name); ok {
			x, err := unit.ParseNumber(strings.TrimSpace(digits))
			if err == nil && (x*points < least*inch || x*points > most*inch) {
				err = fmt.Errorf("%q is not between %g in and %d in", text, least, most)
			}
			return x * points, err
		}
	}
	return 0, fmt.Errorf("%q is not a length; write it like 8.5 cm, 85 mm, 3.5 in or 252 pt", text)
}

// FigureFromFlags reads a figure whose keys are flags, as --y-label is y_label. Every error is a [fault.Input].
func FigureFromFlags(given func(flag string) (text string, ok bool)) (f Figure, err error) {
	item := &node{kind: mapping}
	for _, key := range keysOf["figures"] {
		flag := strings.ReplaceAll(key, "_", "-")
		text, ok := given(flag)
		if !ok {
			continue
		}
		n := &node{at: place{name: "--" + flag}, text: text}
		if key == "schemes" || strings.HasSuffix(key, "_range") {
			n.kind = list
			for part := range strings.SplitSeq(strings.Trim(text, "[]"), ",") {
				n.items = append(n.items, &node{at: n.at, text: strings.TrimSpace(part)})
			}
		}
		item = item.with(key, n.at, n)
	}
	if err := try(func() { f = readFigure(top(item)) }); err != nil {
		return f, fault.Input(err)
	}
	f.Where = "the figure " + f.Text
	return f, nil
}

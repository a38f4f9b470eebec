package figure

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/weir-ndn/weir/internal/unit"
)

// ruler is an Axis fitted to its values.
type ruler struct {
	title string
	log   bool
	// factor is the size of the unit that is shown. The ends and ticks count in it.
	factor float64
	// low and high are the ends, as logarithms on a logarithmic axis.
	low, high float64
	// broken reports that a logarithmic axis has a place for zero, which is zero, and a break at gap.
	broken    bool
	zero, gap float64
	ticks     []float64
	labels    []string
	// from and to are where the ends are drawn.
	from, to float64
}

// share is how far along the axis a value lies, below 0 or above 1 if it is beyond an end.
func (r *ruler) share(x float64) float64 {
	switch x /= r.factor; {
	case r.broken && x <= 0:
		x = r.zero
	case r.log:
		x = math.Log10(max(x, math.SmallestNonzeroFloat64))
	}
	return (x - r.low) / (r.high - r.low)
}

func (r *ruler) covers(x float64) bool { return math.Abs(r.share(x)-0.5) <= 0.5+1e-9 }

func (r *ruler) along(share float64) float64 { return r.from + (r.to-r.from)*share }

// place is where a value is drawn. What lies beyond an end, as part of an interval may, is drawn at that end.
func (r *ruler) place(x float64) float64 { return r.along(min(max(r.share(x), 0), 1)) }

// measure is a value and its margin.
type measure struct{ value, margin float64 }

func (a Axis) fit(values []measure) *ruler {
	if len(a.Categories) > 0 {
		r := &ruler{title: a.title(a.Unit), factor: 1, low: -0.5, high: float64(len(a.Categories)) - 0.5, labels: a.Categories}
		for i := range a.Categories {
			r.ticks = append(r.ticks, float64(i))
		}
		return r
	}
	least, most := extent(values, 0)
	above := slices.DeleteFunc(slices.Clone(values), func(m measure) bool { return m.value <= 0 })
	if len(a.Range) > 0 {
		least, most = a.Range[0], a.Range[1]
		values = []measure{{least, 0}, {most, 0}}
		above = append(slices.DeleteFunc(above, func(m measure) bool { return m.value > most }), values[1])
		for i := range above {
			above[i].margin = 0
		}
	}
	r := &ruler{log: a.Scale == Log && least >= 0 && most > 0 || a.Scale == Auto && least > 0 && most > 30*least}
	if r.broken = r.log && least == 0; r.broken {
		values = above
		least, _ = extent(values, 0)
	}
	typical := most
	if r.log {
		typical = math.Sqrt(least*most) * 10
	}
	r.title, r.factor = a.titleFor(typical)
	low, high := extent(values, 1)
	least, low, high = least/r.factor, low/r.factor, high/r.factor
	switch {
	case r.log:
		r.spreadLog(max(low, least/3), high, len(a.Range) == 0)
	case len(a.Range) > 0 || a.Scale == Linear && least < 0:
		r.spread(low, high)
	case a.Scale == Linear:
		r.spread(max(low, 0), high)
	case least >= 0: // an interval that reaches below zero says nothing there
		r.spread(0, high)
	default:
		r.spread(low, max(high, 0))
	}
	r.name()
	return r
}

func (a Axis) title(unit string) string {
	if unit == "" {
		return a.Label
	}
	return a.Label + " (" + unit + ")"
}

var bracketed = regexp.MustCompile(`[(\[]([^()\[\]]+)[)\]]$`)

// titleFor picks the unit in which to show values of a typical size. Where the numbers could be scaled, the title
// always ends in a unit that is true of them.
func (a Axis) titleFor(typical float64) (title string, factor float64) {
	if own := bracketed.FindStringSubmatch(a.Label); own != nil {
		if factor, err := multiple(own[1], a.Unit); err == nil && factor > 0 {
			return a.Label, factor
		}
	}
	factor, shown := prefixed(a.Unit, typical)
	return a.title(shown), factor
}

// multiple is the size of one unit in another. A unit that has no multiples may be given any name.
func multiple(name, of string) (float64, error) {
	switch {
	case of == "s":
		x, err := unit.ParseSeconds("1 " + name)
		return float64(x), err
	case of == "B":
		x, err := unit.ParseBytes("1 " + name)
		return float64(x), err
	case of == "b/s":
		x, err := unit.ParseBitRate("1 " + name)
		return float64(x), err
	case of == "" && name == "%":
		return 0.01, nil
	}
	return 1, nil
}

// extent covers the values and so many margins about each.
func extent(values []measure, margins float64) (low, high float64) {
	if len(values) == 0 {
		return 0, 0
	}
	low, high = math.Inf(1), math.Inf(-1)
	for _, m := range values {
		low, high = min(low, m.value-margins*m.margin), max(high, m.value+margins*m.margin)
	}
	return low, high
}

// prefixed picks the multiple of a unit in which size is a modest number.
func prefixed(unit string, size float64) (factor float64, name string) {
	power := math.Floor(math.Log10(size) / 3)
	switch {
	case !(size > 0):
	case unit == "s" && power < 0:
		power = max(power, -3)
		return math.Pow(1000, power), [...]string{"ns", "µs", "ms"}[int(power)+3]
	case (unit == "B" || unit == "b/s") && power > 0:
		power = min(power, 5)
		return math.Pow(1000, power), "kMGTP"[int(power)-1:int(power)] + unit
	}
	return 1, unit
}

// slack keeps values off the frame, where a line at zero could not be seen.
const slack = 0.04

func (r *ruler) spread(low, high float64) {
	switch size := math.Abs(high); {
	case low == 0 && high == 0:
		high = 1
	case high-low <= 1e-9*size:
		low, high = low-size/10, high+size/10
	}
	r.low, r.high = low-slack*(high-low), high+slack*(high-low)
	step := math.Pow(10, math.Floor(math.Log10((high-low)/6)))
	for _, multiple := range []float64{1, 2, 5, 10} {
		if (high-low)/(step*multiple) <= 6.5 {
			step *= multiple
			break
		}
	}
	for i := math.Ceil(r.low / step); i*step <= r.high; i++ {
		r.ticks = append(r.ticks, i*step)
	}
}

func (r *ruler) spreadLog(low, high float64, mayWiden bool) {
	if high < 5*low && mayWiden || high <= low { // too narrow for two round ticks
		middle := math.Sqrt(low * high)
		low, high = middle/math.Sqrt(5), middle*math.Sqrt(5)
	}
	low, high = math.Log10(low), math.Log10(high)
	r.low, r.high = low-slack*(high-low), high+slack*(high-low)
	multiples := []float64{1}
	if high-low < 2.3 {
		multiples = []float64{1, 2, 5}
	}
	for power := math.Floor(r.low); power <= r.high; power += math.Ceil((high - low) / 7) {
		for _, multiple := range multiples {
			if at := power + math.Log10(multiple); r.low <= at && at <= r.high {
				r.ticks = append(r.ticks, multiple*math.Pow(10, power))
			}
		}
	}
	if len(r.ticks) < 2 {
		var even ruler
		even.spread(math.Pow(10, low), math.Pow(10, high))
		r.ticks = even.ticks
	}
	if span := high - low; r.broken {
		r.zero, r.gap, r.low = low-0.2*span, low-0.1*span, low-(0.2+slack)*span
		r.ticks = slices.Insert(r.ticks, 0, 0)
	}
}

// name labels the ticks, with exponents if any label would be long without.
func (r *ruler) name() {
	for _, format := range []byte{'f', 'e'} {
		r.labels = nil
		for _, tick := range r.ticks {
			round, _ := strconv.ParseFloat(strconv.FormatFloat(tick, 'e', 11, 64), 64)
			text := "0"
			if round != 0 {
				text = strconv.FormatFloat(round, format, -1, 64)
			}
			r.labels = append(r.labels, strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e−", "-", "−").Replace(text))
		}
		if !slices.ContainsFunc(r.labels, func(text string) bool { return strings.Contains(text, "00000") }) {
			return
		}
	}
}

package tracefile

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/weir-ndn/weir/internal/unit"
)

// Stamp is a time of (whole + part) ÷ perSecond seconds. One float would lose the microseconds of a Unix time.
type Stamp struct {
	whole           int64
	part, perSecond float64
}

// Since is the time from an earlier stamp.
func (s Stamp) Since(earlier Stamp) unit.Seconds {
	if s.perSecond != earlier.perSecond {
		return unit.Seconds(s.ticks()/s.perSecond - earlier.ticks()/earlier.perSecond)
	}
	return unit.Seconds((float64(s.whole-earlier.whole) + (s.part - earlier.part)) / s.perSecond)
}

func (s Stamp) ticks() float64 { return float64(s.whole) + s.part }

// ticksPerSecond is whole for units such as ms, since 80 ÷ 1000 is the float nearest to 0.08 and 80 × 0.001 need not be.
func ticksPerSecond(tick unit.Seconds) float64 {
	if tick == 0 {
		return 1
	}
	if whole := math.Round(1 / float64(tick)); 1/whole == float64(tick) {
		return whole
	}
	return 1 / float64(tick)
}

func parseNumber(cell string, perSecond float64) (Stamp, bool) {
	const keptWhole = 1e6 // Below this, one float holds a tenth of a nanosecond.
	x, err := strconv.ParseFloat(cell, 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return Stamp{}, false
	}
	if x >= keptWhole {
		digits, _, _ := strings.Cut(cell, ".")
		if whole, err := strconv.ParseInt(digits, 10, 64); err == nil && !strings.ContainsAny(cell, "eE") {
			part, _ := strconv.ParseFloat(cell[len(digits):], 64) // No fraction reads as 0.
			return Stamp{whole, part, perSecond}, true
		}
	}
	return Stamp{0, x, perSecond}, true
}

// isNumber and valueOf take either decimal mark, for a first look at a table's cells.
func isNumber(cell string) bool {
	_, is := parseNumber(strings.Replace(cell, ",", ".", 1), 1)
	return is
}

// valueOf is 0 for a cell that is not a number.
func valueOf(cell string) float64 {
	number, _ := parseNumber(strings.Replace(cell, ",", ".", 1), 1)
	return number.ticks()
}

func compareNumbers(a, b string) int { return cmp.Compare(valueOf(a), valueOf(b)) }

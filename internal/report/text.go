package report

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Printable spells out the characters that a terminal would obey instead of showing, line breaks among them.
func Printable(text string) string {
	var shown strings.Builder
	for _, r := range text {
		if unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			shown.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			shown.WriteRune(r)
		}
	}
	return shown.String()
}

// absent stands in a terminal table for a measure that has no value.
const absent = "-"

// textColumn is a column of a terminal table, with its heading as the first cell.
type textColumn struct {
	cells []string
	left  bool
}

func writeTable(w io.Writer, columns []textColumn) {
	lines := make([]string, len(columns[0].cells))
	for _, column := range columns {
		width := 0
		for _, cell := range column.cells {
			width = max(width, utf8.RuneCountInString(cell))
		}
		if column.left {
			width = -width
		}
		for i, cell := range column.cells {
			lines[i] += fmt.Sprintf("%*s  ", width, cell)
		}
	}
	for _, line := range lines {
		fmt.Fprintln(w, strings.TrimRight(line, " "))
	}
}

// notation writes the numbers of one column alike, so that their digits line up.
type notation struct {
	scale    float64
	decimals int
	suffix   string
}

func (n notation) format(x float64) string {
	if math.IsNaN(x) {
		return absent
	}
	return strconv.FormatFloat(x*n.scale, 'f', n.decimals, 64) + n.suffix
}

func percentages(float64) notation { return notation{100, 1, "%"} }

// numbers gives four significant digits to least, the smallest value above zero in a column.
func numbers(least float64) notation {
	return notation{1, int(min(max(3-math.Floor(math.Log10(least)), 0), 9)), ""}
}

func seconds(span float64) string { return durations(span).format(span) }

func durations(least float64) notation {
	scale, suffix := 1.0, " s"
	switch {
	case least < 1e-3:
		scale, suffix = 1e6, " µs"
	case least < 1:
		scale, suffix = 1e3, " ms"
	}
	return notation{scale, numbers(least * scale).decimals, suffix}
}

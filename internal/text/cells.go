package text

import (
	"errors"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// The separators that a table has only if its reader asks for them, or none fits.
const (
	// OneColumn is the separator of a table that has none. No line of text holds it.
	OneColumn byte = 0
	// Blanks stands for any run of spaces and tabs.
	Blanks byte = ' '
)

var errOpenQuote = errors.New(`a quote is not closed; end the cell with one, and write a quote inside it as ""`)

// Split returns the cells of one line, as a Table would. Empty cells at the end are left off.
func Split(line string, separator byte) ([]string, error) { return split(nil, line, separator) }

// split appends a line's cells, without quotes and outer spaces. Empty cells at the end are left off.
func split(cells []string, line string, separator byte) ([]string, error) {
	if separator == Blanks {
		line = strings.ReplaceAll(strings.ReplaceAll(line, "\t", " "), noBreakSpace, " ")
	}
	for more := true; more; {
		var quoted string
		line = strings.TrimLeft(line, " ")
		if rest, ok := strings.CutPrefix(line, `"`); ok {
			if quoted, line, ok = unquote(rest); !ok {
				return nil, errOpenQuote
			}
		}
		cell := line
		end := strings.IndexByte(line, separator)
		if more = end >= 0; more {
			cell, line = line[:end], line[end+1:]
		}
		cells = append(cells, Name(quoted+cell))
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells, nil
}

const noBreakSpace = "\u00a0"

// Name makes names that look the same equal, whether typed, typed on a Mac or copied from a web page.
// It drops outer spaces, those without width too, makes no-break spaces plain and composes accents.
func Name(typed string) string {
	for i := range len(typed) {
		if typed[i] >= utf8.RuneSelf {
			unseen := func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) }
			return norm.NFC.String(strings.ReplaceAll(strings.TrimFunc(typed, unseen), noBreakSpace, " "))
		}
	}
	return strings.TrimSpace(typed)
}

// unquote reads up to the closing quote.
func unquote(text string) (cell, rest string, closed bool) {
	for i := 0; i < len(text); i++ {
		if text[i] != '"' {
			continue
		}
		if i++; i == len(text) || text[i] != '"' {
			return strings.ReplaceAll(text[:i-1], `""`, `"`), text[i:], true
		}
	}
	return "", "", false
}

// Header is the names of a table's columns, as written.
type Header []string

// Find returns the column that has the earliest of the names, in any letter case, or -1.
func (h Header) Find(names ...string) int {
	for _, name := range names {
		if i := slices.IndexFunc(h, func(cell string) bool { return strings.EqualFold(cell, name) }); i >= 0 {
			return i
		}
	}
	return -1
}

// FindMeasure is Find for a column whose name may carry the unit of its cells: delay (ms), delay [ms] or delay_ms.
// Text in brackets always counts as the unit, so that a wrong one is refused. Other text counts if isUnit says so.
func (h Header) FindMeasure(isUnit func(string) bool, names ...string) (column int, symbol string) {
	const brackets = "()[]（）"
	for _, name := range names {
		if column = h.Find(name); column >= 0 {
			return column, ""
		}
		for column, cell := range h {
			if len(cell) <= len(name) || !strings.EqualFold(cell[:len(name)], name) {
				continue
			}
			rest := cell[len(name):]
			bracketed := strings.IndexAny(strings.TrimSpace(rest), brackets) == 0
			if symbol = strings.Trim(rest, " _"+brackets); symbol != rest && isUnit(symbol) || bracketed {
				return column, symbol
			}
		}
	}
	return -1, ""
}

// UnitOf makes FindMeasure's isUnit from one of package unit's parsers.
func UnitOf[T any](parse func(string) (T, error)) func(string) bool {
	return func(symbol string) bool {
		_, err := parse("1 " + symbol)
		return err == nil && symbol != ""
	}
}

// WithUnit gives a bare number the unit of its column.
func WithUnit(cell, symbol string) string {
	if symbol == "" || cell == "" || !strings.ContainsAny(cell[len(cell)-1:], "0123456789.") {
		return cell
	}
	return cell + " " + symbol
}

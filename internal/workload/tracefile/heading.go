package tracefile

import (
	"cmp"
	"regexp"
	"strings"
	"unicode"

	"github.com/weir-ndn/weir/internal/text"
	"github.com/weir-ndn/weir/internal/unit"
)

// heading is a column's name, taken apart.
type heading struct {
	// whole is the key of all of it, and leaf that of what follows the last point, as in request.uri.
	whole, leaf string
	// stem is the key of what stands before a unit, or before any text in brackets.
	stem, unit string
}

// keyOf makes cacheKey, cache_key and Cache Key one.
func keyOf(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

var (
	inBrackets = regexp.MustCompile(`^(.+?)[(\[（]\s*(?:in )?([^()\[\]（）]*?)\s*[)\]）]$`)
	lastWord   = regexp.MustCompile(`^(.+?)(?:[ _-]in)?[ _/-]([^ _/-]+)$`)
	lastHump   = regexp.MustCompile(`^(.*?[a-z]{2})(?:In)?([A-Z][a-z]*[a-zB])$`)
)

// longestHeading spares the search for a header the work on long cells.
const longestHeading = 100

// headingOf reads a name as that of a column in this role. Text in brackets always counts as the unit, so that a wrong one is refused.
func headingOf(name string, r role) (h heading) {
	if len(name) > longestHeading {
		return h
	}
	if h.whole = keyOf(name); strings.Contains(name, ".") && r != asTime { // response.time is not when
		h.leaf = keyOf(name[strings.LastIndexByte(name, '.'):])
	}
	if parts := inBrackets.FindStringSubmatch(name); parts != nil {
		h.stem, h.unit = keyOf(parts[1]), cmp.Or(timeUnits[strings.ToLower(parts[2])], parts[2])
		return h
	}
	if r != asTime && r != asSize {
		return h
	}
	for _, ending := range []*regexp.Regexp{lastWord, lastHump} {
		if parts := ending.FindStringSubmatch(name); parts != nil && unitOf(parts[2], r) != "" {
			h.stem, h.unit = keyOf(parts[1]), unitOf(parts[2], r)
			break
		}
	}
	return h
}

// anyTime is a header's word for times that names no unit.
const anyTime = "UTC"

// timeUnits are words that headers have, and scenarios do not.
var timeUnits = map[string]string{
	"millis": "ms", "milliseconds": "ms", "micros": "us", "usec": "us", "microseconds": "us", "nanos": "ns", "nsec": "ns", "nanoseconds": "ns",
	"utc": anyTime, "gmt": anyTime, "unix": anyTime, "epoch": anyTime,
}

// unitOf returns the unit that a name's last word is, if any. size_kb has lost its capitals, and still means bytes.
func unitOf(word string, r role) string {
	isUnit := text.UnitOf(unit.ParseBytes)
	switch lower := strings.ToLower(word); {
	case r == asTime && timeUnits[lower] != "":
		return timeUnits[lower]
	case r == asTime:
		isUnit = text.UnitOf(unit.ParseSeconds)
	case word == lower && len(word) == len("kb"):
		word = strings.Replace(strings.ToUpper(word), "K", "k", 1)
	}
	if isUnit(word) {
		return word
	}
	return ""
}

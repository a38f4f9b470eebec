package tracefile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/weir-ndn/weir/internal/unit"
)

const (
	// maxPlainSeconds is past any Unix time in seconds, and below any in milliseconds since 1973.
	maxPlainSeconds = 1e11
	// The Unix times of the years 2001 to 2039. No number is in this range in two units.
	firstUnixTime, lastUnixTime = 1e9, 2.2e9
	// A spreadsheet numbers the days of the years 1990 to 2049 from firstSerialDay to lastSerialDay.
	firstSerialDay, lastSerialDay = 32874, 54788
	// lastTimeOfDay is past any, whether as seconds, as a fraction or as 235959.
	lastTimeOfDay = 240000

	day unit.Seconds = 86400
)

var (
	timeOfDay  = regexp.MustCompile(`^\d\d?:\d\d`)
	sixDigits  = regexp.MustCompile(`^\d{6}$`)
	digitsDate = regexp.MustCompile(`^(199|20[0-4])\d{5}(\d\d){0,3}$`)
	// shortDate matches 240131 and 202401.
	shortDate = regexp.MustCompile(`^(\d\d(0[1-9]|1[0-2])[0-3]\d|(19|20)\d\d(0[1-9]|1[0-2]))$`)
)

func isTimeOfDay(cell string) bool { return timeOfDay.MatchString(cell) }

func isSerialDay(x float64) bool { return x >= firstSerialDay && x <= lastSerialDay }

// clock reads a table's column of times, which holds either numbers or dates.
type clock struct {
	rows rows
	// tick is 0 unless the header, the user or a guess gives a unit.
	tick      unit.Seconds
	perSecond float64
	dates     dates
	// joined is set if the day is in a column of its own, and compact if digits such as 20240131 are a date.
	joined, compact bool
	// guess says how the times were read, if that was not certain.
	guess string

	hasNumbers, hasDates bool
	// The numbers so far lie between these.
	least, most  float64
	hasFractions bool
	// The row before had this number, and this in its column of dates.
	last    float64
	lastDay string
}

func newClock(s sheet, c casting, o Options) (*clock, error) {
	k := &clock{rows: s.rows, tick: o.TimeUnit, least: math.Inf(1), most: math.Inf(-1), dates: dates{order: o.DateOrder, given: o.DateOrder != ""}}
	if symbol := c.unit(asTime); symbol != "" && symbol != anyTime {
		tick, err := unit.ParseSeconds("1 " + symbol)
		switch {
		case err != nil && k.tick == 0:
			return nil, fmt.Errorf("%q is not a unit of time; write the header like time or time (ms), or give `time_unit`", symbol)
		case err == nil && k.tick != 0 && k.tick != tick:
			return nil, fmt.Errorf("the header has times in %s, but `time_unit` is %v; remove one", symbol, k.tick)
		}
		k.tick = cmp.Or(k.tick, tick)
	}
	times, days := cellsIn(s.sample, c.columns[asTime]), cellsIn(s.sample, c.columns[asDate])
	if len(times) > 0 && len(days) > 0 {
		k.joined = isTimeOfDay(times[0]) || k.tick == 0 && digitsDate.MatchString(days[0]) && all(times, sixDigits.MatchString)
		if isSerialDay(valueOf(days[0])) && (k.joined || k.tick == 0 && all(times, func(cell string) bool { return isNumber(cell) && valueOf(cell) < 1 })) {
			return nil, fmt.Errorf("%s looks like a spreadsheet's serial number for a date; format the columns as a date and a time, and save the file again", days[0])
		}
	}
	if len(times) > 0 && k.tick == 0 && !k.joined {
		dated := slices.Contains([]string{"date", "datetime", "day"}, c.spelling[asTime])
		k.guessUnit(times, dated)
		if k.tick == 0 && !k.compact && (dated && all(times, shortDate.MatchString) || c.spelling[asTime] == "day" && all(times, isNumber) && !areStamps(times)) {
			return nil, fmt.Errorf("%s is hardly in seconds under this heading; write dates like 2024-01-31, or say what the numbers count, like `time_unit: d`", times[0])
		}
	}
	k.perSecond = ticksPerSecond(k.tick)
	for _, row := range s.sample {
		// A later date may settle the order of an earlier one. Faults are reported when their row is read.
		cell := k.whole(cellAt(row, c.columns[asDate]), cellAt(row, c.columns[asTime]))
		if cell == "" || isNumber(cell) {
			break
		}
		if _, found := k.dates.find(cell); !found {
			break
		}
		_, _ = k.dates.parse(cell)
	}
	return k, nil
}

// guessUnit looks for numbers that are not seconds. dated is set if the header calls them dates.
func (k *clock) guessUnit(times []string, dated bool) {
	const unixDigits = 10 // as many as an hour has, like 2024013112
	switch {
	case all(times, func(cell string) bool {
		cell = asDigits(cell)
		return digitsDate.MatchString(cell) && (dated || len(cell) != unixDigits) && isDate(cell)
	}):
		k.compact, k.guess = true, "dates with the year first"
	case dated && all(times, func(cell string) bool { return isSerialDay(valueOf(cell)) }):
		k.tick, k.guess = day, "a spreadsheet's serial dates"
	case all(times, func(cell string) bool { return isSerialDay(valueOf(cell)) }):
		k.guess = "seconds, though they could be a spreadsheet's serial dates"
	default:
		for symbol, tick := range map[string]unit.Seconds{"ms": 1e-3, "us": 1e-6, "ns": 1e-9} {
			if at := valueOf(times[0]) * float64(tick); at >= firstUnixTime && at <= lastUnixTime {
				k.tick, k.guess = tick, "Unix times in "+symbol
			}
		}
	}
}

// asDigits undoes what a spreadsheet does to a date that it takes for a number: 20240131.0 or 2.0240131E+07.
func asDigits(cell string) string {
	if isNumber(cell) {
		return strconv.FormatFloat(valueOf(cell), 'f', -1, 64)
	}
	return cell
}

// whole is a row's time as one cell.
func (k *clock) whole(date, cell string) string {
	switch {
	case k.joined:
		return strings.TrimSuffix(date, " 00:00:00") + " " + cell
	case k.compact:
		return asDigits(cell)
	}
	return cell
}

// parse reads a row's time. date is empty unless the table has a column for it.
func (k *clock) parse(date, cell string) (s Stamp, err error) {
	if cell = k.whole(date, cell); strings.Trim(cell, "0123456789.,+-eE") == "" {
		if cell, err = k.rows.Decimal(cell); err != nil {
			return s, err
		}
	}
	if number, isNumber := parseNumber(cell, k.perSecond); isNumber && !k.compact {
		s, err = number, k.noteNumber(date, cell, number.ticks())
	} else {
		s, err = k.dates.parse(cell)
		k.hasDates = true
	}
	switch {
	case err != nil && k.compact:
		err = fmt.Errorf("the first times look like dates, but %.60q is none; if they are numbers, say what they count, like `time_unit: s`", cell)
	case err == nil && k.hasNumbers && k.hasDates:
		err = errors.New("some times are numbers and some are dates; write them all in one way")
	}
	return s, err
}

func (k *clock) noteNumber(date, cell string, x float64) error {
	restarts := k.hasNumbers && date != k.lastDay && x < k.last && k.last < lastTimeOfDay
	k.hasNumbers, k.hasFractions = true, k.hasFractions || x != math.Trunc(x)
	k.least, k.most, k.last, k.lastDay = min(k.least, x), max(k.most, x), x, date
	switch {
	case restarts:
		return errors.New("the time starts again with the date; write it like 23:59:58, or give `columns: {date: none}` if it counts on from day to day")
	case x >= maxPlainSeconds && k.tick == 0:
		return fmt.Errorf("the time %s is too large to be in seconds; say what it counts, like `time_unit: ms`, `us` or `100 ns`", cell)
	}
	return nil
}

// end refuses numbers that look like dates which a spreadsheet has turned into its own.
func (k *clock) end() error {
	if k.tick == 0 && k.hasFractions && isSerialDay(k.least) && isSerialDay(k.most) && k.most-k.least <= 366 {
		return errors.New("the times may be seconds, but look like a spreadsheet's serial dates; give `time_unit: d` if they are, and `time_unit: s` if not")
	}
	return nil
}

// step is what the times count in.
func (k *clock) step() unit.Seconds {
	if k.hasDates {
		return k.dates.last.step()
	}
	return cmp.Or(k.tick, 1)
}

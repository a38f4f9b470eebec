package tracefile

import (
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/weir-ndn/weir/internal/unit"
)

// DateOrder says how to read a date such as 01/02/2024. The zero value leaves it to the file's other dates.
type DateOrder string

// The orders of a date.
const (
	DayFirst   DateOrder = "day-first"
	MonthFirst DateOrder = "month-first"
)

// layout is a way to write a date and time, under each DateOrder. For most, the two are the same.
type layout struct {
	dayFirst, monthFirst string
	// shortYear is set where the year could as well be the first number, so that only the user can say.
	shortYear bool
}

// step is the finest unit that the layout writes, but for fractions of a second.
func (l layout) step() unit.Seconds {
	switch {
	case strings.Contains(l.dayFirst, "05"):
		return 1
	case strings.Contains(l.dayFirst, "04"):
		return 60
	case strings.Contains(l.dayFirst, "15"):
		return 3600
	}
	return day
}

// layouts has every day with every clock and zone. Package time takes a fraction after the seconds by itself.
var layouts = sync.OnceValue(func() (all []layout) {
	var days []layout
	for _, day := range []string{"2006-1-2", "2006/1/2", "2006.1.2", "2/Jan/2006", "2-Jan-2006", "2 Jan 2006", "2 January 2006",
		"Jan 2 2006", "Jan 2, 2006", "January 2, 2006", "Mon, 2 Jan 2006"} {
		days = append(days, layout{dayFirst: day, monthFirst: day})
	}
	for _, mark := range []string{"/", ".", "-"} {
		for _, year := range []string{"2006", "06"} {
			days = append(days, layout{"2" + mark + "1" + mark + year, "1" + mark + "2" + mark + year, year == "06"})
		}
	}
	for _, zone := range []string{"", "Z07:00", "Z0700", "Z07", " Z07:00", " Z0700", " UTC", " GMT", " Z0700 UTC"} {
		for _, clock := range []string{" 15:04:05", "T15:04:05", ":15:04:05", " 15:04", "T15:04", " 3:04:05 PM", " 3:04 PM", ", 15:04:05", ", 3:04:05 PM", ""} {
			for _, day := range days {
				all = append(all, layout{day.dayFirst + clock + zone, day.monthFirst + clock + zone, day.shortYear})
			}
		}
		for _, clock := range []string{"", "15", "1504", "150405", "T150405", " 150405", "_150405", "-150405", " 15:04:05", "T15:04:05", " 15:04"} {
			all = append(all, layout{dayFirst: "20060102" + clock + zone, monthFirst: "20060102" + clock + zone})
		}
	}
	return append(all, layout{dayFirst: time.ANSIC, monthFirst: time.ANSIC})
})

// readings are what a cell means under each DateOrder.
type readings struct {
	dayFirst, monthFirst     time.Time
	isDayFirst, isMonthFirst bool
}

func (l layout) read(cell string) (r readings, fits bool) {
	var err error
	r.dayFirst, err = time.ParseInLocation(l.dayFirst, cell, time.UTC)
	r.isDayFirst = err == nil
	if r.monthFirst = r.dayFirst; l.monthFirst != l.dayFirst {
		r.monthFirst, err = time.ParseInLocation(l.monthFirst, cell, time.UTC)
	}
	r.isMonthFirst = err == nil
	return r, r.isDayFirst || r.isMonthFirst
}

// dates reads the dates of one file. A date without a zone is in UTC.
type dates struct {
	// order was given by the user, or else shown by a date that has only one reading.
	order DateOrder
	given bool
	// last is the layout of the date before, and most likely of the next.
	last layout
}

func (d *dates) find(cell string) (readings, bool) {
	if len(cell) < len("1/2/06") || len(cell) > 64 || !strings.ContainsAny(cell, "0123456789") {
		return readings{}, false
	}
	cell = strings.ReplaceAll(strings.ToUpper(strings.Trim(cell, "[]")), "\u202f", " ") // Browsers write a narrow space before PM.
	if r, fits := d.last.read(cell); fits {
		return r, true
	}
	for _, l := range layouts() {
		if r, fits := l.read(cell); fits {
			d.last = l
			return r, true
		}
	}
	return readings{}, false
}

func isDate(cell string) bool {
	_, is := new(dates).find(cell)
	return is
}

func (d *dates) parse(cell string) (Stamp, error) {
	r, found := d.find(cell)
	switch {
	case !found:
		return Stamp{}, fmt.Errorf("%.60q is not a time; write seconds like 12.5, or a date like 2024-01-31 12:00:00 or 2024-01-31T12:00:00.5+01:00", cell)
	case d.last.shortYear && !d.given:
		return Stamp{}, fmt.Errorf("the date %q has a year of two digits; if that comes last, give `date_order: %s` or `%s`", cell, DayFirst, MonthFirst)
	case d.order != "":
	case !r.isMonthFirst:
		d.order = DayFirst
	case !r.isDayFirst:
		d.order = MonthFirst
	case !r.dayFirst.Equal(r.monthFirst):
		return Stamp{}, fmt.Errorf("the date %q may have the day or the month first; give `date_order: %s` or `%s`", cell, DayFirst, MonthFirst)
	}
	t, valid := r.dayFirst, r.isDayFirst
	if d.order == MonthFirst {
		t, valid = r.monthFirst, r.isMonthFirst
	}
	if !valid {
		return Stamp{}, fmt.Errorf("the date %q is not %s, as `date_order` or the other dates say; write all dates in one way", cell, d.order)
	}
	return stampOf(t), nil
}

func stampOf(t time.Time) Stamp { return Stamp{t.Unix(), float64(t.Nanosecond()) / 1e9, 1} }

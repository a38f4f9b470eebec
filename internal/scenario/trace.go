package scenario

import (
	"fmt"

	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/internal/workload/tracefile"
)

// traceKeys are the keys of a class that mean nothing without a trace.
var traceKeys = []string{"format", "columns", "encoding", "time_unit", "time_scale", "date_order", "spread"}

func (l *loader) readTrace(v value, c *workload.Class) {
	c.Trace, c.Zipf, c.Plateau = l.file(v.get("trace"), v.get("encoding")), 0, 0
	c.TimeScale = read(v.get("time_scale"), 0, timeScale)
	c.Spread = read(v.get("spread"), workload.SpreadByDefault, spread)
	c.Options = tracefile.Options{
		Format:    oneOf(v.get("format"), "format", tracefile.Formats...),
		Columns:   map[string]string{},
		TimeUnit:  read(v.get("time_unit"), 0, ParseTimeUnit),
		DateOrder: oneOf(v.get("date_order"), "order", tracefile.DayFirst, tracefile.MonthFirst),
	}
	columns := v.get("columns").as("columns")
	for _, name := range keysOf["columns"] {
		if column := columns.get(name); column.given() {
			c.Columns[name] = column.text()
		}
	}
}

// oneOf returns the word that the value is, or the empty one if the key is left out.
func oneOf[Word ~string](v value, what string, words ...Word) Word {
	if !v.given() {
		return ""
	}
	return words[v.choose(what, wordsOf(words...)...)]
}

// ParseTimeUnit reads a unit such as ms, or a time such as 100 ns.
func ParseTimeUnit(text string) (unit.Seconds, error) { return positive(timeUnit)(text) }

func timeUnit(text string) (unit.Seconds, error) {
	if tick, err := unit.ParseSeconds("1 " + text); err == nil {
		return tick, nil
	}
	if tick, err := unit.ParseSeconds(text); err == nil {
		return tick, nil
	}
	return 0, fmt.Errorf("%q is not a unit of time; write it like s, ms, us or 100 ns", text)
}

func timeScale(text string) (float64, error) {
	scale, err := unit.ParseNumber(text)
	if err == nil && scale == 0 {
		err = fmt.Errorf("%q must be above zero; 0.5 replays the trace in half the time", text)
	}
	return scale, err
}

func spread(text string) (workload.Spread, error) {
	on, err := flag(text)
	if on {
		return workload.SpreadOn, err
	}
	return workload.SpreadOff, err
}

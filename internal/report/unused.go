package report

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/sweep"
	"github.com/weir-ndn/weir/internal/unit"
)

// unused has a note for each setting that the runs show to have had no effect. A run that is missing might have shown one.
func unused(s *scenario.Scenario, records []record) (notes []string) {
	planned := 0
	for _, p := range s.Points {
		planned += len(p.Schemes) * len(s.Seeds)
	}
	if len(records) < planned || live(records) {
		return nil
	}
	for _, d := range s.Doubts {
		if why := disproof(d, records); why != "" {
			notes = append(notes, scenario.NoEffect(d.Where, why))
		}
	}
	return notes
}

// disproof says what the runs lack that a setting needs, or nothing if they have it.
func disproof(d scenario.Doubt, records []record) string {
	none := func(shows func(r record) bool) bool { return !slices.ContainsFunc(records, shows) }
	var so bool
	var why string
	switch d.Needs {
	case scenario.ADrop:
		so, why = none(func(r record) bool { return r.Result.Drops+r.Result.EarlyDrops > 0 }), "no buffer ever overflowed"
	case scenario.ARetry:
		so, why = none(askedAgain), "no chunk had to be asked for again"
	case scenario.AMessage:
		so, why = none(func(r record) bool { return r.Result.ControlBytes > 0 }), "no scheme sent a message"
	case scenario.TrafficAt:
		var end unit.Seconds
		for i := range records {
			end = max(end, records[i].Result.End)
		}
		so, why = end < d.At, "every request had ended by "+seconds(float64(end))
	case scenario.SeedsDiffer:
		so, why = alike(records, func(l *sweep.Label) { l.Seed = 0 }), "every seed gave the same runs"
	case scenario.ValuesDiffer:
		so = alike(records, func(l *sweep.Label) { l.Point = slices.Delete(slices.Clone(l.Point), d.Axis, d.Axis+1) })
		why = "every value gave the same runs"
	case scenario.TwinsDiffer:
		twins := slices.DeleteFunc(slices.Clone(records), func(r record) bool { return r.Scheme != d.Scheme && r.Scheme != d.Twin })
		so, why = alike(twins, func(l *sweep.Label) { l.Scheme = "" }), d.Scheme+" gave the same runs as "+d.Twin
	}
	if !so {
		return ""
	}
	return why
}

// askedAgain reports whether a chunk was asked for again, or would have been with more retries, in the warm-up too.
func askedAgain(r record) bool {
	unfinished := -r.Result.CutOff
	for _, s := range r.Result.Timeline {
		unfinished += s.Requests - s.Completed
	}
	return r.Result.Retries+r.Result.EarlyRetries+unfinished > 0
}

// alike reports whether every run has others that differ from it only in what blur takes from a label, and equals them.
func alike(records []record, blur func(*sweep.Label)) bool {
	groups := groupBy(records, func(r *record) string {
		label := r.Label
		blur(&label)
		return fmt.Sprintf("%s %q %d", pointKey(label.Point), label.Scheme, label.Seed)
	})
	return !slices.ContainsFunc(groups, func(runs []record) bool {
		return len(runs) < 2 || slices.ContainsFunc(runs[1:], func(r record) bool { return !reflect.DeepEqual(r.Result, runs[0].Result) })
	})
}

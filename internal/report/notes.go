package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/unit"
)

// Warnings explains results that would puzzle or mislead a reader, in a line each.
func (in Input) Warnings() []string {
	v := arrange(in)
	notes := provenance(v.comparisons)
	for _, c := range v.comparisons {
		notes = slices.Concat(notes, v.overloadNotes(c), v.burstNotes(c), cutOffNotes(c.Ranked()), v.puzzleNotes(c))
	}
	return slices.Concat(notes, in.Unused, v.figureNotes())
}

// provenance says where runs come from, unless it is this simulator.
func provenance(comparisons []Comparison) (notes []string) {
	if len(comparisons) == 0 {
		return nil
	}
	first := comparisons[0][0]
	if live(first) {
		notes = append(notes, "these are live runs: measured on real forwarders, and a little different each time")
	}
	if model := first[0].Model; model != sim.ModelVersion {
		age := "an older"
		if model > sim.ModelVersion {
			age = "a newer"
		}
		notes = append(notes, fmt.Sprintf("these runs are of %s model, version %d, and this weir simulates version %d; "+
			"do not compare them with its runs, but repeat the 'weir run' command", age, model, sim.ModelVersion))
	}
	if firstModel(first) && slices.ContainsFunc(slices.Concat(comparisons...), Series.repeats) {
		notes = append(notes, "some seeds gave identical runs, which the older model's report counts as separate observations; do not trust its intervals")
	}
	return notes
}

// live reports whether the records are of real forwarders. A sweep's runs all are, or none.
func live(records []record) bool { return len(records) > 0 && records[0].Live }

// mostly reports whether at least half of a scheme's runs show something.
func (v *view) mostly(s Series, shows func(run) bool) bool { return 2*v.count(s, shows) >= len(s) }

func (v *view) count(s Series, shows func(run) bool) (count int) {
	for i := range s {
		if shows(v.run(&s[i])) {
			count++
		}
	}
	return count
}

func (c Comparison) where(holds func(Series) bool) Comparison {
	return slices.DeleteFunc(slices.Clone(c), func(s Series) bool { return !holds(s) })
}

func (c Comparison) names() string {
	var names []string
	for _, s := range c {
		names = append(names, s[0].Scheme)
	}
	return strings.Join(names, ", ")
}

// under names schemes and their point within a sentence.
func (c Comparison) under() string { return " under " + c.names() + c.Point().At() }

func (v *view) overloadNotes(c Comparison) (notes []string) {
	grows := func(s Series) bool { return v.mostly(s, func(r run) bool { return growing(r.record) }) }
	const why = ": the means depend on the run's length"
	queues := func(s Series) bool { return firstModel(s) || v.marked(s) }
	if schemes := c.where(func(s Series) bool { return grows(s) && !queues(s) }); len(schemes) > 0 {
		notes = append(notes, "requests were still piling up at the end of demand, with retries but no overloaded link,"+schemes.under()+why)
	}
	if schemes := c.where(func(s Series) bool { return grows(s) && queues(s) }); len(schemes) > 0 {
		note := "queues were still growing at the end of demand" + schemes.under() + why
		if links := v.nameOverloaded(schemes); links != "" {
			note += "; overloaded links: " + links
		}
		notes = append(notes, note)
	}
	schemes := c.where(func(s Series) bool { return v.marked(s) && !grows(s) })
	if links := v.nameOverloaded(schemes); links != "" {
		notes = append(notes, "links were overloaded for some or all of the run"+schemes.under()+": "+links)
	}
	return notes
}

// cutOffNotes names the schemes of a ranked comparison whose times leave out enough waiting requests to mislead.
func cutOffNotes(c Comparison) (notes []string) {
	const large = 0.05
	for i, s := range c {
		st, rival := s.standing(cutOff), c.flattered(i)
		if st.share < large && rival == nil {
			continue
		}
		note := fmt.Sprintf("%.3g%% of the requests were never admitted%s: the times leave them out, though they had waited %s on average when demand ended",
			100*st.share, c[i:i+1].under(), seconds(st.wait))
		if rival != nil {
			note += "; with them it could rank below " + rival[0].Scheme
		}
		notes = append(notes, note)
	}
	return notes
}

// puzzleNotes names the schemes that show a puzzle in every run.
func (v *view) puzzleNotes(c Comparison) (notes []string) {
	since := ""
	if v.run(&c[0][0]).Warmup > 0 {
		since = " after the warm-up"
	}
	for _, puzzle := range []struct {
		what, why string
		shows     func(run) bool
	}{
		{"no request was counted", "none was made between the warm-up and the end of demand",
			func(r run) bool { return !r.VirtualOnly && r.Result.Requests == 0 }},
		// Where packets are lost, the answers of caches may be among them.
		{"no cache hit", "no object was asked for again" + since + " at a node while its cache held it",
			func(r run) bool { return r.missedAlways() && r.admitted() && r.Result.Drops+r.Result.Retries == 0 }},
		{"no cache hit", "no object was admitted; a cache takes only objects that fit, that pass through it, that its node does not source and that its policy wants",
			func(r run) bool { return r.missedAlways() && !r.admitted() }},
	} {
		if schemes := c.where(func(s Series) bool { return v.count(s, puzzle.shows) == len(s) }); len(schemes) > 0 {
			notes = append(notes, puzzle.what+schemes.under()+": "+puzzle.why)
		}
	}
	return notes
}

func (r run) missedAlways() bool {
	return r.Caching && !r.VirtualOnly && r.Result.Requests > 0 && r.Result.CacheHits == 0
}

// admitted includes the warm-up. The first model tells of that only in the timeline.
func (r run) admitted() bool {
	holds := func(s sim.Sample) bool {
		return slices.ContainsFunc(s.Cached, func(held unit.Bytes) bool { return held > 0 })
	}
	return slices.ContainsFunc(r.Result.Tiers, func(t sim.TierResult) bool { return t.Admissions+t.EarlyAdmissions > 0 }) ||
		slices.ContainsFunc(r.Result.Timeline, holds)
}

package workload

import (
	"math"

	"github.com/weir-ndn/weir/internal/unit"
)

// Spread says whether requests with one time stamp are spread evenly over its tick.
type Spread int

// The choices. By default, they are spread in a web log whose stamps are whole seconds.
const (
	SpreadByDefault Spread = iota
	SpreadOn
	SpreadOff
)

// ticks is how a recording's requests fall on its time stamps.
type ticks struct {
	// length is the resolution of the stamps. No two differ by less.
	length unit.Seconds
	// shared counts the requests that have the stamp of the one before, and last those that have the last stamp.
	shared, last int64
}

// crowded is true of stamps that are too coarse to say that requests were simultaneous.
func (t ticks) crowded() bool { return t.shared > 0 && t.length > 0.99 }

// offset is how long after their stamp the nth of some requests is made, from 0.
func (t ticks) offset(n, of int64) unit.Seconds { return t.length * unit.Seconds(n) / unit.Seconds(of) }

// finestTick ends the search for a resolution.
const finestTick = 1e-9

// measureTicks goes by the first requests, up to a number. The stamps' resolution is the unit that they count in, or a
// second if that is longer, less a factor of ten for each decimal that they need.
func (r *recording) measureTicks(most int64) (ticks, error) {
	t, stamps := ticks{length: max(1, r.layout.Tick)}, r.stamps(min(most, r.requests))
	before, leastGap := unit.Seconds(math.Inf(-1)), unit.Never
	for stamps.left > 0 {
		at, count, err := stamps.next()
		if err != nil {
			return t, err
		}
		for t.length > finestTick && !isMultiple(at, t.length) {
			if finer := t.length / 10; t.length > r.layout.Tick*1.001 {
				t.length = max(finer, r.layout.Tick)
			} else {
				t.length = finer
			}
		}
		t.shared, t.last, leastGap, before = t.shared+count-1, count, min(leastGap, at-before), at
	}
	t.length = min(t.length, leastGap) // so that rounding never puts a request past the next stamp
	return t, nil
}

func isMultiple(at, tick unit.Seconds) bool {
	count := float64(at / tick)
	return math.Abs(count-math.Round(count)) <= 1e-7+1e-15*math.Abs(count)
}

// stampReader reads a recording a time stamp at a time.
type stampReader struct {
	rows   *spoolReader
	buffer [batchSize]row
	ahead  []row
	// left counts the rows that are still to be given, those ahead too.
	left int64
}

func (r *recording) stamps(requests int64) *stampReader {
	return &stampReader{rows: r.rows.open(), left: requests}
}

// next returns a stamp, and how many requests have it.
func (s *stampReader) next() (at unit.Seconds, count int64, err error) {
	for ; s.left > 0; count, s.left, s.ahead = count+1, s.left-1, s.ahead[1:] {
		if len(s.ahead) == 0 {
			s.ahead = s.buffer[:min(batchSize, s.left)]
			if err := s.rows.read(s.ahead); err != nil {
				return 0, 0, err
			}
		}
		if count > 0 && s.ahead[0].at != at {
			break
		}
		at = s.ahead[0].at
	}
	return at, count, nil
}

// spreader moves the rows of a replay to their places in their tick. It reads ahead, so a tick may hold any number.
type spreader struct {
	ticks  ticks
	stamps *stampReader
	// Of the count requests with the current stamp, done have been moved.
	done, count int64
}

func (s *spreader) spread(rows []row) (err error) {
	for i := range rows {
		if s.done == s.count {
			if _, s.count, err = s.stamps.next(); err != nil {
				return err
			}
			s.done = 0
		}
		rows[i].at += s.ticks.offset(s.done, s.count)
		s.done++
	}
	return nil
}

// glance is how many requests show whether spreading is worth a suggestion.
const glance = 100_000

// settleSpread decides whether a trace is spread, and returns a note if the user has not said.
func (t *trace) settleSpread() (note string, err error) {
	choice := t.class.Spread
	if !t.layout.Timed || choice == SpreadOff {
		return "", nil
	}
	if choice == SpreadByDefault && !t.layout.Web {
		first, err := t.measureTicks(glance)
		if first.crowded() {
			note = "requests with the same time stamp are simultaneous, so those for one object are aggregated and never hit; " +
				"`demand.spread: true` spreads them over their tick, and `false` drops this note"
		}
		return note, err
	}
	if t.allTicks == nil {
		all, err := t.measureTicks(t.requests)
		if err != nil {
			return "", err
		}
		t.allTicks = &all
	}
	if choice == SpreadOn && t.allTicks.shared > 0 || t.allTicks.crowded() {
		if t.spread = t.allTicks; choice == SpreadByDefault {
			note = "requests with the same time stamp were spread evenly over its " + t.spread.length.String() + "; `demand.spread: false` keeps them simultaneous"
		}
	}
	return note, nil
}

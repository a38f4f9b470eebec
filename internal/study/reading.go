package study

import "github.com/weir-ndn/weir/internal/report"

// reading is how a claim fared over all its comparisons, where the verdict is that of the weakest alone.
type reading int

const (
	holds reading = iota
	mostlyHolds
	smallerThanClaimed
	notShown
	contradicted
)

func (r reading) String() string {
	return [...]string{"holds", "mostly holds", "smaller than claimed", "not shown", "contradicted"}[r]
}

// read is the reading of one comparison. An effect that is larger than the paper's figure holds.
func (e expectation) read(m report.Ratio) reading {
	switch verdict := e.judge(m); {
	case verdict == SameDirection && e.side*(m.Value-e.figure) < 0:
		return smallerThanClaimed
	case verdict != NotReproduced:
		return holds
	case e.excludes(m):
		return contradicted
	}
	return notShown
}

// excludes reports whether the whole interval is on the other side or, for equality, outside the tolerance.
func (e expectation) excludes(m report.Ratio) bool {
	if e.side == 0 {
		return m.High < (1-tolerance)*e.figure || m.Low > (1+tolerance)*e.figure
	}
	return e.side*(m.Low-e.neutral) < 0 && e.side*(m.High-e.neutral) < 0
}

// tally counts readings.
type tally [contradicted + 1]int

// overall reads a claim from its comparisons. "Most" is two thirds, and a claim is contradicted when so many are
// reversed that the rest could not make up most, however many seeds were added.
func (t tally) overall() reading {
	all := 0
	for _, count := range t {
		all += count
	}
	most := func(n int) bool { return 3*n >= 2*all }
	switch {
	case t[holds] == all:
		return holds
	case most(t[holds]):
		return mostlyHolds
	case most(t[holds] + t[smallerThanClaimed]):
		return smallerThanClaimed
	case most(all - t[contradicted]):
		return notShown
	}
	return contradicted
}

package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/unit"
)

// unserved is a kind of request that the times leave out: how many a run has, and how long they waited in all.
type unserved func(*sim.Traffic) (count int64, waited unit.Seconds)

func lost(t *sim.Traffic) (int64, unit.Seconds) {
	return t.Failed - t.CutOff, t.FailureTime - t.CutOffTime
}

func cutOff(t *sim.Traffic) (int64, unit.Seconds) { return t.CutOff, t.CutOffTime }

// share is of all requests.
func (u unserved) share() Column {
	return Column{Of: func(r *record) float64 {
		count, _ := u(&r.Result.Traffic)
		return ratio(count, r.Result.Requests)
	}}
}

// standing is what decides a scheme's place, as far as one kind of unserved request goes.
type standing struct {
	runs Series
	// score is the ranked measure, and slowest the longest completion time.
	score, slowest float64
	// share is of the unserved requests, and wait their mean.
	share, wait float64
}

func (s Series) standing(u unserved) standing {
	var count int64
	var waited unit.Seconds
	for i := range s {
		n, t := u(&s[i].Result.Traffic)
		count, waited = count+n, waited+t
	}
	st := standing{runs: s, score: s.score(), share: s.shareOf(u.share()), wait: ratio(waited, count)}
	st.slowest = s.mean(completionPercentile(100))
	if math.IsNaN(st.slowest) {
		st.slowest = st.score
	}
	return st
}

// score is the ranked measure, or infinite if it has no value.
func (s Series) score() float64 {
	if mean := s.mean(Comparison{s}.shown()[0].Of); !math.IsNaN(mean) {
		return mean
	}
	return math.Inf(1)
}

// shareOf averages a share, which is 0 of no requests.
func (s Series) shareOf(c Column) float64 {
	if share := s.mean(c.Of); share > 0 {
		return share
	}
	return 0
}

// yields reports whether the requests that a leaves unserved beyond b's share could put it behind b. At worst they are
// the hardest ones, so each is charged the time that it waited, and then that of b's slowest request.
func (a standing) yields(b standing) bool {
	if a.share <= b.share {
		return false
	}
	excess := (a.share - b.share) / (1 - b.share)
	// The first model kept no waits, so any failure counts.
	return firstModel(a.runs) || math.IsInf(a.score, 1) || (1-excess)*a.score+excess*(a.wait+b.slowest) > b.score
}

// Ranked orders the schemes, best first. Times cover completed requests only, so a scheme could shorten them by
// failing the slow ones. Each place therefore goes to the fastest scheme left that yields to none of the others.
func (c Comparison) Ranked() (ranked Comparison) {
	var left []standing
	for _, s := range c {
		left = append(left, s.standing(lost))
	}
	slices.SortStableFunc(left, func(a, b standing) int { return cmp.Compare(a.score, b.score) })
	for len(left) > 0 {
		// The one that fails least yields to none.
		next := slices.IndexFunc(left, func(a standing) bool { return !slices.ContainsFunc(left, a.yields) })
		ranked, left = append(ranked, left[next].runs), slices.Delete(left, next, next+1)
	}
	return ranked
}

// rankedBelow reports whether failures, and not times, put a scheme below one that precedes it.
func (s Series) rankedBelow(above Series) bool {
	own, other := s.standing(lost), above.standing(lost)
	if firstModel(s) || own.score == other.score || math.IsInf(own.score, 1) {
		return own.share > other.share
	}
	return own.score < other.score
}

// flattered returns the first scheme below the i-th of a ranked comparison that might pass it, had the end of demand
// cut off no requests. It is nil if there is none.
func (c Comparison) flattered(i int) Series {
	own := c[i].standing(cutOff)
	for _, other := range c[i+1:] {
		if own.yields(other.standing(cutOff)) {
			return other
		}
	}
	return nil
}

package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// behind estimates by how much a scheme trails the first of a ranked comparison, seed by seed.
func (c Comparison) behind(s Series, measure Column) Estimate {
	own, first := s.paired(c[0], measure)
	return PairedDifference(own.samples(measure.Of), first.samples(measure.Of)).Over(own, first)
}

// verdict says in a sentence who leads a ranked comparison, and whether chance could explain it.
// It names the leader, unless there is none, and reports whether its lead over every other scheme is significant.
func (c Comparison) verdict() (sentence, leader string, significant bool) {
	shown, name := c.shown()[0], c[0][0].Scheme
	best := c[0].Estimate(shown.Column).Mean
	if math.IsNaN(best) {
		return "No request completed, so there is no ranking.", "", false
	}
	value := shown.notation(best).format(best)
	if len(c) == 1 {
		return fmt.Sprintf("%s has a %s of %s.", name, shown.heading, value), "", false
	}
	next := c[1][0].Scheme
	if c[1].rankedBelow(c[0]) {
		own, fewer := c[0].standing(lost).share, "the fewest"
		if slices.ContainsFunc(c, func(s Series) bool { return s.standing(lost).share < own }) {
			fewer = "fewer"
		}
		sentence = fmt.Sprintf("%s ranks first because it fails %s requests, %.3g%% against %.3g%% under %s",
			name, fewer, 100*own, 100*c[1].standing(lost).share, next)
	} else {
		second := c[1].Estimate(shown.Column).Mean
		lowest := shown.heading
		if !firstModel(c[0]) && slices.ContainsFunc(c, func(s Series) bool { return s.score() < best }) {
			lowest += " of the schemes that are not ranked down"
		}
		if second == best {
			return fmt.Sprintf("%s and %s share the lowest %s, %s.", name, next, lowest, value), "", false
		}
		sentence = fmt.Sprintf("%s has the lowest %s, %s, which is %s less than %s", name, lowest, value, percent(1-best/second), next)
		if math.IsNaN(second) {
			return fmt.Sprintf("%s has a %s of %s, and no other scheme completed a request.", name, shown.heading, value), name, false
		}
	}
	switch {
	case c.flattered(0) != nil:
		return fmt.Sprintf("%s; but that leaves out the %.3g%% of its requests that it never admitted.", sentence, 100*c[0].standing(cutOff).share), name, false
	case math.IsNaN(c.gap(c[1]).Margin) && c[0].repeats() && c[1].repeats():
		return sentence + "; their seeds gave identical runs, so no interval can be given.", name, false
	case math.IsNaN(c.gap(c[1]).Margin):
		return sentence + "; one seed cannot tell whether that is chance.", name, false
	case !c.clearlyBehind(c[1]):
		return sentence + "; the lead is not significant.", name, false
	}
	ending := ""
	for _, other := range c[2:] {
		switch over := "; that lead is significant, but the one over " + other[0].Scheme; {
		case math.IsNaN(c.gap(other).Margin) && c[0].repeats() && other.repeats():
			ending = cmp.Or(ending, over+" has no interval, as their seeds gave identical runs.")
		case !c.clearlyBehind(other):
			return sentence + over + " is not.", name, false
		}
	}
	return sentence + cmp.Or(ending, "; the lead is significant."), name, ending == ""
}

// gap is how far a scheme trails in what decided its rank.
func (c Comparison) gap(s Series) Estimate {
	if s.rankedBelow(c[0]) {
		return c.behind(s, unserved(lost).share())
	}
	return c.behind(s, c.shown()[0].Column)
}

func (c Comparison) clearlyBehind(s Series) bool {
	gap := c.gap(s)
	return gap.Mean > 0 && gap.Significant()
}

// percent has enough digits to be neither 0% nor 100% unless the share is.
func percent(share float64) string {
	decimals := 0.0
	if nearest := min(share, 1-share); nearest > 0 {
		decimals = min(max(math.Ceil(-math.Log10(nearest))-1, 0), 9)
	}
	return fmt.Sprintf("%.*f%%", int(decimals), 100*share)
}

// headline sums up ranked comparisons.
func headline(comparisons []Comparison) string {
	if len(comparisons) == 1 {
		sentence, _, _ := comparisons[0].verdict()
		return sentence
	}
	var leaders, parts []string
	leads, clearly, undecided, alone := map[string]int{}, map[string]int{}, 0, true
	for _, c := range comparisons {
		_, leader, significant := c.verdict()
		alone = alone && len(c) == 1
		if leader == "" {
			undecided++
			continue
		}
		if leads[leader]++; leads[leader] == 1 {
			leaders = append(leaders, leader)
		}
		if significant {
			clearly[leader]++
		}
	}
	if points := rankPoints(comparisons); points != nil {
		sentence, _, _ := points.verdict()
		return fmt.Sprintf("Of %d points, %s", len(points), strings.NewReplacer("No request", "no request", "no other scheme", "no other point", "of the schemes", "of the points").Replace(sentence))
	}
	if alone {
		return fmt.Sprintf("One scheme ran at each of %d points.", len(comparisons))
	}
	slices.SortStableFunc(leaders, func(a, b string) int { return leads[b] - leads[a] })
	for _, name := range leaders {
		how := fmt.Sprintf("with a significant lead at %d", clearly[name])
		switch {
		case !slices.ContainsFunc(comparisons, func(c Comparison) bool { return len(c[0]) > 1 }):
			how = "on one seed"
		case !slices.ContainsFunc(comparisons, Comparison.hasIntervals):
			how = "on seeds that gave identical runs"
		case clearly[name] == 0:
			how = "with no significant lead"
		}
		parts = append(parts, fmt.Sprintf("%s is first at %d of %d points, %s", name, leads[name], len(comparisons), how))
	}
	if undecided > 0 {
		parts = append(parts, fmt.Sprintf("no one scheme is first at %d of %d points", undecided, len(comparisons)))
	}
	return fmt.Sprintf("By %s, %s.", comparisons[0].shown()[0].heading, strings.Join(parts, "; "))
}

package study

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/weir-ndn/weir/internal/report"
	"github.com/weir-ndn/weir/internal/sweep"
)

// Claim is a statement of the paper, as the ratio of a measure under one scheme to the same under others.
type Claim struct {
	Claim string
	// Paper is the ratio that the paper reports, or lower, higher or equal.
	Paper       string
	Measure, Of string
	// At lists the points at which the claim must hold, by default all.
	At []string

	// The divisor differs in its scheme, its point or its measure. With several schemes the claim must hold against each.
	Against        []string
	AgainstAt      string `yaml:"against_at"`
	AgainstMeasure string `yaml:"against_measure"`
	// Neutral makes the claim one about the measure itself, and is its value without any effect.
	Neutral *float64

	// AtLeast or AtMost names a second measure, in which Of must match the rival. Of may use any point of the sweep to do so.
	AtLeast string `yaml:"at_least"`
	AtMost  string `yaml:"at_most"`
}

// test is a claim whose names have been found in the scenario.
type test struct {
	Claim
	expectation
	dividend, divisor measure
	// cost, if set, is what a trade-off pays; less is better.
	cost *measure
}

func (t *Trial) test(c Claim) (test, error) {
	related := len(c.Against) > 0 || c.AgainstAt != "" || c.AgainstMeasure != ""
	switch {
	case c.Claim == "" || c.Of == "":
		return test{}, errors.New("it needs the keys claim, paper, measure and of")
	case related == (c.Neutral != nil):
		return test{}, errors.New("give it either neutral, or some of against, against_at and against_measure")
	case c.AtLeast+c.AtMost != "" && (len(c.Against) == 0 || c.AtLeast != "" && c.AtMost != ""):
		return test{}, errors.New("a trade-off needs against, and only one of at_least and at_most")
	case slices.Contains(c.Against, "") || slices.Contains(c.At, ""):
		return test{}, errors.New("a name under against or at is empty; remove it")
	}
	if len(c.At) == 0 {
		c.At = t.points()
	}
	made := test{Claim: c}
	var badPaper, badDividend, badDivisor, badCost error
	made.expectation, badPaper = expect(c.Paper, *cmp.Or(c.Neutral, new(1.0)))
	made.dividend, badDividend = t.measure(c.Measure)
	made.divisor, badDivisor = t.measure(cmp.Or(c.AgainstMeasure, c.Measure))
	made.cost, badCost = t.cost(c)
	return made, cmp.Or(badPaper, badDividend, badDivisor, badCost,
		need("scheme", t.schemes(), append([]string{c.Of}, c.Against...)...),
		need("point", t.points(), append([]string{c.AgainstAt}, c.At...)...))
}

func (t *Trial) cost(c Claim) (*measure, error) {
	if c.AtLeast+c.AtMost == "" {
		return nil, nil
	}
	m, err := t.measure(c.AtLeast + c.AtMost)
	if gain := m.of; c.AtLeast != "" {
		m.of = func(r *sweep.Record) float64 { return -gain(r) }
	}
	return &m, err
}

// Finding is a claim beside what was measured.
type Finding struct {
	trial *Trial
	test
	comparisons []comparison
	// weakest is the comparison that decides the verdict, and held counts those that are reproduced.
	weakest  comparison
	held     int
	readings tally
	// beside is the ratio to the study's Beside at the same point, if there is one.
	beside *report.Ratio
}

// comparison is the claim against one rival at one point.
type comparison struct {
	of, against cell
	measured    report.Ratio
	verdict     Verdict
	// usesOracle names those of its schemes that no real node could run.
	usesOracle []string
}

// Judge holds the claims against the records, which must be those of all the trial's runs.
func (t *Trial) Judge(records []sweep.Record) (findings []Finding) {
	all := index(records)
	for _, test := range t.tests {
		made := t.compare(test, all)
		f := Finding{trial: t, test: test, comparisons: made}
		f.weakest = slices.MinFunc(made, func(a, b comparison) int {
			return cmp.Or(cmp.Compare(a.verdict, b.verdict), cmp.Compare(test.shortfall(b.measured), test.shortfall(a.measured)))
		})
		for _, c := range made {
			f.readings[test.read(c.measured)]++
			if c.verdict == Reproduced {
				f.held++
			}
		}
		other := cell{t.beside, f.weakest.of.point}
		if all[other] != nil && len(test.Against) > 0 && test.cost == nil {
			f.beside = new(pairedRatio(all.samples(f.weakest.of, test.dividend), all.samples(other, test.dividend)).Over(all[f.weakest.of], all[other]))
		}
		findings = append(findings, f)
	}
	return findings
}

func (t *Trial) compare(test test, all runs) (made []comparison) {
	rivals := test.Against
	if len(rivals) == 0 {
		rivals = []string{test.Of}
	}
	for _, point := range test.At {
		for _, rival := range rivals {
			c := comparison{of: cell{test.Of, point}, against: cell{rival, cmp.Or(test.AgainstAt, point)}}
			ours, theirs := all.samples(c.of, test.dividend), all.samples(c.against, test.divisor)
			if test.cost != nil {
				ours = t.matching(test, all, c.against)
			}
			switch {
			case slices.ContainsFunc(slices.Concat(ours, theirs), math.IsNaN): // leaving those seeds out could flatter the claim
				c.measured = report.Ratio{Value: math.NaN(), Low: math.NaN(), High: math.NaN()}
			case test.Neutral != nil:
				e := report.Mean(ours)
				c.measured = report.Ratio{Value: e.Mean, Low: e.Mean - e.Margin, High: e.Mean + e.Margin}
			default:
				c.measured = pairedRatio(ours, theirs)
			}
			c.measured = c.measured.Over(all[c.of], all[c.against])
			c.verdict = test.judge(c.measured)
			for _, side := range []cell{c.of, c.against} {
				if runs := all[side]; len(runs) > 0 && runs[0].UsesOracle && !slices.Contains(c.usesOracle, side.scheme) {
					c.usesOracle = append(c.usesOracle, side.scheme)
				}
			}
			made = append(made, c)
		}
	}
	return made
}

// matching gives, for each seed, the least of the measure that the claim's scheme reaches at no more than the rival's cost.
func (t *Trial) matching(test test, all runs, rival cell) []float64 {
	matched := all.samples(rival, *test.cost)
	for seed, budget := range matched {
		var curve []tradeOff
		for _, point := range t.points() {
			r := &all[cell{test.Of, point}][seed]
			curve = append(curve, tradeOff{test.cost.of(r), test.dividend.of(r)})
		}
		matched[seed] = leastWithin(curve, budget)
	}
	return matched
}

type tradeOff struct{ cost, value float64 }

// leastWithin joins the points in order of cost, and returns the least value on that line up to the budget, or NaN.
func leastWithin(curve []tradeOff, budget float64) float64 {
	slices.SortFunc(curve, func(a, b tradeOff) int { return cmp.Or(cmp.Compare(a.cost, b.cost), cmp.Compare(b.value, a.value)) })
	var reached []float64
	for i, p := range curve {
		if p.cost <= budget {
			reached = append(reached, p.value)
		} else if i > 0 && curve[i-1].cost <= budget {
			last := curve[i-1]
			reached = append(reached, last.value+(p.value-last.value)*(budget-last.cost)/(p.cost-last.cost))
		}
	}
	if len(reached) == 0 {
		return math.NaN()
	}
	return slices.Min(reached)
}

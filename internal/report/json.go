package report

import (
	"cmp"
	"encoding/json"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/weir-ndn/weir/internal/sweep"
)

// results is what --json prints. A measure without a value is null.
type results struct {
	Version  string        `json:"version"`
	Model    int           `json:"model"`
	Scenario string        `json:"scenario"`
	Live     bool          `json:"live"`
	Headline string        `json:"headline"`
	Notes    []string      `json:"notes"`
	Points   []pointResult `json:"points"`
	Runs     []runResult   `json:"runs"`
}

type pointResult struct {
	Swept  map[string]string `json:"swept"`
	Labels map[string]string `json:"labels,omitempty"`
	// Rank is among the points, if there is one scheme.
	Rank        int            `json:"rank,omitempty"`
	RankedBy    string         `json:"ranked_by"`
	Verdict     string         `json:"verdict"`
	Significant bool           `json:"significant"`
	Ranking     []schemeResult `json:"ranking"`
}

type schemeResult struct {
	Scheme         string   `json:"scheme"`
	Rank           measured `json:"rank"`
	Runs           int      `json:"runs"`
	UsesOracle     bool     `json:"uses_oracle"`
	Overloaded     bool     `json:"overloaded"`
	Mean           measures `json:"mean"`
	Margin         measures `json:"ci95"`
	Difference     measured `json:"diff"`
	DifferenceSpan measured `json:"diff_ci95"`
}

type runResult struct {
	Scheme string            `json:"scheme"`
	Seed   uint64            `json:"seed"`
	Swept  map[string]string `json:"swept"`
	Values measures          `json:"values"`
}

type (
	measured float64
	measures map[string]measured
)

func (x measured) MarshalJSON() ([]byte, error) {
	if math.IsInf(float64(x), 0) {
		x = measured(math.NaN())
	}
	return []byte(cmp.Or(numberCell(float64(x)), "null")), nil
}

// WriteJSON writes the rankings, the notes and every run's measures. There must be some run.
func (in Input) WriteJSON(w io.Writer) error {
	v := arrange(in)
	out := results{
		Version: in.Version, Model: in.Records[0].Model, Scenario: in.Name, Live: live(in.Records),
		Notes: append([]string{}, slices.Concat(in.Warnings(), in.Notes)...),
	}
	placeOf := map[string]int{}
	if points := rankPoints(v.comparisons); points != nil {
		for i, place := range points.places().cells[1:] {
			placeOf[points[i][0].Scheme], _ = strconv.Atoi(place) // 0 if it has none
		}
	}
	var ranked []Comparison
	for i, c := range v.comparisons {
		ranked = append(ranked, c.Ranked())
		out.Points = append(out.Points, v.pointResult(ranked[i]))
		out.Points[i].Rank = placeOf[c.Point().String()]
	}
	out.Headline = headline(ranked)
	for i := range in.Records {
		r := &in.Records[i]
		values := measures{}
		for _, c := range columnsOf(in.Records) {
			values[c.Name] = measured(c.Of(r))
		}
		out.Runs = append(out.Runs, runResult{r.Scheme, r.Seed, swept(r.Point), values})
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(out)
}

func (v *view) pointResult(c Comparison) pointResult {
	by := c.shown()[0].Column
	p := pointResult{Swept: swept(c.Point()), Labels: map[string]string{}, RankedBy: by.Name}
	p.Verdict, _, p.Significant = c.verdict()
	for _, s := range c.Point() {
		if s.Label != "" {
			p.Labels[s.Key] = s.Label
		}
	}
	for i, place := range c.places().cells[1:] {
		s, gap := c[i], c.behind(c[i], by)
		row := schemeResult{
			Scheme: s[0].Scheme, Rank: measured(readers[0].read(place)), Runs: len(s), UsesOracle: usesOracle(s), Overloaded: v.marked(s),
			Mean: measures{}, Margin: measures{}, Difference: measured(gap.Mean), DifferenceSpan: measured(gap.Margin),
		}
		for _, column := range columnsOf(s) {
			e := s.Estimate(column)
			row.Mean[column.Name], row.Margin[column.Name] = measured(e.Mean), measured(e.Margin)
		}
		p.Ranking = append(p.Ranking, row)
	}
	return p
}

func swept(p sweep.Point) map[string]string {
	values := map[string]string{}
	for _, s := range p {
		values[s.Key] = s.Value
	}
	return values
}

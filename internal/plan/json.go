package plan

import (
	"encoding/json"
	"math"
)

// number is null in JSON if it has no value.
type number float64

func (n number) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(n)) || math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

type intervalJSON struct {
	Value number `json:"value"`
	Low   number `json:"low"`
	High  number `json:"high"`
}

type outcomeJSON struct {
	Name     string                  `json:"name,omitempty"`
	Budget   string                  `json:"budget,omitempty"`
	Sizes    map[string]string       `json:"sizes"`
	Measures map[string]intervalJSON `json:"measures"`
	Failed   number                  `json:"failed_ratio"`
	Gain     intervalJSON            `json:"gain"`
	Saving   intervalJSON            `json:"plan_saves"`
}

// JSON has all that WriteText prints, and the sizes of every outcome.
func (p *Plan) JSON() ([]byte, error) {
	var outcomes, curve []outcomeJSON
	for _, o := range p.Outcomes {
		outcomes = append(outcomes, p.outcomeJSON(o))
	}
	for _, o := range p.Curve {
		point := p.outcomeJSON(o)
		point.Name, point.Budget = "", p.Budget.format(o.room())
		curve = append(curve, point)
	}
	text, err := json.MarshalIndent(struct {
		Scheme      string            `json:"scheme"`
		Budget      string            `json:"budget"`
		For         string            `json:"for"`
		Sizes       map[string]string `json:"sizes"`
		SearchSeeds []uint64          `json:"search_seeds"`
		Seeds       []uint64          `json:"seeds"`
		From        float64           `json:"counted_from_s"`
		Outcomes    []outcomeJSON     `json:"outcomes"`
		Curve       []outcomeJSON     `json:"curve"`
		Warnings    []string          `json:"warnings"`
	}{
		p.scheme.Name, p.Budget.String(), objectives[p.Objective].word, outcomes[planned].Sizes, seedsOf(p.search), seedsOf(p.heldOut),
		float64(p.heldOut[0].from), outcomes, curve, append([]string{}, p.Warnings...),
	}, "", "  ")
	return append(text, '\n'), err
}

func seedsOf(samples []sample) (seeds []uint64) {
	for _, s := range samples {
		seeds = append(seeds, s.seed)
	}
	return seeds
}

func (p *Plan) outcomeJSON(o Outcome) outcomeJSON {
	interval := func(i Interval) intervalJSON { return intervalJSON{number(i.Value), number(i.Low), number(i.High)} }
	out := outcomeJSON{
		Name: o.Name, Sizes: map[string]string{}, Measures: map[string]intervalJSON{},
		Failed: number(o.Failed), Gain: interval(o.Gain), Saving: interval(o.Saving),
	}
	for _, s := range o.sites() {
		size := o.Caches[s.node].Tiers[0].Size
		if out.Sizes[p.nodeName(s)] = size.String(); size.InObjects == p.Budget.InObjects {
			out.Sizes[p.nodeName(s)] = p.Budget.format(s.amount)
		}
	}
	for objective, e := range o.Measures {
		out.Measures[objectives[objective].key] = interval(Interval{e.Mean, e.Mean - e.Margin, e.Mean + e.Margin})
	}
	return out
}

package study

import (
	"encoding/json"
	"io"
	"math"

	"github.com/weir-ndn/weir/internal/report"
)

// claimJSON is a row of claims.csv, with every comparison behind it.
type claimJSON struct {
	Claim      string `json:"claim"`
	Paper      string `json:"paper"`
	Experiment string `json:"experiment"`
	comparisonJSON
	Beside      *ratioJSON       `json:"beside,omitempty"`
	Seeds       int              `json:"seeds"`
	Changes     []string         `json:"changes,omitempty"`
	Comparisons []comparisonJSON `json:"comparisons"`
}

type comparisonJSON struct {
	Compared string `json:"compared"`
	ratioJSON
	Verdict    string   `json:"verdict"`
	Reading    string   `json:"reading"`
	UsesOracle []string `json:"uses_oracle,omitempty"`
}

// ratioJSON has null for what is missing or unbounded.
type ratioJSON struct {
	Measured *float64 `json:"measured"`
	Low      *float64 `json:"low"`
	High     *float64 `json:"high"`
}

// WriteJSON prints the findings as a list.
func WriteJSON(w io.Writer, findings []Finding) error {
	claims := []claimJSON{}
	for _, f := range findings {
		claim := claimJSON{
			Claim: f.claim(), Paper: f.reported(), Experiment: f.trial.Name, Seeds: len(f.trial.Sweep.Seeds), Changes: f.trial.Changes,
			comparisonJSON: f.asJSON(f.weakest, f.readings.overall()),
		}
		if f.beside != nil {
			claim.Beside = new(ratioAsJSON(*f.beside))
		}
		for _, c := range f.comparisons {
			claim.Comparisons = append(claim.Comparisons, f.asJSON(c, f.read(c.measured)))
		}
		claims = append(claims, claim)
	}
	out := json.NewEncoder(w)
	out.SetIndent("", "  ")
	return out.Encode(claims)
}

func (f Finding) asJSON(c comparison, r reading) comparisonJSON {
	return comparisonJSON{f.compared(c), ratioAsJSON(c.measured), c.verdict.String(), r.String(), c.usesOracle}
}

func ratioAsJSON(r report.Ratio) ratioJSON {
	return ratioJSON{finite(r.Value), finite(r.Low), finite(r.High)}
}

func finite(x float64) *float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return nil
	}
	return &x
}

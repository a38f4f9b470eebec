package plan

import (
	"fmt"
	"math"
	"slices"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/suggest"
)

// Objective is what a plan makes small.
type Objective int

// The objectives.
const (
	// Completion is the mean completion time.
	Completion Objective = iota
	// Bytes is the Data sent over all links.
	Bytes
	// PeakLoad is the load of the busiest link.
	PeakLoad
)

// objectives has, for each, the word that chooses it, its key in JSON, and its name in tables and figures.
var objectives = [...]struct{ word, key, name string }{
	Completion: {"completion", "mean_completion_s", "mean completion time"},
	Bytes:      {"bytes", "data_bytes", "Data over links"},
	PeakLoad:   {"peak-load", "busiest_link_load", "load of the busiest link"},
}

// ParseObjective reads completion, bytes or peak-load.
func ParseObjective(word string) (Objective, error) {
	var words []string
	for _, o := range objectives {
		words = append(words, o.word)
	}
	if i := slices.Index(words, word); i >= 0 {
		return Objective(i), nil
	}
	return 0, fmt.Errorf("unknown objective %q%s", word, suggest.Hint(word, words))
}

// of measures a run. It is NaN for a run that failed, which is nil, and for a mean over nothing.
func (o Objective) of(r *sim.Result) float64 {
	switch {
	case r == nil:
		return math.NaN()
	case o == Completion:
		return float64(r.CompletionTime) / float64(r.Completed)
	case o == Bytes:
		return float64(r.DataBytes)
	}
	var busiest float64
	for _, link := range r.Links {
		busiest = max(busiest, link.Load)
	}
	return busiest
}

// failureWeight is how much worse a run scores if all its requests fail. A request that fails takes no time and no bytes,
// so without it the search would learn to lose requests.
const failureWeight = 10

// score is what the search makes small: the measure, but such that neither failures nor overload can hide in it.
func (o Objective) score(r *sim.Result, cfg *sim.Config) float64 {
	if r == nil {
		return math.Inf(1)
	}
	requests, score := float64(max(r.Requests, 1)), o.of(r)
	switch o {
	case Completion:
		score = float64(r.CompletionTime+r.FailureTime) / requests
	case PeakLoad:
		// A load stops at 1, and the bytes offered do not. Other links count a little, so that room is never wasted.
		const others = 0.02
		var sum float64
		for way, link := range r.Links {
			if sum += link.Load; link.Load >= sim.FullLoad {
				score = max(score, float64(link.DataBytes)/max(cfg.Graph.Way(way).Capacity.Carries(cfg.Demand.End()-cfg.Warmup), 1))
			}
		}
		score += others * sum / float64(max(len(r.Links), 1))
	case Bytes:
	}
	return score * (1 + failureWeight*float64(r.Failed)/requests)
}

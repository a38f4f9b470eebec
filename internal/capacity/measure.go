package capacity

import (
	"context"
	"math"
	"slices"

	"github.com/weir-ndn/weir/internal/report"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/sweep"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
)

const (
	// Resolution is how close a search brings the two rates of a Measurement.
	Resolution = 0.02
	// MaxFailed is the share of the requests that may fail in the second half of a run that counts as bounded.
	MaxFailed = 0.005

	// A run is made long enough for minRequests after the warm-up, so that a small overload stands out from chance.
	// One that would put a scheme above the bound, with no aggregation to explain it, is repeated with longRequests.
	minRequests, longRequests = 50_000, 2_000_000
	// A search stays within a factor of span from its start, and under maxChunks in a run.
	span      = 64
	maxChunks = 2e7
)

// Measurement is where a scheme's queues start to grow, in requests per node and second.
type Measurement struct {
	Scheme string `json:"scheme"`
	// Bounded is the highest rate tried at which they did not grow, and Growing the lowest at which they did.
	// Either is 0 if the search found no such rate.
	Bounded float64 `json:"bounded,omitempty"`
	Growing float64 `json:"growing,omitempty"`
}

// search is one scheme's way along a ladder of rates. The rungs are Resolution apart, and one is the upper bound,
// so that no rate is tried whose excess over the bound is too small to show.
type search struct {
	Measurement
	bound, start, most float64
	// doubted is a rate above the bound whose run was bounded, and which a longer run must confirm.
	doubted float64
}

func (s *search) rung(rate float64) float64 {
	return s.bound * math.Pow(1+Resolution, math.Round(math.Log(rate/s.bound)/math.Log1p(Resolution)))
}

// next doubles or halves the rate until the outcome changes, and then bisects. It reports false when the search is over.
func (s *search) next() (rate float64, ok bool) {
	switch {
	case s.doubted > 0:
		return s.doubted, true
	case s.Bounded == 0 && s.Growing == 0:
		return s.rung(s.start), true
	case s.Growing == 0:
		return s.rung(min(2*s.Bounded, s.most)), s.Bounded < s.rung(s.most)
	case s.Bounded == 0:
		return s.rung(s.Growing / 2), s.Growing > s.start/span*(1+Resolution)
	}
	rate = s.rung(math.Sqrt(s.Bounded * s.Growing))
	return rate, s.Bounded < rate && rate < s.Growing
}

// Measure searches for each scheme's highest rate by simulation, the schemes side by side. cfg and seed are the
// problem's own, and bound is the upper bound that applies to the runs.
func (p *Problem) Measure(ctx context.Context, pool sweep.Pool, cfg *sim.Config, schemes []stack.Scheme, seed uint64, bound float64) ([]Measurement, error) {
	requests, chunks := newMix(p.laws, cfg.Demand.Classes()), 1.0
	if load, ok := cfg.Demand.(*workload.Workload); ok {
		chunks = float64(load.Summary().MostChunks)
	}
	affordable := p.Rate * maxChunks / (chunks * requests.rate() * float64(cfg.Demand.End()))
	most := min(span*bound, max(affordable, p.Rate))
	start := max(min(p.Rate, bound), min(bound, most)/span)

	searches, found := slices.Repeat([]search{{bound: bound, start: start, most: most}}, len(schemes)), make([]Measurement, len(schemes))
	for {
		var jobs []sweep.Job
		var searching []*search
		for i, scheme := range schemes {
			s, length := &searches[i], float64(minRequests)
			if s.Scheme = scheme.Name; s.doubted > 0 {
				length = max(length, min(longRequests, maxChunks/chunks))
			}
			if rate, ok := s.next(); ok {
				jobs = append(jobs, sweep.Job{Config: steadily(cfg, requests, rate/p.Rate, length), Scheme: scheme, Seed: seed})
				searching = append(searching, s)
			}
			found[i] = s.Measurement
		}
		if len(jobs) == 0 {
			return found, nil
		}
		records, err := pool.Run(ctx, jobs)
		if err != nil {
			return nil, err
		}
		for j, s := range searching {
			switch rate, _ := s.next(); {
			case overloaded(&records[j]):
				s.Growing, s.doubted = rate, 0
			case rate > bound && s.Bounded <= bound && s.doubted == 0 && (cfg.VirtualOnly || !cfg.Aggregation):
				s.doubted = rate
			default:
				s.Bounded, s.doubted = rate, 0
			}
		}
	}
}

// steadily returns a configuration without events after time 0, with all rates multiplied, and with at least
// so many requests after the warm-up.
func steadily(cfg *sim.Config, requests *mix, factor, atLeast float64) *sim.Config {
	scaled := *cfg
	end := max(cfg.Demand.End(), 2*cfg.Warmup, cfg.Warmup+unit.Seconds(atLeast/(requests.rate()*factor)))
	scaled.Events, scaled.Demand = eventsAtStart(cfg), steady{cfg.Demand, requests, factor, end}
	return &scaled
}

// overloaded reports whether a run's queues grew or, as happens instead where buffers are finite, its requests failed.
func overloaded(r *sweep.Record) bool {
	if report.Growing(&r.Result, r.VirtualOnly) {
		return true
	}
	var arrived, completed int64
	for _, s := range r.Result.Timeline[sim.Samples/2:] {
		arrived, completed = arrived+s.Requests, completed+s.Completed
	}
	return !r.VirtualOnly && float64(arrived-completed) > MaxFailed*float64(arrived)
}

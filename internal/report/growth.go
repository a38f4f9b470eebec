package report

import (
	"gonum.org/v1/gonum/stat"

	"github.com/weir-ndn/weir/internal/sim"
)

func growing(r *record) bool { return Growing(&r.Result, r.VirtualOnly) }

// Growing reports whether requests or bytes at links, or in a run without packets VIPs, were piling up when demand ended.
func Growing(r *sim.Result, virtualOnly bool) bool {
	requestSize := ratio(r.Bytes, r.Requests)
	var open, queued, backlog []float64
	for _, s := range r.Timeline {
		open, queued, backlog = append(open, float64(s.Open)), append(queued, float64(s.Queue)/requestSize), append(backlog, s.Backlog)
	}
	switch {
	case len(open) < sim.Samples:
		return false
	case virtualOnly:
		return climbs(backlog)
	}
	return climbs(open) || climbs(queued)
}

// climbs reports whether a queue, counted in requests, rises steadily over the last half of its samples or, as after a
// late failure, over the last fifth. It must not have levelled off by the end.
func climbs(queue []float64) bool {
	const (
		leastRise        = 20   // a stable queue wanders by less
		leastShare       = 0.15 // of its mean; one that grows evenly from empty rises by 0.67 of it over the last half
		leastCorrelation = 0.85 // with time
	)
	steady := func(samples []float64, least float64) bool {
		rise, correlation := trend(samples)
		lately, _ := trend(samples[len(samples)/2:]) // half of rise, if the pace holds
		return rise > max(least, leastShare*stat.Mean(samples, nil)) && correlation > leastCorrelation && lately > rise/8
	}
	return steady(queue[len(queue)/2:], leastRise) || steady(queue[len(queue)*4/5:], 5*leastRise)
}

// trend is how far the least-squares line through evenly spaced samples rises, and how well it fits.
func trend(samples []float64) (rise, correlation float64) {
	times := make([]float64, len(samples))
	for i := range times {
		times[i] = float64(i) / float64(len(samples))
	}
	_, rise = stat.LinearRegression(times, samples, nil, false)
	return rise, stat.Correlation(times, samples, nil)
}

package report

import (
	"math"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/unit"
)

// outcome tells two runs apart. It leaves out what a seed can change without consequence, such as which of two
// like paths was taken.
type outcome struct {
	sim.Traffic
	packetHops, drops                int64
	end                              unit.Seconds
	penalty, backlog, virtualPenalty float64
}

func outcomeOf(r *record) outcome {
	x := &r.Result
	return outcome{x.Traffic, x.PacketHops, x.Drops, x.End, x.Penalty, x.MeanBacklog, x.VirtualPenalty}
}

// distinct counts the seeds of paired runs, a[i] with b[i], less those that repeat another seed's runs in both.
func distinct(a, b Series) int {
	seen := map[[2]outcome]bool{}
	for i := range a {
		seen[[2]outcome{outcomeOf(&a[i]), outcomeOf(&b[i])}] = true
	}
	return len(seen)
}

// repeats reports whether two seeds gave identical runs.
func (s Series) repeats() bool { return distinct(s, s) < len(s) }

// observations is what intervals rest on. The first model's reports counted every seed.
func (s Series) observations(other Series) int {
	if firstModel(s) {
		return len(s)
	}
	return distinct(s, other)
}

// stretch is by how much an interval over paired runs widens once identical runs count as one observation.
// It is NaN if only one is left. Means and deviations still weigh every seed, since an outcome that repeats is a likely one.
func stretch(a, b Series) float64 {
	switch seeds, left := len(a), a.observations(b); {
	case left < 2:
		return math.NaN()
	case left < seeds:
		return critical(left) / critical(seeds) * math.Sqrt(float64(seeds)/float64(left))
	}
	return 1
}

// Over corrects the interval of an estimate from paired runs for seeds that gave identical ones. For one series, pass it twice.
func (e Estimate) Over(a, b Series) Estimate { return Estimate{e.Mean, e.Margin * stretch(a, b)} }

// Over does the same for a ratio.
func (r Ratio) Over(a, b Series) Ratio {
	by := stretch(a, b)
	if by == 1 {
		return r
	}
	return Ratio{r.Value, r.Value - by*(r.Value-r.Low), r.Value + by*(r.High-r.Value)}
}

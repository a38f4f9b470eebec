package sim

import (
	"math"

	"github.com/DataDog/sketches-go/ddsketch"
	"github.com/DataDog/sketches-go/ddsketch/mapping"
	sketchstore "github.com/DataDog/sketches-go/ddsketch/store"

	"github.com/weir-ndn/weir/internal/unit"
)

// distribution holds completion times in bounded memory.
type distribution struct {
	sketch            *ddsketch.DDSketch
	quickest, slowest unit.Seconds
}

func newDistributions(n int) ([]distribution, error) {
	const accuracy = 0.001
	scale, err := mapping.NewCubicallyInterpolatedMapping(accuracy)
	all := make([]distribution, n)
	for i := range all {
		all[i] = newDistribution(scale)
	}
	return all, err
}

func newDistribution(scale mapping.IndexMapping) distribution {
	return distribution{sketch: ddsketch.NewDDSketch(scale, sketchstore.NewDenseStore(), sketchstore.NewDenseStore()), quickest: unit.Never}
}

func (d *distribution) add(took unit.Seconds) {
	d.quickest, d.slowest = min(d.quickest, took), max(d.slowest, took)
	if err := d.sketch.Add(float64(took)); err != nil {
		panic(err)
	}
}

func (d *distribution) quantiles() ([]unit.Seconds, error) {
	count := d.sketch.GetCount()
	if count == 0 {
		return nil, nil
	}
	quantiles := []unit.Seconds{d.quickest}
	for percent := 1.0; percent < 100; percent++ {
		// The nearest rank, aimed at its middle, so that p99 of a few requests is the slowest and not the one before.
		rank := math.Ceil(percent*count/100) - 0.5
		x, err := d.sketch.GetValueAtQuantile(min(1, rank/max(1, count-1)))
		if err != nil {
			return nil, err
		}
		quantiles = append(quantiles, min(max(unit.Seconds(x), d.quickest), d.slowest))
	}
	return append(quantiles, d.slowest), nil
}

func (r *Result) setQuantiles(classes []distribution) (err error) {
	all := newDistribution(classes[0].sketch.IndexMapping)
	r.ClassCompletion = make([][]unit.Seconds, len(classes))
	for i, class := range classes {
		if r.ClassCompletion[i], err = class.quantiles(); err != nil {
			return err
		}
		if err = all.sketch.MergeWith(class.sketch); err != nil {
			return err
		}
		all.quickest, all.slowest = min(all.quickest, class.quickest), max(all.slowest, class.slowest)
	}
	r.Completion, err = all.quantiles()
	return err
}

package relations

import (
	"reflect"
	"slices"
	"testing"

	"github.com/weir-ndn/weir/internal/unit"
)

// No result depends on the units. Factors are powers of two, which round nothing.

func holds[T any](f reflect.StructField) bool {
	t := f.Type
	for t.Kind() == reflect.Slice {
		t = t.Elem()
	}
	return t == reflect.TypeFor[T]()
}

func scaleSpeeds(w *world, factor unit.BitRate) {
	each(w.links, func(l *link) { l.capacity *= factor })
	each(w.events, func(e *event) { e.capacity *= factor })
	w.eachTier(func(t *tier) { t.read *= factor })
}

func TestScalingSizesAndSpeeds(t *testing.T) {
	const factor = 1024
	sizes := func(_ dice, w *world) {
		w.chunk, w.interest = factor*w.chunk, factor*w.interest
		each(w.objects, func(o *object) { o.size *= factor })
		each(w.links, func(l *link) { l.buffer *= factor })
		w.eachTier(func(t *tier) { t.size *= factor })
	}
	relation{
		change: func(d dice, w *world) { sizes(d, w); scaleSpeeds(w, factor) }, control: sizes,
		except: map[string]string{"price": "its messages keep their size, and are rationed by the bytes of Data"},
		comparison: comparison{
			ignore: []string{"Queue"}, // which is rounded to whole bytes
			factor: func(f reflect.StructField) float64 {
				if holds[unit.Bytes](f) && f.Name != "ControlBytes" || f.Name == "MeanQueue" {
					return factor
				}
				return 1
			},
		},
	}.check(t)
}

func TestScalingTimes(t *testing.T) {
	const factor = 16
	times := func(_ dice, w *world) {
		w.warmup, w.slot, w.loss.lifetime, w.loss.reroute = factor*w.warmup, factor*w.slot, factor*w.loss.lifetime, factor*w.loss.reroute
		w.poisson.rate, w.poisson.duration = w.poisson.rate/factor, factor*w.poisson.duration
		each(w.links, func(l *link) { l.delay *= factor })
		each(w.events, func(e *event) { e.at, e.rate = factor*e.at, e.rate/factor })
		w.eachRequest(func(r *request) { r.at *= factor })
	}
	relation{
		traits: givenSlot, // the default is never under 10 ms
		prepare: func(_ dice, w *world) {
			w.events = slices.DeleteFunc(w.events, func(e event) bool { return e.reshuffle }) // whose time seeds its draw
			if w.loss.lifetime == 0 && w.canLose() {                                          // without real timers, a loss is noticed after 4 s at any scale
				w.loss.lifetime = 4
			}
		},
		change: func(d dice, w *world) { times(d, w); scaleSpeeds(w, 1./factor) }, control: times,
		except: map[string]string{
			"mindelay": "it goes through all its objects once a second, as its paper does every few",
			"asf":      "its probes and timeouts are NFD's, in seconds",
			"pcon":     "CoDel's target and interval are in seconds",
		},
		comparison: comparison{
			ignore: []string{"Completion", "ClassCompletion"}, // which are rounded to 0.1%
			factor: func(f reflect.StructField) float64 {
				if holds[unit.Seconds](f) {
					return factor
				}
				return 1
			},
		},
	}.check(t)
}

func TestScalingWeights(t *testing.T) {
	relation{
		prepare: func(_ dice, w *world) { w.metric = "weight" },
		change:  func(_ dice, w *world) { each(w.links, func(l *link) { l.weight *= 8 }) },
		control: func(_ dice, w *world) { each(w.links, func(l *link) { l.weight = 3 - l.weight }) },
	}.check(t)
}

func TestEqualWeightsAreHops(t *testing.T) {
	relation{
		prepare: func(_ dice, w *world) { w.metric = "hops" },
		change: func(_ dice, w *world) {
			w.metric = "weight"
			each(w.links, func(l *link) { l.weight = 3 })
		},
		control: func(_ dice, w *world) { w.metric = "weight" },
	}.check(t)
}

package container

import "math"

// Window sums amounts by key over a sliding span of periods. It logs each amount once, so its memory follows
// the traffic within the span and not keys × periods.
type Window[K Key] struct {
	// Span is how many periods count, the latest included. With 0, nothing is ever forgotten.
	Span int64
	// Least keeps amounts beyond the span, for as long as the rest would sum to less than this.
	Least float64

	total   float64
	sums    Table[K, float64]
	log     Ring[addition[K]]
	periods Ring[period]
}

type addition[K Key] struct {
	key    K
	amount float32
}

type period struct {
	number    int64
	additions int
}

// grain is the step that amounts are rounded to. Sums of its multiples are exact, so what is added comes off
// again without a trace, and equal sums compare equal.
const grain = 1.0 / (1 << 20)

// Sum is the total for k within the window.
func (w *Window[K]) Sum(k K) float64 { return w.sums.Get(k) }

// Sums gives every key that has a total above zero.
func (w *Window[K]) Sums() *Table[K, float64] { return &w.sums }

// Add counts an amount in period now, which must not be before an earlier one.
func (w *Window[K]) Add(now int64, k K, amount float64) {
	rounded := float32(math.Round(amount/grain) * grain)
	if rounded == 0 {
		return
	}
	*w.sums.At(k) += float64(rounded)
	if w.Span == 0 {
		return
	}
	w.total += float64(rounded)
	if n := w.periods.Len(); n == 0 || w.periods.At(n-1).number != now {
		w.periods.Push(period{number: now})
	}
	w.periods.At(w.periods.Len()-1).additions++
	w.log.Push(addition[K]{k, rounded})
}

// Shrinks reports whether the passing of time alone will take something out.
func (w *Window[K]) Shrinks() bool {
	return w.log.Len() > 0 && (w.Least == 0 || w.total-float64(w.log.At(0).amount) >= w.Least)
}

// Slide moves the window on to end at period now, and tells fell, unless it is nil, of each key whose sum fell.
func (w *Window[K]) Slide(now int64, fell func(K)) {
	for w.periods.Len() > 0 && w.periods.At(0).number <= now-w.Span && w.Shrinks() {
		if w.periods.At(0).additions--; w.periods.At(0).additions == 0 {
			w.periods.Pop()
		}
		old := w.log.Pop()
		w.total -= float64(old.amount)
		sum := w.sums.At(old.key)
		if *sum -= float64(old.amount); *sum <= 0 {
			w.sums.Delete(old.key)
		}
		if fell != nil {
			fell(old.key)
		}
	}
}

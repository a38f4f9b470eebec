package ranking

import (
	"strings"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/policy"
)

// Memory is how far back requests count, in slots or in time. Neither follows the speed of demand, so that any fixed
// span may hold next to no requests.
type Memory[T any] struct {
	Span T
	// Stretches makes the span longer where it would hold too few requests to rank the cache.
	Stretches bool
}

// ParseMemory extends the parser of a span with a final +, which lets it stretch.
func ParseMemory[T any](parse func(string) (T, error)) func(string) (Memory[T], error) {
	return func(text string) (Memory[T], error) {
		text, stretches := strings.CutSuffix(text, "+")
		span, err := parse(text)
		return Memory[T]{span, stretches}, err
	}
}

// Slots parses a window's length.
var Slots = ParseMemory(policy.Count(1, 1e12))

// Enough is how many requests it takes to rank a cache that holds so many objects. More would rank steady demand
// a little better, and follow a change of popularity later.
func Enough(objects int) float64 {
	const fewest, each = 5000, 20
	return max(fewest, each*float64(objects))
}

// Window counts requests by object, as far back as a Memory says.
type Window struct {
	container.Window[policy.Object]
	stretches bool
	held      int
}

// NewWindow returns the window of an empty cache.
func NewWindow(m Memory[int64]) Window {
	w := Window{stretches: m.Stretches}
	w.Span = m.Span
	w.hold(0)
	return w
}

// OnCache implements policy.CacheObserver. Going by the objects held, and not by the room for them, suits objects of
// any size, and spares a cache that never fills a vast window.
func (w *Window) OnCache(_ policy.Object, held bool) {
	if held {
		w.hold(w.held + 1)
	} else {
		w.hold(w.held - 1)
	}
}

func (w *Window) hold(objects int) {
	if w.held = objects; w.stretches {
		w.Least = Enough(objects)
	}
}

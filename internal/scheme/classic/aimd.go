package classic

import (
	"slices"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/prefetch"
	"github.com/weir-ndn/weir/policy"
)

// aimd is reconstructed from section VII-B of the VIP paper. A node keeps one window for each object. Each chunk
// widens it by 1, or halves it with a probability that rises with its round-trip time's place among recent ones.
var aimd = policy.Congestion{
	Name: "aimd", Doc: "a window for each object, halved the more often the longer round trips get",
	Params: []policy.Parameter{mostDecrease},
	New: func(n policy.Node) (policy.Controller, error) {
		return &windows{node: n, mostDecrease: mostDecrease.Of(n)}, nil
	},
}

var mostDecrease = policy.Param[float64]{
	Name: "p_max", Default: "0.5", Parse: policy.Number(0, 1),
	Doc: "the probability of halving the window at the longest recent round-trip time",
}

const (
	recentTrips    = 30
	decreaseFactor = 0.5 // β
)

type windows struct {
	node         policy.Node
	mostDecrease float64
	objects      container.Table[policy.Object, objectWindow]
}

// objectWindow serves the requests for one object in order of arrival.
type objectWindow struct {
	size              float64
	inFlight          int
	waiting           []*windowUser // those with chunks unsent, and closed ones until they reach the front
	shortest, longest policy.Seconds
	seen              int // round trips, of which trips has the latest
	trips             [recentTrips]policy.Seconds
}

func (ws *windows) Open(_ policy.Seconds, t policy.Transfer) policy.Window {
	w := ws.objects.At(t.Object())
	w.size = max(w.size, 1)
	w.inFlight += t.InFlight()
	u := &windowUser{ws, w, t}
	w.waiting = append(w.waiting, u)
	w.fill()
	return u
}

func (ws *windows) Expect(k policy.Object, step container.Step) {
	if step != container.Value {
		ws.objects.Expect(k, step)
	} else if w := ws.objects.Find(k); w != nil {
		prefetch.Value(w)
		prefetch.Slice(w.trips[:])
	}
}

func (w *objectWindow) fill() {
	for len(w.waiting) > 0 && w.inFlight < int(w.size) {
		t := w.waiting[0].transfer
		if t != nil {
			chunks := min(t.Unsent(), int(w.size)-w.inFlight)
			t.Send(chunks)
			w.inFlight += chunks
		}
		if t == nil || t.Unsent() == 0 {
			w.waiting = w.waiting[1:]
		}
	}
}

// lateness records a round trip and places it from 0, the shortest of the recent ones, to 1, the longest.
func (w *objectWindow) lateness(trip policy.Seconds) float64 {
	oldest := &w.trips[w.seen%recentTrips]
	gone := *oldest
	*oldest, w.seen = trip, w.seen+1
	switch {
	case w.seen == 1:
		w.shortest, w.longest = trip, trip
	case w.seen <= recentTrips: // none has gone
	case gone == w.shortest && trip > gone:
		w.shortest = slices.Min(w.trips[:])
	case gone == w.longest && trip < gone:
		w.longest = slices.Max(w.trips[:])
	}
	w.shortest, w.longest = min(w.shortest, trip), max(w.longest, trip)
	shortest, longest := w.shortest, w.longest
	const rounding = 1e-9 // equal round trips differ in their last digits
	if longest-shortest < rounding {
		return 0
	}
	return float64((trip - shortest) / (longest - shortest))
}

func (w *objectWindow) decrease() { w.size = max(1, w.size*decreaseFactor) }

type windowUser struct {
	all      *windows
	window   *objectWindow
	transfer policy.Transfer // nil once closed
}

func (u *windowUser) OnChunk(d policy.Data) {
	w := u.window
	if p := u.all.mostDecrease * w.lateness(d.RTT); p > 0 && u.all.node.Rand().Float64() < p {
		w.decrease()
	} else {
		w.size++
	}
	w.inFlight--
	w.fill()
}

func (u *windowUser) OnTimeout(policy.Seconds) { u.window.decrease() }

func (u *windowUser) OnClose() {
	w := u.window
	w.inFlight -= u.transfer.InFlight()
	u.transfer = nil
	w.fill()
}

package price

import (
	"math"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/policy"
)

// scales is the number of memories that requests are counted with. Each is a quarter as long as the one before.
const scales = 6

// byScale has a number for each memory, the longest first.
type byScale [scales]float64

func (w *byScale) dot(x *byScale) float64 {
	return w[0]*x[0] + w[1]*x[1] + w[2]*x[2] + w[3]*x[3] + w[4]*x[4] + w[5]*x[5]
}

// fade sets what each memory keeps of a count over some time, which is in longest memories.
func (w *byScale) fade(elapsed float64) {
	const nothing = 1e-9
	x := math.Exp(-elapsed)
	for j := range w {
		if x < nothing {
			x = 0
		}
		w[j], x = x, (x*x)*(x*x)
	}
}

// history holds the fading counts of a stream of requests. Its time is the requests that go by, so it suits any pace.
type history struct {
	trails container.Table[policy.Object, trail]
	clock  float64
	// requests counts them all, and totals does so as they fade. one is the share that a fresh request has of that.
	requests    float64
	totals, one byScale
	// singles is the part of totals that is for objects asked for only once.
	singles byScale
	// stubborn uses the longest memory alone.
	stubborn bool
	// swept is the number of trails that the last sweep left.
	swept int
}

// trail is an object's counts, as they were at some clock.
type trail struct {
	clock  float64
	counts [scales]float32
}

func (t *trail) single() bool { return t.counts[0] == 1 }

// past is an object's share of the requests in each memory.
type past struct {
	shares byScale
	single bool
}

// pass lets n requests go by. The longest memory is of so many requests.
func (h *history) pass(n, longest float64) {
	var kept byScale
	kept.fade(n / longest)
	h.clock, h.requests = h.clock+n/longest, h.requests+n
	for j := range kept {
		h.totals[j], h.singles[j] = h.totals[j]*kept[j]+n, h.singles[j]*kept[j]
		if j == 0 || !h.stubborn {
			h.one[j] = 1 / max(h.totals[j], 1)
		}
	}
}

// credit gives k so many of the requests that have gone by.
func (h *history) credit(k policy.Object, n float64) {
	var kept byScale
	t := h.trails.At(k)
	kept.fade(h.clock - t.clock)
	wasSingle := t.single()
	for j := range kept {
		t.counts[j] = float32(float64(t.counts[j])*kept[j] + n)
		if wasSingle {
			h.singles[j] -= kept[j]
		}
		if t.single() {
			h.singles[j]++
		}
	}
	if t.clock = h.clock; h.trails.Len() > 2*h.swept {
		h.sweep()
	}
}

// sweep drops the objects of which even the longest memory has less than half a request.
func (h *history) sweep() {
	for k, t := range h.trails.All() {
		if float64(t.counts[0])*math.Exp(t.clock-h.clock) < 0.5 {
			h.trails.Delete(k)
		}
	}
	h.swept = h.trails.Len()
}

func (h *history) of(k policy.Object) (p past) {
	if t := h.trails.Find(k); t != nil {
		p.single = t.single()
		p.shares.fade(h.clock - t.clock)
		for j := range p.shares {
			p.shares[j] *= float64(t.counts[j]) * h.one[j]
		}
	}
	return p
}

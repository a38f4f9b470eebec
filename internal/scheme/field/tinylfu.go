package field

import (
	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/cache"
)

// wTinyLFU is from Einziger, Friedman and Manes, "TinyLFU: a highly efficient cache admission policy", ACM ToS 2017.
// Newcomers wait in a small LRU window. One that leaves it enters the main SLRU only if it has been requested more
// often than all that it would evict. Counts are exact, where the paper saves memory with a sketch.
var wTinyLFU = policy.Caching{
	Name: "w-tinylfu", Doc: "a small LRU window, then SLRU for what was requested more often than its victims",
	Params: []policy.Parameter{windowShare, sample},
	New: func(n policy.Node) (policy.Cacher, error) {
		return cache.PerTier(n, func(t *cache.Tier) cache.Replacement {
			size := float64(t.Size())
			room := windowShare.Of(n) * size
			return &windowed{main: segments{tier: t, protects: mainProtected * (size - room)}, windowRoom: room, sample: sample.Of(n)}
		}), nil
	},
}

var windowShare = policy.Param[float64]{
	Name: "window_share", Default: "0.01", Parse: policy.Number(0, 1),
	Doc: "the share of the cache that admits every newcomer",
}

var sample = policy.Param[float64]{
	Name: "sample", Default: "10", Parse: policy.Number(1, 1e9),
	Doc: "the requests that counts stand for, for each object that the cache has room for; then all are halved",
}

const (
	mainProtected = 0.8
	mostCount     = 15 // four bits
)

type windowed struct {
	main               segments
	window             cache.List
	windowRoom, sample float64
	counts             cache.Table[int]
	counted            int
}

func (w *windowed) OnRequest(r policy.Request) {
	w.count(r.Object)
	if r.Hit && w.window.Has(r.Object) {
		w.window.Push(r.Object, w.main.tier.Footprint(r.Object))
	} else {
		w.main.OnRequest(r)
	}
}

func (w *windowed) count(k policy.Object) {
	if count := w.counts.At(k); *count < mostCount {
		*count++
	}
	if w.counted++; float64(w.counted) < w.sample*w.places(k) {
		return
	}
	w.counted /= 2
	for k, count := range w.counts.All() {
		if *count /= 2; *count == 0 {
			w.counts.Delete(k)
		}
	}
}

// places is how many objects the tier has room for, going by those that it holds, or else by k.
func (w *windowed) places(k policy.Object) float64 {
	m := &w.main
	objects, used := w.window.Len()+m.probation.Len()+m.protected.Len(), w.window.Size()+m.probation.Size()+m.protected.Size()
	if objects == 0 {
		objects, used = 1, m.tier.Footprint(k)
	}
	return float64(m.tier.Size()) / (float64(used) / float64(objects))
}

func (w *windowed) Offer(o policy.Offer, need int64) {
	tier := w.main.tier
	if float64(need) > w.windowRoom {
		if w.outweighs(o.Object, need-tier.Free()) {
			w.main.Offer(o, need)
		}
		return
	}
	for float64(w.window.Size()+need) > w.windowRoom {
		candidate, size := w.window.Pop()
		if shortfall := min(size, need-tier.Free()); w.outweighs(candidate, shortfall) {
			w.main.free(tier.Free() + shortfall)
			w.main.probation.Push(candidate, size)
		} else {
			tier.Evict(candidate)
		}
	}
	w.main.free(need) // the main cache gives back what it has borrowed of the window's room
	w.window.Push(o.Object, need)
	tier.Put()
}

// outweighs reports whether k has a higher count than the victims together that would make up a shortfall.
func (w *windowed) outweighs(k policy.Object, shortfall int64) bool {
	if shortfall <= 0 {
		return true
	}
	lead := w.counts.Get(k)
	for _, segment := range [...]*cache.List{&w.main.probation, &w.main.protected} {
		for victim, size := range segment.All() {
			if lead, shortfall = lead-w.counts.Get(victim), shortfall-size; lead <= 0 || shortfall <= 0 {
				return lead > 0
			}
		}
	}
	return false
}

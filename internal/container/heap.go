package container

import "github.com/weir-ndn/weir/internal/prefetch"

// Heap keeps keys in order of their scores, lowest first. Among equals, the one added first comes first.
type Heap[K Key] struct {
	index Index[K]
	items []Ranked
	place []int32 // by handle
	added uint64
}

// Ranked is a key's standing in a Heap.
type Ranked struct {
	Score  float64
	order  uint64
	handle int32
}

func (a Ranked) before(b Ranked) bool {
	return a.Score < b.Score || a.Score == b.Score && a.order < b.order
}

// Len is the number of keys.
func (h *Heap[K]) Len() int { return len(h.items) }

// Has reports whether k is there.
func (h *Heap[K]) Has(k K) bool { return h.index.Find(k) >= 0 }

// Min returns the first key and its score. The heap must not be empty.
func (h *Heap[K]) Min() (K, float64) { return h.index.Key(h.items[0].handle), h.items[0].Score }

// Set adds k, or changes its score.
func (h *Heap[K]) Set(k K, score float64) {
	if !h.Update(k, score) {
		h.added++
		h.Restore(k, Ranked{Score: score, order: h.added})
	}
}

// Update changes the score of k, and reports false if k is not there.
func (h *Heap[K]) Update(k K, score float64) bool {
	handle := h.index.Find(k)
	if handle < 0 {
		return false
	}
	i := int(h.place[handle])
	if h.items[i].Score != score {
		h.items[i].Score = score
		h.down(h.up(i))
	}
	return true
}

// Remove takes k out and returns its standing. It reports false if k is not there.
func (h *Heap[K]) Remove(k K) (Ranked, bool) {
	handle := h.index.Delete(k)
	if handle < 0 {
		return Ranked{}, false
	}
	i, last := int(h.place[handle]), len(h.items)-1
	removed := h.items[i]
	h.items[i], h.items = h.items[last], h.items[:last]
	if i < last {
		h.down(h.up(i))
	}
	return removed, true
}

// Restore undoes a Remove.
func (h *Heap[K]) Restore(k K, r Ranked) {
	r.handle, _ = h.index.Add(k)
	if int(r.handle) == len(h.place) {
		h.place = append(h.place, 0)
	}
	h.items = append(h.items, r)
	h.up(len(h.items) - 1)
}

// Clear removes every key, and keeps the memory.
func (h *Heap[K]) Clear() {
	for _, item := range h.items {
		h.index.Delete(h.index.Key(item.handle))
	}
	h.items = h.items[:0]
}

// At is the ith key, in no order.
func (h *Heap[K]) At(i int) K { return h.index.Key(h.items[i].handle) }

// Expect hints that the score of k will soon change.
func (h *Heap[K]) Expect(k K, step Step) {
	if step == Place {
		h.index.Expect(k)
	} else if handle := h.index.Find(k); handle >= 0 && step == Value {
		prefetch.Value(&h.place[handle])
	} else if handle >= 0 {
		i := int(h.place[handle])
		prefetch.Value(&h.items[i])
		prefetch.Value(&h.items[(i-1)/2])
	}
}

// Rescore changes every score at once, in linear time. It asks for them in the order of At.
func (h *Heap[K]) Rescore(score func(place int, k K) float64) {
	for i := range h.items {
		h.items[i].Score = score(i, h.At(i))
	}
	for i := len(h.items)/2 - 1; i >= 0; i-- {
		h.down(i)
	}
}

func (h *Heap[K]) put(i int, item Ranked) { h.items[i], h.place[item.handle] = item, int32(i) }

func (h *Heap[K]) up(i int) int {
	item := h.items[i]
	for ; i > 0 && item.before(h.items[(i-1)/2]); i = (i - 1) / 2 {
		h.put(i, h.items[(i-1)/2])
	}
	h.put(i, item)
	return i
}

func (h *Heap[K]) down(i int) {
	item := h.items[i]
	for child := 2*i + 1; child < len(h.items); i, child = child, 2*child+1 {
		if child+1 < len(h.items) && h.items[child+1].before(h.items[child]) {
			child++
		}
		if !h.items[child].before(item) {
			break
		}
		h.put(i, h.items[child])
	}
	h.put(i, item)
}

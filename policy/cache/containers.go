package cache

import (
	"iter"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/policy"
)

// List keeps objects from oldest to newest, and sums their sizes. The zero value is empty. All takes linear time,
// and the rest constant time.
type List struct {
	order container.List[policy.Object]
	sizes container.Table[policy.Object, int64]
	size  int64
}

// Len is the number of objects.
func (l *List) Len() int { return l.order.Len() }

// Size is the sum of the objects' sizes.
func (l *List) Size() int64 { return l.size }

// Has reports whether k is in the list.
func (l *List) Has(k policy.Object) bool { return l.sizes.Find(k) != nil }

// Push makes k the newest, whether or not it was in the list.
func (l *List) Push(k policy.Object, size int64) {
	known := l.sizes.At(k)
	l.size, *known = l.size+size-*known, size
	l.order.Set(k, 0)
}

// Remove takes k out, and returns the size that it had. It reports false if k was not there.
func (l *List) Remove(k policy.Object) (size int64, ok bool) {
	known := l.sizes.Find(k)
	if known == nil {
		return 0, false
	}
	size, l.size = *known, l.size-*known
	l.sizes.Delete(k)
	l.order.Remove(k)
	return size, true
}

// Pop takes the oldest out. The list must not be empty.
func (l *List) Pop() (k policy.Object, size int64) {
	if l.Len() == 0 {
		panic("Pop of an empty cache.List")
	}
	k, _ = l.order.Oldest()
	size, _ = l.Remove(k)
	return k, size
}

// All yields the objects with their sizes, oldest first. The list must not change meanwhile.
func (l *List) All() iter.Seq2[policy.Object, int64] {
	return func(yield func(policy.Object, int64) bool) {
		for k := range l.order.All() {
			if !yield(k, l.sizes.Get(k)) {
				return
			}
		}
	}
}

// Heap keeps objects in order of their scores, lowest first. Among equals, the one added first comes first.
// The zero value is empty.
type Heap struct{ heap container.Heap[policy.Object] }

// Len is the number of objects.
func (h *Heap) Len() int { return h.heap.Len() }

// Has reports whether k is in the heap.
func (h *Heap) Has(k policy.Object) bool { return h.heap.Has(k) }

// Set adds k, or changes its score.
func (h *Heap) Set(k policy.Object, score float64) { h.heap.Set(k, score) }

// Remove takes k out, if it is there.
func (h *Heap) Remove(k policy.Object) { h.heap.Remove(k) }

// Min returns the first object and its score. The heap must not be empty.
func (h *Heap) Min() (policy.Object, float64) { return h.heap.Min() }

// Table maps objects to values. It is faster than a map, and its order is the same in every run. The zero value is empty.
type Table[V any] struct {
	table container.Table[policy.Object, V]
}

// Len is the number of objects.
func (t *Table[V]) Len() int { return t.table.Len() }

// Find returns the value of k, or nil. The pointer holds until k is deleted.
func (t *Table[V]) Find(k policy.Object) *V { return t.table.Find(k) }

// Get returns the value of k, or the zero value.
func (t *Table[V]) Get(k policy.Object) V { return t.table.Get(k) }

// At is Find, but adds k with the zero value if it is not there.
func (t *Table[V]) At(k policy.Object) *V { return t.table.At(k) }

// Delete removes k, if it is there.
func (t *Table[V]) Delete(k policy.Object) { t.table.Delete(k) }

// All yields every object with its value. The current one may be deleted meanwhile.
func (t *Table[V]) All() iter.Seq2[policy.Object, *V] { return t.table.All() }

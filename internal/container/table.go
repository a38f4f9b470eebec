package container

import (
	"iter"

	"github.com/weir-ndn/weir/internal/prefetch"
)

const pageSize = 64

// Table maps keys to values. Values never move, so a pointer to one holds until its key is deleted.
type Table[K Key, V any] struct {
	index Index[K]
	pages [][]V // not pointers to arrays, whose check for nil would load the start of the page
}

func (t *Table[K, V]) value(handle int32) *V {
	return &t.pages[uint32(handle)/pageSize][uint32(handle)%pageSize]
}

// Len is the number of keys.
func (t *Table[K, V]) Len() int { return t.index.Len() }

// Find returns the value of k, or nil.
func (t *Table[K, V]) Find(k K) *V {
	if handle := t.index.Find(k); handle >= 0 {
		return t.value(handle)
	}
	return nil
}

// Expect hints that the value of k will soon be wanted.
func (t *Table[K, V]) Expect(k K, step Step) {
	if step == Place {
		t.index.Expect(k)
	} else if step == Value && len(t.pages) > 0 {
		handle := t.index.Find(k)
		prefetch.Value(t.value(handle &^ (handle >> 31))) // value 0 if k is absent: cheaper than a branch that cannot be predicted
	}
}

// Get returns the value of k, or the zero value.
func (t *Table[K, V]) Get(k K) (v V) {
	if handle := t.index.Find(k); handle >= 0 {
		v = *t.value(handle)
	}
	return v
}

// At returns the value of k, which starts at zero if k is new.
func (t *Table[K, V]) At(k K) *V {
	if handle := t.index.Find(k); handle >= 0 {
		return t.value(handle)
	}
	v, added := t.Reuse(k)
	if added {
		var zero V
		*v = zero
	}
	return v
}

// Reuse is At for values that own buffers: a new key may get what a deleted one left behind.
func (t *Table[K, V]) Reuse(k K) (v *V, added bool) {
	handle, added := t.index.Add(k)
	if int(handle) == len(t.pages)*pageSize {
		t.pages = append(t.pages, make([]V, pageSize))
	}
	return t.value(handle), added
}

// Delete removes k, if it is there.
func (t *Table[K, V]) Delete(k K) { t.index.Delete(k) }

// All yields every key with its value. The current key may be deleted meanwhile.
func (t *Table[K, V]) All() iter.Seq2[K, *V] {
	return func(yield func(K, *V) bool) {
		for k, handle := range t.index.All() {
			if !yield(k, t.value(handle)) {
				return
			}
		}
	}
}

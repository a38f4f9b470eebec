// Package container holds the few data structures that the engine and the policies get their speed from.
// The zero value of each is empty and ready, and its memory follows what it holds.
package container

import (
	"iter"
	"math/bits"

	"github.com/weir-ndn/weir/internal/prefetch"
)

// Key is a small integer, such as an object's number.
type Key interface{ ~int32 | ~uint32 }

// Index gives each key a handle. Handles count from 0 and are reused, so they can index a slice.
// Unlike a map's, its order does not vary between runs.
//
// Small keys are looked up in an array, which grows with the number of keys, and the rest in a hash table with
// linear probing. Objects are numbered as they appear, so the popular ones have small keys.
type Index[K Key] struct {
	small  []int32 // by key: the handle plus one, so that 0 is absent
	cells  []cell[K]
	hashed int
	shift  uint8
	keys   []K // by handle
	free   []int32
	top    uint32 // the largest key that has been hashed
}

type cell[K Key] struct {
	key  K
	next int32 // as in small
}

// The array has at most placesPerKey places for each key. It stops at usualPlaces, unless it can take all keys, and those
// are manyKeys or need only fewPlaces. Otherwise the tail of a large catalogue would leave it all but empty.
const (
	placesPerKey = 16
	usualPlaces  = 1 << 11
	fewPlaces    = 1 << 14
	manyKeys     = 1 << 16
)

// Step says how far along the way to a key a container is to load ahead. Each needs the one before to have arrived.
type Step = int

// The steps: a key's place in the index, its value, and what that leads to.
const (
	Place Step = iota
	Value
	Beyond
)

// fibonacci is 2³² over the golden ratio. As a multiplier, it spreads consecutive keys evenly.
const fibonacci = 2654435769

// home is where the search for k starts.
func (x *Index[K]) home(k K) int { return int(uint32(k) * fibonacci >> (x.shift & 31)) }

// Len is the number of keys.
func (x *Index[K]) Len() int { return len(x.keys) - len(x.free) }

// Key is the key that has a handle.
func (x *Index[K]) Key(handle int32) K { return x.keys[handle] }

// Find returns the handle of k, or -1. It spells out home, in order to be small enough to inline.
func (x *Index[K]) Find(k K) int32 {
	if uint(uint32(k)) < uint(len(x.small)) {
		return x.small[uint32(k)] - 1
	}
	for i := int(uint32(k) * fibonacci >> (x.shift & 31)); i < len(x.cells); i = (i + 1) & (len(x.cells) - 1) {
		if c := x.cells[i]; c.key == k || c.next == 0 {
			return c.next - 1
		}
	}
	return -1
}

// Expect starts to load what Find needs for k.
func (x *Index[K]) Expect(k K) {
	if uint(uint32(k)) < uint(len(x.small)) {
		prefetch.Value(&x.small[uint32(k)])
	} else if len(x.cells) > 0 {
		prefetch.Value(&x.cells[x.home(k)])
	}
}

// Add returns the handle of k, and whether k is new.
func (x *Index[K]) Add(k K) (handle int32, added bool) {
	if handle = x.Find(k); handle >= 0 {
		return handle, false
	}
	if last := len(x.free) - 1; last >= 0 {
		handle, x.free = x.free[last], x.free[:last]
		x.keys[handle] = k
	} else {
		handle, x.keys = int32(len(x.keys)), append(x.keys, k)
	}
	if uint(uint32(k)) >= uint(len(x.small)) {
		if x.top = max(x.top, uint32(k)); 2*x.hashed >= len(x.cells) {
			x.grow()
		}
	}
	x.place(cell[K]{k, handle + 1})
	return handle, true
}

func (x *Index[K]) place(c cell[K]) {
	if uint(uint32(c.key)) < uint(len(x.small)) {
		x.small[uint32(c.key)] = c.next
		return
	}
	x.cells[x.probe(c.key)] = c
	x.hashed++
}

// probe returns the cell that has k, or the empty one where it belongs.
func (x *Index[K]) probe(k K) int {
	i := x.home(k)
	for x.cells[i].next != 0 && x.cells[i].key != k {
		i = (i + 1) & (len(x.cells) - 1)
	}
	return i
}

func (x *Index[K]) grow() {
	old := x.cells
	places, cells := min(placesPerKey*len(x.keys), usualPlaces), max(16, 2*len(old))
	if all := int64(x.top)*5/4 + 1; all < placesPerKey*int64(len(x.keys)) && (all <= fewPlaces || len(x.keys) >= manyKeys) {
		places, cells = int(all), 16
	}
	x.small = append(x.small, make([]int32, max(0, places-len(x.small)))...)
	x.cells, x.hashed = make([]cell[K], cells), 0
	x.shift = uint8(32 - bits.TrailingZeros(uint(len(x.cells))))
	for _, c := range old {
		if c.next != 0 {
			x.place(c)
		}
	}
}

// Delete removes k and returns the handle that it had, or -1.
func (x *Index[K]) Delete(k K) int32 {
	handle := x.Find(k)
	if handle < 0 {
		return -1
	}
	x.free = append(x.free, handle)
	if uint(uint32(k)) < uint(len(x.small)) {
		x.small[uint32(k)] = 0
		return handle
	}
	// Later cells move back where they may, so that no search stops short at the hole.
	hole, mask := x.probe(k), len(x.cells)-1
	for i := (hole + 1) & mask; x.cells[i].next != 0; i = (i + 1) & mask {
		if (i-x.home(x.cells[i].key))&mask >= (i-hole)&mask {
			x.cells[hole], hole = x.cells[i], i
		}
	}
	x.cells[hole] = cell[K]{}
	x.hashed--
	return handle
}

// All yields the keys in the order of their handles. The current key may be deleted meanwhile.
func (x *Index[K]) All() iter.Seq2[K, int32] {
	return func(yield func(K, int32) bool) {
		for i, k := range x.keys {
			handle := int32(i)
			if (len(x.free) == 0 || x.Find(k) == handle) && !yield(k, handle) {
				return
			}
		}
	}
}

package container

// Ring is a first-in, first-out queue.
type Ring[T any] struct {
	items      []T // a power of two long
	head, tail uint
}

// Len is the number of items.
func (r *Ring[T]) Len() int { return int(r.tail - r.head) }

// At is the item with i others ahead of it. The pointer holds until the next Push.
func (r *Ring[T]) At(i int) *T { return &r.items[(r.head+uint(i))&uint(len(r.items)-1)] }

// Push adds an item at the back.
func (r *Ring[T]) Push(item T) { *r.Extend() = item }

// Extend adds a place at the back, which the caller must fill.
func (r *Ring[T]) Extend() *T {
	if r.tail-r.head == uint(len(r.items)) {
		r.grow()
	}
	i := r.tail
	r.tail++
	return &r.items[i&uint(len(r.items)-1)]
}

// Pop removes the item at the front. The ring must not be empty.
func (r *Ring[T]) Pop() T {
	r.head++
	return r.items[(r.head-1)&uint(len(r.items)-1)]
}

func (r *Ring[T]) grow() {
	items := make([]T, max(16, 2*len(r.items)))
	front := int(r.head) & max(0, len(r.items)-1)
	moved := copy(items, r.items[front:])
	copy(items[moved:], r.items[:front])
	r.items, r.head, r.tail = items, 0, uint(len(r.items))
}

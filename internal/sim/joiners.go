package sim

import "github.com/weir-ndn/weir/internal/container"

// joiners is the waits of the Interests that have joined an object's tokens. They lie side by side, as following
// a chain would wait for memory at each step. A list covers only so many chunks, which keeps a search short.
type joiners struct {
	lists []waitList
	one   [1]waitList // where lists mostly fits
}

type waitList struct {
	chunks [2]uint64 // that have a wait
	waits  []wait
}

const chunksPerList = 128

// listOf returns the list that has the waits for a chunk, or nil if there are none.
func (j *joiners) listOf(chunk int32) *waitList {
	if i := uint(chunk) / chunksPerList; i < uint(len(j.lists)) && container.Bits(j.lists[i].chunks[:]).Has(chunk%chunksPerList) {
		return &j.lists[i]
	}
	return nil
}

// extend adds a place for a wait, which the caller must fill.
func (j *joiners) extend(chunk int32) *wait {
	if j.lists == nil {
		j.lists = j.one[:]
	}
	for len(j.lists) <= int(chunk/chunksPerList) {
		j.lists = append(j.lists, waitList{})
	}
	l := &j.lists[chunk/chunksPerList]
	container.Bits(l.chunks[:]).Add(chunk % chunksPerList)
	if l.waits == nil {
		l.waits = make([]wait, 0, 8) // most lists get that long
	}
	l.waits = append(l.waits, wait{})
	return &l.waits[len(l.waits)-1]
}

// take moves the waits for a chunk to the end of taken.
func (l *waitList) take(chunk int32, taken []wait) []wait {
	container.Bits(l.chunks[:]).Remove(chunk % chunksPerList)
	waits := l.waits
	for i := len(waits) - 1; i >= 0; i-- {
		if last := len(waits) - 1; waits[i].chunk == chunk {
			taken = append(taken, waits[i])
			waits[i], waits = waits[last], waits[:last]
		}
	}
	l.waits = l.waits[:len(waits)]
	return taken
}

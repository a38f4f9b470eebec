package workload

import (
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/prefetch"
	"github.com/weir-ndn/weir/internal/unit"
)

// dictionary numbers a trace's objects in order of appearance. It is a hash table with linear probing, and not a map,
// so that the memory of many lookups can be loaded at once.
type dictionary struct {
	entries []entry
	slots   []slot // a power of two long, and at most half full
}

type entry struct {
	name name
	// size is as tracefile.FirstSize gives it.
	size unit.Bytes
}

type slot struct {
	hash uint32
	// next is the entry's number plus one, so that 0 is a free slot.
	next int32
}

// reserve makes room for some more entries.
func (d *dictionary) reserve(more int) {
	for 2*(len(d.entries)+more) > len(d.slots) {
		old := d.slots
		d.slots = make([]slot, max(2, 2*len(old)))
		d.entries = slices.Grow(d.entries, len(d.slots)/2-len(d.entries))
		for _, s := range old {
			if s.next != 0 {
				i := d.wrap(s.hash)
				for d.slots[i].next != 0 {
					i = d.wrap(i + 1)
				}
				d.slots[i] = s
			}
		}
	}
}

func (d *dictionary) wrap(i uint32) uint32 { return i & uint32(len(d.slots)-1) }

// expect starts to load the slots that these hashes lead to, and then the entries that those lead to.
func (d *dictionary) expect(hashes []uint32) {
	for _, hash := range hashes {
		prefetch.Value(&d.slots[d.wrap(hash)])
	}
	for _, hash := range hashes {
		if s := d.slots[d.candidate(hash, hash)]; s.next != 0 {
			prefetch.Value(&d.entries[s.next-1])
		}
	}
}

// candidate is the first slot from i on that is free or has this hash.
func (d *dictionary) candidate(i, hash uint32) uint32 {
	for i = d.wrap(i); d.slots[i].hash != hash && d.slots[i].next != 0; {
		i = d.wrap(i + 1)
	}
	return i
}

// probe returns the slot that has a name, or the free one where it belongs.
func (d *dictionary) probe(n name, hash uint32) *slot {
	i := d.candidate(hash, hash)
	for d.slots[i].next != 0 && d.entries[d.slots[i].next-1].name != n {
		i = d.candidate(i+1, hash)
	}
	return &d.slots[i]
}

// find returns a name's number, or -1.
func (d *dictionary) find(n name) int32 { return d.probe(n, n.hash()).next - 1 }

// add returns a name's number. If it is new, there must be room for it.
func (d *dictionary) add(n name, hash uint32) int32 {
	s := d.probe(n, hash)
	if s.next == 0 {
		n.text = strings.Clone(n.text) // or it would keep its whole line alive
		d.entries = append(d.entries, entry{name: n})
		*s = slot{hash, int32(len(d.entries))}
	}
	return s.next - 1
}

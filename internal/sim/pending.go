package sim

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// pendingTable is a node's pending Interests.
type pendingTable struct {
	aggregates bool
	latest     *entry // chunks come one after another, so this is mostly the one wanted
	entries    container.Table[name, entry]
}

// name is an object's number, or without aggregation a request's.
type name uint32

// entry is the pending chunks under one name. It outlives them until the last chunk has passed, so that a request keeps its path.
type entry struct {
	name   name
	object policy.Object
	face   policy.Face
	epoch  int32 // of the routes under which face was chosen
	count  int32 // of pending chunks
	// finished is set once the last chunk has been asked for, until a first one is.
	finished bool
	blocks   []block
	few      [2]block // where blocks mostly fits
	// sent is kept, by chunk, only if there are timers or observers to need it.
	sent []sending
}

type block struct {
	pending chunkSet
	// waits has those of faces first, and then those of local requests from the earliest on.
	waits []wait
	one   [1]wait // where waits mostly fits
	// twice is the pending chunks for which a second Interest is out, so that they survive the loss of one.
	twice chunkSet
}

// wait is a face's or a local request's wait for some chunks.
type wait struct {
	chunks chunkSet
	from   port
	flow   flow
	since  unit.Seconds // of a local request
	marks  marks
}

type sending struct {
	at   unit.Seconds
	face policy.Face
}

const noEpoch = -1

func (t *pendingTable) nameOf(h *header) name {
	if t.aggregates {
		return name(h.object)
	}
	return name(h.flow)
}

func (t *pendingTable) find(name name) *entry {
	if t.latest == nil || t.latest.name != name {
		t.latest = t.entries.Find(name)
	}
	return t.latest
}

// open returns the entry for an Interest, and starts one if need be.
func (t *pendingTable) open(h *header, o *object) *entry {
	name := t.nameOf(h)
	if t.latest != nil && t.latest.name == name {
		return t.latest
	}
	e, added := t.entries.Reuse(name)
	if t.latest = e; added { // what it was used for before has left its blocks empty
		e.name, e.object, e.epoch, e.finished = name, h.object, noEpoch, false
		if e.blocks == nil {
			e.blocks = e.few[:]
		}
		if len(e.blocks) < o.blocks() {
			e.blocks = make([]block, o.blocks())
		}
	}
	return e
}

// close removes an entry that has nothing pending.
func (t *pendingTable) close(e *entry) {
	t.entries.Delete(e.name)
	t.latest = nil
}

func (e *entry) block(chunk int32) *block { return &e.blocks[blockOf(chunk)] }

// has reports whether a chunk is pending. The entry may be nil.
func (e *entry) has(chunk int32) bool { return e != nil && e.block(chunk).pending.has(chunk) }

// chunks yields those that are pending.
func (e *entry) chunks() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for i := range e.blocks {
			for left := e.blocks[i].pending; left != 0; left &= left - 1 {
				if !yield(int32(i*blockSize + bits.TrailingZeros64(uint64(left)))) {
					return
				}
			}
		}
	}
}

// add notes a wait. A face gets a chunk once, so an earlier wait of the same face gives way; add returns the chunks for which one did.
func (b *block) add(w wait) (again chunkSet) {
	if b.waits == nil {
		b.waits = b.one[:0]
	}
	if w.from.isLocal() {
		if i := len(b.waits) - 1; i >= 0 && b.waits[i].flow == w.flow && b.waits[i].from == w.from && b.waits[i].since == w.since && b.waits[i].marks == w.marks {
			b.waits[i].chunks |= w.chunks
		} else {
			b.waits = append(b.waits, w)
		}
		return 0
	}
	i, merged := 0, false
	for ; i < len(b.waits) && !b.waits[i].from.isLocal(); i++ {
		if old := &b.waits[i]; old.from == w.from {
			again |= old.chunks & w.chunks
			if old.chunks &^= w.chunks; old.marks == w.marks {
				old.chunks, merged = old.chunks|w.chunks, true
			}
		}
	}
	if !merged {
		b.waits = slices.Insert(b.waits, i, w)
	}
	return again
}

// remove ends the waits for some pending chunks of a block.
func (e *entry) remove(b *block, chunks chunkSet) {
	b.pending, b.twice, e.count = b.pending&^chunks, b.twice&^chunks, e.count-chunks.len()
	kept := 0
	for i := range b.waits {
		if b.waits[i].chunks &^= chunks; b.waits[i].chunks != 0 {
			if kept != i {
				b.waits[kept] = b.waits[i]
			}
			kept++
		}
	}
	b.waits = b.waits[:kept]
}

package sim

import (
	"iter"
	"math/bits"
	"slices"

	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// pendingTable is a node's pending Interests: a hash table with chains. Names are given out in order, so their
// last bits spread them evenly.
type pendingTable struct {
	aggregates bool
	buckets    []*entry // a power of two long
	len        int
	// spare is shared by all nodes, so that an entry is used again while the processor still has it at hand.
	spare **entry
}

// name is an object's number, or without aggregation a request's. Above it lies the detour, so that the two
// legs of an Interest's way have entries of their own.
type name uint64

// entry is the pending chunks under one name. It outlives them until the last chunk has passed, so that a request keeps its path.
type entry struct {
	next   *entry
	name   name
	object policy.Object
	face   policy.Face
	epoch  int32 // of the routes under which face was chosen
	count  int32 // of pending chunks
	// finished is set once the last chunk has been asked for, until a first one is.
	finished bool
	blocks   []block
	few      [2]block // where blocks mostly fits
}

type block struct {
	pending chunkSet
	// twice is the pending chunks for which a second Interest is out, so that they survive the loss of one.
	twice chunkSet
	// waits has those of faces first, by face and detour, and then those of local requests from the earliest on.
	waits []wait
	one   [1]wait // where waits mostly fits
	// sendings is kept only if timers or observers need it. It is a ring that reaches from the first pending chunk to the last.
	sendings []sending
}

// wait is a face's or a local request's wait for some chunks.
type wait struct {
	chunks chunkSet
	from   port
	flow   flow
	since  unit.Seconds // of a local request, or earlier for a retry
	tag    stack.Tag
	via    detour
	marks  marks
}

func (w *wait) set(from port, r *run, now unit.Seconds, marks marks) {
	w.chunks, w.from, w.flow, w.since, w.tag, w.via, w.marks = r.chunks, from, r.flow, now, r.tag, r.via, marks
}

func (w *wait) notAfter(face port, via detour) bool {
	return uint32(w.from) < uint32(face) || w.from == face && w.via <= via
}

type sending struct {
	at   unit.Seconds
	face policy.Face
}

const noEpoch = -1

func (t *pendingTable) nameOf(h *header) name {
	if t.aggregates {
		return name(h.via)<<32 | name(h.object)
	}
	return name(h.via)<<32 | name(h.flow)
}

func (t *pendingTable) clear() { t.buckets, t.len = make([]*entry, 8), 0 }

func (t *pendingTable) bucket(name name) **entry { return &t.buckets[int(name)&(len(t.buckets)-1)] }

func (t *pendingTable) find(name name) *entry {
	e := *t.bucket(name)
	for e != nil && e.name != name {
		e = e.next
	}
	return e
}

// open starts an entry. A spare one has had its blocks emptied.
func (t *pendingTable) open(name name, r *run) *entry {
	if t.len++; 4*t.len > len(t.buckets) {
		t.grow()
	}
	e := *t.spare
	if e == nil {
		e = &entry{}
		e.blocks = e.few[:]
	}
	*t.spare = e.next
	e.name, e.object, e.epoch, e.finished = name, r.object, noEpoch, false
	if len(e.blocks) < r.of.blocks() {
		e.blocks = make([]block, r.of.blocks())
	}
	t.link(e)
	return e
}

func (t *pendingTable) link(e *entry) {
	head := t.bucket(e.name)
	e.next, *head = *head, e
}

func (t *pendingTable) grow() {
	all := slices.Collect(t.all())
	t.buckets = make([]*entry, 2*len(t.buckets))
	for _, e := range all {
		t.link(e)
	}
}

// close removes an entry that has nothing pending.
func (t *pendingTable) close(e *entry) {
	at := t.bucket(e.name)
	for *at != e {
		at = &(*at).next
	}
	*at, e.next, *t.spare, t.len = e.next, *t.spare, e, t.len-1
}

// all yields the entries. The current one may be closed meanwhile.
func (t *pendingTable) all() iter.Seq[*entry] {
	return func(yield func(*entry) bool) {
		for _, e := range t.buckets {
			for e != nil {
				next := e.next
				if !yield(e) {
					return
				}
				e = next
			}
		}
	}
}

func (e *entry) block(chunk int32) *block { return &e.blocks[blockOf(chunk)] }

// sent says when and where a pending chunk was last asked for.
func (b *block) sent(chunk int32) *sending { return &b.sendings[int(chunk)&(len(b.sendings)-1)] }

func (e *entry) sent(chunk int32) *sending { return e.block(chunk).sent(chunk) }

// has reports whether a chunk is pending. The entry may be nil.
func (e *entry) has(chunk int32) bool { return e != nil && e.block(chunk).pending.has(chunk) }

// chunks yields those that are pending.
func (e *entry) chunks() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for i := range e.blocks {
			for left := e.blocks[i].pending; left != 0; left &= left - 1 {
				if !yield(int32(i*blockSize) + left.first()) {
					return
				}
			}
		}
	}
}

// add notes that a port waits for a run's chunks. A neighbour's entry gets a chunk once, so its earlier wait gives
// way; add returns the chunks for which one did.
func (b *block) add(from port, r *run, now unit.Seconds, marks marks) (again chunkSet) {
	i, same := len(b.waits), -1
	if i == 0 && b.waits != nil { // as it mostly is
		b.waits = b.waits[:1]
		b.waits[0].set(from, r, now, marks)
		return 0
	}
	if !from.isLocal() {
		for i = 0; i < len(b.waits) && b.waits[i].notAfter(from, r.via); i++ {
			if w := &b.waits[i]; w.from == from && w.via == r.via {
				if again, w.chunks = again|w.chunks&r.chunks, w.chunks&^r.chunks; w.flow == r.flow && w.marks == marks && w.tag == r.tag {
					same = i
				}
			}
		}
	} else {
		same = b.widenable(from, r, now, marks)
	}
	if same >= 0 {
		b.waits[same].chunks |= r.chunks
		return again
	}
	if b.waits == nil {
		b.waits = b.one[:0]
	}
	if b.waits = append(b.waits, wait{}); i < len(b.waits)-1 {
		copy(b.waits[i+1:], b.waits[i:])
	}
	b.waits[i].set(from, r, now, marks)
	return again
}

// widenable finds a wait of a local request that can take a run's chunks too, and still be the latest for them, or returns -1.
// A request knows the times of its retries, so those need not share a wait's.
func (b *block) widenable(from port, r *run, now unit.Seconds, marks marks) int {
	retry := r.marks&retried != 0
	for i := len(b.waits) - 1; i >= 0; i-- {
		w := &b.waits[i]
		if w.from == from && w.flow == r.flow && w.marks == marks && (w.since == now || retry && w.chunks&r.chunks == 0) {
			return i
		}
		if !retry || w.chunks&r.chunks != 0 {
			break
		}
	}
	return -1
}

// add notes that a run of Interests has been forwarded. Its chunks may be pending already, and then perhaps with another Interest out.
func (e *entry) add(b *block, r *run, pending, twice bool) {
	switch {
	case !pending:
		b.pending, e.count = b.pending|r.chunks, e.count+r.len()
	case twice:
		b.twice |= r.chunks
	default:
		b.twice &^= r.chunks
	}
	if last := r.ends(); last || r.chunk == 0 {
		e.finished = last
	}
}

// offers reports whether some wait for a chunk wants it offered to the cache.
func (b *block) offers(chunk int32) bool {
	return slices.ContainsFunc(b.waits, func(w wait) bool { return w.chunks.has(chunk) && w.marks&unoffered == 0 })
}

// makeRoom gives places in sendings to chunks that have just become pending.
func (b *block) makeRoom(added chunkSet) {
	span := b.pending.last() - b.pending.first()
	if int(span) < len(b.sendings) {
		return
	}
	old := *b
	b.sendings = make([]sending, 1<<bits.Len32(uint32(span)))
	for left := b.pending &^ added; left != 0; left &= left - 1 {
		*b.sent(left.first()) = *old.sent(left.first())
	}
}

// remove ends the waits for some pending chunks of a block.
func (e *entry) remove(b *block, chunks chunkSet) {
	b.pending, b.twice, e.count = b.pending&^chunks, b.twice&^chunks, e.count-chunks.len()
	waits, kept := b.waits, 0
	for i := range waits {
		if waits[i].chunks &^= chunks; waits[i].chunks != 0 {
			if kept != i {
				waits[kept] = waits[i]
			}
			kept++
		}
	}
	b.waits = b.waits[:kept]
}

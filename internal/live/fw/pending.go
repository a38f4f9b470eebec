package fw

import (
	"bytes"
	"cmp"
	"container/heap"
	"slices"
	"time"

	"github.com/weir-ndn/weir/internal/live/fw/host"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/unit"
)

// pending is the table of Interests that wait for Data.
type pending struct {
	// byName leads to the entries of a name, which is without its digest.
	byName   map[string]*entry
	byExpiry expiries
	// prefixes counts the entries with CanBePrefix, and flooded those that go to every next hop.
	prefixes, flooded int
	load, limit       load
	// spare holds removed entries for the sake of their memory.
	spare []*entry
}

// load is an amount of waiting Interests.
type load struct {
	count int
	bytes unit.Bytes
}

// entry is an Interest that has been forwarded, and all who wait for its Data.
type entry struct {
	name                     string
	digest, hint             string
	canBePrefix, mustBeFresh bool
	// detour is the one that its Interest is sent on. Each leg has entries of its own, so none waits for itself.
	detour  ndn.Detour
	sibling *entry // of the same name

	askers []asker
	// cost is the first asker's. Every other is charged as much, since it may be the last to stay.
	cost unit.Bytes
	// expires is that of the last asker. due is when to look at the entry next, and place is in byExpiry.
	expires, due time.Time
	place        int

	// wire is the Interest as it was last sent. reach is the most hops that it has been allowed.
	wire  []byte
	nonce uint32
	reach int
	tag   stack.Tag
	// token tells apart the entries of a node that does not aggregate.
	token   []byte
	tries   []try
	pause   time.Duration // that of the latest
	flooded bool
	// upstream is where the policies have seen it go, or nil.
	upstream *port
	sent     host.Sent
}

// asker is one Interest that came in.
type asker struct {
	port    *port
	token   []byte
	nonce   uint32
	expires time.Time
	cost    unit.Bytes
	// tag, detour and nextHop are those that it came with.
	nextHop uint64
	tag     stack.Tag
	detour  ndn.Detour
	// unoffered is set if a Gate keeps its Data from being offered to the cache.
	unoffered bool
	// tracing is set if it understands the Data's hop count, queueing delay and tag.
	tracing bool
	// aggregated is set if it joined an entry that had been forwarded for another.
	aggregated bool
}

const (
	// entryOverhead is about what the table takes for an Interest, besides its packet and name.
	entryOverhead = 512
	// maxAskers bounds those of one name, since they are searched in turn.
	maxAskers = 4096
	maxSpare  = 4096
)

func newPending(l Limits) pending {
	return pending{byName: map[string]*entry{}, limit: load{l.Pending, l.PendingBytes}}
}

// match is what the table has for an Interest.
type match struct {
	// entry asks for the same. If one of its askers is the sender, again is that one.
	entry *entry
	again *asker
	// crowd counts the askers of the name.
	crowd int
	// looped is set if another port has brought the same nonce.
	looped bool
}

func (e *entry) asksFor(in *ndn.Interest, digest []byte) bool {
	return e.canBePrefix == in.CanBePrefix && e.mustBeFresh == in.MustBeFresh && e.digest == string(digest) && e.hint == string(in.Hint)
}

// wantsOffer reports whether some asker would have the Data offered to the cache.
func (e *entry) wantsOffer() bool {
	for i := range e.askers {
		if !e.askers[i].unoffered {
			return true
		}
	}
	return false
}

func (t *pending) find(q *question) (m match) {
	from := &q.from
	for e := t.byName[string(q.name)]; e != nil; e = e.sibling {
		if m.crowd += len(e.askers); !e.asksFor(q.Interest, q.digest) || e.detour.Node != q.detour.Node {
			continue
		}
		if m.again == nil {
			m.entry = e
		}
		for i := range e.askers {
			a := &e.askers[i]
			if a.port == from.port && a.detour.Node == from.detour.Node && bytes.Equal(a.token, from.token) {
				m.entry, m.again = e, a
			}
			m.looped = m.looped || a.port != from.port && a.nonce == from.nonce
		}
	}
	return m
}

// hasRoom lets a port use no more than stays free, so that one that floods the table leaves half of it to the others.
func (t *pending) hasRoom(a *asker, m match) bool {
	own, cost := a.port.asking, a.cost
	if m.entry != nil {
		cost = max(cost, m.entry.cost)
	}
	return m.crowd < maxAskers && own.count < t.limit.count-t.load.count && own.bytes+cost <= t.limit.bytes-t.load.bytes
}

func (t *pending) add(q *question) *entry {
	if len(t.spare) == 0 {
		t.spare = append(t.spare, new(entry))
	}
	e := t.spare[len(t.spare)-1]
	t.spare = t.spare[:len(t.spare)-1]
	e.name, e.digest, e.canBePrefix, e.mustBeFresh, e.place = string(q.name), string(q.digest), q.CanBePrefix, q.MustBeFresh, -1
	e.detour, e.hint = q.detour, string(q.Hint)
	e.sibling, t.byName[e.name] = t.byName[e.name], e
	if e.canBePrefix {
		t.prefixes++
	}
	return e
}

func (t *pending) join(e *entry, a asker) {
	e.cost = cmp.Or(e.cost, a.cost)
	a.token, a.cost = bytes.Clone(a.token), e.cost
	e.askers = append(e.askers, a)
	t.charge(&a, +1)
	t.extend(e, a.expires)
}

func (t *pending) extend(e *entry, until time.Time) {
	if e.place < 0 {
		e.expires, e.due = until, until
		heap.Push(&t.byExpiry, e)
	} else if until.After(e.expires) {
		e.expires = until
	}
}

// schedule makes an entry due when its tries lapse, or else when it expires.
func (t *pending) schedule(e *entry, now time.Time) {
	due := e.expires
	if lapses := e.lapses(); lapses.Before(due) && lapses.After(now) {
		due = lapses
	}
	if !due.Equal(e.due) {
		e.due = due
		heap.Fix(&t.byExpiry, e.place)
	}
}

func (t *pending) markFlooded(e *entry) {
	if !e.flooded {
		e.flooded = true
		t.flooded++
	}
}

func (t *pending) charge(a *asker, sign int) {
	for _, l := range [...]*load{&t.load, &a.port.asking} {
		l.count += sign
		l.bytes += unit.Bytes(sign) * a.cost
	}
}

// withdraw removes some of an entry's askers.
func (t *pending) withdraw(e *entry, goes func(*asker) bool) {
	kept := e.askers[:0]
	for i := range e.askers {
		if a := &e.askers[i]; goes(a) {
			t.charge(a, -1)
		} else {
			kept = append(kept, *a)
		}
	}
	clear(e.askers[len(kept):])
	e.askers = kept
}

func (t *pending) remove(e *entry) {
	t.withdraw(e, func(*asker) bool { return true })
	heap.Remove(&t.byExpiry, e.place)
	if e.canBePrefix {
		t.prefixes--
	}
	if e.flooded {
		t.flooded--
	}
	for i := range e.tries {
		e.tries[i].port.awaited--
	}
	switch before := t.byName[e.name]; {
	case before == e && e.sibling == nil:
		delete(t.byName, e.name)
	case before == e:
		t.byName[e.name] = e.sibling
	default:
		for before.sibling != e {
			before = before.sibling
		}
		before.sibling = e.sibling
	}
	if len(t.spare) < maxSpare && cap(e.wire) < entryOverhead && cap(e.askers) == 1 {
		clear(e.tries)
		*e = entry{askers: e.askers, wire: e.wire[:0], tries: e.tries[:0]}
		t.spare = append(t.spare, e)
	}
}

// all returns the entries in a slice that outlasts changes to the table.
func (t *pending) all() []*entry { return slices.Clone(t.byExpiry) }

// satisfied appends the entries that Data answers. It must come from a port that they were sent to, or from the node itself: nil.
func (t *pending) satisfied(found []*entry, p *ndn.Packet, from *port) []*entry {
	d := &p.Data
	var digest string
	collect := func(name ndn.Name) {
		exact := len(name) == len(d.Name)
		for e := t.byName[string(name)]; e != nil; e = e.sibling {
			if e.digest != "" && exact && digest == "" {
				sum := d.Digest()
				digest = string(sum[:])
			}
			named := e.digest == "" && (exact || e.canBePrefix) || exact && e.digest == digest
			if named && e.goesBy(&p.Header) && (from == nil || e.tryOf(from) != nil) {
				found = append(found, e)
			}
		}
	}
	if t.prefixes == 0 {
		collect(d.Name)
		return found
	}
	for prefix := range d.Name.All() {
		collect(prefix)
	}
	return found
}

// goesBy reports whether an answer is for the entry's leg and token. It allows for an upstream that does not return tokens.
func (e *entry) goesBy(h *ndn.Header) bool {
	return e.detour.Node == h.Detour.Node && (e.token == nil || len(h.PitToken) == 0 || bytes.Equal(e.token, h.PitToken))
}

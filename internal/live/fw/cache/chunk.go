package cache

import (
	"bytes"
	"errors"
	"strings"
	"time"

	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/live/store"
	"github.com/weir-ndn/weir/internal/unit"
)

// chunk is what the loop knows of a stored packet.
type chunk struct {
	tier  *tier
	stale int64 // nanoseconds of Unix time
	size  unit.Bytes
}

var errBusy = errors.New("the disk is not keeping up")

// Takes reports whether Data belongs to the object as it was admitted, and fits the room set aside for it.
func (o *Object) Takes(segment uint64, d *ndn.Data) bool {
	final, told := d.FinalSegment()
	agrees := !told || final+1 == o.Chunks || o.Key == string(d.Name)
	return agrees && segment < o.Chunks && o.stored-o.chunks[segment].size+unit.Bytes(len(d.Wire)) <= o.Room
}

// Write stores a copy of Data that the object Takes. Its freshness runs from since.
func (c *Cache) Write(o *Object, segment uint64, d *ndn.Data, since time.Time) {
	const longest = 100 * 365 * 24 * time.Hour // keeps the sum within the range of UnixNano
	c.write(o, segment, store.Chunk{Wire: c.clone(d.Wire), Stale: since.Add(min(d.Freshness, longest)), Among: uint32(o.Chunks)})
}

func (c *Cache) clone(wire []byte) []byte {
	if used, ok := c.buffers.Get().(*[]byte); ok && cap(*used) >= len(wire) && cap(*used) <= len(wire)+len(wire)/5 {
		return append((*used)[:0], wire...)
	}
	return bytes.Clone(wire)
}

// recycle takes back the packets of an object that has only ever been in one tier in memory.
func (c *Cache) recycle(o *Object) {
	if o.moved || o.tier.Disk {
		return
	}
	for segment := range o.chunks {
		data, _ := o.tier.memory.Get(o.Key, segment)
		c.buffers.Put(new(data.Wire))
	}
}

func (c *Cache) write(o *Object, segment uint64, data store.Chunk) {
	t := o.tier
	t.work(t.Write, o, 1)
	o.record(segment, chunk{t, data.Stale.UnixNano(), unit.Bytes(len(data.Wire))})
	if t.memory != nil {
		_ = t.memory.Put(o.Key, segment, data) // it refuses nothing
		return
	}
	written := func(err error) {
		if c.failed(t, err) {
			o.forget(segment, t)
		}
	}
	if !t.queue.Put(o.Key, segment, data, written) {
		written(errBusy)
	}
}

func (o *Object) record(segment uint64, c chunk) {
	o.stored += c.size - o.chunks[segment].size
	o.chunks[segment] = c
}

// forget drops a chunk from the index, if it is in that tier.
func (o *Object) forget(segment uint64, t *tier) {
	if c := o.chunks[segment]; c.tier == t {
		o.stored -= c.size
		delete(o.chunks, segment)
	}
}

// Hit is a chunk that can answer an Interest.
type Hit struct {
	Object  *Object
	Segment uint64
}

// Instant reports whether the chunk can be read at once.
func (h Hit) Instant() bool {
	t := h.tier()
	return !t.Disk && !t.Timed
}

func (h Hit) tier() *tier { return h.Object.chunks[h.Segment].tier }

// searched bounds the objects, and the chunks of each, that an Interest with CanBePrefix looks at.
const searched = 64

// Lookup finds a chunk for an Interest, whose name is given without its digest. Only Read can check that.
func (c *Cache) Lookup(name ndn.Name, p Piece, in *ndn.Interest, now time.Time) (Hit, bool) {
	has := func(o *Object, segment uint64) bool {
		c, ok := o.chunks[segment]
		return ok && (!in.MustBeFresh || c.stale > now.UnixNano())
	}
	if o := c.objects[string(p.Key)]; o != nil && has(o, p.Segment) {
		return Hit{o, p.Segment}, true
	}
	if o := c.objects[string(name)]; o != nil && has(o, 0) {
		return Hit{o, 0}, true
	}
	if !in.CanBePrefix || len(name) < len(in.Name) {
		return Hit{}, false
	}
	return c.search(string(name), has)
}

// Has reports whether a chunk is here, fresh or stale.
func (c *Cache) Has(p Piece) bool {
	o := c.objects[string(p.Key)]
	return o != nil && o.chunks[p.Segment].tier != nil
}

// search goes backwards through the names under a prefix, so that it meets the latest version first.
func (c *Cache) search(prefix string, has func(*Object, uint64) bool) (hit Hit, found bool) {
	left := searched
	c.ordered.DescendLessOrEqual(prefix+"\xff", func(key string) bool {
		if left--; left < 0 || !strings.HasPrefix(key, prefix) {
			return false
		}
		hit.Object = c.objects[key]
		hit.Segment, found = hit.Object.some(has)
		return !found
	})
	return hit, found
}

func (o *Object) some(has func(*Object, uint64) bool) (uint64, bool) {
	if has(o, 0) {
		return 0, true
	}
	left := searched
	for segment := range o.chunks {
		if has(o, segment) {
			return segment, true
		}
		if left--; left == 0 {
			break
		}
	}
	return 0, false
}

// Read fetches a hit, and calls done with its Data, or with nil if that is lost or is not what the Interest
// asks for. The Data is valid until done returns, and the Interest must be too.
func (c *Cache) Read(h Hit, in *ndn.Interest, done func(*ndn.Data)) {
	t := c.touch(h)
	finish := func(data store.Chunk, err error) { done(c.check(h, t, in, data, err)) }
	if t.Timed {
		finish = c.slowly(t, h.Object, finish)
	}
	if !t.queue.Get(h.Object.Key, h.Segment, finish) {
		c.failed(t, errBusy)
		done(nil)
	}
}

// ReadNow is Read for a hit that is Instant. The Data is valid until the cache is next used.
func (c *Cache) ReadNow(h Hit, in *ndn.Interest) *ndn.Data {
	t := c.touch(h)
	data, err := t.memory.Get(h.Object.Key, h.Segment)
	return c.check(h, t, in, data, err)
}

func (c *Cache) touch(h Hit) *tier {
	if o := h.Object; !c.Leftover(o) {
		o.tier.order.MoveToBack(o.place)
	}
	return h.tier()
}

func (c *Cache) check(h Hit, t *tier, in *ndn.Interest, data store.Chunk, err error) *ndn.Data {
	switch {
	case c.failed(t, err) || c.failed(t, c.read.Parse(data.Wire)):
		h.Object.forget(h.Segment, t)
	case in.Matches(&c.read):
		t.Hits++
		return &c.read
	}
	return nil
}

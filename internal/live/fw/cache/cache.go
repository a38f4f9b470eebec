// Package cache is a forwarder's content store: which chunks of which objects lie in which tier.
//
// A caching policy decides what it holds. An object that the present policy has not chosen is a leftover: it was
// found on disk, or chosen by an earlier policy. Leftovers still answer Interests, and are the first to go.
//
// All methods belong to the forwarder's event loop, and none waits for a disk.
package cache

import (
	"container/list"
	"errors"
	"log/slog"
	"sync"

	"github.com/google/btree"

	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/live/store"
	"github.com/weir-ndn/weir/internal/unit"
)

// Cache holds objects in tiers.
type Cache struct {
	tiers []*tier
	// limit bounds the objects, as long as the policy keeps no more than that.
	limit   int
	objects map[string]*Object
	ordered *btree.BTreeG[string]
	// era counts the policies that have been in charge.
	era   uint64
	moves list.List
	// moving is the bytes that moves have yet to take out of their old tiers.
	moving unit.Bytes
	ready  chan struct{}
	log    *slog.Logger
	read   ndn.Data // the latest hit
	// buffers holds the memory of discarded packets. Fresh memory costs more than the rest of forwarding.
	buffers sync.Pool
}

// Object is an object that has a place, whether or not its chunks have come.
type Object struct {
	Key string
	Shape
	tier   *tier
	place  *list.Element // in the tier's order; nil once evicted
	era    uint64
	chunks map[uint64]chunk
	stored unit.Bytes
	move   *move
	// moved is set once its packets may be shared with a disk's queue.
	moved bool
	// retired is set once it has lost its chunks and its key, but not yet its place.
	retired bool
}

// Open opens the tiers. What those on disk hold becomes leftovers.
func Open(specs []Tier, limit int, log *slog.Logger) (*Cache, error) {
	const degree = 32
	c := &Cache{
		limit: limit, objects: map[string]*Object{}, ordered: btree.NewOrderedG[string](degree),
		era: 1, ready: make(chan struct{}, 1), log: log,
	}
	for _, spec := range specs {
		if err := c.openTier(spec); err != nil {
			return nil, errors.Join(err, c.Close())
		}
	}
	return c, nil
}

// Close finishes the writes under way.
func (c *Cache) Close() (err error) {
	for _, t := range c.tiers {
		err = errors.Join(err, t.queue.Close())
	}
	return err
}

// Ready signals that there is something to Complete.
func (c *Cache) Ready() <-chan struct{} { return c.ready }

// Complete deals with the reads and writes that have finished.
func (c *Cache) Complete() {
	for _, t := range c.tiers {
		t.queue.Complete()
		t.complete()
	}
	c.pump()
}

// Find returns the object with this key, or nil.
func (c *Cache) Find(key []byte) *Object { return c.objects[string(key)] }

// Tier is where the object is, or was until it was evicted.
func (o *Object) Tier() int { return o.tier.index }

// Leftover reports whether the present policy has not chosen the object.
func (c *Cache) Leftover(o *Object) bool { return o.era != c.era }

// Disown makes leftovers of everything, for a new policy.
func (c *Cache) Disown() {
	c.era++
	for _, t := range c.tiers {
		t.chosen = 0
		c.dropRetired(t)
	}
}

// Free is the room that the policy may still use in a tier. Leftovers will make way.
func (c *Cache) Free(tier int) int64 { return c.tiers[tier].Size.Amount - c.tiers[tier].chosen }

// Admit gives a place to an object: one that is new, a leftover of that tier, or one that has just been evicted.
func (c *Cache) Admit(o *Object, tier int) {
	t, from := c.tiers[tier], o.tier
	if o.place != nil {
		t.order.MoveToBack(o.place)
	} else {
		c.place(o, t)
		t.Admissions++
		t.Penalty += t.AdmitCost
	}
	o.era = c.era
	t.chosen += t.footprint(o)
	c.trim(t)
	if from != nil && from != t {
		c.startMove(o, from)
	}
}

func (c *Cache) place(o *Object, t *tier) {
	if o.tier == nil {
		o.chunks = make(map[uint64]chunk, min(o.Chunks, 1024))
		c.objects[o.Key] = o
		c.ordered.ReplaceOrInsert(o.Key)
	}
	o.tier, o.place = t, t.order.PushBack(o)
	t.Used += t.footprint(o)
	t.Bytes += o.Size
}

// trim drops leftovers, least recently used first, until a tier and the whole cache are within their limits.
func (c *Cache) trim(t *tier) {
	for t.Used > t.Size.Amount && c.dropLeftover(t) {
		continue
	}
	for _, t := range c.tiers {
		for len(c.objects) > c.limit && c.dropLeftover(t) {
			continue
		}
	}
}

// dropLeftover relies on leftovers being first in a tier's order.
func (c *Cache) dropLeftover(t *tier) bool {
	if t.order.Len() == 0 {
		return false
	}
	o, _ := t.order.Front().Value.(*Object)
	if !c.Leftover(o) {
		return false
	}
	c.Evict(o)
	c.Discard(o)
	return true
}

// Evict takes an object's place away. The caller must then Admit it again or Discard it.
func (c *Cache) Evict(o *Object) {
	c.endMove(o)
	t := o.tier
	t.work(t.Read, o, len(o.chunks))
	t.order.Remove(o.place)
	o.place = nil
	t.Used -= t.footprint(o)
	t.Bytes -= o.Size
	if !c.Leftover(o) {
		t.chosen -= t.footprint(o)
	}
	if o.retired {
		delete(t.retired, o)
	}
	t.Evictions++
	t.Penalty += t.EvictCost
}

// Discard deletes the chunks of an evicted object, unless it has been admitted again.
func (c *Cache) Discard(o *Object) {
	if o.place != nil || c.objects[o.Key] != o {
		return
	}
	c.unlist(o)
}

func (c *Cache) unlist(o *Object) {
	delete(c.objects, o.Key)
	c.ordered.Delete(o.Key)
	c.recycle(o)
	o.chunks = nil
	c.erase(o.tier, o.Key)
}

func (c *Cache) erase(t *tier, key string) {
	t.queue.Delete(key, func(err error) { c.failed(t, err) })
}

// failed counts an error of a tier, if there is one, and logs fewer of them as they mount up.
func (c *Cache) failed(t *tier, err error) bool {
	if err == nil {
		return false
	}
	if errors.Is(err, store.ErrMissing) {
		return true // the write has failed, and was counted
	}
	if t.Errors++; t.Errors&(t.Errors-1) == 0 {
		c.log.Warn("tier error", "tier", t.index, "error", err, "count", t.Errors)
	}
	return true
}

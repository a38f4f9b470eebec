package cache

import (
	"strings"

	"github.com/weir-ndn/weir/internal/live/ndn"
)

// Retire deletes an object's chunks, and frees its key for another. Only a policy can give up a place, so an object
// that the policy has chosen keeps its own, empty, until it is evicted.
func (c *Cache) Retire(o *Object) {
	if c.Leftover(o) {
		c.Evict(o)
		c.Discard(o)
		return
	}
	c.endMove(o)
	c.unlist(o)
	o.retired, o.tier.retired[o] = true, struct{}{}
}

// Retired reports whether the object is only a place.
func (o *Object) Retired() bool { return o.retired }

// Clogged reports whether retired objects take over a quarter of some tier.
func (c *Cache) Clogged() bool {
	for _, t := range c.tiers {
		var empty int64
		for o := range t.retired {
			empty += t.footprint(o)
		}
		if empty > t.Size.Amount/4 {
			return true
		}
	}
	return false
}

func (c *Cache) dropRetired(t *tier) {
	for o := range t.retired {
		c.Evict(o)
	}
}

// Holder returns the object that has a packet of this name, fresh or stale, and the packet's piece. It may be nil.
func (c *Cache) Holder(name ndn.Name, p Piece) (*Object, Piece) {
	if o := c.objects[string(p.Key)]; o != nil && o.chunks[p.Segment].tier != nil {
		return o, p
	}
	return c.objects[string(name)], Piece{Key: name}
}

// Under returns up to limit objects whose names start with a prefix.
func (c *Cache) Under(prefix ndn.Name, limit int) (found []*Object) {
	c.ordered.AscendGreaterOrEqual(string(prefix), func(key string) bool {
		if !strings.HasPrefix(key, string(prefix)) {
			return false
		}
		found = append(found, c.objects[key])
		return len(found) < limit
	})
	return found
}

// Packets counts the chunks that have come.
func (o *Object) Packets() int { return len(o.chunks) }

// Packets counts those of all objects.
func (c *Cache) Packets() (count int) {
	for _, o := range c.objects {
		count += o.Packets()
	}
	return count
}

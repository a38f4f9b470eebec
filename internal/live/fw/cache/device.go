package cache

import (
	"bytes"
	"iter"
	"maps"
	"time"

	"github.com/weir-ndn/weir/internal/live/store"
	"github.com/weir-ndn/weir/internal/unit"
)

// device holds a tier in memory to its Read and Write, one thing at a time, as the simulator does.
type device struct {
	// free is when the work that it has been given is done.
	free  time.Time
	reads []timedRead
}

type timedRead struct {
	due  time.Time
	done func()
}

// work has the device read or write some chunks of an object, if the tier is Timed.
func (t *tier) work(speed unit.Speed, o *Object, chunks int) {
	if t.Timed {
		now := time.Now()
		t.free = now.Add(max(t.free.Sub(now), 0) + time.Duration(min(speed.Time(unit.Bytes(chunks)*o.Chunk, o.Size), 1e9)*1e9))
	}
}

// Wait is how long a read would now wait for a Timed tier.
func (h Hit) Wait() time.Duration {
	if t := h.tier(); t.Timed {
		return max(time.Until(t.free), 0)
	}
	return 0
}

// slowly makes a read's end wait for the device. It may outlast the chunk.
func (c *Cache) slowly(t *tier, o *Object, done func(store.Chunk, error)) func(store.Chunk, error) {
	return func(data store.Chunk, err error) {
		t.work(t.Read, o, 1)
		data.Wire = bytes.Clone(data.Wire)
		t.reads = append(t.reads, timedRead{t.free, func() { done(data, err) }})
		time.AfterFunc(time.Until(t.free), func() {
			select {
			case c.ready <- struct{}{}:
			default:
			}
		})
	}
}

func (d *device) complete() {
	for len(d.reads) > 0 && time.Until(d.reads[0].due) <= 0 {
		read := d.reads[0]
		d.reads = d.reads[1:]
		read.done()
	}
}

// Wipe empties the cache at no cost, as a crash does. Reads under way still end.
func (c *Cache) Wipe() {
	c.Disown()
	for _, t := range c.tiers {
		evictions, penalty := t.Evictions, t.Penalty
		for c.dropLeftover(t) {
			continue
		}
		t.Evictions, t.Penalty, t.free = evictions, penalty, time.Time{}
	}
}

// All yields the objects.
func (c *Cache) All() iter.Seq[*Object] { return maps.Values(c.objects) }

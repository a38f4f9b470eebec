package cache

import (
	"container/list"

	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/live/store"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// Tier describes one level of the cache.
type Tier struct {
	policy.Tier
	// Dir is where a tier on disk keeps its files. It is empty for memory.
	Dir string
	// MaxObject, if not 0, keeps larger objects out.
	MaxObject unit.Bytes
	// Net counts objects for their content alone, as the simulator does, and not with their packets and index.
	Net bool
	// Timed holds a tier in memory to its Read and Write, which otherwise only inform the policies.
	Timed bool
	// Only, if not nil, tells the objects that the tier is set aside for.
	Only func(ndn.Name) bool
}

// TierStatus is what a tier holds and has done.
type TierStatus struct {
	// Capacity and Used are in Unit: bytes or objects.
	Capacity int64  `json:"capacity"`
	Used     int64  `json:"used"`
	Unit     string `json:"unit"`
	Disk     bool   `json:"disk"`
	Objects  int    `json:"objects"`
	// Bytes is the size of the objects' content.
	Bytes      unit.Bytes `json:"bytes"`
	Hits       int64      `json:"hits"`
	Admissions int64      `json:"admissions"`
	Evictions  int64      `json:"evictions"`
	Penalty    float64    `json:"penalty"`
	// Errors counts the reads and writes that failed or found the queue full.
	Errors int64 `json:"errors"`
}

type tier struct {
	Tier
	TierStatus
	device
	index int
	queue *store.Queue
	// memory is the store behind the queue, or nil for a disk. To call it directly spares each packet a callback.
	memory *store.Memory
	// chosen is the part of Used that is not leftovers.
	chosen int64
	// order has the leftovers and then the other objects, each least recently used first.
	order list.List
	// retired has the objects of order that are only places.
	retired map[*Object]struct{}
}

const (
	diskDepth = 4096
	diskBlock = 4096
	// objectOverhead is about what the indexes of the cache, the store and the policies take for an object.
	objectOverhead = 768
)

// Footprint is how much of the tier's Size an object takes, and whether the tier could ever hold it.
func (t *Tier) Footprint(key string, s Shape) (int64, bool) {
	size := s.Size
	if !t.Net {
		size = s.Room + objectOverhead + unit.Bytes(len(key))
		if t.Dir != "" {
			size = (size + diskBlock - 1) / diskBlock * diskBlock
		}
	}
	footprint := t.Size.Footprint(size)
	if t.Only != nil {
		if name, _ := NameOf(key); !t.Only(name) {
			return footprint, false
		}
	}
	return footprint, footprint <= t.Size.Amount && (t.MaxObject == 0 || s.Size <= t.MaxObject)
}

func (t *tier) footprint(o *Object) int64 {
	footprint, _ := t.Footprint(o.Key, o.Shape)
	return footprint
}

func (c *Cache) openTier(spec Tier) error {
	t := &tier{Tier: spec, index: len(c.tiers), retired: map[*Object]struct{}{}}
	t.Capacity, t.Unit, t.Disk = spec.Size.Amount, "bytes", spec.Dir != ""
	size := unit.Bytes(spec.Size.Amount)
	if spec.Size.InObjects {
		t.Unit, size = "objects", unit.Unlimited
	}
	if !t.Disk {
		t.memory = store.NewMemory()
		t.queue = store.NewQueue(t.memory, 0, c.ready)
		c.tiers = append(c.tiers, t)
		return nil
	}
	disk, err := store.OpenDisk(spec.Dir, size)
	if err != nil {
		return err
	}
	// Until the loop starts, waiting for the disk does no harm.
	t.queue = store.NewQueue(disk, 0, c.ready)
	c.tiers = append(c.tiers, t)
	for _, found := range disk.List() {
		if !c.restore(t, disk, found) {
			c.erase(t, found.Name)
		}
	}
	t.queue, t.Evictions, t.Penalty = store.NewQueue(disk, diskDepth, c.ready), 0, 0
	return nil
}

// restore makes a leftover of an object on disk, unless it no longer fits or a crash has left it in two tiers.
func (c *Cache) restore(t *tier, disk store.Store, found store.Object) bool {
	shape, ok := c.shapeOnDisk(t, disk, found)
	if _, fits := t.Footprint(found.Name, shape); !ok || !fits || c.objects[found.Name] != nil {
		return false
	}
	o := &Object{Key: found.Name, Shape: shape}
	c.place(o, t)
	for _, e := range found.Chunks {
		o.record(e.Segment, chunk{t, e.Stale.UnixNano(), e.Size})
	}
	c.trim(t)
	return true
}

func (c *Cache) shapeOnDisk(t *tier, disk store.Store, found store.Object) (Shape, bool) {
	for _, e := range found.Chunks {
		if data, err := disk.Get(found.Name, e.Segment); !c.failed(t, err) {
			if shape, ok := shapeOfStored(found.Name, data.Wire); ok {
				return shape, true
			}
		}
	}
	return Shape{}, false
}

// Status describes the tiers.
func (c *Cache) Status() []TierStatus {
	status := make([]TierStatus, len(c.tiers))
	for j, t := range c.tiers {
		status[j] = t.TierStatus
		status[j].Objects = t.order.Len() - len(t.retired)
	}
	return status
}

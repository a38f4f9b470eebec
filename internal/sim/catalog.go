package sim

import (
	"slices"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/policy"
)

// catalog numbers objects as they first appear: tables can then be slices, and policies learn nothing of rank.
type catalog struct {
	demand  workload.Stream
	objects []object
	// The first inOrder objects have their ids as numbers, as all of a trace's may. ids has the others.
	inOrder policy.Object
	ids     container.Index[workload.ObjectID]
}

// object is a piece of content that some request has asked for.
type object struct {
	workload.Object
	chunks int32
	// The meters count the requests for it here, where a request has to look anyway.
	requests, completed, hits uint32
	completionTime            unit.Seconds
}

func (c *catalog) number(id workload.ObjectID, from workload.Stream) policy.Object {
	k := policy.Object(id)
	if k == c.inOrder && c.ids.Len() == 0 {
		c.inOrder++
	} else if k >= c.inOrder {
		handle, _ := c.ids.Add(id)
		k = c.inOrder + policy.Object(handle)
	}
	if int(k) == len(c.objects) {
		if len(c.objects) == cap(c.objects) { // append would copy a long slice five times over
			c.objects = slices.Grow(c.objects, len(c.objects))
		}
		o := from.Object(id)
		c.objects = append(c.objects, object{Object: o, chunks: int32((o.Size + o.Chunk - 1) / o.Chunk)})
	}
	return k
}

func (c *catalog) id(k policy.Object) workload.ObjectID {
	if k < c.inOrder {
		return workload.ObjectID(k)
	}
	return c.ids.Key(int32(k - c.inOrder))
}

func (c *catalog) name(k policy.Object) string { return c.demand.Name(c.id(k)) }

func (c *catalog) sizeOf(p *packet) unit.Bytes {
	switch p.kind {
	case interestKind:
		return c.objects[p.object].Interest
	case dataKind:
		return c.objects[p.object].bytes(p.chunk, 1)
	default:
		return unit.Bytes(p.chunk)
	}
}

func (o *object) blocks() int { return int(blockOf(o.chunks-1)) + 1 }

// bytes is the size of so many chunks from the first on.
func (o *object) bytes(first, count int32) unit.Bytes {
	return min(unit.Bytes(count)*o.Chunk, o.Size-unit.Bytes(first)*o.Chunk)
}

package sim

import (
	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/policy"
)

// catalog numbers objects as they first appear: tables can then be slices, and policies learn nothing of rank.
type catalog struct {
	demand  workload.Stream
	ids     container.Index[workload.ObjectID]
	objects []object
}

// object is a piece of content that some request has asked for.
type object struct {
	workload.Object
	chunks int32
}

func (c *catalog) number(id workload.ObjectID) policy.Object {
	handle, added := c.ids.Add(id)
	if added {
		o := c.demand.Object(id)
		c.objects = append(c.objects, object{o, int32((o.Size + o.Chunk - 1) / o.Chunk)})
	}
	return policy.Object(handle)
}

func (c *catalog) id(k policy.Object) workload.ObjectID { return c.ids.Key(int32(k)) }

func (c *catalog) sizeOf(p *packet) unit.Bytes { return c.objects[p.object].sizeOf(p.kind, p.chunk) }

func (o *object) blocks() int { return int(blockOf(o.chunks-1)) + 1 }

// bytes is the size of so many chunks from the first on.
func (o *object) bytes(first, count int32) unit.Bytes {
	return min(unit.Bytes(count)*o.Chunk, o.Size-unit.Bytes(first)*o.Chunk)
}

func (o *object) sizeOf(k kind, chunk int32) unit.Bytes {
	if k == interestKind {
		return o.Interest
	}
	return o.bytes(chunk, 1)
}

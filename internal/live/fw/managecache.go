package fw

import (
	"cmp"
	"math"

	"github.com/weir-ndn/weir/internal/live/fw/cache"
	"github.com/weir-ndn/weir/internal/live/ndn"
)

// The commands on the cache.

// maxErased bounds the objects that one command erases, and so the time for which it holds up the node.
const maxErased = 256

// cacheCapacity is in packets, as NFD has it: so many of the largest fit, or so many objects.
func (n *Node) cacheCapacity() (packets uint64) {
	for _, t := range n.config.Tiers {
		if t.Size.InObjects {
			packets += uint64(t.Size.Amount)
		} else {
			packets += uint64(t.Size.Amount / ndn.MaxPacket)
		}
	}
	return packets
}

func (n *Node) configureCache(_ *question, p *parameters) response {
	flags, capacity := masked(n.cacheFlags, p), n.cacheCapacity()
	switch {
	case flags&^(ndn.CacheAdmits|ndn.CacheServes) != 0:
		return response{Code: codeMalformed, Text: "the cache has no such flag"}
	case p.Capacity != nil && *p.Capacity != capacity:
		return response{Code: codeConflict, Text: "the cache's size is set in the node's file"}
	}
	n.cacheFlags = flags
	return done(&parameters{Capacity: &capacity, Flags: &flags})
}

// eraseCache takes whole objects, until as many packets as were asked for have gone. A Capacity in the answer says that
// it has stopped short, as in NFD.
func (n *Node) eraseCache(_ *question, p *parameters) response {
	wanted, erased := *cmp.Or(p.Count, new(uint64(math.MaxUint64))), uint64(0)
	if wanted == 0 {
		return response{Code: codeMalformed, Text: "the count must be above 0"}
	}
	if o, _ := n.cache.Holder(p.Name, cache.PieceOf(p.Name)); o != nil && o.Key != string(p.Name) { // the name is a segment's
		n.host.Retire(o)
		erased++
	}
	body := &parameters{Name: p.Name}
	for i, o := range n.cache.Under(p.Name, maxErased+1) {
		if erased >= wanted {
			break
		}
		if i == maxErased {
			body.Capacity = new(max(erased, 1))
			break
		}
		erased += uint64(o.Packets())
		n.host.Retire(o)
	}
	body.Count = new(min(erased, wanted))
	return done(body)
}

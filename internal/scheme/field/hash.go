package field

import (
	"cmp"
	"hash/crc32"
	"slices"
	"strconv"

	"github.com/weir-ndn/weir/policy"
)

// hash is the symmetric hash routing of Saino, Psaras and Pavlou, "Hash-routing schemes for information centric
// networking", ICN 2013. While an owner is out of reach, its objects come straight from their sources.
var hash = policy.Forwarding{
	Name: "hash", Doc: "by way of the one cache that the object's name belongs to; no other is asked or filled",
	New: func(n policy.Node) (policy.Forwarder, error) {
		m, self, err := policy.MapOf(n)
		if err != nil {
			return nil, err
		}
		return &toOwner{node: n, self: self, caches: policy.Derive(m, "hash", func() []policy.NodeID { return cachesOf(m) })}, nil
	},
}

// cachesOf lists the nodes that have a cache: by name if all their names are numbers, and else in the node order.
func cachesOf(m *policy.Map) (caches []policy.NodeID) {
	numbers := map[policy.NodeID]uint64{}
	for id := range policy.NodeID(len(m.Nodes)) {
		if site := m.Nodes[id]; len(site.Tiers) > 0 {
			caches = append(caches, id)
			if number, ok := numberIn(site.Name); ok {
				numbers[id] = number
			}
		}
	}
	if len(numbers) == len(caches) {
		slices.SortStableFunc(caches, func(a, b policy.NodeID) int { return cmp.Compare(numbers[a], numbers[b]) })
	}
	return caches
}

func numberIn(name string) (uint64, bool) {
	for _, c := range name {
		if c < '0' || c > '9' {
			return 0, false // before ParseUint would allocate its error
		}
	}
	number, err := strconv.ParseUint(name, 10, 64)
	return number, err == nil
}

// slot is the number that a name is, or else a hash of it.
func slot(name string) uint64 {
	if number, ok := numberIn(name); ok {
		return number
	}
	return uint64(crc32.ChecksumIEEE([]byte(name)))
}

type toOwner struct {
	shortest
	node   policy.Node
	self   policy.NodeID
	caches []policy.NodeID
	// recent spares most chunks the making of a name. Its objects count from 1, so that 0 is none.
	recent [256]struct {
		object policy.Object
		owner  policy.NodeID
	}
}

func (f *toOwner) Via(k policy.Object) policy.NodeID {
	if len(f.caches) == 0 {
		return f.self
	}
	known := &f.recent[uint8(k)]
	if known.object != k+1 {
		known.object, known.owner = k+1, f.caches[slot(f.node.Name(k))%uint64(len(f.caches))]
	}
	return known.owner
}

func (*toOwner) Steady() {}

func (f *toOwner) Bypass(p policy.Packet) policy.Bypass {
	foreign := p.Detour || f.Via(p.Object) != f.self
	return policy.Bypass{Lookup: foreign, Offer: foreign}
}

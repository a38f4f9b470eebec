package stack

import (
	"math"

	"github.com/weir-ndn/weir/policy"
)

// Tag is a policy.Tag as packets carry it.
type Tag uint64

// Pack gives 0 for the zero tag.
func Pack(t policy.Tag) Tag {
	return Tag(math.Float32bits(t.Value))<<32 | Tag(t.A)<<16 | Tag(t.B)
}

// Finite reports whether the tag's value is, as it must be.
func (t Tag) Finite() bool { return math.Abs(float64(t.Unpack().Value)) <= math.MaxFloat32 }

// Unpack is the inverse of Pack.
func (t Tag) Unpack() policy.Tag {
	return policy.Tag{Value: math.Float32frombits(uint32(t >> 32)), A: uint16(t >> 16), B: uint16(t)}
}

package host

import (
	"errors"
	"fmt"

	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/policy"
)

// The questions that only some schemes are asked: about gates, tags and detours. The host fills in a packet's At and Object.

var errTagValue = errors.New("a policy wrote a tag whose value is not finite")

// Steers reports whether a policy wants to see Interests before the cache does.
func (h *Host) Steers() bool { return h.gen != nil && (h.gen.Gate != nil || h.gen.Detourer != nil) }

// Detours reports whether the forwarding policy makes detours.
func (h *Host) Detours() bool { return h.gen != nil && h.gen.Detourer != nil }

// Tags reports whether a policy writes tags.
func (h *Host) Tags() bool { return h.gen != nil && h.gen.Tagger != nil }

// Via is the node by which the users' Interests for an object go, which may be this one. Later chunks follow the first.
func (h *Host) Via(o *Object, first bool) (via policy.NodeID) {
	via = h.Self
	g := h.of(o)
	if g == nil || g.Detourer == nil {
		return via
	}
	defer h.guard()
	if first || !o.hasVia {
		o.via, o.hasVia = g.Detourer.Via(o.number), true
	}
	if o.via < 0 || int(o.via) >= len(h.Map.Nodes) {
		panic(fmt.Errorf("the forwarding policy chose a detour by node %d, which does not exist", o.via))
	}
	return o.via
}

// Bypass says how an Interest passes the cache by.
func (h *Host) Bypass(o *Object, p policy.Packet) (b policy.Bypass) {
	g := h.of(o)
	if g == nil || g.Gate == nil {
		return b
	}
	defer h.guard()
	return g.Gate.Bypass(g.show(o, p))
}

// TagInterest is the tag with which an Interest leaves.
func (h *Host) TagInterest(o *Object, p policy.Packet) (t stack.Tag) {
	g := h.of(o)
	if t = stack.Pack(p.Tag); g == nil || g.Tagger == nil {
		return t
	}
	defer h.guard()
	return pack(g.Tagger.TagInterest(g.show(o, p)))
}

// TagData is the tag with which Data leaves, for an Interest that had the tag asked.
func (h *Host) TagData(o *Object, p policy.Packet, asked stack.Tag) (t stack.Tag) {
	g := h.of(o)
	if t = stack.Pack(p.Tag); g == nil || g.Tagger == nil {
		return t
	}
	defer h.guard()
	return pack(g.Tagger.TagData(g.show(o, p), asked.Unpack()))
}

func (g *generation) show(o *Object, p policy.Packet) policy.Packet {
	p.At, p.Object = g.at(), o.number
	return p
}

func pack(t policy.Tag) stack.Tag {
	packed := stack.Pack(t)
	if !packed.Finite() {
		panic(errTagValue)
	}
	return packed
}

package sim

import (
	"math/bits"

	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// packet is an Interest or Data for one chunk, or a message. It is 40 bytes, as millions may be queued.
type packet struct {
	sent   unit.Seconds // when it has left the queue that it is in
	chunk  int32        // or a message's size
	queued float32      // seconds that Data has waited since it was made
	header
}

// header is what the packets of a run have in common.
type header struct {
	object policy.Object
	flow   flow
	// via is where an Interest goes first. Data has that of the Interest that it answers.
	via detour
	// Data says how that Interest was served, so that a chunk counts once, when it reaches its user.
	server topology.NodeID
	// part is an Interest's class of users, or the tier that Data came from.
	part uint16
	// hops counts the links since the packet was made, and upstream those of them that came before the server.
	hops, upstream uint16
	kind           kind
	marks          marks
}

// reach counts the links since the server.
func (h *header) reach() uint16 { return h.hops - h.upstream }

// annex is what packets carry only in a scenario with tags or freshness. Those of a run have the same.
type annex struct {
	tag stack.Tag
	// born is when the source answered.
	born unit.Seconds
}

// flow numbers requests. It may wrap round: only requests under way must differ.
type flow uint32

type kind uint8

const (
	interestKind kind = iota
	dataKind
	messageKind
)

type marks uint8

const (
	counted marks = 1 << iota // it serves a request made after the warm-up
	retried
	cached     // the server answered from its cache
	aggregated // the server let it wait for another's Data
	passedCache
	unoffered // of a wait: the Data is not to be offered to the cache for its sake
	trailed   // the probe follows its request

	// ofRequest is the marks that Data takes from the Interest that it answers.
	ofRequest = counted | trailed
)

// replyTo makes an empty header that of the Data with which a node answers an Interest.
func (h *header) replyTo(interest *header, server topology.NodeID) {
	h.object, h.flow, h.server, h.kind, h.marks = interest.object, interest.flow, server, dataKind, interest.marks&ofRequest
	h.via = interest.via
}

// port is where an Interest came from: a face, or the complement of a local request's place.
type port int32

func (p port) isLocal() bool     { return p < 0 }
func (p port) face() policy.Face { return max(policy.Face(p), policy.Local) }

// chunkSet is some of the chunks of a block.
type chunkSet uint64

const blockSize = 64

func blockOf(chunk int32) uint32    { return uint32(chunk) / blockSize }
func placeOf(chunk int32) uint32    { return uint32(chunk) % blockSize }
func only(chunk int32) chunkSet     { return 1 << placeOf(chunk) }
func (s chunkSet) len() int32       { return int32(bits.OnesCount64(uint64(s))) }
func (s chunkSet) first() int32     { return int32(bits.TrailingZeros64(uint64(s))) }
func (s chunkSet) last() int32      { return int32(bits.Len64(uint64(s))) - 1 }
func (s chunkSet) has(c int32) bool { return s&only(c) != 0 }

// run is packets with one header, for consecutive chunks of one block, as they reach a node. Mostly it is one packet.
type run struct {
	*packet // the first
	packets []packet
	chunks  chunkSet
	of      *object
	delay   unit.Seconds // of the link that they came by
	annex
}

func (r *run) set(packets []packet) {
	r.packet, r.packets = &packets[0], packets
	r.chunks = ^chunkSet(0) >> ((blockSize - uint(len(packets))) % blockSize) << placeOf(r.chunk)
}

func (r *run) len() int32            { return int32(len(r.packets)) }
func (r *run) at(i int) unit.Seconds { return r.packets[i].sent + r.delay }

// ends reports whether the run has its object's last chunk.
func (r *run) ends() bool { return r.chunk+r.len() == r.of.chunks }

// bytes is the size of the run's chunks.
func (r *run) bytes() unit.Bytes { return r.of.bytes(r.chunk, r.len()) }

// singly makes the run each of its packets in turn, and then whole again.
func (r *run) singly(visit func()) {
	all := r.packets
	if len(all) == 1 {
		visit()
		return
	}
	for i := range all {
		r.set(all[i : i+1])
		visit()
	}
	r.set(all)
}

// alike reports whether the first chunk is in a set, and cuts the run short where that changes.
func (r *run) alike(set chunkSet) bool {
	if both := set & r.chunks; both == 0 || both == r.chunks {
		return both != 0
	}
	return r.cut(set)
}

func (r *run) cut(set chunkSet) bool {
	set >>= placeOf(r.chunk)
	r.set(r.packets[:(set ^ -(set & 1)).first()])
	return set&1 != 0
}

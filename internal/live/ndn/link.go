package ndn

import (
	"encoding/binary"
	"time"
)

const (
	typeFragment       Type = 0x50
	typeSequence       Type = 0x51
	typeFragIndex      Type = 0x52
	typeFragCount      Type = 0x53
	typePitToken       Type = 0x62
	typeLpPacket       Type = 0x64
	typeNack           Type = 0x320
	typeNackReason     Type = 0x321
	typeIncomingFace   Type = 0x32c
	typeNextHopFace    Type = 0x330
	typeCachePolicy    Type = 0x334
	typeCacheRule      Type = 0x335
	typeCongestionMark Type = 0x340
	// These are weir's own. Their numbers are ones that NDNLPv2 tells other programs to ignore.
	typeTrip      Type = 0x3ac
	typeCacheless Type = 0x3b0
	typeAnswer    Type = 0x3b4
	typeTag       Type = 0x3b8
	typeDetour    Type = 0x3bc

	noCache = 1

	maxPitToken = 32
	tripSize    = 9
	answerSize  = 4
	tagSize     = 8
	detourSize  = 6
)

// MaxHeader is the room that the link protocol may need beside a packet.
const MaxHeader = 256

// NackReason says why an Interest comes back.
type NackReason uint8

// The reasons, from the least severe to the most. NackUnspecified stands for any that is absent or unknown.
const (
	NackCongestion  NackReason = 50
	NackDuplicate   NackReason = 100
	NackNoRoute     NackReason = 150
	NackUnspecified NackReason = 255
)

func (r NackReason) String() string {
	switch r {
	case NackCongestion:
		return "congestion"
	case NackDuplicate:
		return "duplicate"
	case NackNoRoute:
		return "no route"
	default:
		return "unspecified"
	}
}

// Header is what NDNLPv2 carries beside a packet, over one hop. With the zero Header a packet goes bare.
type Header struct {
	PitToken []byte     // at most 32 bytes; an answer repeats the token of its Interest
	Nack     NackReason // not zero: the Interest is a Nack
	// IncomingFace tells an application where a packet came from, and NextHop tells its forwarder where an Interest is to go.
	IncomingFace, NextHop uint64
	NoCache               bool // the sender of Data asks that it not be cached
	CongestionMark        uint64
	HasTrip               bool // in an Interest, it asks for the Trip of the Data
	Trip                  Trip
	Detour                Detour // an answer repeats that of its Interest
}

// Detour sends an Interest by way of a node. The zero value is none.
type Detour struct {
	// Node counts from 1, in the order of the network's map.
	Node uint32
	// Links is how far the sender is from it.
	Links uint16
}

// Trip is what Data met on its way so far.
type Trip struct {
	QueueDelay time.Duration
	Hops       uint8
	// Cacheless says that it has passed nodes since the one that answered, and that none of them has a cache.
	Cacheless bool
	// Answer is zero outside a testbed.
	Answer Answer
	// Tag is what a policy has written. An Interest has one too.
	Tag uint64
}

// PassedCache reports whether the Data has passed a cache since it was answered. A node that does not say is taken to have one.
func (t Trip) PassedCache() bool { return t.Hops > 1 && !t.Cacheless }

// Answer says how an Interest was served, at which node and tier, and after how many links.
type Answer struct {
	By                Server
	Node, Tier, Links uint8
}

// Server is what ends an Interest's way up.
type Server uint8

// The servers.
const (
	BySource Server = iota + 1
	ByCache
	ByAggregation
)

// Frame is what a transport carries: a packet, or a fragment of one, and its header.
type Frame struct {
	Header
	Sequence     uint64
	Index, Count uint64 // a fragment has a Count over 1
	Payload      []byte // empty in a frame that only keeps a link alive
}

var (
	errLinkField = malformed("a link field is unknown and may not be ignored, is repeated, or follows the payload")
	errFragment  = malformed("a fragment lacks a sequence number, or its index is not below its count")
	errPacket    = malformed("it is neither an Interest nor Data, or is a Nack of Data")
)

// Parse reads an LpPacket or a bare packet. The frame points into wire from then on.
func (fr *Frame) Parse(wire []byte) error {
	*fr = Frame{Count: 1}
	if len(wire) == 0 || Type(wire[0]) != typeLpPacket {
		fr.Payload = wire
		return nil
	}
	var f fields
	f.rest, f.err = open(wire, typeLpPacket)
	sequenced := false
	for f.err == nil && len(f.rest) > 0 {
		previous := f.t
		if f.t, f.value, f.rest, f.err = Cut(f.rest); f.err != nil {
			break
		}
		if previous == typeFragment || previous == f.t && !ignorable(f.t) {
			return errLinkField
		}
		sequenced = sequenced || f.t == typeSequence
		fr.parseField(&f)
	}
	if f.err == nil && (fr.Index >= fr.Count || fr.Count > 1 && !sequenced) {
		return errFragment
	}
	return f.err
}

func ignorable(t Type) bool { return t >= 800 && t <= 959 && t&3 == 0 }

func (fr *Frame) parseField(f *fields) {
	switch f.t {
	case typeFragment:
		fr.Payload = f.value
	case typeSequence:
		fr.Sequence = f.integer()
	case typeFragIndex:
		fr.Index = f.integer()
	case typeFragCount:
		fr.Count = f.integer()
	case typePitToken:
		if fr.PitToken = f.value; len(f.value) == 0 || len(f.value) > maxPitToken {
			f.err = errLength
		}
	case typeNack:
		fr.Nack, f.err = parseNack(f.value)
	case typeIncomingFace:
		fr.IncomingFace = f.integer()
	case typeNextHopFace:
		fr.NextHop = f.integer()
	case typeCachePolicy:
		t, value, _, _ := Cut(f.value)
		rule, _ := Integer(value)
		fr.NoCache = t == typeCacheRule && rule == noCache
	case typeCongestionMark:
		fr.CongestionMark = f.integer()
	case typeTrip:
		// Another program may use the number for something else, which is then ignored.
		if len(f.value) == tripSize && f.value[0] < 0x80 {
			fr.HasTrip, fr.Trip = true, Trip{QueueDelay: time.Duration(binary.BigEndian.Uint64(f.value)), Hops: f.value[8]}
		}
	case typeCacheless:
		fr.Trip.Cacheless = fr.HasTrip && len(f.value) == 0
	case typeAnswer:
		if fr.HasTrip && len(f.value) == answerSize && f.value[0] != 0 {
			fr.Trip.Answer = Answer{Server(f.value[0]), f.value[1], f.value[2], f.value[3]}
		}
	case typeTag:
		if fr.HasTrip && len(f.value) == tagSize {
			fr.Trip.Tag = binary.BigEndian.Uint64(f.value)
		}
	case typeDetour:
		if len(f.value) == detourSize && binary.BigEndian.Uint32(f.value) != 0 {
			fr.Detour = Detour{binary.BigEndian.Uint32(f.value), binary.BigEndian.Uint16(f.value[4:])}
		}
	default:
		if !ignorable(f.t) {
			f.err = errLinkField
		}
	}
}

var nackFields = []Type{typeNackReason}

func parseNack(value []byte) (NackReason, error) {
	reason := NackUnspecified
	f := fields{rest: value, expected: nackFields}
	for f.next() {
		if n := f.integer(); n == uint64(NackCongestion) || n == uint64(NackDuplicate) || n == uint64(NackNoRoute) {
			reason = NackReason(n)
		}
	}
	return reason, f.err
}

// Append encodes the frame, as a bare packet if there is nothing to add to it.
func (fr *Frame) Append(b []byte) []byte {
	var room [MaxHeader]byte
	header := room[:0]
	if fr.Count > 1 {
		header = binary.BigEndian.AppendUint64(appendHead(header, typeSequence, 8), fr.Sequence)
		header = AppendInteger(AppendInteger(header, typeFragIndex, fr.Index), typeFragCount, fr.Count)
	}
	header = fr.appendFields(header)
	if len(fr.Payload) == 0 {
		return AppendElement(b, typeLpPacket, header)
	}
	if len(header) > 0 {
		header = appendHead(header, typeFragment, len(fr.Payload))
		b = append(appendHead(b, typeLpPacket, len(header)+len(fr.Payload)), header...)
	}
	return append(b, fr.Payload...)
}

func (h *Header) appendFields(b []byte) []byte {
	if len(h.PitToken) > 0 {
		b = AppendElement(b, typePitToken, h.PitToken)
	}
	if h.Nack == NackUnspecified {
		b = appendHead(b, typeNack, 0)
	} else if h.Nack != 0 {
		var room [8]byte
		b = AppendElement(b, typeNack, AppendInteger(room[:0], typeNackReason, uint64(h.Nack)))
	}
	if h.IncomingFace != 0 {
		b = AppendInteger(b, typeIncomingFace, h.IncomingFace)
	}
	if h.NextHop != 0 {
		b = AppendInteger(b, typeNextHopFace, h.NextHop)
	}
	if h.NoCache {
		var room [8]byte
		b = AppendElement(b, typeCachePolicy, AppendInteger(room[:0], typeCacheRule, noCache))
	}
	if h.CongestionMark != 0 {
		b = AppendInteger(b, typeCongestionMark, h.CongestionMark)
	}
	if h.HasTrip {
		b = h.Trip.appendFields(b)
	}
	if d := h.Detour; d.Node != 0 {
		b = binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint32(appendHead(b, typeDetour, detourSize), d.Node), d.Links)
	}
	return b
}

func (t *Trip) appendFields(b []byte) []byte {
	b = binary.BigEndian.AppendUint64(appendHead(b, typeTrip, tripSize), uint64(max(t.QueueDelay, 0)))
	b = append(b, t.Hops)
	if t.Cacheless {
		b = appendHead(b, typeCacheless, 0)
	}
	if a := t.Answer; a.By != 0 {
		b = append(appendHead(b, typeAnswer, answerSize), byte(a.By), a.Node, a.Tier, a.Links)
	}
	if t.Tag != 0 {
		b = binary.BigEndian.AppendUint64(appendHead(b, typeTag, tagSize), t.Tag)
	}
	return b
}

// Kind tells packets apart.
type Kind uint8

// The kinds of packet.
const (
	KindInterest Kind = iota + 1
	KindData
	KindNack
)

// Packet is a whole packet as it arrived.
type Packet struct {
	Header
	Kind     Kind
	Interest Interest // of an Interest or a Nack
	Data     Data
}

// Parse reads the payload of a frame that is not a fragment.
func (p *Packet) Parse(header Header, payload []byte) error {
	p.Header = header
	switch {
	case len(payload) == 0:
	case Type(payload[0]) == typeInterest:
		if p.Kind = KindInterest; header.Nack != 0 {
			p.Kind = KindNack
		}
		return p.Interest.Parse(payload)
	case Type(payload[0]) == typeData && header.Nack == 0:
		p.Kind = KindData
		return p.Data.Parse(payload)
	}
	return errPacket
}

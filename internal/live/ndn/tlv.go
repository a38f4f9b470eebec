// Package ndn reads and writes NDN Packet Format 0.3, its link protocol NDNLPv2, and NFD's management protocol.
//
// Parsing neither copies nor allocates: the slices of a parsed packet point into its input, and a packet is passed
// on as the bytes it came in. Whoever keeps a part longer than the input clones it.
package ndn

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"
)

// MaxPacket is the most bytes that NDN programs accept in one packet.
const MaxPacket = 8800

// Type is the type of a TLV element.
type Type uint32

// critical says whether a packet is invalid if an element of this type is unknown or out of order.
func (t Type) critical() bool { return t <= 31 || t&1 == 1 }

// ErrMalformed is wrapped by every error about bytes that break the format.
var ErrMalformed = errors.New("malformed packet")

var (
	errTruncated = malformed("an element is cut short")
	errNumber    = malformed("a type or length is out of range or not in its shortest form")
	errInteger   = malformed("an integer is not 1, 2, 4 or 8 bytes long")
	errLength    = malformed("an element has the wrong length for its type")
	errCritical  = malformed("a critical element is unknown, repeated or out of order")
	errOuter     = malformed("it is not one element of the expected type")
)

func malformed(why string) error { return fmt.Errorf("%w: %s", ErrMalformed, why) }

// number reads a VAR-NUMBER. Only the shortest form is valid, so equal names have equal bytes.
func number(b []byte) (n uint32, rest []byte, err error) {
	switch {
	case len(b) == 0:
		return 0, nil, errTruncated
	case b[0] < 253:
		return uint32(b[0]), b[1:], nil
	case b[0] == 255:
		return 0, nil, errNumber
	case b[0] == 253 && len(b) >= 3:
		if n = uint32(binary.BigEndian.Uint16(b[1:])); n < 253 {
			return 0, nil, errNumber
		}
		return n, b[3:], nil
	case b[0] == 254 && len(b) >= 5:
		if n = binary.BigEndian.Uint32(b[1:]); n <= math.MaxUint16 {
			return 0, nil, errNumber
		}
		return n, b[5:], nil
	}
	return 0, nil, errTruncated
}

func head(b []byte) (t Type, length uint32, rest []byte, err error) {
	n, rest, err := number(b)
	if err != nil {
		return 0, 0, nil, err
	}
	if n == 0 {
		return 0, 0, nil, errNumber
	}
	length, rest, err = number(rest)
	return Type(n), length, rest, err
}

// Cut splits the first element off b.
func Cut(b []byte) (t Type, value, rest []byte, err error) {
	t, length, rest, err := head(b)
	if err != nil {
		return 0, nil, nil, err
	}
	if uint64(length) > uint64(len(rest)) {
		return 0, nil, nil, errTruncated
	}
	return t, rest[:length:length], rest[length:], nil
}

// FrameSize returns the size of the element that a stream starts with, or 0 if more bytes are needed to tell.
func FrameSize(stream []byte) (int64, error) {
	_, length, rest, err := head(stream)
	if errors.Is(err, errTruncated) {
		return 0, nil
	}
	return int64(len(stream)-len(rest)) + int64(length), err
}

// open returns the value of wire, which must be exactly one element of type want.
func open(wire []byte, want Type) ([]byte, error) {
	t, value, rest, err := Cut(wire)
	if err == nil && (t != want || len(rest) > 0) {
		return nil, errOuter
	}
	return value, err
}

// fields walks the elements of a value under the rule for evolvability: one that is not among those still
// expected is skipped, unless it is critical.
type fields struct {
	from     []byte // the current element and all after it
	rest     []byte
	expected []Type
	t        Type
	value    []byte
	err      error
}

func (f *fields) next() bool {
	for f.err == nil && len(f.rest) > 0 {
		f.from = f.rest
		if f.t, f.value, f.rest, f.err = Cut(f.rest); f.err != nil {
			break
		}
		if i := slices.Index(f.expected, f.t); i >= 0 {
			f.expected = f.expected[i+1:]
			return true
		}
		if f.t.critical() {
			f.err = errCritical
		}
	}
	return false
}

// start returns where the current element starts in tail, which ends where the walked value does.
func (f *fields) start(tail []byte) int { return len(tail) - len(f.from) }

func (f *fields) integer() uint64 {
	n, ok := Integer(f.value)
	if !ok {
		f.err = errInteger
	}
	return n
}

// duration reads a count of units. One too long for a Duration becomes the longest there is.
func (f *fields) duration(unit time.Duration) time.Duration {
	return time.Duration(min(f.integer(), uint64(math.MaxInt64/unit))) * unit
}

func (f *fields) sized(length int) bool {
	if len(f.value) != length {
		f.err = errLength
	}
	return f.err == nil
}

func (f *fields) name() Name {
	f.err = Name(f.value).check()
	return f.value
}

// Integer reads a NonNegativeInteger.
func Integer(value []byte) (uint64, bool) {
	switch len(value) {
	case 1:
		return uint64(value[0]), true
	case 2:
		return uint64(binary.BigEndian.Uint16(value)), true
	case 4:
		return uint64(binary.BigEndian.Uint32(value)), true
	case 8:
		return binary.BigEndian.Uint64(value), true
	}
	return 0, false
}

func appendNumber(b []byte, n uint32) []byte {
	switch {
	case n < 253:
		return append(b, byte(n))
	case n <= math.MaxUint16:
		return binary.BigEndian.AppendUint16(append(b, 253), uint16(n))
	}
	return binary.BigEndian.AppendUint32(append(b, 254), n)
}

func appendHead(b []byte, t Type, length int) []byte {
	return appendNumber(appendNumber(b, uint32(t)), uint32(length))
}

// AppendElement appends an element to b.
func AppendElement(b []byte, t Type, value []byte) []byte {
	return append(appendHead(b, t, len(value)), value...)
}

// AppendInteger appends an element whose value is a NonNegativeInteger.
func AppendInteger(b []byte, t Type, n uint64) []byte {
	var value [8]byte
	binary.BigEndian.PutUint64(value[:], n)
	size := 1
	for size < 8 && n>>(8*size) != 0 {
		size *= 2
	}
	return AppendElement(b, t, value[8-size:])
}

// enclose makes b[start:] the value of an element.
func enclose(b []byte, start int, t Type) []byte {
	var room [10]byte
	return slices.Insert(b, start, appendHead(room[:0], t, len(b)-start)...)
}

package ndn

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"iter"
	"slices"
	"time"
)

const (
	typeInterest               Type = 0x05
	typeNonce                  Type = 0x0a
	typeLifetime               Type = 0x0c
	typeMustBeFresh            Type = 0x12
	typeForwardingHint         Type = 0x1e
	typeCanBePrefix            Type = 0x21
	typeHopLimit               Type = 0x22
	typeParameters             Type = 0x24
	typeInterestSignatureInfo  Type = 0x2c
	typeInterestSignatureValue Type = 0x2e
)

// DefaultLifetime is the lifetime of an Interest that states none.
const DefaultLifetime = 4 * time.Second

// Interest asks for Data.
type Interest struct {
	Wire []byte // the whole packet; set by Parse

	Name        Name
	CanBePrefix bool
	MustBeFresh bool
	Hint        Hint // nil if absent
	HasNonce    bool // set by Parse; Append always writes a nonce
	HasHopLimit bool
	HopLimit    uint8
	Nonce       uint32
	Lifetime    time.Duration // Parse fills in the default; Append leaves out zero
	Parameters  []byte        // ApplicationParameters; nil if absent
	Signature   Signature     // set by Parse; Value is nil if the Interest is not signed

	hopLimit []byte // within Wire
	nonceAt  int    // where in Wire a missing nonce belongs
	signed   []byte // from the parameters up to the signature's value
}

var interestFields = []Type{
	typeName, typeCanBePrefix, typeMustBeFresh, typeForwardingHint, typeNonce, typeLifetime, typeHopLimit,
	typeParameters, typeInterestSignatureInfo, typeInterestSignatureValue,
}

var (
	errNoName     = malformed("an Interest needs a name of one component or more")
	errParameters = malformed("an Interest's parameters do not match the digest in its name")
)

// Parse reads one Interest, which points into wire from then on.
func (in *Interest) Parse(wire []byte) error {
	*in = Interest{Wire: wire, Lifetime: DefaultLifetime}
	value, err := open(wire, typeInterest)
	if err != nil {
		return err
	}
	var digested []byte
	f := fields{rest: value, expected: interestFields}
	for f.next() {
		switch f.t {
		case typeName:
			in.Name, in.nonceAt = f.name(), len(wire)-len(f.rest)
		case typeCanBePrefix:
			in.CanBePrefix, in.nonceAt = f.sized(0), len(wire)-len(f.rest)
		case typeMustBeFresh:
			in.MustBeFresh, in.nonceAt = f.sized(0), len(wire)-len(f.rest)
		case typeForwardingHint:
			in.Hint, in.nonceAt = f.value, len(wire)-len(f.rest)
		case typeNonce:
			if f.sized(4) {
				in.Nonce, in.HasNonce = binary.BigEndian.Uint32(f.value), true
			}
		case typeLifetime:
			in.Lifetime = f.duration(time.Millisecond)
		case typeHopLimit:
			if f.sized(1) {
				in.HopLimit, in.HasHopLimit, in.hopLimit = f.value[0], true, f.value
			}
		case typeParameters:
			in.Parameters, digested = f.value, value[f.start(value):]
		case typeInterestSignatureInfo:
			f.err = in.Signature.parseInfo(f.value)
		case typeInterestSignatureValue:
			if digested != nil {
				in.Signature.Value, in.signed = f.value, digested[:f.start(digested)]
			}
		default:
		}
	}
	switch {
	case f.err != nil:
		return f.err
	case len(in.Name) == 0:
		return errNoName
	}
	return in.checkDigest(digested)
}

// checkDigest requires one right digest in the name if there are parameters, and otherwise none.
func (in *Interest) checkDigest(digested []byte) error {
	for _, c := range in.Name.All() {
		if c.Type != ParametersDigest {
			continue
		}
		if sum := sha256.Sum256(digested); digested == nil || !bytes.Equal(sum[:], c.Value) {
			return errParameters
		}
		digested = nil
	}
	if digested != nil {
		return errParameters
	}
	return nil
}

// SetHopLimit changes the hop limit in Wire itself, if the Interest has one. No signature covers it.
func (in *Interest) SetHopLimit(limit uint8) {
	if in.hopLimit != nil {
		in.HopLimit, in.hopLimit[0] = limit, limit
	}
}

// WithNonce returns a copy of a parsed Interest's Wire with the nonce set or added. No signature covers it.
func (in *Interest) WithNonce(nonce uint32) []byte {
	return in.edit(appendNonce(nil, nonce), typeNonce)
}

// Renewed is WithNonce with another lifetime too.
func (in *Interest) Renewed(nonce uint32, lifetime time.Duration) []byte {
	return in.edit(AppendInteger(appendNonce(nil, nonce), typeLifetime, uint64(lifetime.Milliseconds())), typeNonce, typeLifetime)
}

// WithoutHint returns a copy of a parsed Interest's Wire that has no forwarding hint. No signature covers it.
func (in *Interest) WithoutHint() []byte { return in.edit(nil, typeForwardingHint) }

// edit copies Wire without the elements of some types, and with others where the nonce belongs.
func (in *Interest) edit(added []byte, removed ...Type) []byte {
	value, _ := open(in.Wire, typeInterest)
	b := make([]byte, 0, len(in.Wire)+len(added)+2)
	for len(value) > 0 {
		t, _, rest, _ := Cut(value)
		if !slices.Contains(removed, t) {
			b = append(b, value[:len(value)-len(rest)]...)
		}
		if value = rest; len(in.Wire)-len(rest) == in.nonceAt {
			b = append(b, added...)
		}
	}
	return enclose(b, 0, typeInterest)
}

// Hint is the value of a ForwardingHint: names by which the producer can be reached, the preferred one first.
type Hint []byte

// With returns a hint that has one more name.
func (h Hint) With(name Name) Hint { return AppendElement(slices.Clip(h), typeName, name) }

// Names yields the names that are well formed.
func (h Hint) Names() iter.Seq[Name] {
	return func(yield func(Name) bool) {
		for t, value, rest, err := Cut(h); err == nil; t, value, rest, err = Cut(rest) {
			if t == typeName && Name(value).check() == nil && !yield(value) {
				return
			}
		}
	}
}

func appendNonce(b []byte, nonce uint32) []byte {
	return binary.BigEndian.AppendUint32(appendHead(b, typeNonce, 4), nonce)
}

// Append encodes the Interest. With Parameters, their digest is added to the name.
func (in *Interest) Append(b []byte) []byte {
	if in.Parameters == nil {
		return in.append(b, nil)
	}
	return in.append(b, AppendElement(nil, typeParameters, in.Parameters))
}

// AppendSigned encodes the Interest with a signature, which covers the Nonce, Time and Sequence of in.Signature.
func (in *Interest) AppendSigned(b []byte, key Key) []byte {
	tail := AppendElement(nil, typeParameters, in.Parameters)
	tail = in.Signature.appendInfo(tail, typeInterestSignatureInfo, key)
	sum := key.sum(in.Name, tail)
	return in.append(b, AppendElement(tail, typeInterestSignatureValue, sum[:]))
}

func (in *Interest) append(b, digested []byte) []byte {
	start, name := len(b), in.Name
	if digested != nil {
		sum := sha256.Sum256(digested)
		name = name.Append(ParametersDigest, sum[:])
	}
	b = AppendElement(b, typeName, name)
	if in.CanBePrefix {
		b = appendHead(b, typeCanBePrefix, 0)
	}
	if in.MustBeFresh {
		b = appendHead(b, typeMustBeFresh, 0)
	}
	if len(in.Hint) > 0 {
		b = AppendElement(b, typeForwardingHint, in.Hint)
	}
	b = appendNonce(b, in.Nonce)
	if in.Lifetime > 0 {
		b = AppendInteger(b, typeLifetime, uint64(in.Lifetime.Milliseconds()))
	}
	if in.HasHopLimit {
		b = append(appendHead(b, typeHopLimit, 1), in.HopLimit)
	}
	return enclose(append(b, digested...), start, typeInterest)
}

// Verify says whether a parsed Interest was signed with key. Telling a replay is up to the caller.
func (in *Interest) Verify(key Key) bool {
	name, last := in.Name.Split()
	return last.Type == ParametersDigest && key.verifies(&in.Signature, name, in.signed)
}

// Matches says whether parsed Data has a name that the Interest asks for. Freshness is up to the cache.
func (in *Interest) Matches(d *Data) bool {
	if d.Name.Equal(in.Name) || in.CanBePrefix && d.Name.HasPrefix(in.Name) {
		return true
	}
	name, digest := in.Name.SplitDigest()
	if digest == nil || !name.Equal(d.Name) {
		return false
	}
	sum := d.Digest()
	return bytes.Equal(sum[:], digest)
}

package ndn

import (
	"slices"
	"strings"
	"time"
)

// The records of NFD's status datasets, and its face events. Each Append adds one to a dataset's content.

const (
	typeRecord      Type = 0x80 // of any dataset that has several
	typeSubrecord   Type = 0x81 // a next hop, or a route
	typeChannel     Type = 0x82
	typeURIScheme   Type = 0x83
	typeFaceScope   Type = 0x84
	typeLinkType    Type = 0x86
	typeFaceFilter  Type = 0x96
	typeFaceEvent   Type = 0xc0
	typeEventKind   Type = 0xc1
	typeInBytes     Type = 0x94
	typeOutBytes    Type = 0x95
	typeSatisfied   Type = 0x99
	typeUnsatisfied Type = 0x9a
	typeHits        Type = 0x81
	typeMisses      Type = 0x82
	typeCached      Type = 0x87

	pointToPoint = 0
)

// Counts are packets by kind.
type Counts struct{ Interests, Data, Nacks uint64 }

// Add counts one more.
func (c *Counts) Add(k Kind) {
	switch k {
	case KindInterest:
		c.Interests++
	case KindData:
		c.Data++
	case KindNack:
		c.Nacks++
	}
}

// Packets are those that a face or a forwarder has received and sent.
type Packets struct{ In, Out Counts }

func (p *Packets) append(b []byte) []byte {
	b = AppendInteger(AppendInteger(AppendInteger(b, 0x90, p.In.Interests), 0x91, p.In.Data), 0x97, p.In.Nacks)
	return AppendInteger(AppendInteger(AppendInteger(b, 0x92, p.Out.Interests), 0x93, p.Out.Data), 0x98, p.Out.Nacks)
}

// GeneralStatus is the whole of status/general.
type GeneralStatus struct {
	Version      string
	Started, Now time.Time
	// Names, Prefixes, Pending, Measured and Cached count the entries of NFD's name tree, FIB, PIT, measurements and cache.
	Names, Prefixes, Pending, Measured, Cached int
	Packets
	Satisfied, Unsatisfied uint64
}

func (s *GeneralStatus) Append(b []byte) []byte {
	b = AppendElement(b, 0x80, []byte(s.Version))
	b = AppendInteger(AppendInteger(b, 0x81, uint64(s.Started.UnixMilli())), 0x82, uint64(s.Now.UnixMilli()))
	for i, count := range []int{s.Names, s.Prefixes, s.Pending, s.Measured, s.Cached} {
		b = AppendInteger(b, 0x83+Type(i), uint64(count))
	}
	return AppendInteger(AppendInteger(s.append(b), typeSatisfied, s.Satisfied), typeUnsatisfied, s.Unsatisfied)
}

// FaceStatus is a record of faces/list and faces/query.
type FaceStatus struct {
	ID                 uint64
	URI, LocalURI      string
	Local              bool
	Persistency, Flags uint64
	// Interval, Threshold and MTU are as in ControlParameters.
	Interval, Threshold, MTU uint64
	Packets
	BytesIn, BytesOut uint64
}

func (s *FaceStatus) scope() uint64 {
	if s.Local {
		return 1
	}
	return 0
}

func (s *FaceStatus) appendTraits(b []byte) []byte {
	b = AppendElement(AppendElement(AppendInteger(b, FieldFaceID, s.ID), FieldURI, []byte(s.URI)), FieldLocalURI, []byte(s.LocalURI))
	return AppendInteger(AppendInteger(AppendInteger(b, typeFaceScope, s.scope()), FieldPersistency, s.Persistency), typeLinkType, pointToPoint)
}

func (s *FaceStatus) Append(b []byte) []byte {
	start := len(b)
	b = AppendInteger(AppendInteger(AppendInteger(s.appendTraits(b), FieldInterval, s.Interval), FieldThreshold, s.Threshold), FieldMTU, s.MTU)
	b = AppendInteger(AppendInteger(s.append(b), typeInBytes, s.BytesIn), typeOutBytes, s.BytesOut)
	return enclose(AppendInteger(b, FieldFlags, s.Flags), start, typeRecord)
}

// FaceEvent is what has happened to a face.
type FaceEvent uint64

// The events.
const (
	FaceCreated FaceEvent = iota + 1
	FaceDestroyed
	FaceUp
	FaceDown
)

// AppendEvent encodes a notification of faces/events.
func (s *FaceStatus) AppendEvent(b []byte, kind FaceEvent) []byte {
	start := len(b)
	return enclose(AppendInteger(s.appendTraits(AppendInteger(b, typeEventKind, uint64(kind))), FieldFlags, s.Flags), start, typeFaceEvent)
}

// ParseFaceFilter reads the last name component of faces/query, and returns its test.
func ParseFaceFilter(wire []byte) (func(*FaceStatus) bool, error) {
	var f fields
	var tests []func(*FaceStatus) bool
	for f.rest, f.err = open(wire, typeFaceFilter); f.err == nil && len(f.rest) > 0; {
		if f.t, f.value, f.rest, f.err = Cut(f.rest); f.err == nil {
			tests = append(tests, faceTest(&f))
		}
	}
	return func(s *FaceStatus) bool {
		return !slices.ContainsFunc(tests, func(holds func(*FaceStatus) bool) bool { return !holds(s) })
	}, f.err
}

func faceTest(f *fields) func(*FaceStatus) bool {
	text := string(f.value)
	number := func(of func(*FaceStatus) uint64) func(*FaceStatus) bool {
		wanted := f.integer()
		return func(s *FaceStatus) bool { return of(s) == wanted }
	}
	switch f.t {
	case FieldFaceID:
		return number(func(s *FaceStatus) uint64 { return s.ID })
	case typeFaceScope:
		return number((*FaceStatus).scope)
	case FieldPersistency:
		return number(func(s *FaceStatus) uint64 { return s.Persistency })
	case typeLinkType:
		return number(func(*FaceStatus) uint64 { return pointToPoint })
	case FieldURI:
		return func(s *FaceStatus) bool { return s.URI == text }
	case FieldLocalURI:
		return func(s *FaceStatus) bool { return s.LocalURI == text }
	case typeURIScheme:
		return func(s *FaceStatus) bool {
			return strings.HasPrefix(s.URI, text+"://") || strings.HasPrefix(s.LocalURI, text+"://")
		}
	default:
		f.err = errCritical // to pass it over would select too much
		return nil
	}
}

// AppendChannel adds a record of faces/channels: an address that is listened on.
func AppendChannel(b []byte, uri string) []byte {
	return AppendElement(b, typeChannel, AppendElement(nil, FieldLocalURI, []byte(uri)))
}

// Route is a next hop in fib/list, or with all its fields a route in rib/list.
type Route struct {
	FaceID, Origin, Cost, Flags uint64
	Expiration                  *uint64 // milliseconds
}

// AppendFIBEntry adds a record of fib/list.
func AppendFIBEntry(b []byte, prefix Name, hops []Route) []byte {
	entry := AppendElement(nil, typeName, prefix)
	for _, hop := range hops {
		entry = AppendElement(entry, typeSubrecord, AppendInteger(AppendInteger(nil, FieldFaceID, hop.FaceID), FieldCost, hop.Cost))
	}
	return AppendElement(b, typeRecord, entry)
}

// AppendRIBEntry adds a record of rib/list.
func AppendRIBEntry(b []byte, prefix Name, routes []Route) []byte {
	entry := AppendElement(nil, typeName, prefix)
	for _, r := range routes {
		route := AppendInteger(AppendInteger(nil, FieldFaceID, r.FaceID), FieldOrigin, r.Origin)
		if route = AppendInteger(AppendInteger(route, FieldCost, r.Cost), FieldFlags, r.Flags); r.Expiration != nil {
			route = AppendInteger(route, FieldExpiration, *r.Expiration)
		}
		entry = AppendElement(entry, typeSubrecord, route)
	}
	return AppendElement(b, typeRecord, entry)
}

// AppendStrategyChoice adds a record of strategy-choice/list.
func AppendStrategyChoice(b []byte, prefix, strategy Name) []byte {
	return AppendElement(b, typeRecord, AppendElement(AppendElement(nil, typeName, prefix), FieldStrategy, AppendElement(nil, typeName, strategy)))
}

// CacheInfo is the whole of cs/info. All but Flags count packets.
type CacheInfo struct{ Capacity, Flags, Entries, Hits, Misses uint64 }

func (c *CacheInfo) Append(b []byte) []byte {
	info := AppendInteger(AppendInteger(AppendInteger(nil, FieldCapacity, c.Capacity), FieldFlags, c.Flags), typeCached, c.Entries)
	return AppendElement(b, typeRecord, AppendInteger(AppendInteger(info, typeHits, c.Hits), typeMisses, c.Misses))
}

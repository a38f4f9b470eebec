package ndn

import "slices"

const (
	typeControlResponse   Type = 0x65
	typeStatusCode        Type = 0x66
	typeStatusText        Type = 0x67
	typeControlParameters Type = 0x68
)

// The fields of ControlParameters. Datasets use some of them too.
const (
	FieldName             = typeName
	FieldFaceID      Type = 0x69
	FieldCost        Type = 0x6a
	FieldStrategy    Type = 0x6b
	FieldFlags       Type = 0x6c
	FieldExpiration  Type = 0x6d
	FieldOrigin      Type = 0x6f
	FieldMask        Type = 0x70
	FieldURI         Type = 0x72
	FieldLocalURI    Type = 0x81
	FieldCapacity    Type = 0x83
	FieldCount       Type = 0x84
	FieldPersistency Type = 0x85
	FieldInterval    Type = 0x87
	FieldThreshold   Type = 0x88
	FieldMTU         Type = 0x89
)

// The flags of a route.
const (
	ChildInherit = 1
	Capture      = 2
)

// The flags of a face.
const (
	LocalFields       = 1
	LinkReliability   = 2
	CongestionMarking = 4
)

// The flags of a cache.
const (
	CacheAdmits = 1
	CacheServes = 2
)

// The origins of routes that weir tells apart.
const (
	OriginApp    = 0
	OriginClient = 65 // a routing daemon is to advertise it
	OriginStatic = 255
)

// What becomes of a face when its connection ends.
const (
	Persistent = 0 // it was dialled, and ends
	OnDemand   = 1 // it was accepted, and ends
	Permanent  = 2 // it stays
)

// ControlParameters are the arguments of NFD's commands. Nil and empty text are absent.
type ControlParameters struct {
	Name, Strategy                    Name
	URI, LocalURI                     string
	FaceID, Origin, Cost, Flags, Mask *uint64
	Capacity, Count, Persistency      *uint64
	Expiration                        *uint64 // milliseconds
	// Interval, in nanoseconds, and Threshold, in bytes, are those of congestion marks.
	Interval, Threshold, MTU *uint64
}

// parameterOrder is that of the encoding.
var parameterOrder = []Type{
	FieldName, FieldFaceID, FieldURI, FieldLocalURI, FieldOrigin, FieldCost, FieldCapacity, FieldCount, FieldFlags, FieldMask,
	FieldStrategy, FieldExpiration, FieldPersistency, FieldInterval, FieldThreshold, FieldMTU,
}

func (p *ControlParameters) numbers() map[Type]**uint64 {
	return map[Type]**uint64{
		FieldFaceID: &p.FaceID, FieldOrigin: &p.Origin, FieldCost: &p.Cost, FieldCapacity: &p.Capacity, FieldCount: &p.Count,
		FieldFlags: &p.Flags, FieldMask: &p.Mask, FieldExpiration: &p.Expiration, FieldPersistency: &p.Persistency,
		FieldInterval: &p.Interval, FieldThreshold: &p.Threshold, FieldMTU: &p.MTU,
	}
}

// Parse reads the element that a command has as its fifth name component. Unknown fields are skipped.
func (p *ControlParameters) Parse(wire []byte) error {
	*p = ControlParameters{}
	var f fields
	f.rest, f.err = open(wire, typeControlParameters)
	for numbers := p.numbers(); f.err == nil && len(f.rest) > 0; {
		switch f.t, f.value, f.rest, f.err = Cut(f.rest); f.t {
		case FieldName:
			p.Name = f.name()
		case FieldStrategy:
			if f.value, f.err = open(f.value, typeName); f.err == nil {
				p.Strategy = f.name()
			}
		case FieldURI:
			p.URI = string(f.value)
		case FieldLocalURI:
			p.LocalURI = string(f.value)
		default:
			if number := numbers[f.t]; number != nil {
				*number = new(f.integer())
			}
		}
	}
	return f.err
}

// Append encodes the parameters.
func (p *ControlParameters) Append(b []byte) []byte {
	start, numbers := len(b), p.numbers()
	for _, t := range parameterOrder {
		switch {
		case t == FieldName && p.Name != nil:
			b = AppendElement(b, t, p.Name)
		case t == FieldStrategy && p.Strategy != nil:
			b = AppendElement(b, t, AppendElement(nil, typeName, p.Strategy))
		case t == FieldURI && p.URI != "":
			b = AppendElement(b, t, []byte(p.URI))
		case t == FieldLocalURI && p.LocalURI != "":
			b = AppendElement(b, t, []byte(p.LocalURI))
		case numbers[t] != nil && *numbers[t] != nil:
			b = AppendInteger(b, t, **numbers[t])
		}
	}
	return enclose(b, start, typeControlParameters)
}

// Fits reports whether the parameters have all the required fields, and besides them only optional ones.
func (p *ControlParameters) Fits(required, optional []Type) bool {
	given, _ := open(p.Append(nil), typeControlParameters)
	missing := len(required)
	for t, _, rest, err := Cut(given); err == nil; t, _, rest, err = Cut(rest) {
		if slices.Contains(required, t) {
			missing--
		} else if !slices.Contains(optional, t) {
			return false
		}
	}
	return missing == 0
}

// Command returns the name /localhost/nfd/MODULE/VERB/PARAMETERS.
func Command(module, verb string, p *ControlParameters) Name {
	return MustName("/localhost/nfd").Append(Generic, []byte(module)).Append(Generic, []byte(verb)).
		Append(Generic, p.Append(nil))
}

// ControlResponse is the content of the Data that answers a command. Its codes are like those of HTTP.
type ControlResponse struct {
	Code uint64
	Text string
	Body *ControlParameters
}

var errNoStatus = malformed("a control response has no status code")

// Parse reads a response.
func (r *ControlResponse) Parse(content []byte) error {
	*r = ControlResponse{}
	f := fields{expected: []Type{typeStatusCode, typeStatusText, typeControlParameters}}
	f.rest, f.err = open(content, typeControlResponse)
	for f.next() {
		switch f.t {
		case typeStatusCode:
			r.Code = f.integer()
		case typeStatusText:
			r.Text = string(f.value)
		default:
			r.Body = new(ControlParameters)
			f.err = r.Body.Parse(f.from[:len(f.from)-len(f.rest)])
		}
	}
	if f.err == nil && r.Code == 0 {
		return errNoStatus
	}
	return f.err
}

// Append encodes the response.
func (r *ControlResponse) Append(b []byte) []byte {
	start := len(b)
	b = AppendElement(AppendInteger(b, typeStatusCode, r.Code), typeStatusText, []byte(r.Text))
	if r.Body != nil {
		b = r.Body.Append(b)
	}
	return enclose(b, start, typeControlResponse)
}

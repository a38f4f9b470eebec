package fw

import (
	"slices"

	"github.com/weir-ndn/weir/internal/live/ndn"
)

// management is the state that only NFD's management protocol has a use for.
type management struct {
	packets                ndn.Packets
	satisfied, unsatisfied uint64
	cacheFlags             uint64
	snapshots              snapshots
	events                 events
}

// NFD's status codes.
const (
	codeOK          = 200
	codeMalformed   = 400
	codeForbidden   = 403
	codeUnknown     = 404
	codeUnable      = 406
	codeConflict    = 409
	codeNoFace      = 410
	codeTooLong     = 414
	codeUnsupported = 501
	codeFull        = 503
	codeUnreachable = 504
)

const (
	maxPrefixBytes = 1024
	segmentBytes   = 8000
)

type (
	parameters = ndn.ControlParameters
	response   = ndn.ControlResponse
	fields     = []ndn.Type
)

// command is one of NFD's, with the fields that it takes. It gets no other, so none is ignored. A zero response comes later.
type command struct {
	run                func(*Node, *question, *parameters) response
	required, optional fields
}

var (
	faceSettings = fields{ndn.FieldFlags, ndn.FieldMask, ndn.FieldPersistency, ndn.FieldInterval, ndn.FieldThreshold, ndn.FieldMTU}
	aName        = fields{ndn.FieldName}
)

// commandFor takes a module and a verb. It may return the zero command.
func commandFor(verb string) command {
	return map[string]command{
		"rib/register":          {(*Node).registerRoute, aName, fields{ndn.FieldFaceID, ndn.FieldOrigin, ndn.FieldCost, ndn.FieldFlags, ndn.FieldExpiration}},
		"rib/unregister":        {(*Node).unregisterRoute, aName, fields{ndn.FieldFaceID, ndn.FieldOrigin}},
		"fib/add-nexthop":       {(*Node).addNextHop, aName, fields{ndn.FieldFaceID, ndn.FieldCost}},
		"fib/remove-nexthop":    {(*Node).removeNextHop, aName, fields{ndn.FieldFaceID}},
		"strategy-choice/set":   {(*Node).setStrategy, fields{ndn.FieldName, ndn.FieldStrategy}, nil},
		"strategy-choice/unset": {(*Node).unsetStrategy, aName, nil},
		"faces/create":          {(*Node).createFace, fields{ndn.FieldURI}, append(fields{ndn.FieldLocalURI}, faceSettings...)},
		"faces/update":          {(*Node).updateFace, nil, append(fields{ndn.FieldFaceID}, faceSettings...)},
		"faces/destroy":         {(*Node).destroyFace, fields{ndn.FieldFaceID}, nil},
		"cs/config":             {(*Node).configureCache, nil, fields{ndn.FieldCapacity, ndn.FieldFlags, ndn.FieldMask}},
		"cs/erase":              {(*Node).eraseCache, aName, fields{ndn.FieldCount}},
	}[verb]
}

// manage deals with control traffic that is meant for the node itself, and reports whether the Interest was.
func (n *Node) manage(q *question) bool {
	switch {
	case q.Name.HasPrefix(gossipName):
		n.onFrame(q.from.port, q.Parameters)
	case q.Name.HasPrefix(statusName):
		n.report(q)
	case n.config.Testbed != nil && q.Name.HasPrefix(AdmitName):
		n.admit(q)
	case string(q.Name.At(1).Value) == "nfd":
		n.onManagement(q)
	default:
		return false
	}
	return true
}

// onManagement is for /localhost/nfd/MODULE/VERB/... Being local is all the authority that it asks for.
func (n *Node) onManagement(q *question) {
	verb := string(q.Name.At(2).Value) + "/" + string(q.Name.At(3).Value)
	switch c, write := commandFor(verb), datasetFor(verb); {
	case !q.from.port.local():
		n.drop(outOfScope)
		n.respond(q, response{Code: codeForbidden, Text: "only applications on this machine may manage the node"})
	case q.Name.HasPrefix(eventsName):
		n.subscribe(q)
	case write != nil:
		n.serveDataset(q, write)
	case c.run != nil:
		n.respond(q, n.obey(q, c))
	default:
		n.respond(q, response{Code: codeUnsupported, Text: "weir has no such command or dataset"})
	}
}

func (n *Node) obey(q *question, c command) response {
	var p parameters
	switch masks := slices.Contains(c.optional, ndn.FieldMask); {
	case p.Parse(q.Name.At(4).Value) != nil || !p.Fits(c.required, c.optional) || masks && (p.Flags == nil) != (p.Mask == nil):
		return response{Code: codeMalformed, Text: "the ControlParameters lack a field that the command needs, or have one that it does not take"}
	case len(p.Name) > maxPrefixBytes:
		return response{Code: codeTooLong, Text: "the prefix is too long"}
	}
	return c.run(n, q, &p)
}

func done(body *parameters) response { return response{Code: codeOK, Text: "OK", Body: body} }

// respond marks a refusal as an application's Nack if the Interest may be for a dataset, so that it is not read as one.
func (n *Node) respond(q *question, r response) {
	if r.Code == 0 {
		return
	}
	d := ndn.Data{Name: q.Name, Content: r.Append(nil)}
	if r.Code != codeOK && q.CanBePrefix && q.Parameters == nil {
		d.ContentType = ndn.ApplicationNack
	}
	n.answer(q, d)
}

func (n *Node) answer(q *question, d ndn.Data) {
	if d.Wire = d.Append(nil, ndn.Key{}); !q.from.port.gone {
		n.satisfied++
		n.sendData(&q.from, &d, &delivery{made: true, from: managementFace})
	}
}

// outletFor is the face that a command names, by default its own. It may return nil.
func (n *Node) outletFor(q *question, p *parameters) *outlet {
	if p.FaceID == nil || *p.FaceID == 0 {
		p.FaceID = new(q.from.port.outlet.id)
	}
	if o := n.outlets[*p.FaceID]; o != nil && o.creator == nil {
		return o
	}
	return nil
}

// masked is flags after a command that may have Flags and Mask.
func masked(flags uint64, p *parameters) uint64 {
	if p.Mask == nil {
		return flags
	}
	return flags&^*p.Mask | *p.Flags&*p.Mask
}

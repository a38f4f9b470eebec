package fw

import (
	"cmp"
	"encoding/json"
	"time"

	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/unit"
)

// statusName is the object, in segments, whose content is the node's Status as JSON.
var statusName = ndn.Name("\x08\x09localhost\x08\x04weir\x08\x06status")

// NFD's status codes.
const (
	codeOK          = 200
	codeMalformed   = 400
	codeForbidden   = 403
	codeTooLong     = 414
	codeUnsupported = 501
	codeFull        = 503
)

const (
	maxPrefixBytes = 1024
	statusSegment  = 8000
)

// manage deals with control traffic that is meant for the node itself, and reports whether the Interest was.
func (n *Node) manage(q *question) bool {
	switch {
	case q.Name.HasPrefix(gossipName):
		n.onFrame(q.from.port, q.Parameters)
	case q.Name.HasPrefix(statusName):
		n.report(q)
	case string(q.Name.At(1).Value) == "nfd":
		response := n.command(q.from.port, q.Name)
		n.answer(q, ndn.Data{Content: response.Append(nil)})
	default:
		return false
	}
	return true
}

func (n *Node) answer(q *question, d ndn.Data) {
	d.Name = q.Name
	d.Wire = d.Append(nil, ndn.Key{})
	n.sendData(&q.from, &d, ndn.Trip{}, true)
}

// command carries out /localhost/nfd/rib/VERB/PARAMETERS. Being local is all the authority that it asks for.
func (n *Node) command(from *port, name ndn.Name) ndn.ControlResponse {
	var p ndn.ControlParameters
	module, verb := string(name.At(2).Value), string(name.At(3).Value)
	switch {
	case !from.local():
		n.drop(outOfScope)
		return ndn.ControlResponse{Code: codeForbidden, Text: "only applications on this machine may manage the node"}
	case module != "rib" || verb != "register" && verb != "unregister":
		return ndn.ControlResponse{Code: codeUnsupported, Text: "only rib/register and rib/unregister are supported"}
	case p.Parse(name.At(4).Value) != nil || p.Name == nil:
		return ndn.ControlResponse{Code: codeMalformed, Text: "the command needs ControlParameters with a Name"}
	case p.FaceID != nil && *p.FaceID != 0 && *p.FaceID != from.ID():
		return ndn.ControlResponse{Code: codeForbidden, Text: "an application may change only its own routes"}
	case len(p.Name) > maxPrefixBytes:
		return ndn.ControlResponse{Code: codeTooLong, Text: "the prefix is too long"}
	}
	p.FaceID, p.Origin = new(from.ID()), cmp.Or(p.Origin, new(uint64))
	if verb == "unregister" {
		n.unregister(p.Name, from)
		p.Cost, p.Flags, p.Expiration = nil, nil, nil
	} else {
		p.Cost, p.Flags = cmp.Or(p.Cost, new(uint64)), cmp.Or(p.Flags, new(uint64(ndn.ChildInherit)))
		if !n.register(p.Name, registration{from, *p.Cost, n.expiry(p.Expiration)}) {
			n.drop(tableFull)
			return ndn.ControlResponse{Code: codeFull, Text: "the table of prefixes is full"}
		}
	}
	n.log.Info("prefix "+verb+"ed", "prefix", p.Name.String(), "face", from.ID())
	return ndn.ControlResponse{Code: codeOK, Text: "OK", Body: &p}
}

func (n *Node) expiry(milliseconds *uint64) time.Time {
	if milliseconds == nil {
		return time.Time{}
	}
	return n.now.Add(duration(unit.Seconds(*milliseconds) / 1000))
}

// report answers with a segment of the status. The first takes a snapshot, which the others are cut from.
func (n *Node) report(q *question) {
	p := q.from.port
	if q.piece.Segment == 0 {
		p.report, _ = json.Marshal(n.status()) // it fails only if a policy reports NaN, and then there is no answer
	}
	segments := uint64((len(p.report) + statusSegment - 1) / statusSegment)
	if q.piece.Segment >= segments {
		n.sendNack(&q.from, q.Interest, ndn.NackNoRoute)
		return
	}
	rest := p.report[q.piece.Segment*statusSegment:]
	n.answer(q, ndn.Data{Content: rest[:min(len(rest), statusSegment)], FinalBlock: ndn.Name{}.AppendNumber(ndn.Segment, segments-1)})
	if len(rest) <= statusSegment {
		p.report = nil
	}
}

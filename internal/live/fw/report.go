package fw

import (
	"encoding/json"

	"github.com/weir-ndn/weir/internal/live/ndn"
)

// statusName is the object, in segments, whose content is the node's Status as JSON.
var statusName = ndn.MustName("/localhost/weir/status")

// report answers with a segment of the status. The first takes a snapshot, which the others are cut from.
func (n *Node) report(q *question) {
	p := q.from.port
	if q.piece.Segment == 0 {
		p.report, _ = json.Marshal(n.status()) // it fails only if a policy reports NaN, and then there is no answer
	}
	segments := uint64((len(p.report) + segmentBytes - 1) / segmentBytes)
	if q.piece.Segment >= segments {
		n.sendNack(&q.from, q.Interest, ndn.NackNoRoute)
		return
	}
	rest := p.report[q.piece.Segment*segmentBytes:]
	n.answer(q, ndn.Data{Name: q.Name, Content: rest[:min(len(rest), segmentBytes)], FinalBlock: ndn.Name{}.AppendNumber(ndn.Segment, segments-1)})
	if len(rest) <= segmentBytes {
		p.report = nil
	}
}

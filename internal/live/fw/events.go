package fw

import (
	"time"

	"github.com/weir-ndn/weir/internal/live/ndn"
)

// eventsName is NFD's stream of face events. Each has a sequence number after it.
var eventsName = ndn.MustName("/localhost/nfd/faces/events")

// events keeps the latest face events, for a subscriber that has fallen behind.
type events struct {
	// recent is by number, modulo its length.
	recent [1024][]byte
	count  uint64
	latest time.Time
}

// announce tells the subscribers what has happened to a face.
func (n *Node) announce(o *outlet, kind ndn.FaceEvent) {
	s, all := o.status(), &n.events
	all.recent[all.count%uint64(len(all.recent))] = s.AppendEvent(nil, kind)
	p := ndn.Packet{Data: all.data(all.count)}
	all.count, all.latest = all.count+1, n.now
	if entries := n.pending.satisfied(nil, &p, nil); len(entries) > 0 {
		p.Data.Wire = p.Data.Append(nil, ndn.Key{})
		n.satisfy(entries, &p.Data, &delivery{made: true, from: managementFace}, nil)
	}
}

func (all *events) data(number uint64) ndn.Data {
	return ndn.Data{
		Name: eventsName.AppendNumber(ndn.SequenceNumber, number), Freshness: statusFreshness, Content: all.recent[number%uint64(len(all.recent))],
	}
}

// subscribe answers with an event that has happened, or leaves the Interest pending. Without a number, a fresh event will do.
func (n *Node) subscribe(q *question) {
	all := &n.events
	stream, last := q.name.Split()
	number, numbered := last.Number(ndn.SequenceNumber)
	switch m := n.pending.find(q); {
	case numbered && (!stream.Equal(eventsName) || number < all.count && all.count-number > uint64(len(all.recent))):
		n.turnAway(q, ndn.NackNoRoute)
	case numbered && number < all.count:
		n.answer(q, all.data(number))
	case q.name.Equal(eventsName) && q.CanBePrefix && all.count > 0 && (!q.MustBeFresh || n.now.Sub(all.latest) < statusFreshness):
		n.answer(q, all.data(all.count-1))
	case m.again == nil && !n.pending.hasRoom(&q.from, m):
		n.drop(tableFull)
		n.turnAway(q, ndn.NackCongestion)
	default:
		n.enlist(q, m)
	}
}

package sim

import (
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
)

// A followed request leaves a trail: the links that its last chunk crossed, and when. That says where its time went.

// trail is of one request. It has a journey for each time that the last chunk was asked for.
type trail struct {
	// weight is how many requests it stands for. It is 0 for one that is followed only for a log.
	weight   float64
	user     topology.NodeID
	journeys []journey
	// came is when the last chunk came home, with this header, and Never until then.
	came  unit.Seconds
	reply header
}

type journey struct {
	asked unit.Seconds
	// ahead counts the request's own chunks that were under way before it.
	ahead int32
	// Of the hops, the first out are the Interest's. The Data retraces those.
	hops []hop
	out  int
}

// hop is a packet's way over a link, from joining the queue to reaching the far end.
type hop struct {
	*link
	begin, end, byteTime unit.Seconds
}

func (t *trail) ask(at unit.Seconds, ahead int32) {
	if n := len(t.journeys); n < cap(t.journeys) {
		t.journeys = t.journeys[:n+1]
	} else {
		t.journeys = append(t.journeys, journey{})
	}
	j := &t.journeys[len(t.journeys)-1]
	*j = journey{asked: at, ahead: ahead, hops: j.hops[:0]}
}

// extend adds a hop to each journey that it fits, since a packet does not say which try it belongs to.
func (t *trail) extend(h hop, kind kind) {
	for i := range t.journeys {
		j := &t.journeys[i]
		if !t.arrived(j, h.begin) {
			continue
		}
		n := len(j.hops)
		switch back := 2*j.out - n; {
		case kind == interestKind && n == j.out && (n == 0 && h.From == t.user || n > 0 && j.hops[n-1].To == h.From):
			j.hops, j.out = append(j.hops, h), j.out+1
		case kind == dataKind && back > 0 && j.hops[back-1].To == h.From && j.hops[back-1].From == h.To:
			j.hops = append(j.hops, h)
		}
	}
}

// arrived reports whether a journey is at a node by a time. The only one is taken to be, as a change of capacity may have hurried it.
func (t *trail) arrived(j *journey, at unit.Seconds) bool {
	return len(t.journeys) == 1 || j.asked <= at && (len(j.hops) == 0 || j.hops[len(j.hops)-1].end <= at)
}

// answered returns the latest journey that came all the way back, or nil. One that stayed at home did, unless the Data crossed a link.
func (t *trail) answered() *journey {
	for i := len(t.journeys) - 1; i >= 0 && t.came != unit.Never; i-- {
		if j := &t.journeys[i]; len(j.hops) == 2*j.out && (j.out == 0) == (t.reply.reach() == 0) && t.arrived(j, t.came) {
			return j
		}
	}
	return nil
}

// split shares out the time from a request's arrival to its end, and tells each link its part.
func (t *trail) split(o *object, arrival, end unit.Seconds, onLink func(l *link, all, queued unit.Seconds)) Split {
	s := Split{Admission: end - arrival}
	if len(t.journeys) == 0 {
		return s
	}
	first := t.journeys[0].asked
	s.Admission, s.Repair = first-arrival, end-first
	j := t.answered()
	if j == nil {
		return s
	}
	s.Repair = j.asked - first + end - t.came

	// On idle links the chunks ahead would be a train, whose tail ends each hop at the sum of the hops' packet times plus
	// the longest of them for each further chunk. Waiting for that tail is part of sending the object, and no queue's doing.
	var sum, longest, alone unit.Seconds
	turn := t.came - j.asked
	for i, h := range j.hops {
		if h.end = t.came; i+1 < len(j.hops) {
			h.end = j.hops[i+1].begin // a change of capacity may have moved it
		}
		each, own := o.Chunk, o.bytes(o.chunks-1, 1)
		if i < j.out {
			each, own = o.Interest, o.Interest
		}
		if i == j.out-1 {
			h.end = min(h.end, j.hops[i].end)
		}
		sum, longest = sum+unit.Seconds(each)*h.byteTime, max(longest, unit.Seconds(each)*h.byteTime)
		sending := unit.Seconds(own) * h.byteTime
		if j.ahead > 0 {
			sending += max(0, sum+unit.Seconds(j.ahead-1)*longest-alone)
		}
		alone += sending
		all := max(0, h.end-h.begin)
		wire := min(all, h.delay)
		sending = min(sending, all-wire)
		s.Propagation, s.Sending, s.Queues, turn = s.Propagation+wire, s.Sending+sending, s.Queues+all-wire-sending, turn-all
		onLink(h.link, all, all-wire-sending)
	}
	switch turn = max(0, turn); t.reply.answer() {
	case Joined:
		s.Joined = turn
	case FromCache:
		s.Devices = turn
	default:
		s.Repair += turn
	}
	return s
}

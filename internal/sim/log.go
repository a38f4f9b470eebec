package sim

import (
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// Log is told what happens inside a run, warm-up included, and changes nothing in it. Any of its functions may be nil.
type Log struct {
	// Request is called as each ends.
	Request  func(*Story)
	Decision func(Decision)
	// Copy is called at the end of the run, for each object that a cache holds.
	Copy func(Copy)
	// Load is called for each direction of each link, in each hundredth of the time from the warm-up to the end of demand.
	Load func(Load)
}

// Item names an object. Catalog indexes the demand's catalogues, which each have names of their own.
type Item struct {
	Catalog int32
	Name    string
}

func (c *catalog) item(k policy.Object) Item { return Item{c.objects[k].Catalog, c.name(k)} }

// Story is how one request fared.
type Story struct {
	// Number counts from 1, in order of arrival.
	Number int64
	Node   topology.NodeID
	Class  int32
	Object Item
	Size   unit.Bytes
	// Admitted is Never if no Interest was sent.
	Arrival, Admitted, End unit.Seconds
	Completed              bool
	// CacheHits, SourceHits and Aggregated count the chunks that came in each way.
	Chunks, CacheHits, SourceHits, Aggregated, Retries int
	// Path is the nodes that the last chunk's Interest reached, from the user's on, and Answer what became of it at the Server.
	Path   []topology.NodeID
	Answer Answer
	Server topology.NodeID
	Split  Split
}

// Answer is what became of an Interest.
type Answer string

// The answers.
const (
	Unanswered Answer = ""
	FromSource Answer = "source"
	FromCache  Answer = "cache"
	Joined     Answer = "aggregated"
)

// Decision is a choice that a node made about an object.
type Decision struct {
	At     unit.Seconds
	Node   topology.NodeID
	Object Item
	Kind   DecisionKind
	// To is the next hop of Forward, out of so many Choices, or the node that a Detour leads to.
	To      topology.NodeID
	Choices int
	// Tier, from 0, is that of Admit and Evict.
	Tier int
}

// DecisionKind says what was decided.
type DecisionKind string

// The kinds of decision.
const (
	Forward DecisionKind = "forward"
	Detour  DecisionKind = "detour"
	Admit   DecisionKind = "admit"
	Decline DecisionKind = "decline"
	Evict   DecisionKind = "evict"
)

// Copy is an object in a cache, with its place among all by the number of requests.
type Copy struct {
	Node           topology.NodeID
	Tier           int
	Object         Item
	Size           unit.Bytes
	Rank, Requests int64
}

// Load is about a direction of a link in a period: the share of it spent sending, and the sending time that lay ahead at its end.
type Load struct {
	From, To    topology.NodeID
	At, Backlog unit.Seconds
	Load        float64
}

// attach has a network that is yet to run write to a log.
func (net *network) attach(log Log) {
	net.log, net.probe.all = log, log.Request != nil
	net.consumers.story = log.Request
	for _, n := range net.nodes {
		if log.Decision != nil {
			n.decided = func(k policy.Object, d Decision) {
				d.At, d.Node, d.Object = net.agenda.now, n.id, net.catalog.item(k)
				log.Decision(d)
			}
		}
	}
}

// tell gives the story of a request that has ended.
func (c *consumers) tell(q *request, t *trail, split Split, completed bool) {
	o := &c.catalog.objects[q.object]
	s := Story{
		Number: int64(q.flow), Node: q.node, Class: q.class, Object: c.catalog.item(q.object), Size: o.Size,
		Arrival: q.arrival, Admitted: q.admitted, End: c.agenda.now, Completed: completed, Split: split,
		Chunks: int(o.chunks), CacheHits: int(q.hits), SourceHits: int(q.source), Aggregated: int(q.joins), Path: []topology.NodeID{q.node},
	}
	if q.asked == 0 {
		s.Admitted = unit.Never
	}
	for _, try := range q.tries {
		s.Retries += try.retries
	}
	j := t.answered()
	if j == nil && len(t.journeys) > 0 {
		j = &t.journeys[len(t.journeys)-1]
	}
	for i := 0; j != nil && i < j.out; i++ {
		s.Path = append(s.Path, j.hops[i].To)
	}
	if t.came != unit.Never {
		s.Answer, s.Server = t.reply.answer(), t.reply.server
	}
	c.story(&s)
}

func (h *header) answer() Answer {
	switch {
	case h.marks&aggregated != 0:
		return Joined
	case h.marks&cached != 0:
		return FromCache
	}
	return FromSource
}

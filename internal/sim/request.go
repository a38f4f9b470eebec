package sim

import (
	"slices"

	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// request is a user's request under way. It is the policy.Transfer of a congestion controller.
type request struct {
	window    policy.Window
	policies  *policies
	consumers *consumers
	port      port
	progress
	account
	// home is the chunks received, which only real timers can bring twice. tries is empty until the first timeout,
	// unless they run under a controller.
	home    []chunkSet
	tries   []try
	timeout *alarm // the latest set
}

type progress struct {
	flow flow
	via  detour
	// Of the chunks, the first released may be asked for, the first asked have been, and received are home.
	chunks, released, asked, received int32
	open, refused, ready              bool
}

// try is the latest time that a chunk was asked for.
type try struct {
	at      unit.Seconds
	retries int
}

func (q *request) Object() policy.Object { return q.object }
func (q *request) Unsent() int           { return int(q.chunks - q.released) }
func (q *request) InFlight() int         { return int(q.released - q.received) }

func (q *request) Send(chunks int) {
	if chunks = min(chunks, q.Unsent()); chunks > 0 {
		q.released += int32(chunks)
		q.becomeReady()
	}
}

func (q *request) Refuse() {
	q.refused = true
	q.becomeReady()
}

func (q *request) becomeReady() {
	if !q.ready {
		q.ready = true
		q.consumers.ready.Push(q)
	}
}

// lastAsked is when the request last asked for a chunk that it has waited for since a time.
func (q *request) lastAsked(chunk int32, since unit.Seconds) unit.Seconds {
	if len(q.tries) == 0 {
		return since
	}
	return later(since, q.tries[chunk].at)
}

func (q *request) isHome(chunk int32) bool { return q.home[blockOf(chunk)].has(chunk) }

// control hands the request to its node's controller.
func (q *request) control() {
	q.policies.wake()
	q.window = q.policies.Controller.Open(q.policies.now(), q)
}

// requests holds every request under way, and keeps the place of one that has ended for the next.
// They lie in pages, so that finding one by its port does not wait for memory.
type requests struct {
	pages  [][]request
	places int
	spare  []*request
}

func (rs *requests) len() int { return rs.places - len(rs.spare) }

func (rs *requests) at(p port) *request { return &rs.pages[uint32(^p)/pageSize][uint32(^p)%pageSize] }

// find returns nil if the request has ended. Another may have its place by now.
func (rs *requests) find(p port, flow flow) *request {
	if q := rs.at(p); q.open && q.flow == flow {
		return q
	}
	return nil
}

// take returns a place, with what the last request left there.
func (rs *requests) take() *request {
	if last := len(rs.spare) - 1; last >= 0 {
		q := rs.spare[last]
		rs.spare = rs.spare[:last]
		return q
	}
	if rs.places%pageSize == 0 {
		rs.pages = append(rs.pages, make([]request, pageSize))
	}
	p := ^port(rs.places)
	rs.places++
	rs.at(p).port = p
	return rs.at(p)
}

func (rs *requests) free(q *request) { rs.spare = append(rs.spare, q) }

// underWay lists the open requests, oldest first.
func (rs *requests) underWay() (open []*request) {
	for i := range rs.places {
		if q := rs.at(^port(i)); q.open {
			open = append(open, q)
		}
	}
	slices.SortFunc(open, func(a, b *request) int { return int(int32(a.flow - b.flow)) })
	return open
}

package sim

import (
	"slices"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// request is a user's request under way. It is the policy.Transfer of a congestion controller.
// What each chunk needs fills its first cache line.
type request struct {
	node   *node
	window policy.Window
	port   port
	flow   flow
	object policy.Object
	class  int32
	chunks int32
	progress

	// It has had tokens ever since the wait of this number.
	since   uint64
	arrival unit.Seconds
	// askedAt is kept, by chunk, only with loss or under a controller, unless tokens keep it. tries is kept only with loss.
	askedAt []unit.Seconds
	tries   []tries
}

type progress struct {
	// Of the chunks, the first released may be asked for, the first asked have been, and received are home.
	released, asked, received int32
	waiting                   int32 // its tokens
	open, refused, ready      bool
	marks                     marks
}

type tries struct {
	latest   unit.Seconds
	retries  int32
	received bool
}

func (r *request) Object() policy.Object { return r.object }
func (r *request) Unsent() int           { return int(r.chunks - r.released) }
func (r *request) InFlight() int         { return int(r.released - r.received) }

func (r *request) Send(chunks int) {
	if chunks = min(chunks, r.Unsent()); chunks > 0 {
		r.released += int32(chunks)
		r.attend()
	}
}

func (r *request) Refuse() {
	r.refused = true
	r.attend()
}

// attend puts off the work until the policy has returned, so that it is never called from within itself.
func (r *request) attend() {
	if !r.ready {
		r.ready = true
		r.node.sim.ready.Push(r)
	}
}

func (s *sim) attendReady() {
	for s.ready.Len() > 0 {
		r := s.ready.Pop()
		if r.ready = false; r.open && r.refused {
			s.finish(r, false)
		}
		s.askReleased(r)
	}
}

// onArrival starts the next request of the demand.
func (s *sim) onArrival() {
	next := s.arrival
	s.scheduleArrival()
	s.sweepFetches()

	r := s.requests.take()
	n, k := s.nodes[next.Node], s.intern(next.Object)
	s.flows++
	r.node, r.flow, r.object, r.class, r.arrival, r.chunks = n, s.flows, k, next.Class, s.now, s.objects[k].chunks
	r.progress, r.window, r.askedAt, r.marks = progress{open: true}, nil, r.askedAt[:0], 0
	if s.now >= s.cfg.Warmup {
		r.marks = counted
	}
	s.countArrival(r)
	if s.lossy || n.Controller != nil && !s.paced {
		r.askedAt = slices.Grow(r.askedAt, int(r.chunks))[:r.chunks]
	}
	if s.lossy {
		r.tries = container.Zeroed(r.tries, int(r.chunks))
	}
	if n.Controller != nil {
		s.wake(n)
		r.window = n.Controller.Open(s.now, r)
		return
	}
	r.released = r.chunks
	s.askReleased(r)
}

func (s *sim) scheduleArrival() {
	if s.arrival, s.demanding = s.demand.Next(); !s.demanding {
		s.arrival.At = unit.Never
	}
	s.agenda.set(s.arrivalLane, s.arrival.At)
}

// askReleased sends the first Interest for each chunk that has been released.
func (s *sim) askReleased(r *request) {
	for r.open && r.asked < r.released {
		first, span := r.asked, r.released-r.asked
		if r.asked = r.released; first == 0 {
			s.countAdmission(r)
		}
		if s.cfg.VirtualOnly {
			s.askVirtually(r)
			return
		}
		s.countAsked(r, span, s.objects[r.object].rangeSize(first, span))
		for i := first; i < first+span && len(r.askedAt) > 0; i++ {
			r.askedAt[i] = s.now
		}
		s.ask(r, first, span, 0)
	}
}

func (s *sim) ask(r *request, first, span int32, extra marks) {
	end := first + span
	for chunk := first; chunk < end && s.lossy; chunk++ {
		r.tries[chunk].latest = s.now
		s.startTimer(&s.retries, r.node, &packet{chunk: chunk, flow: r.flow}).request = r
	}
	for first < end {
		var p packet // field by field, as in send
		p.object, p.chunk, p.flow, p.to, p.marks = r.object, first, r.flow, r.class, r.marks|extra
		if r.node.down {
			s.drop(nil, &p)
			first++
		} else {
			first += s.onInterests(r.node, r.port, &p, end-first)
		}
	}
}

// askVirtually shows a request to the virtual plane, and is done with it.
func (s *sim) askVirtually(r *request) {
	if s.objects[r.object].routes[r.node.id].Hops != 0 && !r.node.down {
		s.noteRequest(r.node, r.object, policy.Local, false)
	}
	s.finish(r, true)
}

// receive takes a chunk home, unless it comes too late or twice.
func (s *sim) receive(r *request, p *packet, size unit.Bytes) {
	if !r.open || r.flow != p.flow {
		return // the request has failed meanwhile
	}
	if len(r.askedAt) == 0 {
		s.credit(r, 1, s.now-r.arrival)
		return
	}
	first, latest := r.askedAt[p.chunk], r.askedAt[p.chunk]
	if s.lossy {
		t := &r.tries[p.chunk]
		if t.received {
			return
		}
		latest, t.received = t.latest, true
	}
	s.takeHome(r, p, size, first, latest)
}

// takeHome ends the wait for a chunk that was asked for first and last at these times.
func (s *sim) takeHome(r *request, p *packet, size unit.Bytes, first, latest unit.Seconds) {
	r.received++
	s.countReceived(r, 1, s.now-first)
	if r.window != nil {
		s.wake(r.node)
		r.window.OnChunk(policy.Data{
			At: s.now, Object: r.object, From: policy.Local, Size: size, RTT: s.now - latest, Queued: unit.Seconds(p.queued),
		})
	}
	if r.received == r.chunks {
		s.finish(r, true)
	}
}

// credit takes chunks home, with the sum of their delays, to a request that has no timers and no window.
func (s *sim) credit(r *request, chunks int32, delay unit.Seconds) {
	s.countReceived(r, chunks, delay)
	if r.received += chunks; r.received == r.chunks {
		s.finish(r, true)
	}
}

func (s *sim) finish(r *request, completed bool) {
	r.open = false
	s.countFinish(r, completed)
	if r.window != nil {
		s.wake(r.node)
		r.window.OnClose()
	}
	s.requests.free(r)
}

// closeAdmission fails the requests that still wait for their first Interest when demand is over.
func (s *sim) closeAdmission() {
	for r := range s.requests.underWay() {
		if r.asked == 0 {
			r.Refuse()
		}
	}
}

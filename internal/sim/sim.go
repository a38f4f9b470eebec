package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/policy"
)

// maxQueued packets take 4 GiB.
const maxQueued = 1 << 27

var (
	errNoPlane     = errors.New("has no virtual plane, so there is nothing to run without packets")
	errOverload    = fmt.Errorf("the queues have grown past %d packets; lower the rate or the duration, or use larger chunks", maxQueued)
	errStalled     = errors.New("requests are still open, but the congestion controller will never send them")
	errPutTwice    = errors.New("the caching policy put an object twice, or outside Offer")
	errEvictAbsent = errors.New("the caching policy evicted an object that the cache does not hold")
)

// sim is one run.
type sim struct {
	now    unit.Seconds
	agenda agenda
	cfg    *Config
	scheme stack.Scheme
	// reached is the highest lane that has had an event at instant. An event that takes no time can add one to a lower lane.
	instant unit.Seconds
	reached lane

	nodes   []*node
	links   []link
	devices []*tier
	pages   []page // that no queue is using

	demand      workload.Stream
	end         unit.Seconds // of demand
	arrival     workload.Request
	arrivalLane lane
	demanding   bool // arrival is still to come
	ids         container.Index[workload.ObjectID]
	objects     []object

	requests         requests
	ready            container.Ring[*request]
	flows            flow
	fetches, sweepAt int

	solitary bool // no Interest is ever aggregated or lost
	paced    bool // windows release the chunks, and none is ever lost or held up in a device
	tokens   tokens
	waits    uint64 // counts the times that a request has begun to wait for tokens
	answered []wait // by the Data at hand
	ahead    foresight

	router  *topology.Router
	origins [][]topology.NodeID
	routes  [][]policy.Route // by origin, once needed, and then by node
	epoch   int32            // counts the changes of routes

	// Timers run only in a lossy network, and routes change only in one with failures.
	lossy, failures   bool
	expiries, retries timers
	events            []Event
	severed           []bool // by link
	reroutes          []reroute

	// burst is the link whose Interests are being dealt with together, and fastest the least byteTime of the run.
	burst   *link
	fastest unit.Seconds

	slot    policy.Slot
	ticking bool // some node is awake

	searches uint64
	frontier []*node

	meters
}

// Check reports why a scheme cannot work under a Config, without running it.
func Check(cfg *Config, scheme stack.Scheme) (err error) {
	defer catch(&err)
	_, err = build(cfg, scheme, 0)
	return err
}

// Run simulates one scheme with one seed. A panic in a policy comes back as an error.
func Run(ctx context.Context, cfg *Config, scheme stack.Scheme, seed uint64) (_ *Result, err error) {
	defer catch(&err)
	s, err := build(cfg, scheme, seed)
	if err != nil {
		return nil, err
	}
	if s.demand, err = cfg.Demand.Open(seed); err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(s.demand.Close(), err) }()
	if err := s.run(ctx); err != nil {
		return nil, err
	}
	return s.conclude()
}

func catch(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%v", cause)
	}
}

func (s *sim) run(ctx context.Context) error {
	s.scheduleEvent()
	s.scheduleArrival()
	s.scheduleSample()
	for _, n := range s.nodes {
		s.wake(n)
	}
	for steps := uint16(0); s.underWay > 0 || s.demanding || s.sampled < Samples; steps++ {
		if steps == 0 {
			if err := cmp.Or(ctx.Err(), s.overloaded()); err != nil {
				return err
			}
		}
		if s.agenda.isFar() && !s.agenda.advance() {
			return errStalled
		}
		at, next := s.agenda.next()
		if s.now = at; at != s.instant || next > s.reached {
			s.instant, s.reached = at, next
		}
		if i := next - firstLinkLane; uint(i) < uint(len(s.links)) {
			s.onPacket(&s.links[i])
		} else {
			s.onLane(next)
		}
		if s.ready.Len() > 0 {
			s.attendReady()
		}
	}
	return nil
}

// overloaded stops a hopeless run, before the system runs out of memory and stops the whole sweep.
func (s *sim) overloaded() error {
	var queued int
	for i := range s.links {
		queued += s.links[i].len()
	}
	if queued > maxQueued {
		return errOverload
	}
	return nil
}

// onPacket takes the packet at the head of a link to the node at its end.
func (s *sim) onPacket(l *link) {
	if l.coasting > 0 {
		s.absorb(l, l.coasting)
	}
	p := s.pop(&l.fifo)
	if s.paced && l.len() >= lookAhead {
		s.lookDown(l)
	}
	switch o := &s.objects[p.object]; {
	case p.kind == interestKind && (s.paced || o.chunks == 1 || !l.to.takesBursts || !l.continues(p, 0)):
		s.onInterests(l.to, port(l.face), p, 1)
	case p.kind == interestKind:
		s.onBurst(l, p)
	case s.travelsSingly(o):
		s.onSingleData(l.to, l.face, p)
	default:
		if f := s.onData(l.to, l.face, p); f != nil && l.to.letsCoast {
			s.coast(l, p, f)
		}
	}
}

func (s *sim) onLane(l lane) {
	switch l {
	case s.arrivalLane:
		s.onArrival()
	case s.arrivalLane + 1:
		s.onSample()
	case slotLane:
		s.onSlot()
	case expiryLane:
		s.onExpiry(s.endTimer(&s.expiries))
	case retryLane:
		s.onTimeout(s.endTimer(&s.retries))
	case eventLane:
		s.onEvent()
	case rerouteLane:
		s.onReroute()
	default:
		t := s.devices[int(l-firstLinkLane)-len(s.links)]
		s.onRead(t, s.pop(&t.fifo))
	}
}

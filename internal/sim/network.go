package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// maxQueued packets take 5 GiB.
const maxQueued = 1 << 27

var (
	errOverload = fmt.Errorf("the queues have grown past %d packets; lower the rate or the duration, or use larger chunks", maxQueued)
	errStalled  = errors.New("requests are still open, but the congestion controller will never send them")
)

// network is one run.
type network struct {
	*common
	scheme  stack.Scheme
	links   []link
	devices []*tier
	slots   *slots
	log     Log
	script

	arrivals    arrivals
	arrivalLane lane // which that of the samples follows
	untilTidy   int
	// sampled and loadsRead count the periods that have been measured.
	sampled, loadsRead int
}

// Check reports why a scheme cannot work under a Config, without running it.
func Check(cfg *Config, scheme stack.Scheme) (err error) {
	defer catch(&err)
	_, err = build(cfg, scheme, 0)
	return err
}

// Run simulates one scheme with one seed. A panic in a policy comes back as an error, and so does a failed audit.
func Run(ctx context.Context, cfg *Config, scheme stack.Scheme, seed uint64) (*Result, error) {
	return Log{}.Run(ctx, cfg, scheme, seed)
}

// Run is [Run] with the log kept.
func (log Log) Run(ctx context.Context, cfg *Config, scheme stack.Scheme, seed uint64) (_ *Result, err error) {
	defer catch(&err)
	net, err := build(cfg, scheme, seed)
	if err != nil {
		return nil, err
	}
	net.attach(log)
	if err := net.run(ctx); err != nil {
		return nil, err
	}
	result, err := net.conclude()
	if err = cmp.Or(err, net.audit(result)); err != nil {
		return nil, err
	}
	return result, nil
}

func catch(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%v", cause)
	}
}

func (net *network) run(ctx context.Context) (err error) {
	if net.catalog.demand, err = net.cfg.Demand.Open(net.seed); err != nil {
		return err
	}
	defer func() { err = errors.Join(net.catalog.demand.Close(), err) }()
	net.scheduleEvents()
	net.arrivals.start(net.catalog)
	net.scheduleArrival()
	net.scheduleReadings()
	for _, n := range net.nodes {
		n.wake()
	}
	agenda, consumers, losses := net.agenda, net.consumers, net.losses
	for steps := uint16(0); net.sampled < Samples || consumers.requests.len() > 0 || net.arrivals.next().At != unit.Never; steps++ {
		if steps == 0 {
			if err := cmp.Or(ctx.Err(), net.overloaded()); err != nil {
				return err
			}
		}
		if agenda.isFar() && !agenda.approach() {
			return errStalled
		}
		next := agenda.advance()
		if i := uint(next - firstLinkLane); i < uint(len(net.links)) {
			l := &net.links[i]
			net.nodes[l.To].onPackets(l)
		} else {
			net.onLane(next)
		}
		for consumers.ready.Len() > 0 || len(losses.news) > 0 {
			if consumers.ready.Len() > 0 {
				net.attend(consumers.nextReady())
			} else {
				net.followLosses()
			}
		}
	}
	return nil
}

func (net *network) onLane(l lane) {
	switch l {
	case net.arrivalLane:
		net.onArrival()
	case net.arrivalLane + 1:
		net.takeSample()
	case loadLane:
		net.readLoads()
	case eventLane:
		net.onEvent()
	case rerouteLane:
		net.onReroute()
	case slotLane:
		net.slots.turn()
	case expiryLane:
		a := net.expiries.ringing()
		net.expiries.silence(1)
		net.nodes[a.place].onExpiry(a)
	case retryLane:
		net.onTimeout()
	default:
		t := net.devices[int(l-firstLinkLane)-len(net.links)]
		net.nodes[t.meter.Node].onRead(t)
	}
}

func (net *network) scheduleArrival() { net.agenda.set(net.arrivalLane, net.arrivals.next().At) }

func (net *network) onArrival() {
	if net.untilTidy--; net.untilTidy < 0 && !net.cfg.Aggregation {
		net.tidy()
	}
	next := net.arrivals.next()
	net.consumers.open(next, &net.nodes[next.Node].policies)
	if soon, more := net.arrivals.shift(net.catalog); more {
		net.foreseeRequest(soon)
	}
	net.scheduleArrival()
}

// attend sends the Interests that a request has been given leave to. Its own cache's answers may give leave for more.
func (net *network) attend(q *request) {
	for n := net.nodes[q.node]; q.open && q.asked < q.released; {
		first := q.asked
		if first == 0 {
			net.meters.admit(&q.account)
		}
		if !net.cfg.VirtualOnly {
			q.asked = q.released
			n.ask(q, first, q.asked, 0)
			continue
		}
		if n.Route(n.Origin(q.object)).Hops != 0 && !n.down { // the virtual plane is shown the request, which is then done
			n.onRequest(q.object, policy.Local, false)
		}
		net.consumers.finish(q, true)
	}
}

// tidy closes the entries of requests that are over, whose last chunk went another way or was lost. It comes
// after as many requests as it has things to look at, so each costs a constant.
func (net *network) tidy() {
	var underWay container.Index[flow]
	for _, q := range net.consumers.requests.underWay() {
		underWay.Add(q.flow)
	}
	net.untilTidy = max(1<<14, 4*net.consumers.requests.places)
	for _, n := range net.nodes {
		for e := range n.pending.all() {
			if e.count == 0 && underWay.Find(flow(e.name)) < 0 {
				n.pending.close(e)
			}
		}
		net.untilTidy += len(n.pending.buckets)
	}
}

// overloaded stops a hopeless run, before the system runs out of memory and stops the whole sweep.
func (net *network) overloaded() error {
	var queued int
	for i := range net.links {
		queued += net.links[i].queue.len()
	}
	if queued > maxQueued {
		return errOverload
	}
	return nil
}

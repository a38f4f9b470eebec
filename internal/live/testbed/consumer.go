package testbed

import (
	"encoding/binary"
	"fmt"
	"slices"
	"time"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/live/fw"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// request is a user's request under way, and the policy.Transfer of a congestion controller.
type request struct {
	arrival
	all   *consumers
	users *users
	// token is the PIT token of its Interests, which tells them from those of the node's other requests.
	token uint64
	// started is when it was really made, which is a little after its time. It was admitted with its first Interest.
	started, admitted unit.Seconds
	// hits counts the chunks that came from caches.
	hits int

	// Of its chunks, the first released may be asked for, the first asked have been, and received are home.
	released, asked, received int
	refused, cutOff           bool
	window                    policy.Window
	history                   []chunkHistory
}

type chunkHistory struct {
	latest  unit.Seconds
	retries int
	// lost is set once a Nack has told of the latest try.
	lost, received bool
}

func (r *request) Object() policy.Object { return r.object.id }
func (r *request) Unsent() int           { return r.object.chunks - r.released }
func (r *request) InFlight() int         { return r.released - r.received }

func (r *request) Send(chunks int) {
	if chunks = min(chunks, r.Unsent()); chunks > 0 {
		r.released += chunks
		r.all.ready.Push(r)
	}
}

func (r *request) Refuse() {
	r.refused = true
	r.all.ready.Push(r)
}

// chunkNamed finds a chunk among those that have been asked for.
func (r *request) chunkNamed(full ndn.Name) (chunk int, ok bool) {
	name, segment, _ := full.SplitSegment()
	return int(segment), name.Equal(r.object.name) && segment < uint64(r.asked)
}

// consumers makes the requests of all nodes by the simulator's rules. It is told the time, and is not safe for
// concurrent use.
type consumers struct {
	tally
	users []*users
	loss  sim.Loss
	// failures is set if routes may lead nowhere, or for a moment in a circle.
	failures bool

	now     unit.Seconds
	arrived int
	open    map[uint64]*request
	// ready holds requests that a controller has acted on, until it returns.
	ready container.Ring[*request]
	// timers all run for one lifetime, so they end in the order that they began.
	timers container.Ring[timer]
	nonce  uint32
	// fail ends the run.
	fail func(error)
}

type timer struct {
	ends    unit.Seconds
	request *request
	chunk   int
	// retries tells the chunk's tries apart.
	retries int
}

func (t *timer) history() *chunkHistory { return &t.request.history[t.chunk] }

// next is when advance has something to do.
func (c *consumers) next() unit.Seconds {
	at := unit.Never
	if c.arrived < len(c.script.requests) {
		at = c.script.requests[c.arrived].at
	}
	if c.timers.Len() > 0 {
		at = min(at, c.timers.At(0).ends)
	}
	return at
}

func (c *consumers) done() bool { return c.arrived == len(c.script.requests) && len(c.open) == 0 }

// advance starts the requests and ends the timers that are due.
func (c *consumers) advance(now unit.Seconds) {
	c.now = now
	for c.arrived < len(c.script.requests) && c.script.requests[c.arrived].at <= now {
		c.arrived++
		c.arrive(c.script.requests[c.arrived-1], uint64(c.arrived))
		c.attend()
	}
	for c.timers.Len() > 0 {
		if t := *c.timers.At(0); c.isOpen(t.request) && !t.history().received && t.history().retries == t.retries {
			if t.ends > now {
				return
			}
			c.expire(t)
			c.attend()
		}
		c.timers.Pop()
	}
}

func (c *consumers) arrive(a arrival, token uint64) {
	r := &request{arrival: a, all: c, users: c.users[a.node], token: token, started: c.now, history: make([]chunkHistory, a.object.chunks)}
	c.open[token] = r
	c.countArrival(r)
	switch {
	case r.users.applies:
		c.apply(r)
	case r.users.Controller == nil:
		r.Send(r.Unsent())
	default:
		r.window = r.users.Controller.Open(c.now, r)
	}
}

// apply asks the forwarder to admit a request. Unless that is a trace's, it waits only until demand is over.
func (c *consumers) apply(r *request) {
	wait := patience
	if !c.script.traced {
		wait = max(c.script.end-c.now, 0.001)
	}
	c.send(r, ndn.Interest{Name: slices.Concat(fw.AdmitName, r.object.name.AppendNumber(ndn.Segment, 0)), Lifetime: duration(wait)})
}

func (c *consumers) isOpen(r *request) bool { return c.open[r.token] != nil }

// attend carries out what controllers have decided.
func (c *consumers) attend() {
	for c.ready.Len() > 0 {
		r := c.ready.Pop()
		if c.isOpen(r) && r.refused {
			c.finish(r, false)
		}
		for ; c.isOpen(r) && r.asked < r.released; r.asked++ {
			if r.asked == 0 {
				r.admitted = c.now
			}
			c.countAsked(r, r.asked)
			c.ask(r, r.asked)
		}
	}
}

func (c *consumers) ask(r *request, chunk int) {
	h := &r.history[chunk]
	h.latest, h.lost = c.now, false
	c.timers.Push(timer{c.now + c.loss.Lifetime, r, chunk, h.retries})
	c.nonce = (c.nonce + 1) % fw.ClassStep
	interest := ndn.Interest{Name: r.object.name.AppendNumber(ndn.Segment, uint64(chunk)), Nonce: uint32(r.class)*fw.ClassStep + c.nonce, Lifetime: duration(patience)}
	if interest.MustBeFresh = r.object.Freshness > 0; h.retries > 0 {
		interest.Nonce |= fw.Retried
	}
	if !c.counts(r) {
		interest.Nonce |= fw.Uncounted
	}
	if c.loss.Timers {
		interest.Lifetime = duration(c.loss.Lifetime)
	}
	c.send(r, interest)
}

func (c *consumers) send(r *request, interest ndn.Interest) {
	header := ndn.Header{PitToken: binary.BigEndian.AppendUint64(nil, r.token), HasTrip: true}
	if err := r.users.face.Send(header, interest.Append(nil)); err != nil {
		c.fail(fmt.Errorf("a consumer cannot reach its forwarder: %w", err))
	}
}

// receive takes a packet from a forwarder.
func (c *consumers) receive(p *ndn.Packet, now unit.Seconds) {
	c.now = now
	if len(p.PitToken) != 8 {
		return
	}
	switch r := c.open[binary.BigEndian.Uint64(p.PitToken)]; {
	case r == nil: // it has ended meanwhile
	case r.released == 0 && p.Kind == ndn.KindData: // it has applied
		r.Send(r.Unsent())
	case r.released == 0:
		r.Refuse()
	case p.Kind == ndn.KindData:
		c.onData(r, p)
	case p.Kind == ndn.KindNack && !c.loss.Timers: // real timers know nothing of a loss
		c.onNack(r, p)
	}
	c.attend()
}

// onNack learns of a loss, which is noticed a lifetime after the chunk was asked for, or at once if that is over.
func (c *consumers) onNack(r *request, p *ndn.Packet) {
	chunk, ok := r.chunkNamed(p.Interest.Name)
	if !ok || p.Nack != ndn.NackCongestion && !c.failures {
		c.fail(fmt.Errorf("a forwarder refused %v (%v), which no simulated node would", p.Interest.Name, p.Nack))
		return
	}
	h := &r.history[chunk]
	if h.lost = true; c.now >= h.latest+c.loss.Lifetime {
		c.timeOut(r, chunk)
	}
}

func (c *consumers) onData(r *request, p *ndn.Packet) {
	chunk, ok := r.chunkNamed(p.Data.Name)
	if !ok || unit.Bytes(len(p.Data.Content)) != r.object.chunkSize(chunk) {
		c.fail(fmt.Errorf("a consumer of %v was sent %v, with %d B", r.object.name, p.Data.Name, len(p.Data.Content)))
		return
	}
	h := &r.history[chunk]
	if h.received {
		return
	}
	h.received = true
	r.received++
	if p.Trip.Answer.By == ndn.ByCache {
		r.hits++
	}
	c.countReceived(r, chunk, p.Trip.Answer, c.now)
	if r.window != nil {
		r.window.OnChunk(policy.Data{
			At: c.now, Object: r.object.id, From: policy.Local, Size: unit.Bytes(len(p.Data.Content)),
			RTT: c.now - h.latest, Queued: seconds(p.Trip.QueueDelay), Tag: stack.Tag(p.Trip.Tag).Unpack(),
		})
	}
	if r.received == r.object.chunks {
		c.finish(r, true)
	}
}

// expire ends a timer. Unless timers are real, a chunk that is only slow gets another.
func (c *consumers) expire(t timer) {
	switch h := t.history(); {
	case c.loss.Timers || h.lost:
		c.timeOut(t.request, t.chunk)
	case c.now > h.latest+patience:
		c.fail(fmt.Errorf("a chunk has not come in %v, though nothing was lost", patience))
	default:
		t.ends = c.now + c.loss.Lifetime
		c.timers.Push(t)
	}
}

// timeOut asks again for a chunk that has not come, or gives the request up.
func (c *consumers) timeOut(r *request, chunk int) {
	h := &r.history[chunk]
	if h.retries == c.loss.Retries {
		c.finish(r, false)
		return
	}
	h.retries++
	c.countRetry(r)
	if r.window != nil {
		r.window.OnTimeout(c.now)
	}
	c.ask(r, chunk)
}

func (c *consumers) finish(r *request, completed bool) {
	delete(c.open, r.token)
	c.countFinish(r, completed, c.now)
	if r.window != nil {
		r.window.OnClose()
	}
}

// closeAdmission fails the requests that still wait for their first Interest when demand is over.
func (c *consumers) closeAdmission() {
	for _, r := range c.open {
		if r.asked == 0 {
			r.cutOff = true
			r.Refuse()
		}
	}
	c.attend()
}

func seconds(d time.Duration) unit.Seconds  { return unit.Seconds(d.Seconds()) }
func duration(s unit.Seconds) time.Duration { return time.Duration(float64(s) * float64(time.Second)) }

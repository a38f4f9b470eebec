package sim

import (
	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// consumers is the users of all nodes. It says which Interests they want sent, and the network sends them.
type consumers struct {
	agenda  *agenda
	catalog *catalog
	meters  *meters
	probe   *probe
	loss    Loss
	// story is nil unless requests are logged.
	story func(*Story)

	requests requests
	flows    flow
	// ready holds the requests that have something to do. That waits until their controller has returned, so that it is never called from within itself.
	ready     container.Ring[*request]
	timeouts  alarms
	interests [blockSize]packet
}

// open starts a request at a node with these policies.
func (c *consumers) open(wish *arrival, at *policies) {
	q, k := c.requests.take(), wish.object
	c.flows++
	o := &c.catalog.objects[k]
	q.window, q.policies, q.consumers, q.tries = nil, at, c, q.tries[:0]
	q.progress = progress{flow: c.flows, chunks: o.chunks, open: true}
	c.meters.open(&q.account, wish.Request, k)
	c.probe.open(q)
	if c.loss.Timers {
		if q.home = container.Zeroed(q.home, o.blocks()); at.Controller != nil {
			q.tries = container.Zeroed(q.tries, int(o.chunks))
		}
	}
	if at.Controller == nil {
		q.Send(q.Unsent())
	} else {
		q.control()
	}
}

// nextReady returns the first of the ready requests, which ends here if it has been refused.
func (c *consumers) nextReady() *request {
	q := c.ready.Pop()
	if q.ready = false; q.open && q.refused {
		c.finish(q, false)
	}
	return q
}

// express returns the Interests for the chunks from first up to end, or for as many of them as lie in one block.
func (c *consumers) express(q *request, first, end int32, marks marks) []packet {
	interests := c.interests[:min(end-first, int32(blockSize-placeOf(first)))]
	for i := range interests {
		p := &interests[i]
		p.sent, p.chunk = c.agenda.now, first+int32(i)
		p.object, p.flow, p.via, p.part, p.marks = q.object, q.flow, q.via, uint16(q.class), q.marks|marks
		if len(q.tries) > 0 {
			q.tries[p.chunk].at = p.sent
		}
	}
	if last := q.chunks - 1; q.marks&trailed != 0 && first+int32(len(interests)) > last {
		c.probe.trails[q.flow].ask(c.agenda.now, last-q.received)
	}
	if c.loss.Timers {
		c.watch(q, first, int32(len(interests)), c.agenda.now)
	}
	return interests
}

// receive takes a run of Data home to a request that asked for it at a time, unless it comes too late or twice.
func (c *consumers) receive(to port, asked unit.Seconds, r *run, h *header) {
	q := c.requests.find(to, h.flow)
	if q == nil {
		return
	}
	if q.window != nil && r.len() > 1 { // a window hears of each chunk by itself
		r.singly(func() { c.receive(to, asked, r, h) })
		return
	}
	if c.loss.Timers {
		home := &q.home[blockOf(r.chunk)]
		if home.has(r.chunk) {
			return
		}
		*home |= r.chunks
	}
	if q.received += r.len(); q.marks&trailed != 0 {
		c.probe.onReceive(q, r, h)
	}
	if c.meters.countData(&q.account, r, h); q.window != nil {
		q.policies.wake()
		q.window.OnChunk(policy.Data{
			At: c.agenda.now, Object: h.object, From: policy.Local, Size: r.bytes(), RTT: c.agenda.now - q.lastAsked(r.chunk, asked), Queued: unit.Seconds(r.queued),
			Tag: r.tag.Unpack(),
		})
	}
	if q.received == q.chunks {
		c.finish(q, true)
	}
}

func (c *consumers) finish(q *request, completed bool) {
	o := &c.catalog.objects[q.object]
	if q.open = false; q.marks&trailed != 0 {
		if t, split := c.probe.close(q, o, c.agenda.now, completed); c.story != nil {
			c.tell(q, t, split, completed)
		}
	}
	if c.meters.close(&q.account, o, q.asked, completed); q.window != nil {
		q.policies.wake()
		q.window.OnClose()
	}
	c.requests.free(q)
}

// closeAdmission fails the requests that still wait for their first Interest when demand is over.
func (c *consumers) closeAdmission() {
	for _, q := range c.requests.underWay() {
		if q.asked == 0 {
			q.cutOff = true
			q.Refuse()
		}
	}
}

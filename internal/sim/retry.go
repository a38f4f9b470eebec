package sim

import (
	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/unit"
)

// watch sets a timeout for chunks that were last asked for at a time. They mostly carry on from the request's last.
// Real timers are set in order of time, so they may share an alarm that rings early.
func (c *consumers) watch(q *request, first, count int32, asked unit.Seconds) {
	at := later(c.agenda.now, asked+c.loss.Lifetime)
	if a := q.timeout; a != nil && a.count > 0 && a.name == name(q.flow) && a.first+a.count == first && (a.at == at || c.loss.Timers) {
		a.count += count
	} else {
		q.timeout = c.timeouts.add(alarm{at, name(q.flow), int32(q.port), first, count})
	}
}

// lose tells a request that a chunk which it asked for at a time will never come. With real timers nobody knows that.
func (c *consumers) lose(from port, flow flow, chunk int32, asked unit.Seconds) {
	if q := c.requests.find(from, flow); q != nil && !c.loss.Timers {
		c.watch(q, chunk, 1, q.lastAsked(chunk, asked))
	}
}

// due returns the chunk for which the ringing alarm has rung, with its request. That is nil if the alarm has no cause.
func (c *consumers) due() (*request, int32) {
	a := c.timeouts.ringing()
	q, chunk, end := c.requests.find(port(a.place), flow(a.name)), a.first, a.first+a.count
	for q != nil && c.loss.Timers && chunk < end && q.isHome(chunk) {
		chunk++
	}
	if q == nil || chunk == end {
		c.timeouts.silence(a.count)
		return nil, 0
	}
	at := a.at
	if len(q.tries) > 0 {
		at = later(at, q.tries[chunk].at+c.loss.Lifetime)
	}
	if at > a.at || chunk > a.first { // another alarm may come first
		c.timeouts.silence(a.count)
		q.timeout = c.timeouts.add(alarm{at, a.name, a.place, chunk, end - chunk})
		return nil, 0
	}
	c.timeouts.silence(1)
	return q, chunk
}

// timeOut reports whether a chunk whose time is up must be asked for again. It may have come, or be given up with its request.
func (c *consumers) timeOut(q *request, chunk int32) (again bool) {
	if c.loss.Timers && q.isHome(chunk) {
		return false
	}
	if len(q.tries) == 0 {
		q.tries = container.Zeroed(q.tries, int(q.chunks))
	}
	try := &q.tries[chunk]
	if try.retries == c.loss.Retries {
		c.finish(q, false)
		return false
	}
	try.retries++
	if c.meters.countRetry(&q.account); q.window != nil {
		q.policies.wake()
		q.window.OnTimeout(c.agenda.now)
	}
	return true
}

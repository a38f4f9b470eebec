package sim

import "github.com/weir-ndn/weir/internal/unit"

// Most pending chunks are answered long before they would expire, so none gets a timer when it is forwarded. A node
// inspects its table twice in a lifetime, and sets an alarm for each chunk that will be due before it looks again.

// inspection stands for the chunk in the alarm for one.
const inspection = -1

func (n *node) inspectionPeriod() unit.Seconds {
	if !n.cfg.Loss.Timers {
		return unit.Never
	}
	return n.cfg.Loss.Lifetime / 2
}

// watchPending makes sure that an inspection is due.
func (n *node) watchPending() {
	if n.cfg.Loss.Timers && !n.watching {
		n.watching = true
		n.expiries.add(alarm{at: n.agenda.now + n.inspectionPeriod(), place: int32(n.id), first: inspection})
	}
}

func (n *node) inspect() {
	n.watching = false
	now, next := n.agenda.now, n.agenda.now+n.inspectionPeriod()
	for e := range n.pending.all() {
		for chunk := range e.chunks() {
			if due := e.sent(chunk).at + n.cfg.Loss.Lifetime; now < due && due <= next {
				n.expiries.add(alarm{at: due, name: e.name, place: int32(n.id), first: chunk})
			}
			n.watchPending()
		}
	}
}

// onExpiry ends a pending chunk that has had no answer, and no retry, for a lifetime.
func (n *node) onExpiry(a alarm) {
	if a.first == inspection {
		n.inspect()
		return
	}
	if e := n.pending.find(a.name); e != nil {
		n.catchUp(e.object)
		if e.has(a.first) && e.sent(a.first).at+n.cfg.Loss.Lifetime == a.at {
			n.giveUp(e, a.first)
		}
	}
}

// onTimeout asks again for a chunk that has not come, or gives the request up.
func (net *network) onTimeout() {
	if q, chunk := net.consumers.due(); q != nil {
		n := net.nodes[q.node]
		if n.catchUp(q.object); net.consumers.timeOut(q, chunk) {
			n.ask(q, chunk, chunk+1, retried)
		}
	}
}

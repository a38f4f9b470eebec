package sim

import (
	"cmp"

	"github.com/weir-ndn/weir/internal/prefetch"
	"github.com/weir-ndn/weir/internal/unit"
)

// alarms is a lane for events that are set in any order. None is ever cancelled: one whose cause has gone does nothing.
type alarms struct {
	agenda *agenda
	lane   lane
	queue  alarmQueue
	spare  []*alarm
}

// alarm rings for each of some chunks in turn: of a pending entry at a node, or of the request at a port.
type alarm struct {
	at           unit.Seconds
	name         name
	place        int32
	first, count int32
}

// add returns the alarm, to which more chunks may be added while it has any.
func (as *alarms) add(a alarm) *alarm {
	if len(as.spare) == 0 {
		as.spare = append(as.spare, new(alarm))
	}
	added := as.spare[len(as.spare)-1]
	*added, as.spare = a, as.spare[:len(as.spare)-1]
	as.queue.push(due{a.at, added})
	as.agenda.set(as.lane, as.queue[0].at)
	return added
}

// ringing is the alarm that is due.
func (as *alarms) ringing() alarm { return *as.queue[0].alarm }

// silence is done with the first chunks of the alarm that is due.
func (as *alarms) silence(chunks int32) {
	a := as.queue[0].alarm
	if a.first, a.count = a.first+chunks, a.count-chunks; a.count > 0 {
		return
	}
	as.queue.pop()
	next := unit.Never
	if as.spare = append(as.spare, a); len(as.queue) > 0 {
		next = as.queue[0].at
		prefetch.Value(as.queue[0].alarm)
	}
	as.agenda.set(as.lane, next)
}

// alarmQueue is a heap. A lossy run sets millions of alarms, so it has four children to a parent and the times at hand,
// which takes a fraction of the trips to memory that container/heap would.
type alarmQueue []due

const children = 4

type due struct {
	at    unit.Seconds
	alarm *alarm
}

func (d due) before(other due) bool {
	return d.at < other.at || d.at == other.at && d.alarm.winsTie(other.alarm)
}

func (a *alarm) winsTie(b *alarm) bool {
	return cmp.Or(cmp.Compare(a.name, b.name), cmp.Compare(a.place, b.place), cmp.Compare(a.first, b.first)) < 0
}

func (q *alarmQueue) push(d due) {
	*q = append(*q, d)
	q.raise(d, len(*q)-1)
}

// raise fills the gap at i, with d or with a parent that it comes before.
func (q alarmQueue) raise(d due, i int) {
	for ; i > 0 && d.before(q[(i-1)/children]); i = (i - 1) / children {
		q[i] = q[(i-1)/children]
	}
	q[i] = d
}

// pop moves the gap down to a leaf, where the last alarm most likely belongs.
func (q *alarmQueue) pop() {
	heap, gap := *q, 0
	last := len(heap) - 1
	for first := 1; first < last; first = children*gap + 1 {
		least := first
		for i := first + 1; i < min(first+children, last); i++ {
			if heap[i].before(heap[least]) {
				least = i
			}
		}
		heap[gap], gap = heap[least], least
	}
	heap.raise(heap[last], gap)
	*q = heap[:last]
}

package sim

import (
	"cmp"
	"container/heap"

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
	heap.Push(&as.queue, added)
	as.agenda.set(as.lane, as.queue[0].at)
	return added
}

// ringing is the alarm that is due.
func (as *alarms) ringing() alarm { return *as.queue[0] }

// silence is done with the first chunks of the alarm that is due.
func (as *alarms) silence(chunks int32) {
	a := as.queue[0]
	if a.first, a.count = a.first+chunks, a.count-chunks; a.count > 0 {
		return
	}
	heap.Pop(&as.queue)
	next := unit.Never
	if as.spare = append(as.spare, a); len(as.queue) > 0 {
		next = as.queue[0].at
	}
	as.agenda.set(as.lane, next)
}

type alarmQueue []*alarm

func (q *alarmQueue) Len() int      { return len(*q) }
func (q *alarmQueue) Swap(i, j int) { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }
func (q *alarmQueue) Push(a any)    { *q = append(*q, a.(*alarm)) }
func (q *alarmQueue) Pop() any      { *q = (*q)[:len(*q)-1]; return nil }

func (q *alarmQueue) Less(i, j int) bool {
	a, b := (*q)[i], (*q)[j]
	if a.at != b.at {
		return a.at < b.at
	}
	return cmp.Or(cmp.Compare(a.name, b.name), cmp.Compare(a.place, b.place), cmp.Compare(a.first, b.first)) < 0
}

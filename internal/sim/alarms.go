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
}

// alarm is about some chunks of a pending entry at a node, or of the request at a port.
type alarm struct {
	at           unit.Seconds
	name         name
	place        int32
	first, count int32
}

func (as *alarms) add(a alarm) {
	as.queue = append(as.queue, a)
	heap.Fix(&as.queue, len(as.queue)-1)
	as.agenda.set(as.lane, as.queue[0].at)
}

func (as *alarms) take() alarm {
	a, next := as.queue[0], unit.Never
	if heap.Pop(&as.queue); len(as.queue) > 0 {
		next = as.queue[0].at
	}
	as.agenda.set(as.lane, next)
	return a
}

// alarmQueue is a heap whose items are appended and read in place, which spares boxing them.
type alarmQueue []alarm

func (q *alarmQueue) Len() int      { return len(*q) }
func (q *alarmQueue) Swap(i, j int) { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }
func (q *alarmQueue) Push(any)      {}
func (q *alarmQueue) Pop() any      { *q = (*q)[:len(*q)-1]; return nil }

func (q *alarmQueue) Less(i, j int) bool {
	a, b := &(*q)[i], &(*q)[j]
	if a.at != b.at {
		return a.at < b.at
	}
	return cmp.Or(cmp.Compare(a.name, b.name), cmp.Compare(a.place, b.place), cmp.Compare(a.first, b.first)) < 0
}

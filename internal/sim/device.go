package sim

import (
	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/unit"
)

// device reads and writes a tier, one thing at a time.
type device struct {
	agenda *agenda
	lane   lane
	free   unit.Seconds // when the work that it has been given is done
	reads  container.Ring[read]
}

// read is of an evicted object, or of a chunk for which a port has waited since a time.
type read struct {
	data   [1]packet
	since  unit.Seconds
	to     port
	victim bool
	annex
}

func (d *device) busy() bool { return d.free > d.agenda.now }

// work gives the device something to do, and returns how long that waits for its turn.
func (d *device) work(span unit.Seconds) unit.Seconds {
	start := later(d.agenda.now, d.free)
	d.free = start + span
	return start - d.agenda.now
}

// enqueue adds a read that ends with the work given so far, for the caller to fill in.
func (d *device) enqueue() *read {
	if d.reads.Len() == 0 {
		d.agenda.set(d.lane, d.free)
	}
	r := d.reads.Extend()
	*r = read{}
	r.data[0].sent = d.free
	return r
}

// dequeue is done with the first read.
func (d *device) dequeue() {
	next := unit.Never
	if d.reads.Pop(); d.reads.Len() > 0 {
		next = d.reads.At(0).data[0].sent
	}
	d.agenda.set(d.lane, next)
}

package sim

import (
	"slices"

	"github.com/weir-ndn/weir/internal/unit"
)

// wait is one asker's wait for one chunk.
type wait struct {
	asked unit.Seconds
	chunk int32
	from  port
	flow  flow // as the Interest had it
	marks marks
}

// set goes field by field, as send does.
func (w *wait) set(now unit.Seconds, from port, p *packet) {
	w.asked, w.chunk, w.from, w.flow, w.marks = now, p.chunk, from, p.flow, p.marks
}

// token is the pending entry of an Interest that travels singly.
type token struct {
	wait
	fetch *fetch // nil if the Interest has no other to follow or to be joined by
}

// tokens holds those of all nodes. The ones not in use are chained through their flow fields.
type tokens struct {
	all    []token
	unused flow // the first of those, plus one
}

// take returns an unused token with its number.
func (ts *tokens) take() (flow, *token) {
	if ts.unused == 0 {
		ts.grow()
	}
	number := ts.unused - 1
	t := &ts.all[number]
	ts.unused = t.flow
	return number, t
}

func (ts *tokens) grow() {
	if len(ts.all) == cap(ts.all) {
		ts.all = slices.Grow(ts.all, len(ts.all))
	}
	ts.all = append(ts.all, token{})
	ts.unused = flow(len(ts.all))
}

func (ts *tokens) free(number flow) { ts.all[number].flow, ts.unused = ts.unused, number+1 }

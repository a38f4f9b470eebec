package sim

import (
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/policy"
)

// arrivals reads demand a few requests ahead, so that what they need can be loaded from memory before they are made.
type arrivals struct {
	ahead [8]arrival
	taken uint
}

// arrival is a request with its object's number. After the last come some at unit.Never.
type arrival struct {
	workload.Request
	object policy.Object
}

func (a *arrivals) next() *arrival { return &a.ahead[a.taken%uint(len(a.ahead))] }

func (a *arrivals) start(c *catalog) {
	for range a.ahead {
		a.shift(c)
	}
}

// shift drops the next request, and reads and returns another. It reports false if there is none.
func (a *arrivals) shift(c *catalog) (last *arrival, more bool) {
	last = a.next()
	a.taken++
	if last.Request, more = c.demand.Next(); more {
		last.object = c.number(last.Object, c.demand)
	} else {
		last.At = unit.Never
	}
	return last, more
}

package host

import (
	"slices"
	"time"

	"github.com/weir-ndn/weir/policy"
)

// ticket is a request that waits for the congestion controller to let it start. It is that one's policy.Transfer.
type ticket struct {
	key     []byte
	expires time.Time
	decided func(admitted bool)

	object            policy.Object
	window            policy.Window
	admitted, refused bool
}

func (t *ticket) Object() policy.Object { return t.object }
func (t *ticket) InFlight() int         { return 0 }
func (t *ticket) Send(chunks int)       { t.admitted = t.admitted || chunks > 0 }
func (t *ticket) Refuse()               { t.refused = true }

// Unsent takes the request as one whole.
func (t *ticket) Unsent() int {
	if t.admitted {
		return 0
	}
	return 1
}

// Admit puts a request to a controller that only decides when requests start. It hears the decision unless that takes
// longer than its patience. Without a controller it is admitted.
func (h *Host) Admit(key []byte, patience time.Duration, decided func(admitted bool)) {
	t := &ticket{key: key, expires: h.now.Add(patience), decided: decided}
	if h.open(t); !h.close(t) {
		h.tickets = append(h.tickets, t)
	}
}

func (h *Host) open(t *ticket) {
	o := h.Track(t.key)
	if t.window = nil; o == nil || h.gen.Controller == nil {
		t.admitted = true
		return
	}
	defer h.guard()
	t.object = o.number
	t.window = h.gen.Controller.Open(h.gen.at(), t)
}

// close ends a ticket if it has been decided or has expired, and reports whether it has.
func (h *Host) close(t *ticket) (ended bool) {
	if ended = t.admitted || t.refused || t.expires.Before(h.now); t.admitted || t.refused {
		t.decided(!t.refused)
	}
	if ended && t.window != nil && h.gen != nil {
		defer h.guard()
		t.window.OnClose()
	}
	return ended
}

func (h *Host) closeTickets() { h.tickets = slices.DeleteFunc(h.tickets, h.close) }

package fw

import (
	"slices"
	"time"

	"github.com/weir-ndn/weir/internal/live/ndn"
)

// try is the latest Interest that an entry has sent to one port. NFD calls it an out-record.
type try struct {
	port  *port
	nonce uint32
	// refused is why it has failed, if it has. The port is then left alone until someone asks again.
	refused ndn.NackReason
	// It is not repeated before quiet, which is a pause after it was sent. The other end drops it when it lapses.
	sent, quiet, lapses time.Time
	pause               time.Duration
}

func (t *try) refuse(reason ndn.NackReason) {
	t.refused, t.quiet, t.lapses = reason, time.Time{}, time.Time{}
}

// tryOf may return nil.
func (e *entry) tryOf(p *port) *try {
	for i := range e.tries {
		if e.tries[i].port == p {
			return &e.tries[i]
		}
	}
	return nil
}

// record returns a port's try, which it adds if need be.
func (e *entry) record(p *port) *try {
	if t := e.tryOf(p); t != nil {
		return t
	}
	p.awaited++
	e.tries = append(e.tries, try{port: p})
	return &e.tries[len(e.tries)-1]
}

// forgive lets every port that is still there be tried again.
func (e *entry) forgive() {
	e.tries = slices.DeleteFunc(e.tries, func(t try) bool { return t.port.gone })
	for i := range e.tries {
		e.tries[i].refused = 0
	}
}

// lapses is when the last of the tries does.
func (e *entry) lapses() (last time.Time) {
	for i := range e.tries {
		if e.tries[i].lapses.After(last) {
			last = e.tries[i].lapses
		}
	}
	return last
}

func (e *entry) awaits(p *port, now time.Time) bool {
	t := e.tryOf(p)
	return t != nil && t.lapses.After(now)
}

// isQuiet reports whether it is too soon to try again.
func (e *entry) isQuiet(now time.Time) bool {
	return slices.ContainsFunc(e.tries, func(t try) bool { return t.quiet.After(now) && t.lapses.After(now) })
}

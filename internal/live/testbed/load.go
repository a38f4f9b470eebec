package testbed

import (
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/unit"
)

const hundredths = 100

// load is one direction of a link from the end of the warm-up to that of demand, cut into hundredths.
type load struct {
	from, until unit.Seconds
	// busy is the time spent sending in each, and backlog the sending time that lay ahead at its end.
	busy, backlog [hundredths]unit.Seconds
}

func (l *load) length() unit.Seconds     { return (l.until - l.from) / hundredths }
func (l *load) start(i int) unit.Seconds { return l.from + unit.Seconds(i)*l.length() }

// add takes in a packet that joins the queue now, waits, and is then sent for a span.
func (l *load) add(now, wait, span unit.Seconds) {
	if now >= l.until || l.length() <= 0 {
		return
	}
	begins, ends := now+wait, now+wait+span
	for i := int(max(0, now-l.from) / l.length()); i < hundredths && l.start(i) < ends; i++ {
		l.busy[i] += max(0, min(ends, l.start(i+1))-max(begins, l.start(i)))
		l.backlog[i] = max(l.backlog[i], ends-l.start(i+1))
	}
}

func (l *load) conclude(r *sim.LinkResult) {
	for i := 0; i < hundredths && l.length() > 0; i++ {
		share := min(1, float64(l.busy[i]/l.length())) // a link's clock is read a moment before the run's
		r.Load += share
		r.PeakLoad = max(r.PeakLoad, share)
		if share >= sim.FullLoad {
			r.FullPeriods++
		}
		if l.backlog[i] > r.PeakBacklog {
			r.PeakBacklog, r.PeakAt = l.backlog[i], l.start(i+1)
		}
	}
	r.Load /= hundredths
}

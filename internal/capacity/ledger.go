package capacity

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// ledger prices resources by the method of multipliers, for the problem: with λ at 1, make the busiest link or device
// as idle as can be, and fit the room. A price rises from its base in step with the use beyond the limit.
type ledger struct {
	used, price, base, slope []float64
	// limit is a tier's room, or the one level that all links and devices aim at.
	limit []float64
	// timed counts the resources that are not room.
	timed int
	// scale follows the busiest's use. It falls slowly, since overfull caches may leave all else idle for a while.
	scale float64
}

func (p *Problem) newLedger() *ledger {
	vector := func() []float64 { return make([]float64, p.resources()) }
	l := &ledger{used: vector(), price: vector(), base: vector(), slope: vector(), limit: vector(), timed: p.timed()}
	for r := range l.timed {
		l.base[r] = 1 / float64(l.timed)
	}
	for j, t := range p.tiers {
		l.limit[p.room(j)] = t.room
	}
	return l
}

func (l *ledger) add(uses []entry, times float64) {
	for _, u := range uses {
		l.used[u.row] += times * u.value
		l.reprice(u.row)
	}
}

func (l *ledger) reprice(r int) { l.price[r] = max(0, l.base[r]+l.slope[r]*(l.used[r]-l.limit[r])) }

func (l *ledger) busiest() float64 { return slices.Max(l.used[:l.timed]) }

// strain adds uses, and returns the rise of the augmented Lagrangian, whose gradient is the prices.
func (l *ledger) strain(uses []entry, times float64) (rise float64) {
	for i, u := range uses {
		before := l.price[u.row]
		l.add(uses[i:i+1], times)
		after := l.price[u.row]
		rise += (after - before) * (after + before) / (2 * l.slope[u.row])
	}
	return rise
}

// stiffen makes each price rise by about so many percent for each percent of use, and then finds the level.
// A floor lets a price rise from 0.
func (l *ledger) stiffen(elasticity float64) {
	l.scale = max(l.busiest(), 0.7*l.scale, 1e-200)
	floor := 0.1 / float64(l.timed)
	for r, base := range l.base {
		if r < l.timed {
			l.slope[r] = elasticity * (base + floor) / l.scale
		} else if room := l.limit[r]; room > 0 {
			l.slope[r] = elasticity * (base + floor*l.scale/room) / room
			l.reprice(r)
		}
	}
	l.level()
}

// level sets the limit of links and devices to that at which their prices sum to 1. The sum is convex and piecewise
// linear in the limit, so Newton's method gets there from below in a few steps.
func (l *ledger) level() {
	for level, active := -l.scale, -1; ; {
		sum, slope, now := 0.0, 0.0, 0
		for r := range l.timed {
			l.limit[r] = level
			if l.reprice(r); l.price[r] > 0 {
				sum, slope, now = sum+l.price[r], slope+l.slope[r], now+1
			}
		}
		if now == 0 || now >= active && active >= 0 {
			return
		}
		level, active = level+(sum-1)/slope, now
	}
}

// rebase takes the prices as the new bases.
func (l *ledger) rebase() {
	l.level()
	copy(l.base, l.price)
}

// roomWorth is what all the room is worth at the bases.
func (l *ledger) roomWorth() float64 { return floats.Dot(l.base[l.timed:], l.limit[l.timed:]) }

// within reports whether no link or device is busier than a level, and no tier is overfull, give or take a share.
func (l *ledger) within(level, share float64) bool {
	for r := l.timed; r < len(l.used); r++ {
		if l.used[r] > l.limit[r]*(1+share) {
			return false
		}
	}
	return l.busiest() <= level*(1+share)
}

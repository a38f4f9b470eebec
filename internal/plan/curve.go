package plan

import (
	"math"
	"sort"
)

// Ages fall into bins, 16 to each doubling, from 1 to beyond mostRequests.
const (
	binShift = 52 - 4
	binOfOne = 1023 << 4
	bins     = 25 * 16
)

// binOf reads the logarithm off the float's bits.
func binOf(age float64) int {
	return min(max(int(math.Float64bits(age)>>binShift)-binOfOne, 0), bins-1)
}

// edge is the least age of a bin.
func edge(bin int) float64 { return math.Float64frombits(uint64(bin+binOfOne) << binShift) }

// tally is what one pass learns of a node, by age.
type tally struct {
	bins [bins]struct {
		// gain is what hits at this age save.
		gain float64
		// weight and moment sum the ramps weight × (age − T)₊, which together are the room × time that objects are absent.
		weight, moment float64
	}
	// content is the room of all objects that reach the node.
	content float64
}

func (t *tally) addRamp(age, weight float64) {
	b := &t.bins[binOf(age)]
	b.weight, b.moment = b.weight+weight, b.moment+weight*age
}

// curve has, for each characteristic time T = edge(i), the room that a node's cache fills and what it gains.
type curve struct{ room, gain [bins + 1]float64 }

// curve averages the room over the times from T to length, when a cache with that T is full.
func (t *tally) curve(length float64) *curve {
	c := &curve{}
	var weight, moment float64
	c.room[bins] = t.content
	for i := bins - 1; i > 0; i-- {
		weight, moment = weight+t.bins[i].weight, moment+t.bins[i].moment
		c.room[i] = c.room[i+1]
		if age := edge(i); age < length {
			c.room[i] = min(c.room[i], max(t.content-(moment-weight*age)/(length-age), 0))
		}
	}
	for i := range bins {
		c.gain[i+1] = c.gain[i] + t.bins[i].gain
	}
	return c
}

// within returns the last point that fits in so much room. A cache of that size keeps the ages of the bins before it.
func (c *curve) within(room float64) int {
	const rounding = 1 + 1e-9
	if room <= 0 {
		return 0
	}
	return sort.Search(bins, func(i int) bool { return c.room[i+1] > room*rounding })
}

// at goes on from a point by the lesser of the slopes on its two sides, so that part of a loop gains nothing.
func (c *curve) at(room float64) float64 {
	i := c.within(room)
	if i == 0 || i == bins {
		return c.gain[i]
	}
	slope := func(a, b int) float64 { return (c.gain[b] - c.gain[a]) / max(c.room[b]-c.room[a], room*1e-9) }
	return c.gain[i] + (room-c.room[i])*min(slope(max(i-4, 0), i), slope(i, i+1))
}

package sim

import (
	"math"
	"math/bits"
	"slices"

	"github.com/weir-ndn/weir/internal/unit"
)

// lane is a source of events in order of time. Of two events at one instant, the lower lane's comes first.
type lane uint32

// The fixed lanes. After them come the links, the devices, and last the arrivals and the samples, so that a
// request finds in place whatever arrives at the same instant.
const (
	loadLane lane = iota
	eventLane
	rerouteLane
	slotLane
	expiryLane
	retryLane
	firstLinkLane
)

// agenda is the clock, and a tournament tree over the time of each lane's next event. Links and devices are FIFOs
// whose finishing times are known on entry, so each needs only one lane, however many packets it holds.
//
// A match is one comparison of words, with no branch to mispredict. The bits of floats that are not negative order
// as the floats do, so a lane's key is how far its time's bits lie beyond a base, followed by its number. Times too
// far ahead for that share one key, and when such a key wins, the base moves up.
type agenda struct {
	now unit.Seconds
	// reached is the highest key that has had its turn. An event that takes no time can add one to a lower lane.
	reached uint64

	first    uint64   // the winner's key
	keys     []uint64 // of the matches, and in the second half of the lanes
	times    []unit.Seconds
	base     uint64
	far      uint64
	laneMask uint64
	laneBits uint8
}

func newAgenda(lanes lane) *agenda {
	width := uint8(bits.Len32(uint32(lanes)))
	a := &agenda{keys: make([]uint64, 2*lanes), times: slices.Repeat([]unit.Seconds{unit.Never}, int(lanes)), laneBits: width}
	a.far, a.laneMask = math.MaxUint64>>width, 1<<width-1
	a.rebase(0)
	return a
}

func (a *agenda) key(l lane, at unit.Seconds) uint64 {
	return min(math.Float64bits(float64(at))-a.base, a.far)<<(a.laneBits&63) | uint64(l)
}

// set gives a lane's next event. It must not be before the one that advance went to last.
func (a *agenda) set(l lane, at unit.Seconds) {
	a.times[l] = at
	keys, key := a.keys, a.key(l, at)
	for i := uint(len(a.times)) + uint(l); i > 1; i /= 2 {
		keys[i] = key
		key = min(key, keys[i^1])
	}
	a.first = key
}

// isFar reports whether the base must move up before the earliest event is known.
func (a *agenda) isFar() bool { return a.first|a.laneMask == math.MaxUint64 }

// approach does so, and reports whether there is any event.
func (a *agenda) approach() bool {
	earliest := slices.Min(a.times)
	a.rebase(earliest)
	return earliest != unit.Never
}

// advance moves the clock to the earliest event, and returns its lane.
func (a *agenda) advance() lane {
	l := lane(a.first & a.laneMask)
	a.now, a.reached = a.times[l], max(a.reached, a.first)
	return l
}

// passed reports whether an event would have had its turn by now.
func (a *agenda) passed(l lane, at unit.Seconds) bool {
	return at < a.now || at == a.now && a.key(l, at) <= a.reached
}

// nextBeside is the time of the earliest event of any other lane, or sooner.
func (a *agenda) nextBeside(l lane) unit.Seconds {
	key := uint64(math.MaxUint64)
	for i := uint(len(a.times)) + uint(l); i > 1; i /= 2 {
		key = min(key, a.keys[i^1])
	}
	return unit.Seconds(math.Float64frombits(min(a.base+key>>(a.laneBits&63), math.Float64bits(float64(unit.Never)))))
}

func (a *agenda) rebase(now unit.Seconds) {
	a.base, a.reached = math.Float64bits(float64(now)), 0
	for l, at := range a.times {
		a.keys[len(a.times)+l] = a.key(lane(l), at)
	}
	for i := len(a.times) - 1; i > 0; i-- {
		a.keys[i] = min(a.keys[2*i], a.keys[2*i+1])
	}
	a.first = a.keys[1]
}

// later is max without its care for NaN and negative zero, which costs time at every hop.
func later(a, b unit.Seconds) unit.Seconds {
	if a > b {
		return a
	}
	return b
}

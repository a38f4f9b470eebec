package plan

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
)

// sample is some of the demand: the requests that a seed gives until a time, counted from an earlier one.
type sample struct {
	seed        uint64
	from, until unit.Seconds
}

// division keeps the demand that the search sees apart from that which the figures come from.
type division struct {
	search, heldOut []sample
	// parts, if there are any, cut a trace's held-out requests into equal numbers. A seed does not vary a trace,
	// so its intervals come from these.
	parts []sample
}

const (
	// The search takes as many seeds as give it searchRequests, up to mostSeeds.
	searchRequests, mostSeeds = 120_000, 8
	firstSearchSeed           = 1001
	// Figures need leastSeeds, or fewestSeeds if a run has longRun requests.
	leastSeeds, fewestSeeds, longRun = 5, 3, 200_000
	traceParts                       = 4
)

// divideSeeds leaves the scenario's seeds to the figures, with more if they are few.
func divideSeeds(seeds []uint64, warmup unit.Seconds, requests float64) (d division) {
	least := leastSeeds
	if requests >= longRun {
		least = fewestSeeds
	}
	seeds = append(slices.Clip(seeds), otherSeeds(seeds, 1, least-len(seeds))...)
	for _, seed := range seeds {
		d.heldOut = append(d.heldOut, sample{seed, warmup, unit.Never})
	}
	for _, seed := range otherSeeds(seeds, firstSearchSeed, int(min(math.Ceil(searchRequests/requests), mostSeeds))) {
		d.search = append(d.search, sample{seed, warmup, unit.Never})
	}
	return d
}

func otherSeeds(taken []uint64, first uint64, count int) (seeds []uint64) {
	for seed := first; len(seeds) < count; seed++ {
		if !slices.Contains(taken, seed) {
			seeds = append(seeds, seed)
		}
	}
	return seeds
}

// divideTrace gives the search the first half of the requests that count. For the figures, that half is warm-up.
func divideTrace(demand workload.Demand, seeds []uint64, warmup unit.Seconds) (d division, err error) {
	cuts, err := cutTimes(demand, seeds[0], warmup)
	if err != nil {
		return d, err
	}
	if len(cuts) == 0 {
		return d, errors.New("the later half of the trace's requests all come at one time, so no part of it can be kept from the search; " +
			"give a longer trace or a shorter warm-up")
	}
	d.search = []sample{{otherSeeds(seeds, firstSearchSeed, 1)[0], warmup, cuts[0]}}
	for _, seed := range seeds {
		d.heldOut = append(d.heldOut, sample{seed, cuts[0], unit.Never})
	}
	for i, until := range append(cuts[1:], unit.Never) {
		d.parts = append(d.parts, sample{seeds[i%len(seeds)], cuts[i], until})
	}
	return d, nil
}

// cutTimes returns when each part of the later half starts. Requests of one instant stay together, so there may be fewer.
func cutTimes(demand workload.Demand, seed uint64, warmup unit.Seconds) (cuts []unit.Seconds, err error) {
	var total, seen int
	eachCounted := func(visit func(unit.Seconds)) error {
		return eachRequest(demand, seed, func(r workload.Request, _ workload.Stream) bool {
			if r.At >= warmup {
				visit(r.At)
			}
			return true
		})
	}
	if err := eachCounted(func(unit.Seconds) { total++ }); err != nil {
		return nil, err
	}
	last := unit.Never
	err = eachCounted(func(at unit.Seconds) {
		if at > last && len(cuts) < traceParts && 2*traceParts*seen >= (traceParts+len(cuts))*total {
			cuts = append(cuts, roundest(last, at))
		}
		last, seen = at, seen+1
	})
	return cuts, err
}

// roundest returns a time of few digits that is above low and at most high.
func roundest(low, high unit.Seconds) unit.Seconds {
	for digits := 1; digits < 17; digits++ {
		x, _ := strconv.ParseFloat(fmt.Sprintf("%.*g", digits, float64(low+high)/2), 64) // it is a number
		if t := unit.Seconds(x); low < t && t <= high {
			return t
		}
	}
	return high
}

// eachRequest visits a seed's requests until visit reports false.
func eachRequest(demand workload.Demand, seed uint64, visit func(workload.Request, workload.Stream) bool) error {
	stream, err := demand.Open(seed)
	if err != nil {
		return err
	}
	for {
		if r, more := stream.Next(); !more || !visit(r, stream) {
			return stream.Close()
		}
	}
}

// of returns the demand that the sample has.
func (s sample) of(demand workload.Demand) workload.Demand {
	if s.until == unit.Never {
		return demand
	}
	return shortDemand{demand, s.until}
}

// shortDemand stops before a time.
type shortDemand struct {
	workload.Demand
	until unit.Seconds
}

func (d shortDemand) End() unit.Seconds { return d.until }

func (d shortDemand) Open(seed uint64) (workload.Stream, error) {
	stream, err := d.Demand.Open(seed)
	return shortStream{stream, d.until}, err
}

type shortStream struct {
	workload.Stream
	until unit.Seconds
}

func (s shortStream) Next() (workload.Request, bool) {
	r, more := s.Stream.Next()
	return r, more && r.At < s.until
}

package workload

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/internal/unit"
)

// This is the shot-noise model of Traverso et al., "Temporal locality in today's content caching", ACM CCR 43(5), 2013,
// with an exponential profile. An object of volume V that was born at b is asked for as a Poisson process of rate
//
//	V · exp(−(t − b)/lifetime) / lifetime.
//
// All that is drawn for an object is a hash of its number, so only those with a request to come take memory.

const (
	// bornRanks is the number of ranks that a newborn draws from. A Zipf law needs an end, or its mean may have none.
	bornRanks = 10_000
	// leadLifetimes is how long before time 0 the births start, so that demand is steady from the outset.
	leadLifetimes = 10
)

func (c *catalog) hasBirths() bool { return c.Births > 0 }

// HasBirths reports whether the objects of some catalogue are born and fade.
func (w *Workload) HasBirths() bool {
	for _, c := range w.classes {
		if c.catalog.hasBirths() {
			return true
		}
	}
	return false
}

// countBirths sets the objects to those that are born until the last of the catalogue's classes stops.
func (c *catalog) countBirths(classes []Class) error {
	switch {
	case c.Births == 0 && c.Lifetime > 0:
		return c.fault("lifetime", errors.New("only objects that are born have one; add births, in objects a second, like 25"))
	case c.Births == 0 && c.Locality > 0:
		return c.fault("locality", errors.New("only objects that are born have a home; add births, in objects a second, like 25"))
	case c.Births == 0:
		return nil
	case c.Lifetime <= 0:
		return c.fault("lifetime", errors.New("objects that are born need a lifetime above zero, like 10 s"))
	case c.Locality < 0 || c.Locality > 1:
		return c.fault("locality", fmt.Errorf("%g is not a share from 0 to 1", c.Locality))
	}
	var end unit.Seconds
	for _, class := range classes {
		if class.Catalog == "" || class.Catalog == c.Name {
			end = max(end, class.Duration)
		}
	}
	born := math.Ceil(c.Births * float64(leadLifetimes*c.Lifetime+end))
	if !(born >= 1 && born <= MaxBorn) {
		return c.fault("births", fmt.Errorf("%g a second, from %d lifetimes before the run until %v, make %g objects; the limit is %g",
			c.Births, leadLifetimes, end, born, MaxBorn))
	}
	c.Objects = int64(born)
	return nil
}

// newborn is what a seed draws for an object.
type newborn struct {
	at unit.Seconds
	// rank is in the classes' laws, and home picks one of a class's nodes.
	rank int64
	home uint64
}

// birthKey is shared by the catalogue's classes, so that they agree on what is new and popular.
func (c *catalog) birthKey(seed uint64) uint64 { return derive(seed, forBirths, c.Name) }

// newborn draws object i. It is born at a random moment of the i-th span of 1/Births.
func (c *catalog) newborn(key uint64, i int64) newborn {
	x := mix(key + mix(uint64(i)))
	within := float64(x>>11) / (1 << 53)
	return newborn{
		at:   unit.Seconds((float64(i)+within)/c.Births) - leadLifetimes*c.Lifetime,
		rank: int64(mix(x) % bornRanks), home: mix(^x),
	}
}

// appeal is an object's volume over the mean, times what is left of it at a time.
func (c *class) appeal(b newborn, at unit.Seconds) float64 {
	if at < b.at {
		return 0
	}
	return bornRanks * c.law.probability(b.rank) * math.Exp(-float64((at-b.at)/c.catalog.Lifetime))
}

// shots is the feed of a class whose objects are born. It draws at the class's highest rate, and thins that out.
type shots struct {
	class  *class
	key    uint64
	random *rand.Rand
	peak   float64
	phase  int
	born   int64
	// due has the time of each object's next request, and left the mean number that follow it.
	due  container.Heap[ObjectID]
	left container.Table[ObjectID, float64]
}

func (c *class) shots(seed uint64, random *rand.Rand) *shots {
	s := &shots{class: c, key: c.catalog.birthKey(seed), random: random}
	for _, p := range c.phases {
		s.peak = max(s.peak, p.rate)
	}
	return s
}

func (s *shots) fill(requests []Request) ([]Request, error) {
	c := s.class
	for s.bear(); s.due.Len() > 0 && len(requests) < batchSize; s.bear() {
		i, due := s.due.Min()
		at := unit.Seconds(due)
		for at >= c.phases[s.phase].until {
			s.phase++
		}
		if s.random.Float64()*s.peak < c.phases[s.phase].rate {
			node := s.random.IntN(len(c.Nodes))
			if s.random.Float64() < c.catalog.Locality {
				node = int(c.catalog.newborn(s.key, int64(i)).home % uint64(len(c.Nodes)))
			}
			requests = append(requests, Request{At: at, Node: c.Nodes[node], Object: c.catalog.first + i, Class: int32(c.index)})
		}
		s.schedule(i, at, s.left.Get(i))
	}
	return requests, nil
}

// bear takes in the objects that are born before the next request.
func (s *shots) bear() {
	for catalog := s.class.catalog; s.born < catalog.Objects; s.born++ {
		b := catalog.newborn(s.key, s.born)
		if s.due.Len() > 0 {
			if _, next := s.due.Min(); float64(b.at) > next {
				return
			}
		}
		from := max(b.at, 0)
		s.schedule(ObjectID(s.born), from, s.peak/catalog.Births*s.class.appeal(b, from))
	}
}

// schedule draws an object's next request, given the mean number that are to come after some time.
func (s *shots) schedule(i ObjectID, after unit.Seconds, coming float64) {
	if left := coming - s.random.ExpFloat64(); left > 0 {
		if at := after + s.class.catalog.Lifetime*unit.Seconds(math.Log(coming/left)); at < s.class.Duration {
			s.due.Set(i, float64(at))
			*s.left.At(i) = left
			return
		}
	}
	s.due.Remove(i)
	s.left.Delete(i)
}

package workload

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/weir-ndn/weir/internal/suggest"
	"github.com/weir-ndn/weir/internal/unit"
)

// class is a Class with its place among the others. It has either a trace, or a law and phases.
type class struct {
	Class
	index   int
	catalog *catalog
	trace   *trace
	law     zipf
	// phases are in order of time, and cover 0 to Duration.
	phases []phase
}

// phase is a span of time in which a class's demand does not change.
type phase struct {
	from, until unit.Seconds
	// rate is of all the class's nodes together.
	rate float64
	// shuffle names the reshuffle in force, or is empty.
	shuffle string
}

func (c *class) fault(key string, err error) error { return &SpecError{"demand", c.index, key, err} }

func (w *Workload) addClass(spec Class) (err error) {
	c := &class{Class: spec, index: len(w.classes)}
	c.Name = cmp.Or(c.Name, fmt.Sprint("class", c.index+1))
	if slices.Contains(w.Classes(), c.Name) {
		return c.fault("name", fmt.Errorf("two classes are called %q", c.Name))
	}
	if c.catalog, err = w.findCatalog(c.Catalog); err != nil {
		return c.fault("catalog", err)
	}
	w.classes = append(w.classes, c)
	switch {
	case c.Trace.Path != "" && c.catalog.hasBirths():
		return c.fault("trace", errors.New("a trace names its own objects, so its catalogue can have no births"))
	case c.Trace.Path != "":
		return w.addTrace(c)
	case len(c.Columns) > 0:
		return c.fault("columns", errors.New("there is no trace for these columns; give one, or leave this out"))
	case c.catalog.Objects == 0:
		return c.catalog.fault("objects", errors.New("demand without a trace needs a number of objects, like 1000"))
	case len(c.Nodes) == 0:
		return c.fault("nodes", errors.New("give the nodes that make requests, like all or [user]"))
	case c.Duration <= 0:
		return c.fault("duration", errors.New("give a duration above zero, like 100 s"))
	case c.Zipf < 0 || c.Zipf > MaxZipf:
		return c.fault("zipf", fmt.Errorf("%g is outside the limits, 0 to %d; write it like 0.75", c.Zipf, MaxZipf))
	case c.Plateau < 0 || c.Plateau > MaxPlateau:
		return c.fault("plateau", fmt.Errorf("%g is outside the limits, 0 to %g; write it like 20", c.Plateau, MaxPlateau))
	}
	ranks := c.catalog.Objects
	if c.catalog.hasBirths() {
		ranks = bornRanks
	}
	c.law = newZipf(ranks, c.Zipf, c.Plateau)
	c.phases = []phase{{until: c.Duration, rate: c.Rate * float64(len(c.Nodes))}}
	return nil
}

func (w *Workload) applyChanges(changes []Change) error {
	for i, change := range changes {
		if change.Class != "" && !slices.Contains(w.Classes(), change.Class) {
			return &SpecError{"events", i, "class", fmt.Errorf("unknown class %q%s", change.Class, suggest.Hint(change.Class, w.Classes()))}
		}
		if !slices.ContainsFunc(w.classes, change.affects) {
			key, why := "rate", "a trace is replayed as it is"
			if change.Reshuffle {
				key = "popularity"
			}
			if change.Reshuffle && w.HasBirths() {
				why = "objects that are born keep their ranks"
			}
			return &SpecError{"events", i, key, errors.New("this would change nothing, since " + why)}
		}
	}
	inOrder := slices.SortedStableFunc(slices.Values(changes), func(a, b Change) int { return cmp.Compare(a.At, b.At) })
	for _, change := range inOrder {
		for _, c := range w.classes {
			if change.affects(c) && change.At < c.Duration {
				c.apply(change)
			}
		}
	}
	return nil
}

func (change Change) affects(c *class) bool {
	return c.trace == nil && (!change.Reshuffle || !c.catalog.hasBirths()) && (change.Class == "" || change.Class == c.Name)
}

func (c *class) apply(change Change) {
	last := &c.phases[len(c.phases)-1]
	next := *last
	if change.Reshuffle {
		// Classes that are reshuffled at one time agree on the new ranks, whatever other events there are.
		next.shuffle = fmt.Sprint(float64(change.At))
	} else {
		next.rate = change.Rate * float64(len(c.Nodes))
	}
	if next != *last { // a new phase draws other requests
		last.until, next.from = change.At, change.At
		c.phases = append(c.phases, next)
	}
}

// requests is how many the class makes on average.
func (c *class) requests() float64 {
	if c.trace != nil {
		return float64(c.trace.requests)
	}
	sum := 0.0
	for _, p := range c.phases {
		sum += p.rate * float64(p.until-p.from)
	}
	return sum
}

func (c *class) checkRate() error {
	for _, p := range c.phases {
		// Times are floats, so the gaps must not be too fine for the latest time at which this rate holds.
		if !(p.rate*float64(p.until) <= MaxRequests) {
			return c.fault("rate", fmt.Errorf("%g requests a second until %v is past the limit of %g requests", p.rate, p.until, MaxRequests))
		}
	}
	if c.requests() <= 0 {
		return c.fault("rate", errors.New("give a rate above zero, in requests per node and second, like 100"))
	}
	return nil
}

// Law is a class without a trace, as it is at time 0, the changes of that instant included.
type Law struct {
	// Class has its Name filled in. Each of its Nodes asks at its Rate.
	Class
	// The objects that it asks for are First and those that follow, Objects in all.
	First   ObjectID
	Objects int64

	zipf  zipf
	ranks *permutation
}

// Probability is the share of the class's requests that are for an object.
func (l Law) Probability(id ObjectID) float64 {
	rank := int64(id - l.First)
	if rank < 0 || rank >= l.Objects {
		return 0
	}
	if l.ranks != nil {
		rank = l.ranks.invert(rank)
	}
	return l.zipf.probability(rank)
}

// Laws lists the classes that have neither a trace nor births. The seed decides a reshuffle.
func (w *Workload) Laws(seed uint64) []Law {
	var laws []Law
	for _, c := range w.classes {
		if c.trace == nil && !c.catalog.hasBirths() {
			start := slices.IndexFunc(c.phases, func(p phase) bool { return p.until > 0 })
			law := Law{c.Class, c.catalog.first, c.catalog.Objects, c.law, c.ranks(seed)[start]}
			law.Rate = c.phases[start].rate / float64(len(c.Nodes))
			laws = append(laws, law)
		}
	}
	return laws
}

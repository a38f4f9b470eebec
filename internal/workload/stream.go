package workload

import (
	"cmp"
	"math/rand/v2"
	"sort"

	"github.com/weir-ndn/weir/internal/unit"
)

// feed is the requests of one class in one run.
type feed interface {
	// fill appends up to batchSize requests, and none only at the end.
	fill(requests []Request) ([]Request, error)
}

// lane is a feed with its latest batch.
type lane struct {
	feed  feed
	batch []Request
	// batch[next] is due. After the last request it is one at unit.Never.
	next int
}

func (l *lane) refill() (err error) {
	if l.batch, err = l.feed.fill(l.batch[:0]); len(l.batch) == 0 {
		l.batch = append(l.batch, Request{At: unit.Never})
	}
	l.next = 0
	return err
}

// stream merges the feeds. Of requests at one time, the earlier class's comes first.
type stream struct {
	workload *Workload
	seed     uint64
	lanes    []lane
	// ranks holds, for each class and phase, the permutation from ranks to objects, or nil.
	ranks [][]*permutation
	err   error
}

// Open implements Demand.
func (w *Workload) Open(seed uint64) (Stream, error) {
	s := &stream{workload: w, seed: seed, lanes: make([]lane, len(w.classes))}
	for i, c := range w.classes {
		s.ranks = append(s.ranks, c.ranks(seed))
		s.lanes[i].feed = c.open(seed, s.ranks[i])
		if err := s.lanes[i].refill(); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (c *class) ranks(seed uint64) []*permutation {
	ranks := make([]*permutation, len(c.phases))
	for i, p := range c.phases {
		if p.shuffle != "" {
			ranks[i] = new(newPermutation(c.catalog.Objects, derive(seed, forRanks, c.catalog.Name, p.shuffle)))
		}
	}
	return ranks
}

func (c *class) open(seed uint64, ranks []*permutation) feed {
	if c.trace != nil {
		return c.trace.replay()
	}
	key := derive(seed, forRequests, c.Name)
	random := rand.New(rand.NewPCG(key, mix(key)))
	if c.catalog.hasBirths() {
		return c.shots(seed, random)
	}
	return &poisson{class: c, ranks: ranks, random: random}
}

func (s *stream) Next() (Request, bool) {
	first := &s.lanes[0]
	for i := 1; i < len(s.lanes); i++ {
		if l := &s.lanes[i]; l.batch[l.next].At < first.batch[first.next].At {
			first = l
		}
	}
	request := first.batch[first.next]
	if request.At == unit.Never || s.err != nil {
		return Request{}, false
	}
	if first.next++; first.next == len(first.batch) {
		s.err = first.refill()
	}
	return request, true
}

func (s *stream) Object(id ObjectID) Object {
	w := s.workload
	c := w.catalogOf(id)
	size := cmp.Or(w.tracedSize(id), c.Size)
	return Object{
		Size: size, Chunk: c.chunk(size), Interest: c.Interest, Freshness: c.Freshness,
		Origin: w.origin(c, id, s.seed), Catalog: int32(c.index),
	}
}

func (s *stream) Name(id ObjectID) string { return s.workload.name(id).String() }

// Popularity weighs the catalogue's classes by their rates at the time, or equally when none is asking.
func (s *stream) Popularity(id ObjectID, at unit.Seconds) float64 {
	catalog := s.workload.catalogOf(id)
	var asked, total float64
	for i, c := range s.workload.classes {
		if c.catalog != catalog || c.trace != nil || id >= s.workload.numbered {
			continue
		}
		now := sort.Search(len(c.phases)-1, func(p int) bool { return at < c.phases[p].until })
		rank, rate := int64(id-catalog.first), idle
		if ranks := s.ranks[i][now]; ranks != nil {
			rank = ranks.invert(rank)
		}
		if at < c.Duration {
			rate = max(rate, c.phases[now].rate)
		}
		if total += rate; catalog.hasBirths() {
			asked += rate * c.appeal(catalog.newborn(catalog.birthKey(s.seed), rank), at) / float64(catalog.Objects)
		} else {
			asked += rate * c.law.probability(rank)
		}
	}
	if total == 0 {
		return 1
	}
	return asked / total * float64(catalog.Objects)
}

// idle stands for a rate of 0 in Popularity: nothing beside a real rate, and equal among idle classes.
const idle = 1e-100

func (s *stream) Close() error { return s.err }

// poisson is one Poisson process for a class's nodes together. Giving each arrival to a node at random splits it
// into independent processes of the right rate.
type poisson struct {
	class  *class
	ranks  []*permutation
	random *rand.Rand
	phase  int
	now    unit.Seconds
}

func (p *poisson) fill(requests []Request) ([]Request, error) {
	for phases := p.class.phases; p.phase < len(phases) && len(requests) < batchSize; {
		phase := &phases[p.phase]
		if phase.rate > 0 {
			if p.now += unit.Seconds(p.random.ExpFloat64() / phase.rate); p.now < phase.until {
				requests = append(requests, p.request())
				continue
			}
		}
		p.now = phase.until // The process has no memory, so it may start afresh at the next rate.
		p.phase++
	}
	return requests, nil
}

func (p *poisson) request() Request {
	c := p.class
	node, object := c.Nodes[p.random.IntN(len(c.Nodes))], c.law.draw(p.random)
	if ranks := p.ranks[p.phase]; ranks != nil {
		object = ranks.apply(object)
	}
	return Request{At: p.now, Node: node, Object: c.catalog.first + ObjectID(object), Class: int32(c.index)}
}

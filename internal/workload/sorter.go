package workload

import (
	"slices"
	"sort"
)

// sorter puts rows in order of time, if none comes more than MaxDisorder places late. Equal times keep their order.
type sorter struct{ held []row }

// push reports false for a row that comes too late.
func (s *sorter) push(r row) bool {
	last := len(s.held) - 1
	if last < 0 || r.at >= s.held[last].at {
		s.held = append(s.held, r)
		return true
	}
	place := sort.Search(last, func(i int) bool { return r.at < s.held[i].at })
	s.held = slices.Insert(s.held, place, r)
	return last-place < MaxDisorder
}

// release passes on the rows that no later one may precede, once they are many. One stays, to show up a row that does.
func (s *sorter) release(to *spool) error {
	if len(s.held) < MaxDisorder*3/2 {
		return nil
	}
	return s.keepOnly(MaxDisorder+1, to)
}

func (s *sorter) keepOnly(latest int, to *spool) error {
	gone := len(s.held) - latest
	err := to.add(s.held[:gone])
	s.held = s.held[:copy(s.held, s.held[gone:])]
	return err
}

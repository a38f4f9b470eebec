package stack

import (
	"github.com/weir-ndn/weir/internal/container"
	"github.com/weir-ndn/weir/policy"
)

// A built-in policy may give its host these hints. They buy speed, and no result depends on them.

// Expecter is a policy that keeps state for objects.
type Expecter interface {
	// Expect says that k will soon be dealt with, so that its state can be prefetched.
	Expect(k policy.Object, step container.Step)
}

// Admitter is a congestion controller that only decides when a request starts.
type Admitter interface {
	// SendsWhole marks it: it sends all of a request's chunks at once.
	SendsWhole()
}

// Paces reports whether the node's requests go out a few chunks at a time.
func (s *Stack) Paces() bool {
	_, whole := s.Controller.(Admitter)
	return s.Controller != nil && !whole
}

// Steady reports whether the node has no Tagger or Gate that must be asked about every chunk.
func (s *Stack) Steady() bool {
	_, tags := s.Tagger.(policy.Steady)
	_, gate := s.Gate.(policy.Steady)
	return (tags || s.Tagger == nil) && (gate || s.Gate == nil)
}

// Foreseer is a host that loads its own state ahead.
type Foreseer interface {
	Expecter
	// Foresees reports whether the run has grown so large that this pays.
	Foresees() bool
}

// Scout loads ahead for a policy that goes through a list of objects, so that its waits for memory overlap.
type Scout struct{ host Foreseer }

// NewScout returns one that does nothing unless the node is a Foreseer.
func NewScout(n policy.Node) Scout {
	host, _ := n.(Foreseer)
	return Scout{host}
}

// Active reports whether to load ahead.
func (s Scout) Active() bool { return s.host != nil && s.host.Foresees() }

// Expect passes a hint on to the host of a Scout that is active.
func (s Scout) Expect(k policy.Object, step container.Step) { s.host.Expect(k, step) }

const batch = 32

// Before is called before each of so many items. At the start of a batch, it has expect take each step for all its items.
func (s Scout) Before(i, items int, expect func(i int, step container.Step)) {
	if i%batch == 0 {
		s.load(i, items, expect)
	}
}

func (s Scout) load(first, items int, expect func(int, container.Step)) {
	if !s.Active() {
		return
	}
	for step := range container.Beyond + 1 {
		for i := first; i < min(items, first+batch); i++ {
			expect(i, step)
		}
	}
}

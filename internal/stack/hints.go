package stack

import "github.com/weir-ndn/weir/policy"

// A built-in policy may give its host these hints. They buy speed, and no result depends on them.

// Expecter is a policy that keeps state for objects. A host may be one too, so that a policy can name its next victim.
type Expecter interface {
	// Expect says that k will soon be dealt with, so that its state can be prefetched.
	Expect(k policy.Object)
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

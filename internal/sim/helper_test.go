package sim_test

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/weir-ndn/weir/internal/scheme"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/policy"
)

// script is a workload.Demand, and its Stream, that lists its objects and requests.
type script struct {
	origins  [][]topology.NodeID
	objects  []workload.Object
	requests []workload.Request
	end      unit.Seconds
	traced   bool
}

func (s *script) Origins() [][]topology.NodeID                { return s.origins }
func (s *script) Catalogs() []string                          { return []string{"films", "news"} }
func (s *script) Classes() []string                           { return []string{"homes", "offices"} }
func (s *script) End() unit.Seconds                           { return s.end }
func (s *script) Traced() bool                                { return s.traced }
func (s *script) Object(id workload.ObjectID) workload.Object { return s.objects[id] }
func (s *script) Name(id workload.ObjectID) string            { return fmt.Sprint("/", id) }
func (s *script) Close() error                                { return nil }

func (s *script) Perishable() bool {
	return slices.ContainsFunc(s.objects, func(o workload.Object) bool { return o.Freshness > 0 })
}

func (s *script) Popularity(id workload.ObjectID, _ unit.Seconds) float64 { return 2 / float64(id+1) }

func (s *script) Open(uint64) (workload.Stream, error) {
	stream := *s
	return &stream, nil
}

func (s *script) Next() (next workload.Request, ok bool) {
	if ok = len(s.requests) > 0; ok {
		next, s.requests = s.requests[0], s.requests[1:]
	}
	return next, ok
}

var builtin = scheme.Builtin()

func named[P any](all []policy.Definition[P], name string) policy.Definition[P] {
	return all[slices.IndexFunc(all, func(d policy.Definition[P]) bool { return d.Name == name })]
}

func assemble(p policy.Preset) stack.Scheme {
	return stack.Scheme{
		Name: p.Name, Settings: p.Settings,
		Forwarding: named(builtin.Forwarding, cmp.Or(p.Forwarding, "shortest")),
		Caching:    named(builtin.Caching, cmp.Or(p.Caching, "none")),
		Congestion: named(builtin.Congestion, cmp.Or(p.Congestion, "none")),
	}
}

// failer is what testing.T and rapid.T have in common.
type failer interface {
	Helper()
	Context() context.Context
	Fatalf(format string, args ...any)
}

// run fails the test if the run fails, or does not end.
func run(t failer, cfg *sim.Config, s stack.Scheme, seed uint64) *sim.Result {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
	defer cancel()
	result, err := sim.Run(ctx, cfg, s, seed)
	if err != nil {
		t.Fatalf("%s: %v", s.Name, err)
	}
	return result
}

// Package sweep turns a scenario into runs, one for each point, scheme and seed, and carries them out.
package sweep

import (
	"cmp"
	"context"
	"runtime"
	"slices"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload"
	"github.com/weir-ndn/weir/policy"
)

// Job is a run that is yet to be made.
type Job struct {
	Point  Point
	Config *sim.Config
	// Resolved is the canonical text of Config.
	Resolved string
	Scheme   stack.Scheme
	Seed     uint64
	// Live is set if the run is to be made on real forwarders.
	Live bool
	// Log is told what happens in a simulated run.
	Log sim.Log
	// place is the index in a call of Pool.Run.
	place int
}

// Label names the run.
func (j Job) Label() Label { return Label{Point: j.Point, Scheme: j.Scheme.Name, Seed: j.Seed} }

// Simulate makes the run in this process.
func Simulate(ctx context.Context, j Job) (Record, error) {
	runtime.LockOSThread() // so that the thread's CPU time is this run's alone
	defer runtime.UnlockOSThread()
	start := threadClock()
	result, err := j.Log.Run(ctx, j.Config, j.Scheme, j.Seed)
	if err != nil {
		return Record{}, err
	}
	return j.Record(result, unit.Seconds((threadClock() - start).Seconds())), nil
}

// Record is the record of the run, given what it measured.
func (j Job) Record(result *sim.Result, cpu unit.Seconds) Record {
	r := Record{
		Label: j.Label(), Model: sim.ModelVersion, Caching: j.caches(), VirtualOnly: j.Config.VirtualOnly, Live: j.Live, CPU: cpu, Result: *result,
		UsesOracle: j.usesOracle(),
	}
	if w, ok := j.Config.Demand.(*workload.Workload); ok {
		r.SmallestObject, r.LargestObject = w.Summary().SmallestObject, w.Summary().LargestObject
	}
	return r
}

func (j Job) usesOracle() bool {
	return j.Scheme.Forwarding.UsesOracle || j.Scheme.Congestion.UsesOracle || slices.ContainsFunc(j.Config.Caches, func(c sim.Cache) bool {
		caching := j.cachingOf(c)
		return caching.UsesOracle && (len(c.Tiers) > 0 || caching.Everywhere)
	})
}

func (j Job) caches() bool {
	return slices.ContainsFunc(j.Config.Caches, func(c sim.Cache) bool {
		caching := j.cachingOf(c)
		return len(c.Tiers) > 0 && caching.New != nil && caching.Name != "none"
	})
}

func (j Job) cachingOf(c sim.Cache) *policy.Caching { return cmp.Or(c.Caching, &j.Scheme.Caching) }

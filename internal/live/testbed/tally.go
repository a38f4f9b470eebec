package testbed

import (
	"slices"

	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
)

// tally fills in the part of a Result that users see.
type tally struct {
	script *script
	warmup unit.Seconds
	result sim.Result
	// completions is by class.
	completions [][]unit.Seconds
	// firstTier is where each node's tiers start in the result.
	firstTier []int
}

func newTally(cfg *sim.Config, s *script) tally {
	t := tally{script: s, warmup: cfg.Warmup, completions: make([][]unit.Seconds, s.classes), result: sim.Result{
		Nodes: make([]sim.Traffic, len(cfg.Graph.Nodes)), Classes: make([]sim.Traffic, s.classes), Timeline: make([]sim.Sample, sim.Samples),
	}}
	for id, cache := range cfg.Caches {
		t.firstTier = append(t.firstTier, len(t.result.Tiers))
		for j := range cache.Tiers {
			t.result.Tiers = append(t.result.Tiers, sim.TierResult{Node: topology.NodeID(id), Tier: j})
		}
	}
	return t
}

func (t *tally) counts(r *request) bool { return r.at >= t.warmup }

// each adds to a node, the request's class and the total, unless the request belongs to the warm-up.
func (t *tally) each(r *request, node topology.NodeID, add func(*sim.Traffic)) {
	if t.counts(r) {
		add(&t.result.Nodes[node])
		add(&t.result.Classes[r.class])
		add(&t.result.Traffic)
	}
}

// period is the sample that a request belongs to.
func (t *tally) period(r *request) *sim.Sample {
	if r.at >= t.script.end {
		return &t.result.Timeline[sim.Samples-1]
	}
	return &t.result.Timeline[min(sim.Samples-1, int(r.at/t.script.end*sim.Samples))]
}

func (t *tally) countArrival(r *request) {
	t.period(r).Requests++
	t.each(r, r.node, func(x *sim.Traffic) { x.Requests++ })
	if t.counts(r) {
		r.users.admitted[r.object.id] += 0 // the pair was asked for, though it may never be admitted
	}
}

func (t *tally) countAsked(r *request, chunk int) {
	t.each(r, r.node, func(x *sim.Traffic) {
		x.Chunks++
		x.Bytes += r.object.chunkSize(chunk)
	})
	// A request at the very end of a trace is always started a little late.
	if chunk == 0 && t.counts(r) && (r.admitted <= t.script.end || r.admitted == r.started) {
		r.users.admitted[r.object.id]++
	}
}

func (t *tally) countReceived(r *request, chunk int, answer ndn.Answer, now unit.Seconds) {
	t.each(r, r.node, func(x *sim.Traffic) {
		x.Received++
		x.Delay += now - r.admitted
		x.Hops += int64(answer.Links)
	})
	if answer.By == ndn.ByCache && t.counts(r) {
		t.result.Tiers[t.firstTier[answer.Node]+int(answer.Tier)].Hits++
	}
	t.each(r, topology.NodeID(answer.Node), func(x *sim.Traffic) {
		switch answer.By {
		case ndn.BySource:
			x.SourceHits++
		case ndn.ByCache:
			x.CacheHits++
			x.HitBytes += r.object.chunkSize(chunk)
		case ndn.ByAggregation:
			x.Aggregated++
		}
	})
}

func (t *tally) countRetry(r *request) {
	if t.counts(r) {
		t.result.Retries++
	}
}

func (t *tally) countFinish(r *request, completed bool, now unit.Seconds) {
	t.result.End = now
	took := now - r.at
	if !completed {
		t.each(r, r.node, func(x *sim.Traffic) {
			x.Failed++
			x.FailureTime += took
			if r.cutOff {
				x.CutOff++
				x.CutOffTime += took
			}
		})
		return
	}
	t.period(r).Completed++
	t.period(r).CompletionTime += took
	t.each(r, r.node, func(x *sim.Traffic) {
		x.Completed++
		x.CompletionTime += took
		if r.hits == r.object.chunks {
			x.RequestHits++
		}
	})
	if t.counts(r) {
		t.completions[r.class] = append(t.completions[r.class], took)
	}
}

// conclude sums up the users' side of a run that has ended.
func (t *tally) conclude(all []*users) *sim.Result {
	r := t.result
	r.End, r.Completion = max(r.End, t.script.end), percentiles(slices.Concat(t.completions...))
	for _, times := range t.completions {
		r.ClassCompletion = append(r.ClassCompletion, percentiles(times))
	}
	for _, u := range all {
		for _, x := range u.admitted {
			r.Utility -= 1 / max(float64(x), 0.5)
		}
	}
	return &r
}

// percentiles gives the quantiles 0, 0.01, ... 1 by nearest rank, or none of no times.
func percentiles(times []unit.Seconds) (quantiles []unit.Seconds) {
	slices.Sort(times)
	for percent := 0; percent <= 100 && len(times) > 0; percent++ {
		quantiles = append(quantiles, times[max(0, (percent*len(times)+99)/100-1)])
	}
	return quantiles
}

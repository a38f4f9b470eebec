package plan

import (
	"context"
	"errors"
	"fmt"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/sweep"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// caches gives each node a plain cache of its amount.
func (g grid) caches(amounts []int64) []sim.Cache {
	caches := make([]sim.Cache, len(amounts))
	for node, amount := range amounts {
		if amount > 0 {
			caches[node].Tiers = []sim.Tier{{Tier: policy.Tier{Size: unit.Space{Amount: amount, InObjects: g.InObjects}}}}
		}
	}
	return caches
}

func (p *planner) config(caches []sim.Cache, s sample) *sim.Config {
	cfg := *p.point.Config
	cfg.Caches, cfg.Warmup, cfg.Demand = caches, s.from, s.of(cfg.Demand)
	return &cfg
}

// simulate runs each set of caches on each sample, or finds the runs in the store. A run that fails has a nil result,
// and the first such failure is kept in the planner.
func (p *planner) simulate(ctx context.Context, sets [][]sim.Cache, samples []sample, stage *stage) ([][]*sim.Result, error) {
	var keys []sweep.Key
	var jobs []sweep.Job
	for _, caches := range sets {
		for _, s := range samples {
			resolved := fmt.Sprintf("%splan: from=%g until=%g brief=%t caches=%s\n", p.point.Resolved, s.from, s.until, stage.brief, describe(caches))
			job := sweep.Job{Config: p.config(caches, s), Resolved: resolved, Scheme: p.scheme, Seed: s.seed}
			if keys = append(keys, job.Key()); p.known[job.Key()] == nil {
				jobs = append(jobs, job)
			}
		}
	}
	pool := sweep.Pool{Workers: p.Workers}
	if stage.brief {
		pool.Do = simulateBriefly
	}
	reported := 0
	records, err := sweep.RunJobs(ctx, jobs, sweep.Options{Place: pool, Store: p.Store, Progress: func(ended, _ int) {
		stage.advance(ended - reported)
		reported = ended
	}})
	if failures, ok := errors.AsType[*sweep.FailuresError](err); ok {
		if p.failure == nil {
			p.failure = failures.Runs[0]
		}
	} else if err != nil {
		return nil, err
	}
	stage.advance(len(keys) - reported)
	for i := range records {
		p.known[records[i].Key] = &records[i].Result
	}
	results := make([][]*sim.Result, len(sets))
	for i, key := range keys {
		results[i/len(samples)] = append(results[i/len(samples)], p.known[key])
	}
	return results, nil
}

// simulateBriefly drops what the search never reads, since it may store a thousand runs.
func simulateBriefly(ctx context.Context, job sweep.Job) (sweep.Record, error) {
	record, err := sweep.Simulate(ctx, job)
	r := record.Result
	record.Result = sim.Result{Traffic: r.Traffic, PacketHops: r.PacketHops, DataBytes: r.DataBytes, ControlBytes: r.ControlBytes, Links: r.Links}
	return record, err
}

// describe writes plain caches out.
func describe(caches []sim.Cache) (text []byte) {
	for node, c := range caches {
		for _, t := range c.Tiers {
			text = fmt.Appendf(text, " %d:%d:%t", node, t.Size.Amount, t.Size.InObjects)
		}
	}
	return text
}

// stage counts the steps of one part of the work.
type stage struct {
	name        string
	done, total int
	// brief is set if the stage's runs are the search's.
	brief bool
	show  func(stage string, done, total int)
}

func (p *planner) begin(name string, total int, brief bool) *stage {
	s := &stage{name: name, total: total, brief: brief, show: p.Progress}
	s.advance(0)
	return s
}

func (s *stage) advance(steps int) {
	if s.done += steps; s.show != nil {
		s.show(s.name, min(s.done, s.total), s.total)
	}
}

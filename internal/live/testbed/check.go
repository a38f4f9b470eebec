package testbed

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/live/fw"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/sweep"
	"github.com/weir-ndn/weir/internal/unit"
)

const (
	// maxNodes keeps the sockets, and the time that it takes to read every node's counters, within reason.
	maxNodes = 200
	// headroom is the share of the machine's packet rate that a run may need. Nearer the limit, packets wait for the CPU.
	headroom = 0.5
	// timerGrain is about how late an idle machine's timers are, on average.
	timerGrain unit.Seconds = 0.0005
)

// forecastAll says how long the runs will take together, or why one of them cannot be made.
func forecastAll(ctx context.Context, jobs []sweep.Job) (total unit.Seconds, err error) {
	needs := make([]float64, len(jobs))
	for i, job := range jobs {
		if needs[i], err = check(job); err != nil {
			return 0, refusal(job, err)
		}
		if ctx.Err() != nil {
			return 0, ctx.Err()
		}
	}
	carried, err := probe(ctx)
	if err != nil {
		return 0, fmt.Errorf("cannot measure this machine: %w", err)
	}
	for i, job := range jobs {
		if needs[i] > headroom*carried {
			return 0, refusal(job, fmt.Errorf("it may need %.0f packets a second, and this machine now carries %.0f in real time; "+
				"lower the rate or the objects' size, or lengthen the slot", needs[i], headroom*carried))
		}
	}
	for _, job := range jobs { // what is light enough to run live takes a moment to simulate
		expected, err := sim.Run(ctx, job.Config, job.Scheme, job.Seed)
		if ctx.Err() != nil {
			return 0, ctx.Err()
		}
		if err == nil {
			err = measurable(expected)
		}
		if err != nil {
			return 0, refusal(job, err)
		}
		total += expected.End
	}
	return total, nil
}

// check says how many packets a job may need in a second, or what it has that cannot run live.
func check(job sweep.Job) (packets float64, err error) {
	cfg := job.Config
	if err := supported(cfg); err != nil {
		return 0, err
	}
	s, err := readScript(cfg, job.Seed)
	if err != nil {
		return 0, err
	}
	configs := configure(cfg, s, job.Scheme, job.Seed)
	if _, err := newUsers(0, s, cfg.Slot, job.Scheme, job.Seed); err != nil {
		return 0, err
	}
	for _, c := range configs {
		if err := fw.Check(c); err != nil {
			return 0, errors.New(strings.TrimPrefix(err.Error(), c.Scheme.Name+" cannot run live: ")) // the refusal says so itself
		}
	}
	return s.busiestSecond() + float64(2*len(cfg.Graph.Links))/float64(cfg.Slot), nil
}

func supported(cfg *sim.Config) error {
	switch {
	case cfg.VirtualOnly:
		return errors.New("it has packets: false, so there is nothing to forward")
	case len(cfg.Demand.Classes()) > fw.MaxClasses:
		return fmt.Errorf("it has %d classes of users, and the limit is %d", len(cfg.Demand.Classes()), fw.MaxClasses)
	case len(cfg.Graph.Nodes) > maxNodes:
		return fmt.Errorf("it has %d nodes, and the limit is %d", len(cfg.Graph.Nodes), maxNodes)
	}
	return nil
}

// busiestSecond is the most packets that the requests of any one second take, if none is a hit.
func (s *script) busiestSecond() float64 {
	var first int
	var packets, most float64
	for _, r := range s.requests {
		for packets += s.packets(r); s.requests[first].at <= r.at-1; first++ {
			packets -= s.packets(s.requests[first])
		}
		most = max(most, packets)
	}
	return most
}

// packets counts an Interest and a Data for each chunk on each socket: the consumer's, the links and the producer's.
func (s *script) packets(r arrival) float64 {
	hops := s.routes[r.object.Origin][r.node].Hops
	return 2 * float64(r.object.chunks) * float64(hops+2)
}

// measurable refuses a run, given its simulation, whose times are too short or too long for real clocks.
func measurable(expected *sim.Result) error {
	if added, mean := distortion(expected, timerGrain); added > tolerance*mean {
		return fmt.Errorf("its requests take %.2g s on average, and timers alone would add %.2g s; slow the links or enlarge the objects",
			float64(mean), float64(added))
	}
	if slowest := slices.Max(append([]unit.Seconds{0}, expected.Completion...)); slowest > patience/2 {
		return fmt.Errorf("a request takes %.0f s, and the limit is %.0f s; lower the rate", float64(slowest), float64(patience/2))
	}
	return nil
}

// tolerance is the share of the mean completion time that the machine's own delays may make up.
const tolerance = 0.1

// distortion estimates what a machine that is late by lag adds to the mean completion time, and gives that mean.
// A request waits for the machine at its start, on the way to its forwarder and back, and at both ends of each link.
func distortion(r *sim.Result, lag unit.Seconds) (added, mean unit.Seconds) {
	if r.Completed == 0 {
		return 0, 0
	}
	return lag * unit.Seconds(3+2*float64(r.PacketHops)/float64(cmp.Or(r.Chunks, 1))), r.CompletionTime / unit.Seconds(r.Completed)
}

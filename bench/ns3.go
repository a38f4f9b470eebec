package main

import (
	"fmt"
	"math"
	"path/filepath"
)

// schedulers are ns-3's default event queue and those that are quickest with few events. The fastest sets the bar.
var schedulers = []string{"Map", "List", "PriorityQueue"}

func againstNS3(l *lab) error {
	program := filepath.Join(l.scratch, "chain")
	if _, _, err := l.execute("g++", "-std=c++17", "-O2", "-o", program, "bench/ns3/chain.cc",
		"-lns3-point-to-point", "-lns3-network", "-lns3-core"); err != nil {
		return fmt.Errorf("%w\nthis section needs g++ and ns-3; on Debian or Ubuntu: sudo apt-get install g++ libns3-dev", err)
	}
	var subjects []subject
	for _, scheduler := range schedulers {
		subjects = append(subjects, l.ns3Chain(program, scheduler))
	}
	subjects = append(subjects,
		l.counted("weir, chain", "chain.yaml"), l.counted("weir, vip on Abilene", "abilene.yaml"),
		l.reported("weir, chain, with --out", "chain.yaml"), l.reported("weir, vip on Abilene, with --out", "abilene.yaml"))
	samples, err := l.fastest(subjects)
	if err != nil {
		return err
	}
	// The two draw their own Poisson arrivals, so their counts agree only to about 0.25%.
	if theirs, ours := samples[0].hops, samples[len(schedulers)].hops; math.Abs(float64(ours)/float64(theirs)-1) > 0.02 {
		return fmt.Errorf("the chain is not the same work in ns-3 (%d packet hops) and in weir (%d)", theirs, ours)
	}

	var bar float64
	for _, s := range samples[:len(schedulers)] {
		bar = max(bar, s.speed())
	}
	table := newTable("program", "packet hops", "CPU s", "million hops per CPU s", "over fastest ns-3")
	for i, s := range samples {
		fmt.Fprintf(table, "%s\t%d\t%.3f\t%.2f\t%.1f×\n", subjects[i].name, s.hops, s.cpu().Seconds(), s.speed()/1e6, s.speed()/bar)
	}
	return table.Flush()
}

func (l *lab) ns3Chain(program, scheduler string) subject {
	return subject{"ns-3, chain, " + scheduler + "Scheduler", func() (s sample, err error) {
		s.hops, s.process, err = l.count(program, "--SchedulerType=ns3::"+scheduler+"Scheduler")
		return s, err
	}}
}

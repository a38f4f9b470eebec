package main

import "fmt"

// features shows what loss and tiers add to the cost of a plain run.
func features(l *lab) error {
	variants := []struct {
		name  string
		drops bool
		sets  []string
	}{
		{name: "plain"},
		{name: "a buffer that never fills, timers that never fire", sets: []string{"topology.buffer=1 TB", "loss.lifetime=1000 s"}},
		{name: "buffers that drop a little", drops: true, sets: []string{"topology.buffer=500 MB"}},
		{name: "buffers that drop much", drops: true, sets: []string{"topology.buffer=50 MB"}},
		{name: "two tiers", sets: []string{"cache={nodes: all, tiers: [{size: 500 MB, read: 40 Gb/s}, {size: 4.5 GB, read: 8 Gb/s}]}"}},
	}
	var subjects []subject
	for _, v := range variants {
		subjects = append(subjects, l.counted(v.name, "abilene.yaml", v.sets...))
	}
	samples, err := l.fastest(subjects)
	if err != nil {
		return err
	}
	table, plain := newTable("vip on Abilene", "packet hops", "drops", "CPU s", "peak MB", "time per hop", "memory"), samples[0]
	for i, s := range samples {
		if variants[i].drops != (s.drops > 0) {
			return fmt.Errorf("%s: with %d drops, this is not the work that it is meant to be", variants[i].name, s.drops)
		}
		fmt.Fprintf(table, "%s\t%d\t%d\t%.2f\t%.1f\t%.2f×\t%.2f×\n",
			variants[i].name, s.hops, s.drops, s.cpu().Seconds(), peakMB(s.process), plain.speed()/s.speed(), peakMB(s.process)/peakMB(plain.process))
	}
	return table.Flush()
}

package main

import "fmt"

// features shows what loss and tiers add to the cost of a plain run.
func features(l *lab) error {
	variants := []struct {
		name  string
		drops bool
		sets  []string
	}{
		{name: "a buffer that never fills, timers that never fire", sets: []string{"topology.buffer=1 TB", "loss.lifetime=1000 s"}},
		{name: "large buffers that drop", drops: true, sets: []string{"topology.buffer=500 MB"}},
		{name: "small buffers that drop", drops: true, sets: []string{"topology.buffer=50 MB"}},
		{name: "two tiers", sets: []string{"cache={nodes: all, tiers: [{size: 500 MB, read: 40 Gb/s}, {size: 4.5 GB, read: 8 Gb/s}]}"}},
	}
	reference := l.counted("plain", "abilene.yaml")
	table := newTable("vip on Abilene", "packet hops", "drops", "time per hop: median (range)", "peak memory")
	for _, v := range variants {
		cost, s, plain, err := l.pair(l.counted(v.name, "abilene.yaml", v.sets...), reference)
		if err != nil {
			return err
		}
		if v.drops != (s.drops > 0) {
			return fmt.Errorf("%s: with %d drops, this is not the work that it is meant to be", v.name, s.drops)
		}
		fmt.Fprintf(table, "%s\t%d\t%d\t%v\t%.2f×\n", v.name, s.hops, s.drops, cost, peakMB(s.process)/peakMB(plain.process))
	}
	return table.Flush()
}

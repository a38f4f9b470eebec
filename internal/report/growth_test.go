package report

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestGrowthIsToldFromChanceAndFromTransients(t *testing.T) {
	// The link serves 100 requests a second, each in 10 ms: an M/D/1 queue whose load is the rate over 100.
	const queue = `
topology: {from: net.csv, capacity: 8 Mb/s}
catalog: {objects: 1000, size: 10 kB, interest: 0 B, sources: [server]}
demand: {nodes: [user], rate: %d, zipf: 0, duration: %d s}
aggregation: false
seeds: 20
%s`
	const bare, cached = "schemes: [no-cache]", "schemes: [lce-lru]\ncache: {size: 1000 objects}"
	for name, c := range map[string]struct {
		rate, duration int
		rest           string
		grows          bool
	}{
		"load 0.8":            {80, 100, bare, false},
		"load 0.8, short":     {80, 5, bare, false},
		"load 1.1":            {110, 100, bare, true},
		"load 3, short":       {300, 2, bare, true},
		"a cold cache fills":  {300, 40, cached, false},
		"a link slows, late":  {80, 100, bare + "\nevents: [{at: 85 s, link: [user, server], capacity: 4 Mb/s}]", true},
		"a rush that is over": {150, 100, bare + "\nevents: [{at: 70 s, rate: 50}]", false},
	} {
		in := simulated(t, fmt.Sprintf(queue, c.rate, c.duration, c.rest), "net.csv", "a,b\nuser,server\n")
		share := float64(arrange(in).count(in.Records, func(r run) bool { return growing(r.record) })) / float64(len(in.Records))
		warned := slices.ContainsFunc(in.Warnings(), func(note string) bool { return strings.Contains(note, "still growing") })
		if warned != c.grows || c.grows && share < 0.9 || !c.grows && share > 0 {
			t.Errorf("%s: growth in a share %g of the runs, and warned is %v", name, share, warned)
		}
	}
}

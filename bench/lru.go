package main

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strconv"
)

const lruRequests, lruObjects, lruCache = 10_000_000, 1_000_000, 100_000

// againstLRU replays the trace at two paces. In weir, requests of one second are made at once and wait for the network,
// so only at one a second does it count the same hits as a bare cache.
func againstLRU(l *lab) error {
	program, trace := filepath.Join(l.scratch, "lru"), filepath.Join(l.scratch, "lru.bin")
	if _, _, err := l.execute("g++", "-std=c++17", "-O2", "-o", program, "bench/lru/lru.cc"); err != nil {
		return fmt.Errorf("%w\nthis section needs g++", err)
	}
	plain := subject{"C++ hash map and list", func() (s sample, err error) {
		s.hits, s.process, err = l.count(program, trace, strconv.Itoa(lruCache))
		return s, err
	}}
	table := newTable("requests a second", "program", "hits", "CPU s", "peak MB", "time over C++")
	for _, perSecond := range []int{1, 1000} {
		if err := writeFile(trace, func(w io.Writer) { writeZipf(w, perSecond) }); err != nil {
			return err
		}
		subjects := []subject{plain, l.counted("weir", "lru.yaml", "demand.trace="+trace, fmt.Sprintf("cache.size=%d objects", lruCache))}
		samples, err := l.fastest(subjects)
		if err != nil {
			return err
		}
		if theirs, ours := samples[0].hits, samples[1].hits; perSecond == 1 && theirs != ours {
			return fmt.Errorf("the trace has %d hits in C++ and %d in weir", theirs, ours)
		}
		for i, s := range samples {
			fmt.Fprintf(table, "%d\t%s\t%d\t%.2f\t%.0f\t%.2f×\n",
				perSecond, subjects[i].name, s.hits, s.cpu().Seconds(), peakMB(s.process), s.cpu().Seconds()/samples[0].cpu().Seconds())
		}
	}
	return table.Flush()
}

// writeZipf draws ranks with an exponent of about 0.8. Some requests go through the objects in turn, so that each is asked for.
func writeZipf(w io.Writer, perSecond int) {
	const (
		zipf    = 0.8
		every   = lruRequests / lruObjects
		scatter = 0x9e3779b97f4a7c15 // Real ids are hashes or addresses, and do not count from 0.
	)
	random := rand.New(rand.NewPCG(1, 2))
	for n := range lruRequests {
		rank := n / every
		if n%every != 0 {
			rank = int(lruObjects * math.Pow(random.Float64(), 1/(1-zipf)))
		}
		writeOracle(w, n/perSecond, uint64(rank)*scatter, 1000+rank%20_000)
	}
}

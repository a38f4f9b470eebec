// Command bench measures weir's speed, always beside a reference in the same run.
//
//	go run ./bench [-repeats N] [SECTION...]
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"slices"
)

type section struct {
	name, title string
	run         func(*lab) error
}

var sections = []section{
	{"ns3", "weir beside bare ns-3 point-to-point links", againstNS3},
	{"lru", "a binary trace through one cache, beside a C++ hash map and list", againstLRU},
	{"features", "what buffers, timers and tiers cost, over a plain run", features},
	{"presets", "CPU time per packet hop of each preset, on abilene.yaml", presets},
	{"length", "time and peak memory for ten times the duration, below capacity", length},
	{"cores", "a sweep on one core and on two", cores},
	{"scale", "315 nodes, a million objects and a million requests", scale},
	{"traces", "time and peak memory for ten times the requests", traces},
	{"live", "one weir node beside a forwarder made of NDNts, and ndnd if it is on the path", live},
	{soakName, "ten minutes of faces and routes that come and go; runs only if named", soak},
}

func main() {
	repeats := flag.Int("repeats", 3, "run each program `N` times, in turn with the others")
	flag.Usage = usage
	flag.Parse()
	chosen := choose(flag.Args())
	if len(chosen) == 0 || *repeats < 1 {
		usage()
		os.Exit(2)
	}
	if err := run(chosen, *repeats); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func usage() {
	fmt.Fprintln(os.Stderr, "usage: go run ./bench [-repeats N] [SECTION...]\n\nSections, by default all:")
	for _, s := range sections {
		fmt.Fprintf(os.Stderr, "  %-10s%s\n", s.name, s.title)
	}
	fmt.Fprintln(os.Stderr)
	flag.PrintDefaults()
}

// choose returns nothing if a name is unknown.
func choose(names []string) []section {
	if len(names) == 0 {
		return slices.DeleteFunc(slices.Clone(sections), func(s section) bool { return s.name == soakName })
	}
	var chosen []section
	for _, name := range names {
		i := slices.IndexFunc(sections, func(s section) bool { return s.name == name })
		if i < 0 {
			return nil
		}
		chosen = append(chosen, sections[i])
	}
	return chosen
}

func run(chosen []section, repeats int) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	scratch, err := os.MkdirTemp("", "weir-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch) //nolint:errcheck // a temporary directory
	l, err := newLab(ctx, scratch, repeats)
	if err != nil {
		return err
	}
	fmt.Printf("%s\nCPU time is user plus system time of the whole process: the fastest of %d, unless a median is given.\n", machine(), repeats)
	var failures []error
	for _, s := range chosen {
		fmt.Printf("\n%s: %s\n", s.name, s.title)
		failures = append(failures, s.run(l))
	}
	return errors.Join(failures...)
}

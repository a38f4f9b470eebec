package main

import (
	"bytes"
	"context"
	"encoding/csv"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"text/tabwriter"
	"time"
)

// lab is what the sections share: a weir built from this tree, and a place for files.
type lab struct {
	ctx                 context.Context
	root, scratch, weir string
	repeats             int
}

func newLab(ctx context.Context, scratch string, repeats int) (*lab, error) {
	l := &lab{ctx: ctx, scratch: scratch, weir: filepath.Join(scratch, "weir"), repeats: repeats}
	root, _, err := l.execute("go", "list", "-m", "-f", "{{.Dir}}", "github.com/weir-ndn/weir")
	if err != nil {
		return nil, err
	}
	l.root = root
	_, _, err = l.execute("go", "build", "-o", l.weir, "./cmd/weir")
	return l, err
}

// execute runs a program in the project's root, and returns its output and what it used.
func (l *lab) execute(program string, args ...string) (string, *os.ProcessState, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(l.ctx, program, args...)
	cmd.Dir, cmd.Stderr = l.root, &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", nil, fmt.Errorf("%s: %w\n%s", filepath.Base(program), err, bytes.TrimSpace(stderr.Bytes()))
	}
	return strings.TrimSpace(string(out)), cmd.ProcessState, nil
}

// count runs a program that prints one number.
func (l *lab) count(program string, args ...string) (int64, *os.ProcessState, error) {
	out, process, err := l.execute(program, args...)
	if err != nil {
		return 0, nil, err
	}
	number, err := strconv.ParseInt(out, 10, 64)
	return number, process, err
}

// work is what a run has done.
type work struct{ hops, hits, drops int64 }

// A sample is one run of a program.
type sample struct {
	work
	process *os.ProcessState
	elapsed time.Duration
}

func (s sample) cpu() time.Duration { return s.process.UserTime() + s.process.SystemTime() }

// speed is in packet hops per CPU second.
func (s sample) speed() float64 { return float64(s.hops) / s.cpu().Seconds() }

// A subject is a program with its input.
type subject struct {
	name string
	run  func() (sample, error)
}

// measure is run, with the subject named in an error.
func (s subject) measure() (sample, error) {
	got, err := s.run()
	if err != nil {
		err = fmt.Errorf("%s: %w", s.name, err)
	}
	return got, err
}

// fastest runs the subjects in turn, so that a busy spell of the machine falls on all alike, and keeps the
// fastest sample of each: other load can only slow a program down.
func (l *lab) fastest(subjects []subject) ([]sample, error) {
	best := make([]sample, len(subjects))
	for round := range l.repeats {
		for i, s := range subjects {
			got, err := s.measure()
			if err != nil {
				return nil, err
			}
			if round == 0 || got.cpu() < best[i].cpu() {
				best[i] = got
			}
		}
	}
	return best, nil
}

// cost is a subject's CPU time for a packet hop, over a reference's, in each of several runs. It is sorted.
type cost []float64

func (c cost) String() string {
	n := len(c)
	return fmt.Sprintf("%.2f× (%.2f to %.2f)", (c[(n-1)/2]+c[n/2])/2, c[0], c[n-1])
}

// pair sets each run of a subject against the reference's just before and after, since the machine's speed drifts
// within seconds. It also returns the last sample of each.
func (l *lab) pair(s, reference subject) (c cost, got, after sample, err error) {
	if after, err = reference.measure(); err != nil {
		return nil, got, after, err
	}
	for range l.repeats {
		before := after
		if got, err = s.measure(); err != nil {
			return nil, got, after, err
		}
		if after, err = reference.measure(); err != nil {
			return nil, got, after, err
		}
		c = append(c, (before.speed()+after.speed())/2/got.speed())
	}
	slices.Sort(c)
	return c, got, after, nil
}

// weirRun is weir run on a file in bench/scenarios. It prints its table and writes no files.
func (l *lab) weirRun(name, scenario string, flags ...string) subject {
	args := append([]string{"run", filepath.Join("bench", "scenarios", scenario)}, flags...)
	return subject{name, func() (sample, error) {
		start := time.Now()
		_, process, err := l.execute(l.weir, args...)
		return sample{process: process, elapsed: time.Since(start)}, err
	}}
}

func oneCore(sets []string) []string {
	flags := []string{"--jobs", "1"}
	for _, set := range sets {
		flags = append(flags, "--set", set)
	}
	return flags
}

// simulation is one scheme and one seed, where packet hops are of no interest.
func (l *lab) simulation(name, scenario string, sets ...string) subject {
	return l.weirRun(name, scenario, oneCore(sets)...)
}

// reported is a simulation that also writes its results, figures and report, from which its work is read.
func (l *lab) reported(name, scenario string, sets ...string) subject {
	out := filepath.Join(l.scratch, "results")
	writing := l.weirRun(name, scenario, append(oneCore(sets), "--out", out)...)
	return subject{name, func() (s sample, err error) {
		if err := os.RemoveAll(out); err != nil { // weir would reuse a stored run
			return s, err
		}
		if s, err = writing.run(); err == nil {
			s.work, err = readWork(filepath.Join(out, "runs.csv"))
		}
		return s, err
	}}
}

// counted is a simulation whose work is known from one more run, which is not timed.
func (l *lab) counted(name, scenario string, sets ...string) subject {
	count := sync.OnceValues(l.reported(name, scenario, sets...).run)
	return subject{name, func() (sample, error) {
		known, err := count()
		if err != nil {
			return sample{}, err
		}
		s, err := l.simulation(name, scenario, sets...).run()
		s.work = known.work
		return s, err
	}}
}

func readWork(runsFile string) (w work, err error) {
	text, err := os.ReadFile(runsFile)
	if err != nil {
		return w, err
	}
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil {
		return w, err
	}
	for column, count := range map[string]*int64{"packet_hops": &w.hops, "cache_hits": &w.hits, "drops": &w.drops} {
		if len(rows) != 2 || !slices.Contains(rows[0], column) {
			return w, fmt.Errorf("%s is not one run with its %s", runsFile, column)
		}
		if *count, err = strconv.ParseInt(rows[1][slices.Index(rows[0], column)], 10, 64); err != nil {
			return w, err
		}
	}
	return w, nil
}

// newTable starts a table on standard output, whose cells are separated by tabs.
func newTable(headings ...string) *tabwriter.Writer {
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 3, ' ', 0)
	fmt.Fprintln(w, strings.Join(headings, "\t"))
	return w
}

func machine() string {
	processor := "unknown processor"
	if info, err := os.ReadFile("/proc/cpuinfo"); err == nil {
		if found := regexp.MustCompile(`model name\s*: (.+)`).FindSubmatch(info); found != nil {
			processor = string(found[1])
		}
	}
	return fmt.Sprintf("%s, %d cores, %s/%s, %s", processor, runtime.NumCPU(), runtime.GOOS, runtime.GOARCH, runtime.Version())
}

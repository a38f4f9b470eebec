package main

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/weir-ndn/weir/internal/live/face"
)

const (
	// warmUp is long enough for Node to compile its hot code, and for weir's cache to fill and start evicting.
	warmUp   = 10 * time.Second
	loadTime = 5 * time.Second
)

// A forwarder is a program that prints where producers, and then consumers, may connect.
type forwarder struct {
	name      string
	command   []string
	addresses *regexp.Regexp
	// fixed, if not empty, is where both connect once a line has matched.
	fixed     string
	registers bool // its producer must register the prefix
}

// throughput is what a forwarder did in a span of time.
type throughput struct {
	exchanges    int64 // an Interest and its Data
	cpu, elapsed time.Duration
	delays       []time.Duration
}

func (t throughput) since(before throughput) throughput {
	return throughput{t.exchanges - before.exchanges, t.cpu - before.cpu, t.elapsed - before.elapsed, t.delays}
}

func (t throughput) packetsPerCPUSecond() float64 { return 2 * float64(t.exchanges) / t.cpu.Seconds() }

func (t throughput) gigabits(content int) float64 {
	return 8e-9 * float64(content) * float64(t.exchanges) / t.elapsed.Seconds()
}

func live(l *lab) error {
	ndnd, absent := exec.LookPath("ndnd")
	if absent == nil && !onlyLoopback() {
		return l.isolated("live")
	}
	scripts := filepath.Join(l.root, "internal", "live", "ndnts")
	if _, err := os.Stat(filepath.Join(scripts, "node_modules")); err != nil {
		return fmt.Errorf("this section needs Node.js and NDNts: run 'npm ci --ignore-scripts' in %s", scripts)
	}
	forwarders := []forwarder{
		{"NDNts", []string{"node", filepath.Join(scripts, "forwarder.js")}, regexp.MustCompile(`^(tcp://\S+) (tcp://\S+)$`), "", false},
		{"weir node", []string{l.weir, "node", "--listen", "tcp://127.0.0.1:0"}, regexp.MustCompile(`msg=listening address=((\S+))`), "", true},
	}
	if absent == nil {
		peer, err := ndndForwarder(ndnd, l.scratch)
		if err != nil {
			return err
		}
		forwarders = slices.Insert(forwarders, 1, peer)
	}
	fmt.Printf("Over TCP on loopback, with %d Interests in flight, each for a new name. Cold is the first %s, and warm the next %s.\n",
		loadWindow, warmUp, loadTime)
	table := newTable("forwarder", "content", "state", "packets", "CPU s", "packets per CPU s", "weir over it", "Gb/s of content", "99% of delays, ms")
	for _, content := range []int{100, 8000} {
		best := make([][2]throughput, len(forwarders))
		for round := range l.repeats {
			for i, f := range forwarders {
				got, err := f.measure(l.ctx, content)
				if err != nil {
					return fmt.Errorf("%s: %w", f.name, err)
				}
				if round == 0 || got[1].packetsPerCPUSecond() > best[i][1].packetsPerCPUSecond() {
					best[i] = got
				}
			}
		}
		for phase, state := range []string{"cold", "warm"} {
			for i, f := range forwarders {
				t := best[i][phase]
				fmt.Fprintf(table, "%s\t%d B\t%s\t%d\t%.2f\t%.0f\t%.1f×\t%.3f\t%.2f\n", f.name, content, state, 2*t.exchanges, t.cpu.Seconds(),
					t.packetsPerCPUSecond(), best[len(best)-1][phase].packetsPerCPUSecond()/t.packetsPerCPUSecond(), t.gigabits(content), percentile99(t.delays).Seconds()*1e3)
			}
		}
	}
	return table.Flush()
}

// measure starts the forwarder, and returns what it did when cold and when warm.
func (f forwarder) measure(ctx context.Context, content int) (phases [2]throughput, err error) {
	ctx, kill := context.WithTimeout(ctx, warmUp+loadTime+time.Minute)
	defer kill()
	cmd := exec.CommandContext(ctx, f.command[0], f.command[1:]...)
	output, err := cmd.StdoutPipe()
	if err != nil {
		return phases, err
	}
	cmd.Stderr = cmd.Stdout
	if err := cmd.Start(); err != nil {
		return phases, err
	}
	defer func() { kill(); _ = cmd.Wait() }()
	producers, consumers, err := f.awaitAddresses(output)
	if err != nil {
		return phases, err
	}
	go func() { _, _ = io.Copy(io.Discard, output) }()
	l := newLoad(content)
	defer l.faces.Close()
	if err := l.start(ctx, producers, consumers, f.registers); err != nil {
		return phases, err
	}
	var totals [3]throughput
	began := time.Now()
	for i, span := range []time.Duration{0, warmUp, loadTime} {
		err := l.wait(ctx, span)
		cpu, unread := cpuSoFar(cmd.Process.Pid)
		if err = cmp.Or(err, unread); err != nil {
			return phases, err
		}
		totals[i] = throughput{l.answered.Load(), cpu, time.Since(began), l.takeDelays()}
	}
	return [2]throughput{totals[1].since(totals[0]), totals[2].since(totals[1])}, l.finish(ctx)
}

// cpuSoFar reads the user and system time of a running process, which Linux gives in hundredths of a second.
func cpuSoFar(pid int) (time.Duration, error) {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	if err != nil {
		return 0, fmt.Errorf("this section needs Linux: %w", err)
	}
	const userTime = 11 // among the fields after the program's name
	fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
	var user, system int64
	_, err = fmt.Sscan(fields[userTime]+" "+fields[userTime+1], &user, &system)
	return time.Duration(user+system) * 10 * time.Millisecond, err
}

func (f forwarder) awaitAddresses(output io.Reader) (producers, consumers face.URI, err error) {
	var said string
	for lines := bufio.NewScanner(output); lines.Scan(); said += "\n" + lines.Text() {
		if found := f.addresses.FindStringSubmatch(lines.Text()); found != nil {
			if f.fixed != "" {
				time.Sleep(time.Second) // it says so just before it listens
				found = []string{1: f.fixed, 2: f.fixed}
			}
			producers, first := face.ParseURI(found[1])
			consumers, second := face.ParseURI(found[2])
			return producers, consumers, cmp.Or(first, second)
		}
	}
	return producers, consumers, fmt.Errorf("it ended before it listened%s", said)
}

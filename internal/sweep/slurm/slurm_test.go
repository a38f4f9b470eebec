package slurm

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/scheme"
	"github.com/weir-ndn/weir/internal/sweep"
	"github.com/weir-ndn/weir/internal/testenv"
)

// The tests on a real cluster are in package sweep, with those of the other commands.

func TestArrayLimit(t *testing.T) {
	for config, want := range map[string]int{
		"":                             1001,
		"MaxArraySize        = 5000\n": 5000,
		"MaxArraySize = 5000\nSchedulerParameters = defer,max_array_tasks=20\n": 20,
	} {
		if got := arrayLimit(config); got != want {
			t.Errorf("the limit in %q is %d, want %d", config, got, want)
		}
	}
}

func TestPackKeepsLongRunsApartAndShortOnesTogether(t *testing.T) {
	// At 1 µs a chunk, four runs look like 1 s each and one like 100 s.
	const text = `{topology: {from: line(2), capacity: 1 Gb/s}, catalog: {objects: 1, size: 1 kB}, schemes: [no-cache],
demand: {rate: 1, duration: 500 s}, sweep: {demand.rate: [1000, 1001, 100000, 1002, 1003]}}`
	e, err := sweep.Load(scenario.Source{Text: []byte(text)}, nil, scheme.Builtin())
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		span        time.Duration
		cpus, limit int
		want        []int
	}{
		{time.Hour, 1, 9, []int{5}},
		{time.Minute, 1, 9, []int{1, 4}},
		{3 * time.Second, 1, 9, []int{1, 2, 2}},
		{0, 1, 9, []int{1, 1, 1, 1, 1}},
		{0, 1, 2, []int{1, 4}},
		{time.Minute, 16, 9, []int{5}},
		{time.Millisecond, 2, 9, []int{2, 2, 1}},
		{time.Millisecond, 2, 2, []int{2, 3}},
		{0, 16, 9, []int{1, 1, 1, 1, 1}},
	} {
		var sizes []int
		for _, task := range pack(sweep.Plan(e.Scenario), c.span, c.cpus, c.limit) {
			sizes = append(sizes, len(task))
		}
		if !slices.Equal(sizes, c.want) {
			t.Errorf("%v for each of %d CPUs in %d tasks at most gives %v, want %v", c.span, c.cpus, c.limit, sizes, c.want)
		}
	}
}

func TestOptionsAreReadAsSbatchReadsThem(t *testing.T) {
	for options, want := range map[string]string{
		"-c16": "16", "--cpus-per-task=16": "16", "--cpus-per-t=16": "16", "-c2 --cpus-per-task=16 --time=5": "16",
		"--cpus-per-gpu=16": "", "--comment=-c16": "", "-Cfast": "",
	} {
		if got, _ := cpusFlag.in(strings.Fields(options)...); got != want {
			t.Errorf("%s gives %q CPUs, want %q", options, got, want)
		}
	}
	t.Setenv("SBATCH_CLUSTERS", "")
	t.Setenv("SLURM_CLUSTERS", "usual")
	for option, want := range map[string]string{"-Ma,b": "a,b", "--cluster=a": "a", "--clusters=a": "a", "--cluster-constraint=a": "usual"} {
		if got := chosenClusters([]string{option}); got != want {
			t.Errorf("%s chooses %q, want %q", option, got, want)
		}
	}
	for option, want := range map[string]bool{"--arr=3": true, "-a3": true, "--test": true, "--wait": true, "--wait-all-nodes=1": false, "--qos=x": false} {
		if err := Check([]string{option}); strings.Contains(fmt.Sprint(err), "clashes") != want {
			t.Errorf("%s gives %v", option, err)
		}
	}
}

func TestCommandThatIsKilledCountsAsSilence(t *testing.T) {
	d := dispatch{machine: machine{execute: execute}}
	shell := testenv.Program(t, "sh")
	if _, err := d.call(t.Context(), "", shell, "-c", "kill -KILL $$"); !says(err, silence) {
		t.Errorf("a killed command gives %v", err)
	}
	if _, err := d.call(t.Context(), "", shell, "-c", "exit 1"); err == nil || says(err, silence) {
		t.Errorf("a refusal gives %v", err)
	}
}

package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/weir-ndn/weir/internal/sweep"
)

// This file stands in for Slurm's commands, its nodes and the clock. The words are those of Slurm 22.05.

const (
	timedOut    = "Socket timed out on send/recv operation"
	unreachable = "Unable to contact slurm controller (connect failure)"
	refused     = "sbatch: error: Batch job submission failed: "
	violates    = refused + "Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)"
	minJobAge   = 300 * time.Second
	all         = -1
)

// step is what a task does at some time after its submission: it enters a state, and so many of its runs show on the disk.
type step struct {
	at            time.Duration
	state, reason string
	stores        int
}

var healthy = []step{{0, "RUNNING", "None", 0}, {time.Minute, "COMPLETED", "None", all}}

type fakeTask struct {
	status
	steps []step
	keys  []sweep.Key
	ended time.Time
}

type fakeArray struct {
	id, cluster, script string
	submitted           time.Time
	tasks               []*fakeTask
	// foreign is another user's, and unrelated has nothing to do with weir.
	foreign, unrelated bool
}

// site is some clusters that share a file system.
type site struct {
	*trial
	now    time.Time
	events map[time.Time]func()
	// home is the cluster of the login node, and maxArraySize has all that it can reach.
	home         string
	maxArraySize map[string]int
	// maxSubmit, unless negative, limits the user's tasks, with the complaint overLimit.
	maxSubmit int
	overLimit string
	// private hides other users' jobs.
	private bool
	// life says what a task of an array that is submitted now will do.
	life func(task int) []step
	// meddle may answer in place of a command, which it is given to call.
	meddle func(program string, command func() (reply, error)) (reply, error)
	arrays []*fakeArray
	calls  []string
}

func fails(complaint string) (reply, error) {
	return reply{complaint: complaint + "\n"}, errors.New("exit status 1")
}

func (s *site) Now() time.Time { return s.now }

func (s *site) Sleep(ctx context.Context, d time.Duration) {
	if ctx.Err() != nil {
		return
	}
	if s.now = s.now.Add(d); s.now.Sub(epoch) > 6*time.Hour {
		s.Fatalf("the command never ends:\n%s", s.said)
	}
	for at, event := range s.events {
		if !at.After(s.now) {
			delete(s.events, at)
			event()
		}
	}
	s.advance()
}

func (s *site) after(d time.Duration, event func()) { s.events[s.now.Add(d)] = event }

// advance lets tasks take their steps. It fails the test if one that has yet to end has lost its program.
func (s *site) advance() {
	for _, a := range s.arrays {
		inUse := false
		for _, task := range a.tasks {
			for len(task.steps) > 0 && s.now.Sub(a.submitted) >= task.steps[0].at {
				s.take(task, task.steps[0])
				task.steps = task.steps[1:]
			}
			inUse = inUse || task.ended.IsZero()
		}
		if _, err := os.Stat(filepath.Join(filepath.Dir(a.script), "weir")); err != nil && inUse && !a.unrelated {
			s.Fatalf("job %s is alive without its program: %v\n%s", a.id, err, s.said)
		}
	}
}

func (s *site) take(task *fakeTask, next step) {
	if next.state != "" {
		task.status, task.ended = status{next.state, next.reason}, time.Time{}
		if slices.Contains([]string{"COMPLETED", "CANCELLED", "FAILED", "NODE_FAIL", "PREEMPTED", "TIMEOUT"}, next.state) {
			task.ended = s.now
		}
	}
	for i, key := range task.keys {
		if (i < next.stores || next.stores == all) && !s.stored[key] {
			s.stored[key] = true
			s.must(s.store.Save(s.jobs[key], sweep.Record{}))
		}
	}
}

func (s *site) execute(ctx context.Context, program string, args ...string) (reply, error) {
	if ctx.Err() != nil {
		return reply{}, ctx.Err()
	}
	s.calls = append(s.calls, program+" "+strings.Join(args, " "))
	options := map[string]string{}
	var words []string
	for _, arg := range args {
		if name, value, _ := strings.Cut(arg, "="); strings.HasPrefix(name, "--") {
			options[name] = cmp.Or(value, "yes")
		} else {
			words = append(words, arg)
		}
	}
	clusters := strings.Split(cmp.Or(options["--clusters"], s.home), ",")
	if clusters[0] == "all" {
		clusters = []string{s.home, "far"}
	}
	cluster := clusters[len(clusters)-1] // where a job would start first
	if _, known := s.maxArraySize[cluster]; !known {
		return fails(fmt.Sprintf("%s: error: '%s' can't be reached now, or it is an invalid entry for --cluster.  Use 'sacctmgr list clusters' to see available clusters.", program, cluster))
	}
	defer s.advance()
	return s.meddle(program, func() (reply, error) {
		switch {
		case program == "sbatch":
			return s.sbatch(cluster, options, words)
		case program == "squeue":
			return s.squeue(clusters, options)
		case program == "scancel":
			return s.scancel(cluster, words[0])
		case len(clusters) > 1:
			return fails("scontrol: fatal: Only one cluster can be used at a time with scontrol")
		}
		return reply{out: fmt.Sprintf("ClusterName             = %s\nMaxArraySize            = %d\n", cluster, s.maxArraySize[cluster])}, nil
	})
}

func (s *site) sbatch(cluster string, options map[string]string, words []string) (reply, error) {
	if options["--test-only"] != "" {
		return reply{complaint: "sbatch: Job 8 to start at 2026-01-01T00:00:00 using 8 processors on nodes node in partition all\n"}, nil
	}
	var last int
	_, err := fmt.Sscanf(options["--array"], "0-%d", &last)
	s.must(err)
	switch {
	case last >= s.maxArraySize[cluster]:
		return fails(refused + "Invalid job array specification")
	case s.maxSubmit >= 0 && s.queued()+last+1 > s.maxSubmit:
		return fails(s.overLimit)
	}
	p, err := sweep.Unseal[plan](filepath.Join(words[2], ".weir-slurm", words[3], "plan"))
	s.must(err)
	a := &fakeArray{id: strconv.Itoa(len(s.arrays) + 1), cluster: cluster, script: words[0], submitted: s.now}
	for task, keys := range p.Tasks[:last+1] {
		a.tasks = append(a.tasks, &fakeTask{status: status{"PENDING", "None"}, steps: s.life(task), keys: keys})
	}
	s.arrays = append(s.arrays, a)
	if options["--clusters"] != "" {
		return reply{out: a.id + ";" + cluster + "\n"}, nil
	}
	return reply{out: a.id + "\n"}, nil
}

func (s *site) queued() (tasks int) {
	for _, a := range s.arrays {
		for _, task := range a.tasks {
			if task.ended.IsZero() && !a.foreign {
				tasks++
			}
		}
	}
	return tasks
}

func (s *site) squeue(clusters []string, options map[string]string) (reply, error) {
	var out strings.Builder
	line := func(id, task, state, reason, script string) {
		fmt.Fprintln(&out, strings.NewReplacer("%F", id, "%K", task, "%T", state, "%r", reason, "%o", script).Replace(options["--format"]))
	}
	listed := false
	for _, cluster := range clusters {
		if options["--clusters"] != "" {
			fmt.Fprintf(&out, "CLUSTER: %s\n", cluster)
		}
		line("ARRAY_JOB_ID", "ARRAY_TASK_ID", "STATE", "REASON", "COMMAND")
		for _, a := range s.arrays {
			if a.cluster != cluster || cmp.Or(options["--jobs"], a.id) != a.id || a.foreign && (s.private || options["--me"] != "") {
				continue
			}
			for i, task := range a.tasks {
				if task.ended.IsZero() || s.now.Sub(task.ended) < minJobAge {
					listed = true
					line(a.id, strconv.Itoa(i), task.state, task.reason, a.script)
				}
			}
		}
	}
	if options["--jobs"] != "" && !listed {
		return fails("slurm_load_jobs error: Invalid job id specified")
	}
	return reply{out: out.String()}, nil
}

func (s *site) scancel(cluster, id string) (reply, error) {
	for _, a := range s.arrays {
		for _, task := range a.tasks {
			if a.id == id && a.cluster == cluster && task.ended.IsZero() {
				task.steps = nil
				s.take(task, step{state: "CANCELLED", reason: task.reason})
			}
		}
	}
	return reply{}, nil
}

// silent makes the controller fail for a while, as each command then words it.
func (s *site) silent(d time.Duration, why string) {
	end := s.now.Add(d)
	s.meddle = func(program string, command func() (reply, error)) (reply, error) {
		if !s.now.Before(end) {
			return command()
		}
		return fails(map[string]string{
			"sbatch": refused, "squeue": "slurm_load_jobs error: ", "scontrol": "slurm_load_ctl_conf error: ", "scancel": "scancel: error: Kill job error on job id 1: ",
		}[program] + why)
	}
}

// atFirstSbatch has instead answer the first call of sbatch.
func (s *site) atFirstSbatch(instead func(command func() (reply, error)) (reply, error)) {
	done := false
	s.meddle = func(program string, command func() (reply, error)) (reply, error) {
		if program != "sbatch" || done {
			return command()
		}
		done = true
		return instead(command)
	}
}

// everyTask gives all tasks one life.
func (s *site) everyTask(steps ...step) { s.life = func(int) []step { return steps } }

// firstTask gives the first task of each array a life, and leaves the others healthy.
func (s *site) firstTask(steps ...step) {
	s.life = func(task int) []step {
		if task == 0 {
			return steps
		}
		return healthy
	}
}

func (s *site) heal() {
	s.maxSubmit = -1
	s.everyTask(healthy...)
	s.meddle = func(_ string, command func() (reply, error)) (reply, error) { return command() }
}

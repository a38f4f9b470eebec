package sweep_test

import (
	"crypto/rand"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/weir-ndn/weir/internal/testenv"
)

const slurmConfig = `ClusterName=test
SlurmctldHost=%[2]s(127.0.0.1)
SlurmUser=root
AuthInfo=socket=%[1]s/munge.socket
StateSaveLocation=%[1]s/state
SlurmdSpoolDir=%[1]s/spool
SlurmctldPidFile=%[1]s/slurmctld.pid
SlurmdPidFile=%[1]s/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
MaxArraySize=4
NodeName=node NodeAddr=127.0.0.1 CPUs=32
PartitionName=all Nodes=node Default=YES MaxTime=60
`

// startSlurm makes a cluster of one node, whose arrays have four tasks at most.
func startSlurm(t *testing.T) {
	d := newDesk(t)
	d.execute("ip", "link", "set", "lo", "up")
	d.execute("ip", "address", "add", "127.0.0.2/8", "dev", "lo") // without a second address, Slurm resolves none
	host, err := os.Hostname()
	d.must(err)
	host, _, _ = strings.Cut(host, ".")
	d.write("slurm.conf", fmt.Sprintf(slurmConfig, d.dir, host))
	d.write("munge.key", rand.Text()+rand.Text())
	d.must(os.Chmod(d.path("munge.key"), 0o600))
	t.Setenv("SLURM_CONF", d.path("slurm.conf"))

	daemon := func(program string, args ...string) {
		c := &command{desk: d, Cmd: exec.CommandContext(t.Context(), program, args...)}
		c.Stdout, c.Stderr, c.WaitDelay = c, c, 1
		d.must(c.Start())
		t.Cleanup(func() {
			if _ = c.Wait(); t.Failed() {
				t.Logf("%s:\n%s", program, c.printed())
			}
		})
	}
	daemon("munged", "--foreground", "--force", "--key-file="+d.path("munge.key"), "--socket="+d.path("munge.socket"),
		"--pid-file="+d.path("munge.pid"), "--seed-file="+d.path("munge.seed"))
	d.await("munged", func() bool { return exists(d.path("munge.socket")) })
	daemon("slurmctld", "-D")
	daemon("slurmd", "-D", "-N", "node")
	d.await("an idle node", func() bool {
		state, _ := exec.CommandContext(t.Context(), "sinfo", "--noheader", "--format=%T").Output()
		return string(state) == "idle\n"
	})
}

func TestSlurm(t *testing.T) {
	if testing.Short() {
		t.Skip("it starts a cluster")
	}
	for _, program := range []string{"ip", "munged", "slurmctld", "slurmd", "sbatch"} {
		testenv.Program(t, program)
	}
	if !isolated(t) {
		return
	}
	startSlurm(t)
	for name, test := range map[string]func(desk){
		"equals a local run": equalsLocalRun, "packs": packsShortRuns, "killed task": reportsKilledTask,
		"Ctrl-C": cancelsAtInterrupt, "killed command": adoptsArray, "changed file": verifiesKeys,
		"too long a time": explainsPending, "lost number": findsArray, "whole node": fillsNode,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(newDesk(t))
		})
	}
}

func equalsLocalRun(d desk) {
	const out = `it's $(a) "b" 100%a; -c`
	args := []string{withGate, "--set=sweep={demand.rate: [10, 30]}"}
	c := d.sweep(out, append(args, "--on=slurm", "--pack=0", "--sbatch=--comment=$HOME and 'more'")...)
	c.ends(0, "submitted 12 runs in 4 tasks", "progress: 12 of 12 runs")
	if job := d.execute("scontrol", "show", "job", c.says(`job (\d+)`)[1]); !strings.Contains(job, "Comment=$HOME and 'more'") {
		d.Errorf("the option is missing from\n%s", job)
	}
	d.sweep("local", args...).ends(0)
	d.wantSameRuns(out, "local")
	d.sweep(out, args...).ends(0, "reused 12 of 12 runs")
}

func packsShortRuns(d desk) {
	d.sweep("out", "--on=slurm", "--sbatch=--partition=absent").ends(1, "sbatch failed: .*invalid partition")
	d.sweep("out", "--on=slurm", "--set=schemes=[{caching: panicky}, vip]").
		ends(1, "submitted 4 runs in 1 task", "2 of 4 runs failed", "panicky with seed 2 failed: .*a fault in the policy", "1 +vip")
}

var gatedArray = []string{withGate, "--set=seeds=1", "--on=slurm", "--pack=0"}

// stuck starts three tasks, and returns when two have finished and the last is at the gate.
func stuck(d desk) (c *command, job string) {
	d.closeGate()
	c = d.sweep("out", gatedArray...)
	job = c.says(`3 tasks as Slurm job (\d+)`)[1]
	d.awaitGate()
	d.await("two records", func() bool { return len(d.records("out")) == 2 })
	return c, job
}

func reportsKilledTask(d desk) {
	c, job := stuck(d)
	d.execute("scancel", "--signal=KILL", job+"_2")
	c.ends(1, "1 of 3 runs failed", "gated with seed 1 failed: task "+job+"_2 was lost", "the same command submits")
	d.openGate()
	d.sweep("out", gatedArray...).ends(0, "reused 2 of 3 runs", "submitted 1 run in 1 task")
	d.sweep("local", gatedArray[:2]...).ends(0)
	d.wantSameRuns("out", "local")
}

func cancelsAtInterrupt(d desk) {
	c, job := stuck(d)
	d.must(c.Process.Signal(os.Interrupt))
	c.ends(1, "cancelled Slurm job "+job, "interrupted after 2 of 3 runs")
	d.await("the array to end", func() bool { return d.execute("squeue", "--noheader", "--jobs="+job) == "" })
}

func adoptsArray(d desk) {
	c, job := stuck(d)
	c.kill()
	again := d.sweep("out", gatedArray...)
	again.says("job " + job + " of an earlier command is still at work")
	d.openGate()
	if said := again.ends(0, "reused 2 of 3 runs"); strings.Contains(said, "submitted") {
		d.Errorf("a run was submitted twice:\n%s", said)
	}
}

func verifiesKeys(d desk) {
	c := d.sweep("out", "--on=slurm", "--sbatch=--hold")
	job := c.says(`Slurm job (\d+)`)[1]
	c.says("JobHeldUser.*'scontrol release " + job + "'")
	d.write("pair.csv", "a,b\nuser,middle\nmiddle,server\n")
	d.execute("scontrol", "release", job)
	c.ends(1, "all 4 runs failed", "files differ here")
	if stored := d.records("out"); len(stored) > 0 {
		d.Errorf("it stored %q", stored)
	}
}

func explainsPending(d desk) {
	c := d.sweep("out", "--on=slurm", "--sbatch=--time=61")
	c.says(`1 task PENDING \(PartitionTimeLimit\).*--time`)
	d.must(c.Process.Signal(os.Interrupt))
	c.ends(1, "cancelled Slurm job")
}

// findsArray leaves the directory as a command does that is killed while sbatch runs.
func findsArray(d desk) {
	c := d.sweep("out", "--on=slurm", "--sbatch=--hold", "--sbatch=--job-name=mine")
	job := c.says(`Slurm job (\d+)`)[1]
	c.kill()
	numbers, err := filepath.Glob(d.path("out/.weir-slurm/*/job"))
	d.must(err)
	d.must(os.Remove(numbers[0]))
	again := d.sweep("out", "--on=slurm")
	again.says("job " + job + " of an earlier command is still at work")
	d.execute("scontrol", "release", job)
	if said := again.ends(0, "4 of 4 runs"); strings.Contains(said, "submitted") {
		d.Errorf("a run was submitted twice:\n%s", said)
	}
}

func fillsNode(d desk) {
	// Each of 40 runs wants a CPU, and the node has 32. The array is put off, or it would keep the other tests off the node.
	c := d.sweep("out", "--on=slurm", "--set=seeds=20", "--pack=1ns", "--sbatch=--exclusive", "--sbatch=--begin=now+1hour")
	c.says("submitted")
	d.must(c.Process.Signal(os.Interrupt))
	c.ends(1, "submitted 40 runs in 2 tasks")
}

// TestOnlyCtrlCCancelsAnArray has scripts for Slurm's commands, whose one array never starts.
func TestOnlyCtrlCCancelsAnArray(t *testing.T) {
	testenv.Program(t, "sh")
	d := newDesk(t)
	for program, script := range map[string]string{
		"scontrol": `echo 'MaxArraySize            = 1001'`,
		"sbatch":   `echo 7`,
		"squeue":   `echo '7 0 PENDING Priority|/dev/stdin'`,
		"scancel":  `echo "$@" >cancelled`,
	} {
		d.write(program, "#!/bin/sh\n"+script+"\n")
		d.must(os.Chmod(d.path(program), 0o777))
	}
	t.Setenv("PATH", d.dir)
	stop := func(by os.Signal, after string) *command {
		c := d.sweep("out", "--on=slurm")
		c.says(after)
		d.must(c.Process.Signal(by))
		return c
	}
	stop(syscall.SIGTERM, "submitted 4 runs").ends(1, "job 7 goes on", "the same command goes on")
	if c := stop(syscall.SIGHUP, "still at work"); signal.Ignored(syscall.SIGHUP) { // as under nohup
		c.kill()
	} else {
		c.ends(-1)
	}
	if exists(d.path("cancelled")) {
		t.Fatal("SIGTERM or SIGHUP cancelled the array")
	}
	stop(os.Interrupt, "still at work").ends(1, "cancelled Slurm job 7")
	if got := d.read("cancelled"); got != "7\n" {
		t.Errorf("scancel was given %q", got)
	}
}

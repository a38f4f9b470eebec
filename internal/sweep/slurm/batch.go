package slurm

import (
	"crypto/rand"
	"os"
	"path"
	"strconv"
	"time"

	"github.com/weir-ndn/weir/internal/outdir"
	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/sweep"
)

// batches is the directory, within that of the results, that has a directory for each array.
const batches = ".weir-slurm"

// The files of a batch, beside logs and failures.
const programName, scriptName, planName, jobName = "weir", "task.sh", "plan", "job"

// WorkerCommand is the hidden subcommand that calls [Work].
const WorkerCommand = "slurm-task"

// script takes every path as an argument, so that no name is ever read by the shell as anything but text.
const script = "#!/bin/sh\nexec \"$1\" " + WorkerCommand + " -- \"$2\" \"$3\" \"$SLURM_ARRAY_TASK_ID\"\n"

// plan is what tasks, and later commands, are told.
type plan struct {
	// WorkDir is what the paths of Source and Sets are relative to.
	WorkDir string
	Source  scenario.Source
	Sets    []string
	// Tasks may go on past the end of the array, with those of later waves.
	Tasks [][]sweep.Key
	CPUs  int
	// Clusters is the list that the user chose. Without one, Home names the cluster of the machine that submitted.
	Clusters, Home string
}

// batch is the files of one array.
type batch struct {
	dir  *outdir.Dir
	name string
}

const stamp = "20060102-150405-"

func newBatch(dir *outdir.Dir, now time.Time) batch {
	return batch{dir, now.UTC().Format(stamp) + rand.Text()[:6]}
}

func (b batch) made() (time.Time, error) {
	return time.Parse(stamp, b.name[:min(len(stamp), len(b.name))])
}

func (b batch) file(name string) string { return path.Join(batches, b.name, name) }
func (b batch) path(name string) string { return b.dir.Path(b.file(name)) }

// failureName is the file that says why a run failed.
func failureName(key sweep.Key) string { return string(key) + ".failed" }
func logName(task string) string       { return "task-" + task + ".log" }
func (b batch) log(task int) string    { return b.path(logName(strconv.Itoa(task))) }

// write copies the program too: the original may be a temporary file of `go run`, or be rebuilt while tasks wait.
func (b batch) write(p plan, program []byte) error {
	if err := save(b, planName, p); err != nil {
		return err
	}
	if err := b.dir.WriteProgram(b.file(scriptName), []byte(script)); err != nil {
		return err
	}
	return b.dir.WriteProgram(b.file(programName), program)
}

func save[T any](b batch, name string, value T) error {
	content, err := sweep.Seal(value)
	if err != nil {
		return err
	}
	return b.dir.Write(b.file(name), content)
}

// remove is tidying only, and the next command tries again.
func (b batch) remove() { _ = os.RemoveAll(b.path(".")) }

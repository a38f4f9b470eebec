package slurm

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// array is a job array that was submitted.
type array struct {
	ID string
	// Cluster is empty for this machine's own.
	Cluster string
	// Size is how many of the plan's tasks it has. The first release left it 0, for all.
	Size int
}

func (a array) String() string {
	if a.Cluster == "" {
		return "Slurm job " + a.ID
	}
	return "Slurm job " + a.ID + " on " + a.Cluster
}

// command is what a user types to act on the array.
func (a array) command(program string, args ...string) string {
	return "'" + strings.Join(slices.Concat([]string{program}, on(a.Cluster), args, []string{a.ID}), " ") + "'"
}

// status is a task's state, with Slurm's reason for it.
type status struct{ state, reason string }

// final are the states that a task leaves only if it is requeued.
var final = []string{"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "TIMEOUT"}

func (s status) alive() bool { return !slices.Contains(final, s.state) }

// row is a line of squeue's.
type row struct {
	status
	id, cluster string
	task        int
	// script is the path that sbatch was given. Some versions add its arguments.
	script string
}

const rowFormat = "%F %K %T %r|%o"

var (
	rowPattern = regexp.MustCompile(`^(\d+) (\S+) (\S+) ?([^|]*)\|?(.*)$`)
	forgotten  = regexp.MustCompile(`Invalid job id`)
)

// list asks for the tasks that Slurm still remembers. The header stays, since it names the cluster of each.
func (d *dispatch) list(ctx context.Context, clusters string, which ...string) (rows []row, err error) {
	r, err := d.call(ctx, clusters, "squeue", append(which, "--array", "--states=all", "--format="+rowFormat)...)
	if err != nil && !says(err, forgotten) {
		return nil, err
	}
	cluster := clusters
	for line := range strings.SplitSeq(r.out, "\n") {
		if name, ok := strings.CutPrefix(line, "CLUSTER: "); ok {
			cluster = name
		} else if m := rowPattern.FindStringSubmatch(line); m != nil {
			task, _ := strconv.Atoi(m[2])
			rows = append(rows, row{status{m[3], m[4]}, m[1], cluster, task, m[5]})
		}
	}
	return rows, nil
}

// listOwn lists all the user's tasks, those of hidden partitions too.
func (d *dispatch) listOwn(ctx context.Context, clusters string) ([]row, error) {
	return d.list(ctx, clusters, "--me", "--all")
}

// ask learns the states of an array's tasks, whoever owns it.
func (d *dispatch) ask(ctx context.Context, s *submission) error {
	rows, err := d.list(ctx, s.Cluster, "--jobs="+s.ID)
	if err == nil {
		s.learn(slices.DeleteFunc(rows, func(r row) bool { return r.id != s.ID }), d.Timing)
	}
	return err
}

// find looks for an array whose number is unknown, by the name of the batch that holds its script.
// It leaves the number empty if there is none.
func (d *dispatch) find(ctx context.Context, s *submission) error {
	rows, err := d.listOwn(ctx, cmp.Or(s.Clusters, s.Cluster))
	for _, r := range rows {
		if strings.Contains(r.script, s.name) && s.ID == "" {
			s.array = array{ID: r.id, Cluster: r.cluster}
		}
		if r.id == s.ID && r.cluster == s.Cluster {
			s.Size = min(max(s.Size, r.task+1), len(s.Tasks))
		}
	}
	return err
}

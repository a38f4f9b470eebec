package slurm

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/fault"
)

// flag is an option of sbatch, which takes its long name cut down as far as least.
type flag struct{ short, least, long string }

var (
	clustersFlag  = flag{"-M", "--cluster", "--clusters"}
	cpusFlag      = flag{"-c", "--cpus-per-t", "--cpus-per-task"}
	exclusiveFlag = flag{"", "--exclus", "--exclusive"}
	// reserved are those that weir sets itself, or that would keep it from following the array.
	reserved = []flag{{"-a", "--ar", "--array"}, {"-W", "--wait", "--wait"}, {"-Q", "--qu", "--quiet"}, {"", "--wr", "--wrap"}, {"", "--tes", "--test-only"}}
)

// in returns the value of the last of options that sets the flag.
func (f flag) in(options ...string) (value string, given bool) {
	for _, option := range options {
		if name, rest, _ := strings.Cut(option, "="); strings.HasPrefix(name, f.least) && strings.HasPrefix(f.long, name) {
			value, given = rest, true
		} else if rest, ok := strings.CutPrefix(option, f.short); ok && f.short != "" {
			value, given = rest, true
		}
	}
	return value, given
}

// chosenClusters is the list that sbatch picks a cluster from. It is empty for this machine's own.
func chosenClusters(options []string) string {
	list, _ := clustersFlag.in(options...)
	return cmp.Or(list, os.Getenv("SBATCH_CLUSTERS"), os.Getenv("SLURM_CLUSTERS"))
}

// Check refuses options for sbatch that cannot work, and a machine without Slurm's commands.
func Check(options []string) error {
	for _, option := range options {
		name, _, _ := strings.Cut(option, "=")
		switch {
		case !strings.HasPrefix(option, "-") || strings.Trim(option, "-") == "" || strings.Contains(name, " "):
			return fault.Input(fmt.Errorf("--sbatch %q is not one option with its value; write it like --sbatch=--partition=short", option))
		case slices.ContainsFunc(reserved, func(f flag) bool { _, given := f.in(option); return given }):
			return fault.Input(fmt.Errorf("--sbatch %q clashes with how weir submits and follows its array; leave it out", option))
		}
	}
	for _, program := range []string{"sbatch", "squeue", "scancel", "scontrol"} {
		if _, err := exec.LookPath(program); err != nil {
			return fault.Input(fmt.Errorf("--on slurm needs %s, which is not on the PATH; run this on the cluster's login node", program))
		}
	}
	return nil
}

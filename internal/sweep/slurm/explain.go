package slurm

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var (
	held = regexp.MustCompile(`Held|held|Hold|_HOLD|SPECIAL_EXIT`)
	// impossible are the reasons that no amount of waiting takes away.
	impossible = regexp.MustCompile(`^(Partition(TimeLimit|Config)|BadConstraints|DependencyNeverSatisfied|Invalid(Account|QOS)|` +
		`(Account|QOS)NotAllowed|(QOS|Assoc)Max\w+Per(Job|Node)|QOSMin)`)
)

// waiting reports whether a task has work before it, and is not doing it.
func (s status) waiting() bool {
	return slices.Contains([]string{"PENDING", "REQUEUED", "REQUEUE_FED", "REQUEUE_HOLD", "RESV_DEL_HOLD", "SPECIAL_EXIT", "STOPPED", "SUSPENDED"}, s.state)
}

func (s status) held() bool { return held.MatchString(s.state + " " + s.reason) }

// stuck reports whether a task waits until somebody acts.
func (s status) stuck() bool { return s.waiting() && (s.held() || impossible.MatchString(s.reason)) }

// explain says why runs do not come, once for each reason.
func (d *dispatch) explain(s *submission) {
	var reasons []status
	counts, working := map[status]int{}, false
	for task := range s.tasks() {
		h := s.history[task]
		if !d.owes(s, task) || !h.ended.IsZero() {
			continue
		}
		working = true
		// The user knows of the limit that --jobs set, and a task that Slurm has yet to look at has no reason.
		if h.waiting() && h.reason != "JobArrayTaskLimit" && h.status != (status{"PENDING", "None"}) {
			if counts[h.status]++; counts[h.status] == 1 {
				reasons = append(reasons, h.status)
			}
		}
	}
	for _, r := range reasons {
		kind, _, _ := strings.Cut(r.reason, ",") // a list of nodes may follow
		d.noteOnce(s.name+r.state+kind, fmt.Sprintf("%v has %s %s (%s)%s", s.array, counted(counts[r], "task"), r.state, r.reason, s.advice(r)))
	}
	if !working && !d.exhausted(s, d.Now()) {
		d.noteOnce(s.name, fmt.Sprintf("%v has ended; waiting up to %v for files that the file system may show late", s.array, d.Lag))
	}
}

func (s *submission) advice(r status) string {
	switch {
	case !r.stuck() || !s.own:
		return ""
	case r.held():
		return "; a held task waits for " + s.command("scontrol", "release")
	case r.reason == "PartitionTimeLimit":
		return "; none can start with a --time above the partition's limit, so press Ctrl-C and ask for less"
	}
	return "; none can start as submitted, so press Ctrl-C and change the --sbatch options"
}

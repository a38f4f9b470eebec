package slurm

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/sweep"
)

// reportLost fails the runs that an array's tasks have ended without.
func (d *dispatch) reportLost(s *submission) error {
	lost := slices.DeleteFunc(s.keys(), func(key sweep.Key) bool { return !d.awaits(key) })
	d.Note(fmt.Sprintf("tasks ended without %s; the same command submits what is missing. The logs are in %s", counted(len(lost), "run"), s.path(".")))
	cancelled := false
	for task, keys := range s.tasks() {
		if !d.owes(s, task) {
			continue
		}
		cancelled = cancelled || s.history[task].state == "CANCELLED"
		why := fmt.Errorf("task %s_%d was lost (%s): %s", s.ID, task, s.history[task].fate(), lastWords(s.log(task)))
		for _, key := range keys {
			if !d.awaits(key) {
				continue
			}
			if err := d.end(key, sweep.Record{}, why); err != nil {
				return err
			}
		}
	}
	if cancelled && len(d.open) > 0 { // whoever cancels one wave does not want the next
		return fmt.Errorf("tasks of %v were cancelled, so no more are submitted", s.array)
	}
	return nil
}

func (h history) fate() string {
	switch {
	case h.state == "":
		return "no longer listed"
	case h.alive():
		return "last seen " + h.state
	}
	return h.state
}

// lastWords picks from a task's log the line that best says why it ended.
func lastWords(path string) string {
	log, err := os.ReadFile(path)
	if err != nil {
		return "it left no log; if it started, see that the nodes share the directory"
	}
	words := "its log gives no reason"
	for line := range strings.Lines(string(log)) {
		if label, _, _ := strings.Cut(line, ": "); slices.Contains([]string{"weir", "fatal error", "panic"}, label) {
			return strings.TrimSpace(strings.TrimPrefix(line, "weir: "))
		}
		words = cmp.Or(strings.TrimSpace(line), words)
	}
	return words
}

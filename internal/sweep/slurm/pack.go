package slurm

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/weir-ndn/weir/internal/sweep"
	"github.com/weir-ndn/weir/internal/unit"
)

// pack shares jobs out evenly, the longest first, among as many tasks as give each of their CPUs about span of work,
// or limit at most. Runs of like length share a task, so that its CPUs finish together.
func pack(jobs []sweep.Job, span time.Duration, cpus, limit int) [][]sweep.Key {
	needed := float64(len(jobs))
	if span > 0 {
		needed = 0
		for _, job := range jobs {
			needed += min(float64(job.Guess())/span.Seconds(), 1)
		}
	} else {
		cpus = 1
	}
	tasks := make([][]sweep.Key, max(min(int(math.Ceil(needed/float64(cpus))), limit), 1))
	work := make([]unit.Seconds, min(len(tasks)*cpus, len(jobs))) // of each CPU
	for _, job := range slices.SortedStableFunc(slices.Values(jobs), func(a, b sweep.Job) int { return cmp.Compare(b.Guess(), a.Guess()) }) {
		lightest := slices.Index(work, slices.Min(work))
		work[lightest] += job.Guess()
		tasks[lightest/cpus] = append(tasks[lightest/cpus], job.Key())
	}
	return tasks
}

package slurm

import (
	"context"
	"errors"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	sizeLimits  = regexp.MustCompile(`(?:MaxArraySize|max_array_tasks) *= *(\d+)`)
	clusterName = regexp.MustCompile(`(?m)^ClusterName *= *(\S+)`)
	processors  = regexp.MustCompile(` using (\d+) processors `)
)

// config returns what `scontrol show config` prints for each cluster of a list that answers.
func (d *dispatch) config(ctx context.Context, clusters string) (text string, err error) {
	if clusters == "all" { // only the accounting database knows their names, and an array that proves too large is halved
		clusters = ""
	}
	err = d.persist(ctx, func() (err error) {
		for cluster := range strings.SplitSeq(clusters, ",") {
			r, failure := d.call(ctx, cluster, "scontrol", "show", "config")
			text, err = text+r.out, errors.Join(err, failure)
		}
		if text != "" {
			return nil
		}
		return err
	})
	return text, err
}

// arrayLimit is the most tasks that an array may have on any cluster of config.
func arrayLimit(config string) int {
	var limits []int
	for _, match := range sizeLimits.FindAllStringSubmatch(config, -1) {
		limit, _ := strconv.Atoi(match[1])
		limits = append(limits, limit)
	}
	if len(limits) == 0 {
		return 1001 // Slurm's default
	}
	return slices.Min(limits)
}

// found returns the group of a pattern, or nothing.
func found(pattern *regexp.Regexp, text string) string {
	if match := pattern.FindStringSubmatch(text); match != nil {
		return match[1]
	}
	return ""
}

// cpus is how many CPUs each task will have. Only Slurm knows how many a whole node has.
func (d *dispatch) cpus(ctx context.Context, clusters string) int {
	number, given := cpusFlag.in(d.Options...)
	_, exclusive := exclusiveFlag.in(d.Options...)
	if _, always := os.LookupEnv("SBATCH_EXCLUSIVE"); !given && (exclusive || always) {
		_ = d.persist(ctx, func() error { // the submission meets any refusal again, and reports it
			r, err := d.call(ctx, clusters, "sbatch", slices.Concat(d.Options, []string{"--test-only", "--wrap=true"})...)
			number = found(processors, r.complaint)
			return err
		})
	}
	cpus, _ := strconv.Atoi(number)
	return max(cpus, 1)
}

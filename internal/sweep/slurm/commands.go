package slurm

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"time"
)

// reply is what a command printed on its two outputs.
type reply struct{ out, complaint string }

const (
	// hung outlasts the two minutes for which sbatch tries a full queue by itself.
	hung = 3 * time.Minute
	// grace outlasts Slurm's default MessageTimeout.
	grace = 15 * time.Second
)

// standing are a user's settings that would hide an array, send a question to the wrong cluster, or hold sbatch up.
var standing = regexp.MustCompile(`^(SQUEUE_|SCANCEL_|SLURM_CLUSTERS=|SBATCH_WAIT=)`)

// execute runs one of Slurm's commands.
func execute(ctx context.Context, program string, args ...string) (reply, error) {
	ctx, cancel := context.WithTimeout(ctx, hung)
	defer cancel()
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Env = slices.DeleteFunc(os.Environ(), standing.MatchString)
	var out, complaint strings.Builder
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &out, &complaint, grace
	if program == "sbatch" { // it may be about to print the number of a job that then has to be cancelled
		cmd.Cancel = func() error { return os.ErrProcessDone }
	}
	shield(cmd)
	err := cmd.Run()
	if cmd.ProcessState != nil && !cmd.ProcessState.Exited() {
		fmt.Fprintf(&complaint, "it gave no answer (%v)", cmd.ProcessState)
	}
	return reply{out.String(), complaint.String()}, err
}

// call runs a command on the given clusters, or with none on this machine's own.
func (d *dispatch) call(ctx context.Context, clusters, program string, args ...string) (reply, error) {
	r, err := d.execute(ctx, program, slices.Concat(on(clusters), args)...)
	if err != nil {
		err = fmt.Errorf("%s failed: %s", program, cmp.Or(strings.Join(r.complaints(), "; "), err.Error()))
	}
	return r, err
}

func on(clusters string) []string {
	if clusters == "" {
		return nil
	}
	return []string{"--clusters=" + clusters}
}

func (r reply) complaints() (lines []string) {
	for line := range strings.Lines(r.complaint) {
		if line = strings.TrimSpace(line); line != "" {
			lines = append(lines, line)
		}
	}
	return lines
}

// Slurm's commands tell their faults apart only in words.
func says(err error, words *regexp.Regexp) bool { return err != nil && words.MatchString(err.Error()) }

// silence is a controller that is busy, down or restarting. It may have done what it was asked all the same.
var silence = regexp.MustCompile(`Socket timed out|Unable to contact slurm controller|Zero Bytes were transmitted|in standby mode|` +
	`Communication \w+ failure|Unexpected message received|Connection (refused|reset|timed out)|Transport endpoint|it gave no answer`)

// persist tries again for as long as the controller is silent, within patience.
func (d *dispatch) persist(ctx context.Context, try func() error) error {
	for start := d.Now(); ctx.Err() == nil; d.Sleep(ctx, d.Ask) {
		err := try()
		switch {
		case err == nil:
			return nil
		case ctx.Err() != nil:
		case !says(err, silence) || d.since(start) >= d.Patience:
			return err
		default:
			d.noteSilence(err)
		}
	}
	return ctx.Err()
}

func (d *dispatch) noteSilence(err error) {
	d.noteOnce("silence", fmt.Sprintf("%v; trying again for up to %v", err, d.Patience))
}

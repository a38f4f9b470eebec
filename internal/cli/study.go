package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/weir-ndn/weir/internal/outdir"
	"github.com/weir-ndn/weir/internal/report"
	"github.com/weir-ndn/weir/internal/study"
	"github.com/weir-ndn/weir/internal/sweep"
	"github.com/weir-ndn/weir/policy"
)

type studier struct {
	sweeper
	study.Options
	registry policy.Registry
	write    string
	dryRun   bool
	json     bool
}

func studyCommand(registry policy.Registry) *cobra.Command {
	s := &studier{registry: registry}
	cmd := &cobra.Command{
		Use:   "study NAME-OR-DIR",
		Short: "Rerun a paper's experiments, and set its claims beside what is measured",
		Long: "Rerun a paper's experiments, and set its claims beside what is measured.\n" +
			"With --out, also draw its figures and write claims.csv. The studies are " + strings.Join(study.Names(), ", ") + ".",
		Example: "  weir study vip --quick --out results\n  weir study vip --only abilene,geant --set seeds=3\n" +
			"  weir study vip --write my-study\n  weir study my-study --out results",
		Args: cobra.ExactArgs(1),
		RunE: s.study,
	}
	s.addFlags(cmd)
	flags := cmd.Flags()
	flags.BoolVar(&s.Quick, "quick", false, "cut the study to a minute or two, and say what was cut")
	flags.StringSliceVar(&s.Only, "only", nil, "run only these `EXPERIMENTS`, with commas between; 'weir list studies' names them")
	flags.StringArrayVar(&s.Sets, "set", nil, "change every experiment's scenario: `KEY=VALUE`, as for 'weir run'")
	flags.StringVar(&s.Rocketfuel, "rocketfuel", "", "run the ISP experiment on the weighted map in `FILE`")
	flags.BoolVar(&s.dryRun, "dry-run", false, "check the study and say how long it would take, but do not run it")
	flags.BoolVar(&s.json, "json", false, "print the claims as JSON")
	flags.StringVar(&s.write, "write", "", "write a built-in study's files to the new directory `DIR`, to edit, and run nothing")
	return cmd
}

func (s *studier) study(cmd *cobra.Command, args []string) error {
	if cmd.Flags().Changed("write") {
		return s.writeOut(cmd, args[0])
	}
	if err := s.check(cmd); err != nil {
		return err
	}
	if s.Rocketfuel == "" && cmd.Flags().Changed("rocketfuel") {
		return badInput("--rocketfuel is empty; name a file")
	}
	if s.json && s.dryRun {
		return badInput("--dry-run judges no claims, so --json would have nothing to print")
	}
	paper, err := study.Open(args[0])
	if err != nil {
		return err
	}
	trials, err := paper.Plan(s.Options, s.registry)
	if err != nil {
		return err
	}
	ctx, stop := untilInterrupt(cmd.Context())
	defer stop()
	var root *outdir.Dir
	if s.out != "" && !s.dryRun {
		if root, err = outdir.Claim(ctx, s.out, func(text string) { note(cmd, text) }); err != nil {
			return err
		}
		defer root.Close()
	}
	if !s.Quick || s.dryRun {
		if err := s.forecast(ctx, cmd, trials); err != nil || s.dryRun {
			return err
		}
	}
	note(cmd, paper.Notes...)
	return s.runAll(ctx, cmd, paper, trials, root)
}

// forecast says how long the study will take.
func (s *studier) forecast(ctx context.Context, cmd *cobra.Command, trials []*study.Trial) error {
	var total time.Duration
	var parts []string
	for _, t := range trials {
		cpu, err := t.Estimate(ctx)
		if ctx.Err() != nil {
			return cutShort(ctx.Err(), 0, len(sweep.Plan(t.Sweep.Scenario)), "")
		} else if err != nil {
			note(cmd, fmt.Sprintf("%s cannot be timed, and is left out of the estimate: %v", t.Name, err))
			continue
		}
		total, parts = total+cpu, append(parts, t.Name+" "+roughly(cpu))
	}
	text := fmt.Sprintf("expect about %s of CPU time, less any runs already stored", roughly(total))
	if cores := min(s.jobs, runtime.GOMAXPROCS(0)); s.on == "local" {
		text = fmt.Sprintf("expect about %s with %d at once, less any runs already stored", roughly(total/time.Duration(cores)), cores)
	}
	note(cmd, text, "CPU time by experiment: "+strings.Join(parts, ", "))
	if !s.Quick && total > 4*time.Minute {
		note(cmd, "--quick cuts the study to a minute or two, --only runs a part, and --out lets it resume")
	}
	return nil
}

func roughly(d time.Duration) string {
	switch {
	case d < 100*time.Second:
		return fmt.Sprintf("%.0f s", max(1, d.Seconds()))
	case d < 100*time.Minute:
		return fmt.Sprintf("%.0f min", d.Minutes())
	}
	return fmt.Sprintf("%.1f h", d.Hours())
}

func (s *studier) runAll(ctx context.Context, cmd *cobra.Command, paper *study.Study, trials []*study.Trial, root *outdir.Dir) error {
	var findings []study.Finding
	var failures []error
	files := map[string][]byte{}
	for i, t := range trials {
		s.announce(cmd, t, i, len(trials))
		dir := ""
		if root != nil {
			dir = root.Path(t.Name)
		}
		records, err := s.run(ctx, cmd, t.Sweep, dir)
		if _, failed := errors.AsType[*sweep.FailuresError](err); failed {
			failures = append(failures, fmt.Errorf("the claims and figures of %s are left out, because %w", t.Name, err))
			continue
		} else if err != nil {
			return fmt.Errorf("%s: %w", t.Name, err)
		}
		note(cmd, report.NewInput(t.Sweep.Scenario, records).Warnings()...)
		findings = append(findings, t.Judge(records)...)
		if root != nil {
			failures = append(failures, t.Draw(records, files))
		}
	}
	// Files come first: a reader that has closed standard output must not cost the results.
	if root != nil {
		failures = append(failures, publish(root, findings, files))
	}
	return errors.Join(append(failures, s.print(cmd.OutOrStdout(), paper, findings))...)
}

func (s *studier) print(w io.Writer, paper *study.Study, findings []study.Finding) error {
	if s.json {
		return study.WriteJSON(w, findings)
	}
	fmt.Fprintf(w, "%s\n", report.Printable(paper.Title))
	if s.Quick || len(s.Sets) > 0 {
		fmt.Fprintln(w, "These are not the paper's settings, and verdicts at those may differ.")
	}
	fmt.Fprintln(w)
	return study.WriteClaims(w, findings)
}

func (s *studier) announce(cmd *cobra.Command, t *study.Trial, i, of int) {
	text := fmt.Sprintf("%s, %d runs", t.Name, len(sweep.Plan(t.Sweep.Scenario)))
	if len(t.Changes) > 0 {
		how := "changed by"
		if s.Quick && len(s.Sets) == 0 && s.Rocketfuel == "" {
			how = "cut by --quick to"
		}
		text += fmt.Sprintf(", %s %s", how, strings.Join(t.Changes, "; "))
	}
	say(cmd.ErrOrStderr(), fmt.Sprintf("experiment %d of %d", i+1, of), report.Printable(text))
	note(cmd, t.Notes...)
	if t.Generated {
		note(cmd, "the paper uses Rocketfuel's map of AS 1239, which weir does not ship; give it with --rocketfuel FILE")
	}
}

func publish(root *outdir.Dir, findings []study.Finding, files map[string][]byte) (err error) {
	if files["claims.csv"], err = study.ClaimsCSV(findings); err != nil {
		return err
	}
	return root.Publish(files)
}

func (s *studier) writeOut(cmd *cobra.Command, name string) error {
	if cmd.Flags().NFlag() > 1 {
		return badInput("--write runs nothing, so it takes no other flag")
	}
	files, err := study.Files(name)
	if err != nil {
		return err
	}
	if entries, _ := os.ReadDir(s.write); len(entries) > 0 || s.write == "" {
		return badInput("--write is %q; name a new or empty directory", s.write)
	}
	if err := os.MkdirAll(s.write, 0o777); err != nil {
		return badInput("cannot create %s: %w", s.write, errors.Unwrap(err))
	}
	for _, file := range slices.Sorted(maps.Keys(files)) {
		if err := create(filepath.Join(s.write, file), files[file]); err != nil {
			return err
		}
	}
	dir := filepath.Clean(s.write)
	if slices.Contains(study.Names(), dir) {
		dir = "./" + dir // the bare name would run the built-in
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "Wrote %d files. Edit them, and give %s to 'weir study'.\n", len(files), report.Printable(dir))
	return nil
}

func listStudies() (items []listItem) {
	for _, name := range study.Names() {
		paper, err := study.Open(name)
		if err != nil {
			panic(err)
		}
		var experiments []string
		for _, e := range paper.Experiments {
			experiments = append(experiments, e.Name)
		}
		items = append(items, listItem{Name: name, Doc: paper.Title, Experiments: experiments})
	}
	return items
}

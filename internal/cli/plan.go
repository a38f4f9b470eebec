package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"github.com/vbauerster/mpb/v8/decor"

	"github.com/weir-ndn/weir/internal/outdir"
	"github.com/weir-ndn/weir/internal/plan"
	"github.com/weir-ndn/weir/internal/sweep"
	"github.com/weir-ndn/weir/policy"
)

type planner struct {
	registry               policy.Registry
	question               plan.Question
	budget, objective, out string
	sets                   []string
	json                   bool
	jobs                   int
}

func planCommand(registry policy.Registry) *cobra.Command {
	p := planner{registry: registry}
	cmd := &cobra.Command{
		Use:   "plan [SCENARIO] --budget SIZE",
		Short: "Find where caches should go, and how large, within a budget",
		Long: "Share a budget of cache among nodes, for the scenario's first scheme, and simulate the result beside no cache, even shares\n" +
			"and the best single site. With --out, also write the scenario with those caches, draw the gain against the budget and\n" +
			"the sizes on the map, and go on from the work that is there. With no file, use the scenario that 'weir init' writes.",
		Example: "  weir plan my.yaml --budget 400TB --out plan\n  weir plan my.yaml --budget '5000 objects' --nodes 'leaves,CHIC' --sites 3 --for bytes",
		Args:    cobra.MaximumNArgs(1),
		RunE:    p.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&p.budget, "budget", "", "share out this `SIZE` in all, such as 400TB or '5000 objects'")
	flags.StringSliceVar(&p.question.Nodes, "nodes", nil, "let only these `NODES` have caches: names, patterns, leaves or highest-degree(n) (default all)")
	flags.IntVar(&p.question.Sites, "sites", 0, "use at most `N` nodes")
	flags.StringVar(&p.objective, "for", "completion", "make this `OBJECTIVE` small: completion, bytes or peak-load")
	flags.Float64Var(&p.question.Effort, "effort", 1, "search `X` times as long")
	flags.StringArrayVar(&p.sets, "set", nil, "change the scenario: `KEY=VALUE`, as for 'weir run'; may be repeated")
	flags.BoolVar(&p.json, "json", false, "print JSON")
	flags.StringVarP(&p.out, "out", "o", "", "keep the runs, the scenario and the figures in `DIR`, which must be new, empty or a plan's")
	flags.IntVarP(&p.jobs, "jobs", "j", runtime.GOMAXPROCS(0), "use up to `N` cores; the plan does not depend on it")
	return cmd
}

func (p *planner) check(cmd *cobra.Command) (err error) {
	given, q := cmd.Flags().Changed, &p.question
	switch effortInRange := q.Effort >= 0.001 && q.Effort <= 1000; {
	case !given("budget"):
		return badInput("--budget is missing; give the room to share out, such as --budget 400TB or --budget '5000 objects'")
	case given("nodes") && (len(q.Nodes) == 0 || slices.Contains(q.Nodes, "")):
		return badInput("--nodes has an empty name; write it like --nodes NEWY,CHIC")
	case given("sites") && q.Sites < 1:
		return badInput("--sites is %d; it must be 1 or more", q.Sites)
	case !effortInRange:
		return badInput("--effort is %g; it must be from 0.001 to 1000", q.Effort)
	case p.jobs < 1:
		return badInput("--jobs is %d; it must be 1 or more", p.jobs)
	case given("out") && p.out == "":
		return badInput("--out is empty; name a directory")
	}
	if q.Budget, err = plan.ParseBudget(p.budget); err != nil {
		return badInput("--budget: %w", err)
	}
	if q.Objective, err = plan.ParseObjective(p.objective); err != nil {
		return badInput("--for: %w", err)
	}
	return nil
}

func (p *planner) run(cmd *cobra.Command, args []string) error {
	if err := p.check(cmd); err != nil {
		return err
	}
	loaded, err := loadScenario(args, p.sets, p.registry)
	if err != nil {
		return err
	}
	problem, err := plan.Pose(loaded, p.question)
	if err != nil {
		return err
	}
	ctx, stop := untilInterrupt(cmd.Context())
	defer stop()
	meter := stageMeter{lines: cmd.ErrOrStderr()}
	options := plan.Options{Workers: p.jobs, Progress: meter.show}
	if p.out != "" {
		dir, err := p.claim(ctx, cmd)
		if err != nil {
			return err
		}
		defer dir.Close()
		options.Store = &sweep.Store{Dir: dir}
	}
	note(cmd, slices.Concat(loaded.Notes, problem.Notes)...)

	found, err := problem.Solve(ctx, options)
	meter.bar.close()
	switch interrupted := errors.Is(err, context.Canceled); {
	case interrupted && p.out == "":
		return stoppedError{"interrupted; with --out, a plan goes on from where it was", err}
	case interrupted:
		return stoppedError{"interrupted; the same command goes on from there", err}
	case err != nil:
		return err
	}
	// Files come first: a reader that has closed standard output must not cost the results.
	saved := p.save(cmd, found, options.Store)
	err = p.print(cmd.OutOrStdout(), found)
	note(cmd, found.Warnings...)
	return errors.Join(saved, err)
}

func (p *planner) claim(ctx context.Context, cmd *cobra.Command) (*outdir.Dir, error) {
	dir, err := outdir.Claim(ctx, p.out, func(text string) { note(cmd, text) })
	if err != nil {
		return nil, err
	}
	if _, err := os.Lstat(dir.Path("runs.csv")); err == nil {
		dir.Close()
		return nil, badInput("%s holds the report of a sweep, which a plan would replace; name another directory", p.out)
	}
	if runs := len(sweep.Store{Dir: dir}.Keys()); runs > 0 {
		note(cmd, fmt.Sprintf("%s holds %d runs; those that this plan needs are reused", p.out, runs))
	}
	return dir, nil
}

func (p *planner) save(cmd *cobra.Command, found *plan.Plan, store *sweep.Store) error {
	if store == nil {
		note(cmd, "add --out DIR for the figures, and the scenario with these caches")
		return nil
	}
	files, err := found.Files()
	if err == nil {
		err = store.Dir.Publish(files)
	}
	if err == nil {
		note(cmd, fmt.Sprintf("the scenario with these caches is %s, and the figures are in %s", store.Dir.Path(plan.ScenarioName), store.Dir.Path("figures")))
	}
	return err
}

func (p *planner) print(w io.Writer, found *plan.Plan) error {
	if !p.json {
		return found.WriteText(w)
	}
	text, err := found.JSON()
	if err == nil {
		_, err = w.Write(text)
	}
	return err
}

// stageMeter shows a bar for each stage of some work. Without a terminal it writes a line for each, and more now and then.
type stageMeter struct {
	lines    io.Writer
	stage    string
	bar      *progress
	lastLine time.Time
}

func (m *stageMeter) show(stage string, done, total int) {
	if stage != m.stage {
		m.bar.close()
		m.stage, m.bar, m.lastLine = stage, newBar(os.Stderr, total, decor.CountersNoUnit(stage+": %d of %d")), time.Time{}
	}
	if m.bar != nil {
		m.bar.set(done)
	} else if time.Since(m.lastLine) > 10*time.Second {
		m.lastLine = time.Now()
		say(m.lines, "progress", fmt.Sprintf("%s: %d of %d", stage, done, total))
	}
}

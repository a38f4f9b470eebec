package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/weir-ndn/weir/internal/report"
	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/sweep"
	"github.com/weir-ndn/weir/policy"
)

type runner struct {
	registry policy.Registry
	sets     []string
	live     bool
	json     bool
	sweeper  sweeper
}

func runCommand(registry policy.Registry) *cobra.Command {
	r := runner{registry: registry}
	cmd := &cobra.Command{
		Use:   "run [SCENARIO]",
		Short: "Run every scheme, sweep point and seed of a scenario, and rank the schemes",
		Long: "Run every scheme, sweep point and seed of a scenario, and rank the schemes.\n" +
			"With no file, run the scenario that 'weir init' writes. Runs that --out already holds are not made again.",
		Example: "  weir run --set demand.rate=60 --set 'schemes=[vip, lfu]'\n  weir run my.yaml --out results\n" +
			"  weir run my.yaml --out results --on slurm --sbatch=--time=30",
		Args: cobra.MaximumNArgs(1),
		RunE: r.run,
	}
	cmd.Flags().StringArrayVar(&r.sets, "set", nil, "change the scenario: `KEY=VALUE`, with a dotted key and a YAML value; may be repeated")
	cmd.Flags().BoolVar(&r.live, "live", false, "make the runs in real time, on real forwarders joined by loopback sockets")
	cmd.Flags().BoolVar(&r.json, "json", false, resultsAsJSON)
	r.sweeper.addFlags(cmd)
	r.sweeper.logger.addFlags(cmd)
	return cmd
}

func (r *runner) run(cmd *cobra.Command, args []string) error {
	if r.live && (r.sweeper.on != "local" || cmd.Flags().Changed("jobs") && r.sweeper.jobs != 1) {
		return badInput("--live makes one run at a time on this machine; leave out --on and --jobs")
	}
	if r.json && r.sweeper.logger.on() && r.sweeper.out == "" {
		return badInput("--json and --log would both write to standard output; add --out, which takes the logs")
	}
	if err := r.sweeper.check(cmd); err != nil {
		return err
	}
	logger := &r.sweeper.logger
	if err := logger.check(cmd, &r.sweeper, r.live); err != nil {
		return err
	}
	source, err := readScenario(args)
	if err != nil {
		return err
	}
	experiment, err := sweep.Load(source, r.sets, r.registry)
	if err != nil {
		return err
	}
	if err := logger.filter.Check(experiment.Scenario); err != nil {
		return badInput("--log-node: %v", err)
	}
	experiment.Live = r.live
	ctx, stop := untilInterrupt(cmd.Context())
	defer stop()
	// Files come first: a reader that has closed standard output must not cost the results.
	records, err := r.sweeper.run(ctx, cmd, experiment, r.sweeper.out)
	if len(records) == 0 {
		return err
	}
	if logger.on() && r.sweeper.out == "" { // the log has standard output to itself
		cmd.SetOut(cmd.ErrOrStderr())
	}
	return errors.Join(err, show(cmd, report.NewInput(experiment.Scenario, records), r.json))
}

const resultsAsJSON = "print the ranking and every run as JSON"

func show(cmd *cobra.Command, in report.Input, asJSON bool) (err error) {
	if asJSON {
		err = in.WriteJSON(cmd.OutOrStdout())
	} else {
		err = report.WriteRanking(cmd.OutOrStdout(), in.Records)
	}
	note(cmd, in.Warnings()...)
	return err
}

// readScenario reads the file that args names, or the default scenario if it names none.
func readScenario(args []string) (scenario.Source, error) {
	if len(args) == 0 {
		return scenario.Default(), nil
	}
	return scenario.ReadFile(args[0])
}

func loadScenario(args, sets []string, registry policy.Registry) (*scenario.Scenario, error) {
	source, err := readScenario(args)
	if err != nil {
		return nil, err
	}
	return scenario.Load(source, sets, registry)
}

package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"runtime"

	"github.com/google/renameio/v2/maybe"
	"github.com/spf13/cobra"

	"github.com/weir-ndn/weir/internal/capacity"
	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/sweep"
	"github.com/weir-ndn/weir/policy"
)

type bounder struct {
	registry      policy.Registry
	sets          []string
	lp, placement string
	theta         float64
	json, measure bool
	jobs          int
}

func capacityCommand(registry policy.Registry) *cobra.Command {
	b := bounder{registry: registry}
	cmd := &cobra.Command{
		Use:   "capacity [SCENARIO]",
		Short: "Bound the request rate that links, caches and devices sustain",
		Long: "Prove a lower and an upper bound on the highest steady request rate per node that the network's links, caches\n" +
			"and devices carry without aggregation or congestion control, and name the bottlenecks. Then do the same for the\n" +
			"ideal caches of the VIP papers' Theorem 1. With no file, use the scenario that 'weir init' writes.",
		Example: "  weir capacity my.yaml --set routing=single\n  weir capacity my.yaml --measure --set aggregation=false",
		Args:    cobra.MaximumNArgs(1),
		RunE:    b.run,
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&b.sets, "set", nil, "change the scenario: `KEY=VALUE`, as for 'weir run'; may be repeated")
	flags.BoolVar(&b.json, "json", false, "print JSON: an object, or for a sweep a list of them")
	flags.StringVar(&b.placement, "placement", "", "write the placement and flow that carry the sustainable lower bound to `FILE`, as JSON")
	flags.StringVar(&b.lp, "lp", "", "write the theorem's linear program to `FILE`, in CPLEX LP format")
	flags.Float64Var(&b.theta, "theta", 0, "in the theorem, divide arriving VIPs by `X`, 1 or more (default: what the schemes agree on, else 1)")
	flags.BoolVar(&b.measure, "measure", false, "also search for the highest rate at which each scheme's queues stay bounded in simulation")
	flags.IntVarP(&b.jobs, "jobs", "j", runtime.GOMAXPROCS(0), "with --measure, make `N` runs at once; results do not depend on it")
	return cmd
}

func (b *bounder) run(cmd *cobra.Command, args []string) error {
	if b.jobs < 1 {
		return badInput("--jobs is %d; it must be 1 or more", b.jobs)
	}
	if inRange := b.theta >= 1 && b.theta <= 1e9; !inRange && cmd.Flags().Changed("theta") {
		return badInput("--theta is %g; it must be from 1 to 1e9", b.theta)
	}
	loaded, err := loadScenario(args, b.sets, b.registry)
	if err != nil {
		return err
	}
	for _, name := range []string{"lp", "placement"} {
		switch flag := cmd.Flag(name); {
		case !flag.Changed:
		case flag.Value.String() == "":
			return badInput("--%s is empty; name a file", name)
		case len(loaded.Points) > 1:
			return badInput("--%s writes one file, and the sweep has %d points; choose one, as in --set 'sweep={}'", name, len(loaded.Points))
		}
	}
	note(cmd, loaded.Notes...)

	ctx, stop := untilInterrupt(cmd.Context())
	defer stop()
	var reports []capacity.Report
	for _, point := range loaded.Points {
		place := sweep.PointOf(loaded, point)
		r, err := b.bound(ctx, point, loaded.Seeds[0])
		if errors.Is(err, context.Canceled) {
			return errors.New("interrupted")
		} else if err != nil {
			return fmt.Errorf("the capacity of %s%s: %w", loaded.Name, place.At(), err)
		}
		r.Point = capacity.Point(place)
		reports = append(reports, r)
	}
	note(cmd, capacity.Notes(reports)...)
	if !b.json {
		return capacity.WriteText(cmd.OutOrStdout(), reports)
	}
	out := json.NewEncoder(cmd.OutOrStdout())
	out.SetIndent("", "  ")
	if len(loaded.Keys) == 0 {
		return out.Encode(reports[0])
	}
	return out.Encode(reports)
}

func (b *bounder) bound(ctx context.Context, point scenario.Point, seed uint64) (r capacity.Report, err error) {
	theta, origin := capacity.Theta(point.Schemes)
	if b.theta != 0 {
		theta, origin = b.theta, "from --theta"
	}
	problem, err := capacity.New(point.Config, seed, theta)
	if err != nil {
		return r, err
	}
	if err := saveOwn("--lp", b.lp, capacity.LPHeader, problem.WriteLP); err != nil {
		return r, err
	}
	if r, err = problem.Report(ctx); err != nil {
		return r, err
	}
	err = saveOwn("--placement", b.placement, capacity.PlacementHeader, func(w io.Writer) error { return problem.WritePlacement(w, r.Sustained) })
	r.ThetaFrom, r.Seed, r.VirtualOnly = origin, seed, point.Config.VirtualOnly
	if err == nil && b.measure && r.Upper > 0 && !r.Unbounded {
		// Caches that could hold everything leave no ceiling, but a scheme may still have one.
		near := r.Ceiling()
		if math.IsInf(near, 1) {
			near = float64(r.Upper)
		}
		pool := sweep.Pool{Workers: b.jobs, Do: sweep.Simulate}
		r.Measured, err = problem.Measure(ctx, pool, point.Config, point.Schemes, seed, near)
	}
	return r, err
}

// saveOwn writes the file that a flag names, if it names one. It replaces only a file with the same header.
func saveOwn(flag, path, header string, write func(io.Writer) error) error {
	if path == "" {
		return nil
	}
	if info, err := os.Lstat(path); err == nil && (!info.Mode().IsRegular() || !startsWith(path, header)) {
		return badInput("%s: %s exists, and this flag did not write it; name another file", flag, path)
	}
	var text bytes.Buffer
	if err := write(&text); err != nil {
		return err
	}
	err := maybe.WriteFile(path, text.Bytes(), 0o666) // atomic where the system allows
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return badInput("%s: cannot write %s: %w", flag, path, cause.Err)
	}
	return err
}

func startsWith(path, prefix string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	start := make([]byte, len(prefix))
	_, err = io.ReadFull(file, start)
	return errors.Join(err, file.Close()) == nil && string(start) == prefix
}

package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/weir-ndn/weir/internal/outdir"
	"github.com/weir-ndn/weir/internal/report"
	"github.com/weir-ndn/weir/internal/scenario"
)

type reporter struct {
	json bool
	// figureFlags has a flag for each key of a scenario's figure.
	figureFlags []string
}

func reportCommand() *cobra.Command {
	var r reporter
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Draw the tables, figures and report of a directory of results again",
		Long: "Draw the tables, figures and report of a directory of results again, and print its ranking.\n" +
			"It makes no run, and needs nothing outside the directory.\n" +
			"With --y it adds a figure. Without, the other flags change the figure that --name names, or all figures.",
		Example: "  weir report results --y p99_completion_s --x cache.size --y-scale log\n" +
			"  weir report results --name delay --y-label 'Delay (ms)' --schemes vip,lfu\n  weir report results --width 8.5cm",
		Args: cobra.ExactArgs(1),
		RunE: r.report,
	}
	cmd.Flags().BoolVar(&r.json, "json", false, resultsAsJSON)
	for _, key := range scenario.FigureKeys() {
		name, doc := strings.ReplaceAll(key[0], "_", "-"), key[1]
		r.figureFlags = append(r.figureFlags, name)
		short := ""
		if len(name) == 1 { // completion looks for a flag of one letter among the short ones
			short = name
		}
		cmd.Flags().StringP(name, short, "", strings.ToLower(doc[:1])+strings.TrimSuffix(doc[1:], "."))
	}
	return cmd
}

func (r *reporter) report(cmd *cobra.Command, args []string) error {
	if args[0] == "" || !outdir.At(args[0]).Marked() {
		return badInput("%q is not a directory of results; name one that 'weir run --out' wrote", args[0])
	}
	wish, err := scenario.FigureFromFlags(func(name string) (string, bool) {
		flag := cmd.Flags().Lookup(name)
		return flag.Value.String(), flag.Changed
	})
	if err != nil {
		return err
	}
	dir, err := outdir.Claim(cmd.Context(), args[0], func(text string) { note(cmd, text) })
	if err != nil {
		return err
	}
	defer dir.Close()
	if !slices.ContainsFunc(r.figureFlags, cmd.Flags().Changed) {
		in, err := report.Redraw(dir)
		if err != nil {
			return err
		}
		return show(cmd, in, r.json)
	}
	in, files, err := report.AddFigure(dir, wish)
	if err != nil {
		return err
	}
	err = show(cmd, in, r.json)
	for _, file := range files {
		note(cmd, "drew "+dir.Path(file)+".svg and .pdf")
	}
	note(cmd, "to keep this after the next 'weir run', list it under figures in the scenario: "+wish.Text)
	return err
}

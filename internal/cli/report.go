package cli

import (
	"github.com/spf13/cobra"

	"github.com/weir-ndn/weir/internal/outdir"
	"github.com/weir-ndn/weir/internal/report"
)

func reportCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "report DIR",
		Short: "Draw the tables, figures and report of a directory of results again",
		Long: "Draw the tables, figures and report of a directory of results again, and print its ranking.\n" +
			"It makes no run, and needs nothing outside the directory.",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if args[0] == "" || !outdir.At(args[0]).Marked() {
				return badInput("%q is not a directory of results; name one that 'weir run --out' wrote", args[0])
			}
			dir, err := outdir.Claim(cmd.Context(), args[0], func(text string) { note(cmd, text) })
			if err != nil {
				return err
			}
			defer dir.Close()
			in, err := report.Redraw(dir)
			if err != nil {
				return err
			}
			return show(cmd, in)
		},
	}
}

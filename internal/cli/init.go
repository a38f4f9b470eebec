package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/weir-ndn/weir/internal/report"
	"github.com/weir-ndn/weir/internal/scenario"
)

func initCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "init [FILE]",
		Short: "Write a commented scenario to start from",
		Long: "Write a commented scenario to FILE, by default scenario.yaml, or with - to standard output.\n" +
			"A file that exists is never overwritten.",
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			path, text := "scenario.yaml", scenario.Default().Text
			if len(args) > 0 {
				path = args[0]
			}
			if path == "-" {
				_, err := cmd.OutOrStdout().Write(text)
				return err
			}
			if err := create(path, text); err != nil {
				return err
			}
			fmt.Fprintf(cmd.ErrOrStderr(), "Wrote %s. Edit it, and give it to 'weir run'.\n"+
				"For an editor to complete and check its keys, run 'weir schema > weir.schema.json' beside it.\n", report.Printable(path))
			return nil
		},
	}
}

// create writes a new file whole, or leaves none.
func create(path string, content []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return badInput("%s already exists; name another file", path)
	}
	if err != nil {
		return badInput("cannot create %s: %w", path, errors.Unwrap(err))
	}
	_, err = file.Write(content)
	if err = errors.Join(err, file.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}

package cli

import (
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/version"
)

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version of weir and of its model",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := fmt.Fprintln(cmd.OutOrStdout(), "weir", fullVersion())
			return err
		},
	}
}

func fullVersion() string {
	return fmt.Sprintf("%s, model %d, %s", version.Release(), sim.ModelVersion, runtime.Version())
}

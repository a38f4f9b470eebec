// Package cli is the weir command. Each subcommand has a file.
package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/weir-ndn/weir/internal/fault"
	"github.com/weir-ndn/weir/internal/report"
	"github.com/weir-ndn/weir/policy"
)

// Exit codes, besides 0.
const (
	exitFailure  = 1
	exitBadInput = 2
)

const firstSteps = `  weir run                         compare the schemes of the default scenario
  weir init my.yaml                write that scenario out, to edit
  weir run my.yaml --out results   run it, and keep the results`

// Main carries out a command line, and returns the exit code.
func Main(registry policy.Registry, args []string) (code int) {
	root := &cobra.Command{
		Use:           "weir",
		Short:         "Compare forwarding and caching schemes for Named Data Networking",
		Example:       firstSteps,
		Version:       fullVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(studyCommand(registry), reportCommand(), workerCommand(registry))
	root.AddCommand(runCommand(registry), capacityCommand(registry), planCommand(registry), topologyCommand(), traceCommand(), initCommand(), listCommand(registry), versionCommand())
	root.AddCommand(nodeCommand(registry), statusCommand(), serveCommand(), getCommand(registry))
	root.AddCommand(schemaCommand(registry))
	addCompletion(root, registry)
	root.SetVersionTemplate("weir {{.Version}}\n")
	root.SetArgs(append([]string{}, args...)) // cobra would take nil to mean os.Args

	// Cobra reports a wrong command, flag or argument before it calls this.
	understood := false
	root.PersistentPreRun = func(*cobra.Command, []string) { understood = true }

	defer func() {
		if cause := recover(); cause != nil {
			say(root.ErrOrStderr(), "weir", fmt.Sprint("internal error: ", cause))
			code = exitFailure
		}
	}()
	command, err := root.ExecuteC()
	if err == nil {
		return 0
	}
	if !understood {
		err = badInput("%s\nsee '%s --help'", strings.TrimSpace(err.Error()), command.CommandPath())
	}
	say(root.ErrOrStderr(), "weir", err.Error())
	if fault.IsInput(err) {
		return exitBadInput
	}
	return exitFailure
}

// say prints a message that may quote a user's text. Only line breaks keep their effect on the terminal.
func say(w io.Writer, label, message string) {
	lines := strings.Split(strings.ReplaceAll(message, "\t", "  "), "\n")
	for i, line := range lines {
		lines[i] = report.Printable(line)
	}
	fmt.Fprintf(w, "%s: %s\n", label, strings.Join(lines, "\n"))
}

func note(cmd *cobra.Command, notes ...string) {
	for _, text := range notes {
		say(cmd.ErrOrStderr(), "note", report.Printable(text))
	}
}

// badInput is fmt.Errorf for a mistake that the user can mend.
func badInput(format string, args ...any) error { return fault.Input(fmt.Errorf(format, args...)) }

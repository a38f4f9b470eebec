package cli

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/weir-ndn/weir/internal/logbook"
	"github.com/weir-ndn/weir/internal/outdir"
	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/suggest"
	"github.com/weir-ndn/weir/internal/unit"
)

// logger holds the flags that ask for logs, and opens those.
type logger struct {
	kinds       []string
	filter      logbook.Filter
	from, until string
}

func (l *logger) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringSliceVar(&l.kinds, "log", nil,
		"stream CSV of these `KINDS` to logs/ in --out, or of one to standard output: "+strings.Join(logbook.Kinds(), ", "))
	flags.StringArrayVar(&l.filter.Objects, "log-object", nil, "log only the object of this `NAME`; may be repeated")
	flags.StringSliceVar(&l.filter.Nodes, "log-node", nil, "log only what happens at these `NODES`")
	flags.StringVar(&l.from, "log-from", "", "log only from this `TIME` of the run on, as in 10s")
	flags.StringVar(&l.until, "log-until", "", "log only up to this `TIME`")
	_ = cmd.RegisterFlagCompletionFunc("log", cobra.FixedCompletions(logbook.Kinds(), cobra.ShellCompDirectiveNoFileComp)) // the flag exists
}

func (l *logger) on() bool { return len(l.kinds) > 0 }

// check reads the flags, and refuses those that are wrong or would have no effect.
func (l *logger) check(cmd *cobra.Command, s *sweeper, live bool) (err error) {
	given := cmd.Flags().Changed
	if !l.on() {
		if slices.ContainsFunc([]string{"log", "log-object", "log-node", "log-from", "log-until"}, given) {
			return badInput("say what to log, as in --log requests,decisions")
		}
		return nil
	}
	for _, kind := range l.kinds {
		if !slices.Contains(logbook.Kinds(), kind) {
			return badInput("--log: there is no log of %q%s", kind, suggest.Hint(kind, logbook.Kinds()))
		}
	}
	slices.Sort(l.kinds)
	switch l.kinds = slices.Compact(l.kinds); {
	case live:
		return badInput("--log looks inside the simulator; leave out --live")
	case s.on != "local" || given("jobs") && s.jobs != 1:
		return badInput("--log makes one run at a time on this machine; leave out --on and --jobs")
	case s.out == "" && len(l.kinds) > 1:
		return badInput("standard output takes one log; for several, add --out")
	}
	if l.filter.Until = unit.Never; given("log-until") {
		if l.filter.Until, err = unit.ParseSeconds(l.until); err != nil {
			return badInput("--log-until: %v", err)
		}
	}
	if given("log-from") {
		if l.filter.From, err = unit.ParseSeconds(l.from); err != nil {
			return badInput("--log-from: %v", err)
		}
	}
	if l.filter.From > l.filter.Until {
		return badInput("--log-from is %v, which is after --log-until", l.filter.From)
	}
	return nil
}

// open starts the logs in a directory or, if that is nil, on standard output. The caller must call end.
func (l *logger) open(cmd *cobra.Command, dir *outdir.Dir, s *scenario.Scenario) (_ *logbook.Book, end func() error, _ error) {
	writers := map[logbook.Kind]io.Writer{}
	var files []io.Closer
	end = func() (err error) {
		for _, file := range files {
			err = errors.Join(err, file.Close())
		}
		return err
	}
	for _, kind := range l.kinds {
		if writers[logbook.Kind(kind)] = cmd.OutOrStdout(); dir == nil {
			continue
		}
		file, err := dir.Create(fmt.Sprintf("logs/%s.csv", kind))
		if err != nil {
			return nil, nil, errors.Join(err, end())
		}
		writers[logbook.Kind(kind)], files = file, append(files, file)
	}
	return logbook.New(writers, s.Keys, l.filter), end, nil
}

package cli

import (
	"errors"
	"log/slog"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/weir-ndn/weir/internal/live/face"
	"github.com/weir-ndn/weir/internal/live/fw"
	"github.com/weir-ndn/weir/internal/live/fw/metrics"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/policy"
)

type nodeFlags struct {
	listen, routes []string
	metrics        string
	json, verbose  bool
}

func nodeCommand(registry policy.Registry) *cobra.Command {
	var flags nodeFlags
	cmd := &cobra.Command{
		Use:   "node [FILE]",
		Short: "Run an NDN forwarder with the simulator's policies",
		Long: "Run an NDN forwarder with the simulator's policies, until it is interrupted.\n" +
			"With no file it listens on " + scenario.NodeAddress + " and caches 256 MiB in memory, by LRU.\n" +
			"A YAML file adds neighbours, routes, a scheme and tiers; docs/node.md has its keys.\n" +
			"SIGHUP reads it again. NFD's tools and routing daemons can manage the node from this machine.",
		Example: "  weir node\n  weir node --listen tcp://127.0.0.1:6364 --route /files=tcp://127.0.0.1:6363\n  weir node node.yaml",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			file, err := flags.load(args, registry)
			if err != nil {
				return err
			}
			file.Log = flags.logger(cmd)
			file.Version = "weir " + fullVersion()
			if len(args) == 0 {
				return runNode(cmd, file, nil)
			}
			return runNode(cmd, file, func() (scenario.NodeFile, error) { return flags.load(args, registry) })
		},
	}
	cmd.Flags().StringArrayVar(&flags.listen, "listen", nil, "listen at `URI` (tcp://, udp://, unix:// or ws://) in place of the file's; may be repeated")
	cmd.Flags().StringArrayVar(&flags.routes, "route", nil, "with no file, send Interests under a prefix to a forwarder: `PREFIX=URI`; may be repeated")
	cmd.Flags().StringVar(&flags.metrics, "metrics", "", "serve Prometheus metrics at `HOST:PORT`")
	cmd.Flags().BoolVar(&flags.json, "log-json", false, "write the log as JSON lines")
	cmd.Flags().BoolVar(&flags.verbose, "verbose", false, "log every connection too")
	return cmd
}

func (flags *nodeFlags) load(args []string, registry policy.Registry) (file scenario.NodeFile, err error) {
	source := scenario.Source{Name: "default", Dir: "."}
	if len(args) > 0 {
		if len(flags.routes) > 0 {
			return file, badInput("--route cannot go with a file; put the route under routes in %s", args[0])
		}
		if source, err = scenario.ReadFile(args[0]); err != nil {
			return file, err
		}
	}
	if file, err = scenario.LoadNode(source, registry); err != nil {
		return file, err
	}
	for _, address := range flags.listen {
		if _, err := face.ParseListener(address); err != nil {
			return file, badInput("--listen: %w", err)
		}
		file.Listen = flags.listen
	}
	if flags.metrics != "" {
		if file.Metrics, err = scenario.HostPort(flags.metrics); err != nil {
			return file, badInput("--metrics: %w", err)
		}
	}
	for _, route := range flags.routes {
		if err := addRoute(&file.Config, route); err != nil {
			return file, badInput("--route %q: %w", route, err)
		}
	}
	return file, nil
}

// addRoute makes a neighbour of the route's address. A prefix that is given again gains a next hop.
func addRoute(c *fw.Config, text string) error {
	scheme := strings.Index(text, "://")
	equals := strings.LastIndex(text[:max(scheme, 0)], "=") // a name's components may have one too
	if equals <= 0 {
		return errors.New("write it like /files=tcp://127.0.0.1:6363")
	}
	name, badName := ndn.ParseName(text[:equals])
	uri, badURI := face.ParseURI(text[equals+1:])
	if err := errors.Join(badName, badURI); err != nil {
		return err
	}
	via := fw.Via{Neighbor: slices.IndexFunc(c.Neighbors, func(nb fw.Neighbor) bool { return nb.Name == uri.String() })}
	if via.Neighbor < 0 {
		via.Neighbor = len(c.Neighbors)
		c.Neighbors = append(c.Neighbors, fw.Neighbor{Name: uri.String(), Address: uri.String(), Capacity: fw.DefaultCapacity})
	}
	switch i := slices.IndexFunc(c.Routes, func(r fw.Route) bool { return r.Prefix == name.String() }); {
	case i < 0:
		c.Routes = append(c.Routes, fw.Route{Prefix: name.String(), Via: []fw.Via{via}})
	case !slices.Contains(c.Routes[i].Via, via):
		c.Routes[i].Via = append(c.Routes[i].Via, via)
	}
	return nil
}

func (flags *nodeFlags) logger(cmd *cobra.Command) *slog.Logger {
	options := &slog.HandlerOptions{}
	if flags.verbose {
		options.Level = slog.LevelDebug
	}
	if flags.json {
		return slog.New(slog.NewJSONHandler(cmd.ErrOrStderr(), options))
	}
	return slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), options))
}

// runNode leaves SIGHUP alone if there is no file to reread.
func runNode(cmd *cobra.Command, file scenario.NodeFile, reread func() (scenario.NodeFile, error)) error {
	ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	hangUps := make(chan os.Signal, 1)
	if reread != nil {
		signal.Notify(hangUps, syscall.SIGHUP)
		defer signal.Stop(hangUps)
	}
	for _, text := range file.Notes {
		file.Log.Warn(text)
	}
	node, err := fw.Start(file.Config)
	if err != nil {
		return err
	}
	if file.Metrics != "" {
		server, err := metrics.Serve(file.Metrics, node.Status)
		if err != nil {
			return errors.Join(err, node.Close())
		}
		defer func() { _ = server.Close() }() // the process is ending
		file.Log.Info("serving metrics", "url", "http://"+server.Addr+"/metrics")
	}
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case <-hangUps:
			if err := reload(node, file, reread); err != nil {
				file.Log.Error("the file was not reloaded, and nothing has changed", "error", err)
			} else {
				file.Log.Info("reloaded")
			}
		}
	}
	stop() // a second signal ends the process at once
	err = node.Close()
	s := node.Status()
	file.Log.Info("stopped", "hits", s.Hits, "misses", s.Misses)
	return err
}

func reload(node *fw.Node, first scenario.NodeFile, reread func() (scenario.NodeFile, error)) error {
	file, err := reread()
	if err != nil {
		return err
	}
	if file.Metrics != first.Metrics {
		return errors.New("metrics has changed, which takes a restart")
	}
	for _, text := range file.Notes {
		first.Log.Warn(text)
	}
	file.Version = first.Version
	return node.Reload(file.Config)
}

package cli

import (
	"errors"
	"log/slog"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/weir-ndn/weir/internal/live/app"
	"github.com/weir-ndn/weir/internal/live/face"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/policy"
)

func serveCommand() *cobra.Command {
	var (
		flags             appFlags
		prefix, freshness string
		advertise         bool
	)
	cmd := &cobra.Command{
		Use:   "serve DIR",
		Short: "Publish a directory's files through a forwarder",
		Long: "Publish every regular file under DIR, hidden ones too, as PREFIX/PATH, until interrupted.\n" +
			"Links are followed only while they stay within DIR.",
		Example: "  weir serve ./papers              ./papers/vip.pdf is /papers/vip.pdf\n  weir serve . --prefix /lab/data",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			server := app.Server{Advertise: advertise, Log: slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))}
			if server.Node, server.Key, err = flags.read(); err != nil {
				return err
			}
			if server.Freshness, err = spanFlag("freshness", freshness); err != nil {
				return err
			}
			if server.Prefix, err = prefixFor(args[0], prefix); err != nil {
				return err
			}
			if server.Root, err = os.OpenRoot(args[0]); err != nil {
				return badInput("cannot serve %s: %w; name a directory", args[0], errors.Unwrap(err))
			}
			defer server.Root.Close() //nolint:errcheck // only read
			ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
			defer stop()
			return server.Run(ctx)
		},
	}
	flags.add(cmd, "sign with HMAC, using the secret in `FILE`")
	cmd.Flags().StringVar(&prefix, "prefix", "", "publish under `NAME` (default: the directory's own name)")
	cmd.Flags().StringVar(&freshness, "freshness", "10 s", "how long a cache may pass a version off as the newest, as a `TIME`")
	cmd.Flags().BoolVar(&advertise, "advertise", false, "have the forwarder's routing daemon announce the prefix")
	return cmd
}

func prefixFor(dir, given string) (ndn.Name, error) {
	if given != "" {
		name, err := ndn.ParseName(given)
		if err != nil {
			return nil, badInput("--prefix: %w", err)
		}
		return name, nil
	}
	whole, err := filepath.Abs(dir)
	if err != nil || whole == filepath.Dir(whole) {
		return nil, badInput("%s has no name to publish under; give one with --prefix", dir)
	}
	return ndn.Name{}.Append(ndn.Generic, []byte(filepath.Base(whole))), nil
}

// appFlags are those that serve and get share.
type appFlags struct{ node, keyFile string }

func (f *appFlags) add(cmd *cobra.Command, keyUsage string) {
	cmd.Flags().StringVar(&f.node, "node", "tcp://127.0.0.1:6363", "the forwarder's `URI`: tcp://, udp:// or unix://")
	cmd.Flags().StringVar(&f.keyFile, "key", "", keyUsage)
}

func (f *appFlags) read() (node face.URI, key ndn.Key, err error) {
	if node, err = face.ParseURI(f.node); err != nil {
		return node, key, badInput("--node: %w", err)
	}
	if f.keyFile == "" {
		return node, key, nil
	}
	secret, err := readSecret(f.keyFile)
	return node, ndn.Key{Name: ndn.MustName("/weir/KEY/shared"), Secret: secret}, err
}

func readSecret(path string) ([]byte, error) {
	secret, err := scenario.ReadKey(path)
	if err != nil {
		return nil, badInput("--key: %w", err)
	}
	return secret, nil
}

func spanFlag(flag, text string) (time.Duration, error) {
	span, err := policy.Duration(text)
	if err != nil {
		return 0, badInput("--%s: %w", flag, err)
	}
	const longest = 1e9 // seconds that a Duration can hold
	return time.Duration(min(float64(span), longest) * float64(time.Second)), nil
}

package cli

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"github.com/weir-ndn/weir/internal/sweep/slurm"
)

// untilInterrupt ends at the first Ctrl-C or SIGTERM. The second kills the process, in case a policy never returns.
// Only Ctrl-C cancels work on a cluster: login nodes send SIGTERM to what has run too long. SIGHUP is left to nohup.
func untilInterrupt(parent context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(parent)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		defer cancel(nil)
		defer signal.Stop(signals)
		select {
		case <-ctx.Done():
		case received := <-signals:
			if received == os.Interrupt {
				cancel(slurm.ErrCancel)
			}
		}
	}()
	return ctx, func() { cancel(nil) }
}

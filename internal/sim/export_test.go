package sim

import (
	"context"

	"github.com/weir-ndn/weir/internal/stack"
)

// RunAndTamper returns the audit's verdict on a run whose result has been changed.
func RunAndTamper(ctx context.Context, cfg *Config, scheme stack.Scheme, tamper func(*Result)) error {
	net, err := build(cfg, scheme, 1)
	if err == nil {
		err = net.run(ctx)
	}
	if err != nil {
		return err
	}
	r, err := net.conclude()
	if err != nil {
		return err
	}
	tamper(r)
	return net.audit(r)
}

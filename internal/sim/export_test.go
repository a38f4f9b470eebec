package sim

import (
	"context"

	"github.com/weir-ndn/weir/internal/stack"
)

// RunLookingAhead is Run with everything foreseen, however small the run is.
func RunLookingAhead(ctx context.Context, cfg *Config, scheme stack.Scheme, seed uint64) (*Result, error) {
	net, err := build(cfg, scheme, seed)
	if err != nil {
		return nil, err
	}
	net.ahead.from = extent{}
	if err := net.run(ctx); err != nil {
		return nil, err
	}
	return net.conclude()
}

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

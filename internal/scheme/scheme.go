// Package scheme gathers the built-in policies and presets.
package scheme

import (
	"github.com/weir-ndn/weir/internal/scheme/classic"
	"github.com/weir-ndn/weir/internal/scheme/deployed"
	"github.com/weir-ndn/weir/internal/scheme/field"
	"github.com/weir-ndn/weir/internal/scheme/mindelay"
	"github.com/weir-ndn/weir/internal/scheme/price"
	"github.com/weir-ndn/weir/internal/scheme/queues"
	"github.com/weir-ndn/weir/internal/scheme/successors"
	"github.com/weir-ndn/weir/internal/scheme/vip"
	"github.com/weir-ndn/weir/policy"
)

// Builtin returns every policy and preset that weir ships.
func Builtin() policy.Registry {
	var all policy.Registry
	for _, r := range []policy.Registry{
		classic.Registry(), vip.Registry(), mindelay.Registry(), queues.Registry(),
		successors.Registry(), deployed.Registry(), field.Registry(),
		price.Registry(),
	} {
		all.Forwarding = append(all.Forwarding, r.Forwarding...)
		all.Caching = append(all.Caching, r.Caching...)
		all.Congestion = append(all.Congestion, r.Congestion...)
		all.Presets = append(all.Presets, r.Presets...)
	}
	return all
}

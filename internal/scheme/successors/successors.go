// Package successors holds later schemes of the group behind VIP and MinDelay. Enhanced VIP is in package vip.
package successors

import "github.com/weir-ndn/weir/policy"

// Registry returns the policies and presets.
func Registry() policy.Registry {
	const family = "Successors"
	return policy.Registry{
		Forwarding: []policy.Forwarding{gpForwarding},
		Caching:    []policy.Caching{grd, gpCaching},
		Presets: []policy.Preset{
			{Name: "grd", Caching: "grd", Family: family, Doc: "greedy path replication: keep what saves the most link cost, on the shortest path"},
			{Name: "gp", Forwarding: "gp", Caching: "gp", Family: family, Doc: "gradient projection: shares of requests move towards the least marginal cost"},
		},
	}
}

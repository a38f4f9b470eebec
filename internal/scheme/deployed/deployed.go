// Package deployed holds what NDN networks run today: ASF's forwarding and PCON's congestion control.
package deployed

import "github.com/weir-ndn/weir/policy"

// Registry returns the policies and presets.
func Registry() policy.Registry {
	const family = "Deployed NDN"
	return policy.Registry{
		Forwarding: []policy.Forwarding{asf, pconForwarding},
		Congestion: []policy.Congestion{pconCongestion},
		Presets: []policy.Preset{
			{Name: "asf", Forwarding: "asf", Caching: "lru", Family: family, Doc: "the face of least round-trip time, with probes and LRU"},
			{
				Name: "pcon", Forwarding: "pcon", Caching: "lru", Congestion: "pcon", Family: family,
				Doc: "queues mark Data; marks shift traffic and halve windows; with LRU",
			},
		},
	}
}

var perChunk = policy.Param[bool]{
	Name: "per_chunk", Default: "false", Parse: policy.Flag,
	Doc: "pick a next hop for every chunk, and not once for a request",
}

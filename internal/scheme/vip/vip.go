// Package vip is the Virtual Interest Packet framework: one virtual plane whose parameters make it any of four papers.
//
//	VIP:        Yeh, Ho, Cui, Burd, Liu and Leong, ACM ICN 2014, in its longer version with congestion control.
//	Scaled:     Lai, Qiu, Bian, Cui and Yeh, ACM ICN 2016. It adds θ.
//	Multi-tier: Mutlu and Yeh, IEEE ICC 2024. It adds tiers and ω.
//	Enhanced:   Cui, Lai, Yeh and Liu, IEEE GLOBECOM 2016. It adds z.
//
// Equation numbers are the first paper's unless another is named.
//
//	plane.go         the VIP counts (1), and scaling
//	backpressure.go  virtual forwarding (2), (3)
//	enhanced.go      the bias that looks a hop further
//	virtual.go       virtual caching (4), (5), with assign.go for several tiers
//	actual.go        forwarding (15), (16) and caching (17) of real packets
//	admission.go     congestion control (18), (23), (24)
package vip

import (
	"fmt"
	"strings"

	"github.com/weir-ndn/weir/internal/scheme/ranking"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// Registry returns the policies and presets of the four papers.
func Registry() policy.Registry {
	type set = map[string]string
	preset := func(name, doc string, settings set) policy.Preset {
		return policy.Preset{Name: name, Doc: doc, Forwarding: "vip", Caching: "vip", Settings: settings, Family: "VIP"}
	}
	controlled := preset("vip-cc", "VIP with the congestion control of Algorithm 3", nil)
	controlled.Congestion = "vip"
	return policy.Registry{
		Forwarding: []policy.Forwarding{forwarding},
		Caching:    []policy.Caching{caching},
		Congestion: []policy.Congestion{congestion},
		Presets: []policy.Preset{
			preset("vip", "VIP with stable caching: Algorithm 2", nil),
			preset("vip-maxweight", "throughput-optimal VIP: Algorithm 1", set{virtualCache.Name: byCounts, cacheBy.Name: byCounts}),
			controlled,
			preset("scaled-vip", "VIP with arrivals scaled down by their moving average", set{theta.Name: "ema"}),
			preset("enhanced-vip", "VIP that also weighs the counts one hop further on (reconstructed)", set{divisor.Name: "1"}),
			preset("tiered-vip", "cost-aware VIP across cache tiers",
				set{virtualCache.Name: byCounts, ties.Name: "lrt", window.Name: "100+", costBias.Name: "false", fillDevices.Name: "false"}),
		},
	}
}

const (
	byHolding = "held"
	byCounts  = "counts"
	byScores  = "scores"

	movingAverage = 0 // as a value of theta

	perRequest, perChunk policy.Bytes = 0, -1 // as values of vips_per
)

// withPlane lists a policy's own parameters after those of the virtual plane.
func withPlane(own ...policy.Parameter) []policy.Parameter {
	return append([]policy.Parameter{window, virtualCache, costBias, fillLinks, vipsPer, scaleRates, theta, beta, scaleScores, divisor, ranking.Omega}, own...)
}

var (
	window = policy.Param[ranking.Memory[int64]]{
		Name: "window", Default: "5000+", Parse: ranking.Slots,
		Doc: "T: the slots over which VIP flows and scores are averaged; with a +, scores go further back if it takes that to rank the cache",
	}
	virtualCache = policy.Param[string]{
		Name: "virtual_cache", Default: byHolding, Parse: policy.OneOf(byHolding, byCounts, byScores),
		Doc: "where VIPs drain: at objects really held, or at those with the largest counts or scores",
	}
	costBias = policy.Param[bool]{
		Name: "cost_bias", Default: "true", Parse: policy.Flag,
		Doc: "add the hops gained towards the source to the backpressure weight",
	}
	fillLinks = policy.Param[bool]{
		Name: "fill_links", Default: "false", Parse: policy.Flag,
		Doc: "give what the heaviest object leaves of a link's slot to the next heaviest",
	}
	vipsPer = policy.Param[policy.Bytes]{
		Name: "vips_per", Default: "request", Parse: parseVIPsPer,
		Doc: "what one VIP stands for: a request, a chunk, or so many bytes of a request",
	}
	scaleRates = policy.Param[bool]{
		Name: "scale_rates", Default: "true", Parse: policy.Flag,
		Doc: "count link capacities, read rates and the bias in the unit of vips_per; false takes each VIP for a whole object there",
	}
	theta = policy.Param[float64]{
		Name: "theta", Default: "1", Parse: policy.Or("ema", movingAverage, policy.Number(1, 1e9)),
		Doc: "what arriving VIPs are divided by: a number, or ema for their moving average",
	}
	beta = policy.Param[float64]{
		Name: "beta", Default: "0.125", Parse: policy.Number(1e-6, 1),
		Doc: "the weight of the latest slot in theta's moving average",
	}
	scaleScores = policy.Param[bool]{
		Name: "scale_scores", Default: "false", Parse: policy.Flag,
		Doc: "divide cache scores and flows by theta too",
	}
)

func parseVIPsPer(text string) (policy.Bytes, error) {
	switch strings.ToLower(text) {
	case "request":
		return perRequest, nil
	case "chunk":
		return perChunk, nil
	}
	size, err := unit.ParseBytes(text)
	if err != nil || size <= 0 {
		return 0, fmt.Errorf("%q is not request, chunk, or a size such as 50 kB", text)
	}
	return size, nil
}

package scenario

import "github.com/weir-ndn/weir/internal/workload/tracefile"

// The limits of a scenario. Those of networks and demand are with their packages.
const (
	maxFileSize  = 1 << 20
	maxValues    = 200_000
	maxDepth     = 32
	maxKeys      = 1000
	maxKeyLength = 256
	maxPoints    = 10_000
	maxSweptKeys = 100
	maxRuns      = 1_000_000
	maxTiers     = 32
	maxRetries   = 1000
	maxSlots     = 1e9
	maxCost      = 1e18
	// maxRoutes bounds nodes × origins.
	maxRoutes = 50_000_000
)

// keysOf lists the keys of each section. A scheme also takes the parameters of its policies.
var keysOf = map[string][]string{
	"": {
		"topology", "routing", "catalog", "cache", "demand", "warmup", "aggregation", "slot",
		"messages", "loss", "packets", "events", "schemes", "sweep", "seeds", "figures",
	},
	"topology": {"from", "capacity", "capacity_by", "delay", "delay_by", "buffer", "loss", "links", "metric", "format", "columns", "units", "ignore", "encoding"},
	"links":    {"name", "between", "from", "to", "capacity", "delay", "buffer", "weight", "loss", "remove"},
	"catalog":  {"name", "objects", "births", "lifetime", "locality", "size", "chunk", "interest", "freshness", "sources", "encoding"},
	"cache":    {"name", "nodes", "size", "tiers", "shares", "caching", "catalog", "max_object"},
	"tiers":    {"name", "size", "read", "write", "admit_cost", "evict_cost", "catalog", "max_object"},
	"demand":   {"name", "catalog", "nodes", "rate", "zipf", "plateau", "duration", "trace", "format", "columns", "encoding", "time_unit", "time_scale", "date_order", "spread"},
	"columns":  tracefile.Roles[:],
	"loss":     {"lifetime", "retries", "reroute"},
	"events":   {"name", "at", "link", "node", "state", "capacity", "rate", "popularity", "class"},
	"schemes":  {"name", "preset", "forwarding", "caching", "congestion"},
	"figures":  {"name", "y", "x", "x_label", "y_label", "x_scale", "y_scale", "x_range", "y_range", "title", "schemes", "width", "height"},
}

// repeats reports whether a section is a list, for which one item may also stand alone.
func repeats(section string) bool {
	switch section {
	case "links", "catalog", "cache", "tiers", "demand", "events", "schemes", "figures":
		return true
	}
	return false
}

package sim_test

import (
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/sim"
)

func TestAuditFindsWrongNumbers(t *testing.T) {
	var cfg *sim.Config
	for finding, tamper := range map[string]func(*sim.Result){
		"each end once":        func(r *sim.Result) { r.Nodes[0].Completed-- },
		"each served once":     func(r *sim.Result) { r.Classes[0].CacheHits++ },
		"disagree on the hits": func(r *sim.Result) { r.Tiers[0].Hits++ },
		"bytes hit":            func(r *sim.Result) { r.HitBytes = r.Bytes + 1 },
		"bytes are missing":    func(r *sim.Result) { r.Bytes++ },
		"Little's law":         func(r *sim.Result) { r.CompletionTime *= 1.001 },
		"on the Interests":     func(r *sim.Result) { r.Links[0].Interests++ },
		"on the hops":          func(r *sim.Result) { r.Hops-- },
		"none was lost":        func(r *sim.Result) { r.Retries++ },
		"peak load":            func(r *sim.Result) { r.Links[0].PeakLoad = 1.01 },
		"sent more than":       func(*sim.Result) { cfg.Graph.Links[3].Capacity /= 1000 },
	} {
		cfg = steady(100)
		if err := sim.RunAndTamper(t.Context(), cfg, lru(), tamper); err == nil || !strings.Contains(err.Error(), finding) {
			t.Errorf("got %v, want a failed audit with %q", err, finding)
		}
	}
}

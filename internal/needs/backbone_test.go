package needs

import (
	"fmt"
	"testing"

	"github.com/weir-ndn/weir/internal/testenv"
	"github.com/weir-ndn/weir/policy"
)

// A run that fails its audit is an error, so this holds every preset to the audit on a real network and a real log.
func TestRealLogOnARealBackboneWithLoss(t *testing.T) {
	text := fmt.Sprintf(`
topology: {from: %q, delay: 5 ms, buffer: 200 kB}
catalog: {chunk: 8 kB, sources: [chic-cr6]}
cache: {nodes: all, size: 5 MB}
demand: {trace: %q, nodes: all, time_scale: 0.001}
events:
  - {at: 1 s, link: [chic-cr6, kans-cr6], state: down}
  - {at: 1000 s, link: [chic-cr6, kans-cr6], state: up}
`, testenv.Shared(t, "data/networks/esnet.csv"), testenv.Shared(t, "data/traces/nasa-1995-07.clf.log"))
	eachPreset(t, func(t *testing.T, preset policy.Preset, use string) {
		if preset.Caching == "age" {
			return // it is refused on a trace
		}
		r := run(t, text, nil, use)
		equal(t, "requests completed, of the log's 6408 successful GETs", r.Completed, 6408)
		above(t, "packets lost on the failed link", r.link("kans-cr6", "chic-cr6").Drops+r.link("chic-cr6", "kans-cr6").Drops, 0)
	})
}

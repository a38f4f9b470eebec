package scenario

import (
	"slices"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/unit"
)

const shortestDefaultSlot unit.Seconds = 0.01

// defaultSlot is an object's time on the median link, of those that are up at time 0 if any is.
func defaultSlot(cfg *sim.Config, object unit.Bytes) unit.Seconds {
	outset := cfg.Outset()
	var capacities []unit.BitRate
	allDown := !slices.Contains(outset.LinkDown, false)
	for i, way := range outset.Ways {
		if allDown || !outset.LinkDown[i/2] {
			capacities = append(capacities, way.Capacity)
		}
	}
	if len(capacities) == 0 {
		return shortestDefaultSlot
	}
	slices.Sort(capacities)
	return max(shortestDefaultSlot, capacities[(len(capacities)-1)/2].Time(object))
}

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
	for i, capacity := range outset.Capacity {
		if !outset.LinkDown[i] {
			capacities = append(capacities, capacity)
		}
	}
	if len(capacities) == 0 {
		capacities = outset.Capacity
	}
	if len(capacities) == 0 {
		return shortestDefaultSlot
	}
	slices.Sort(capacities)
	return max(shortestDefaultSlot, capacities[(len(capacities)-1)/2].Time(object))
}

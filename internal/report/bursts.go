package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/unit"
)

// meanWait is how long the mean byte waited for the i-th direction of a link, by Little's law.
func (r run) meanWait(i int) float64 {
	l := &r.Result.Links[i]
	return l.MeanQueue * float64(r.Result.End-r.Warmup) / float64(l.DataBytes)
}

// queuedInBursts finds an overload that is too short to fill a hundredth of the run. It reports whether Data waited at a link
// for much of the mean delay, and far longer than steady demand at the link's peak load would make it.
func (r run) queuedInBursts(i int) bool {
	const leastShare = 0.25 // of the mean delay
	l, all, capacity := &r.Result.Links[i], &r.Result.Traffic, r.leastCapacity(i)
	mostlyData := 2*float64(l.DataBytes) > capacity.Carries(unit.Seconds(l.Load)*(r.End-r.Warmup))
	if l.PeakLoad >= sim.FullLoad || !mostlyData {
		return false
	}
	// A byte waits behind half of its own object, and by Pollaczek and Khinchine behind ρ/(1−ρ) halves of others. Chance may double those.
	steady := float64(r.LargestObject) * (0.5 + l.PeakLoad/(1-l.PeakLoad))
	wait, request := r.meanWait(i), ratio(all.Bytes, all.Requests)
	// In a burst of n requests, each waits behind n/2.
	excess, burst := (capacity.Carries(unit.Seconds(wait))-steady)*float64(l.DataBytes), leastRequests*request
	return excess > burst*burst/2 && wait > leastShare*ratio(all.Delay, all.Received)
}

// burstNotes names such links, the longest wait first, for the schemes that are not overloaded outright.
func (v *view) burstNotes(c Comparison) []string {
	schemes := c.where(func(s Series) bool {
		return !firstModel(s) && !v.marked(s) && v.mostly(s, func(r run) bool { return len(r.linksWhere(r.queuedInBursts)) > 0 })
	})
	if len(schemes) == 0 {
		return nil
	}
	waits := map[int]float64{}
	for _, record := range slices.Concat(schemes...) {
		r := v.run(&record)
		for _, i := range r.linksWhere(r.queuedInBursts) {
			waits[i] = max(waits[i], r.meanWait(i))
		}
	}
	r := v.run(&c[0][0])
	links := r.linksWhere(func(i int) bool { return waits[i] > 0 })
	slices.SortStableFunc(links, func(a, b int) int { return cmp.Compare(waits[b], waits[a]) })
	return []string{fmt.Sprintf("bursts too short to show in peak_load were more than links could send%s: %s",
		schemes.under(), r.nameLinks(links, "Data waited "+seconds(waits[links[0]])+" on average"))}
}

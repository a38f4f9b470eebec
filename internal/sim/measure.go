package sim

import (
	"math"
	"slices"

	"github.com/weir-ndn/weir/internal/unit"
)

// scheduleReadings sets the next sample of the timeline, and the next reading of the links' loads. Those begin with the warm-up's end.
func (net *network) scheduleReadings() {
	m, sample, load := net.meters, unit.Never, unit.Never
	if net.sampled < Samples {
		sample = m.end * (unit.Seconds(net.sampled+1) / Samples)
	}
	if net.loadsRead == 0 {
		load = m.warmup
	} else if net.loadsRead <= Samples && m.warmup < m.end {
		load = m.end - (m.end-m.warmup)*(unit.Seconds(Samples-net.loadsRead)/Samples)
	}
	net.agenda.set(net.arrivalLane+1, sample)
	net.agenda.set(loadLane, load)
}

func (net *network) takeSample() {
	m := net.meters
	sample := &m.result.Timeline[net.sampled]
	sample.At, sample.Open = net.agenda.now, int64(net.consumers.requests.len())
	sample.Backlog, sample.VirtualPenalty, sample.Cached = m.backlog.value, m.virtualPenalty, append(sample.Cached, m.cached...)
	for i := range net.links {
		sample.Queue += unit.Bytes(math.Round(float64(net.links[i].backlog() / net.links[i].byteTime)))
	}
	if net.sampled++; net.sampled == Samples && !net.cfg.Demand.Traced() {
		net.consumers.closeAdmission()
	}
	net.scheduleReadings()
}

func (net *network) readLoads() {
	for i := range net.links {
		l := &net.links[i]
		if net.loadsRead > 0 {
			load := l.readLoad((net.meters.end-net.meters.warmup)/Samples, net.loadsRead)
			if l.Loads = append(l.Loads, float32(load)); net.log.Load != nil {
				net.log.Load(Load{From: l.From, To: l.To, At: net.agenda.now, Backlog: l.backlog(), Load: load})
			}
			continue
		}
		l.busyFirst, l.busyLast, l.byteSeconds = l.busy(), l.busy(), 0
		for p, wait := range l.ahead() {
			l.byteSeconds += unit.Seconds(net.catalog.sizeOf(p)) * wait
		}
	}
	net.loadsRead++
	net.scheduleReadings()
}

// readLoad ends the nth period of a length, and returns its load.
func (l *link) readLoad(period unit.Seconds, n int) float64 {
	busy := l.busy()
	load := l.share(busy-l.busyLast, period)
	l.Load, l.PeakLoad, l.busyLast = l.share(busy-l.busyFirst, unit.Seconds(n)*period), max(l.PeakLoad, load), busy
	if load >= FullLoad {
		l.FullPeriods++
	}
	if l.backlog() > l.PeakBacklog {
		l.PeakBacklog, l.PeakAt = l.backlog(), l.agenda.now
	}
	return load
}

// share takes off what rounding adds to a whole. Any more is left for the audit to find.
func (l *link) share(part, whole unit.Seconds) float64 {
	const clockError = 1e-12
	if whole < part && part < whole*(1+rounding)+l.free*clockError {
		return 1
	}
	return max(0, float64(part/whole))
}

// conclude sums up a run that has ended.
func (net *network) conclude() (*Result, error) {
	m := net.meters
	m.countPlane(0, 0)
	r := m.result // a copy, which lets the rest of the run be collected
	r.End, r.Utility = net.agenda.now, m.admitted.utility()
	for i := range m.nodes {
		n := &m.nodes[i]
		r.Nodes = append(r.Nodes, n.Traffic)
		r.add(n.Traffic)
		for _, t := range n.tiers {
			r.Tiers, r.Penalty = append(r.Tiers, t.TierResult), r.Penalty+t.Penalty
		}
	}
	for i := range net.links {
		l := &net.links[i]
		if m.warmup >= m.end && r.End > m.warmup { // demand took no time, so the load is that of the run
			l.readLoad(r.End-m.warmup, 1)
		}
		l.abandon() // duplicates, and what failed requests left behind
		interests, data := l.carriedLike(&header{marks: counted}), l.carriedLike(&header{marks: counted, kind: dataKind})
		l.Interests, l.Data, l.DataBytes, l.PathWait = interests.packets, data.packets, data.bytes, max(0, data.queued)
		l.MeanQueue = m.average(float64(l.byteSeconds), r.End)
		r.Links = append(r.Links, l.LinkResult)
		r.PacketHops, r.DataBytes, r.MeanQueue = r.PacketHops+l.Interests+l.Data, r.DataBytes+l.DataBytes, r.MeanQueue+l.MeanQueue
	}
	net.probe.conclude(&r)
	r.Ranks = net.rankObjects()
	r.keepBusiest()
	r.MeanBacklog = m.average(m.backlog.area, m.end)
	r.VirtualPenalty = m.average(r.VirtualPenalty, m.end) * float64(net.cfg.Slot)
	return &r, r.setQuantiles(m.completions)
}

func (r *Result) keepBusiest() {
	loads := make([]float64, Busiest, Busiest+len(r.Links))
	for _, l := range r.Links {
		loads = append(loads, l.Load)
	}
	slices.Sort(loads)
	for i := range r.Links {
		if l := &r.Links[i]; l.Load == 0 || l.Load < loads[len(loads)-Busiest] {
			l.Loads = nil
		}
	}
}

// average spreads a total over the time from the end of the warm-up.
func (m *meters) average(total float64, until unit.Seconds) float64 {
	if until <= m.warmup {
		return 0
	}
	return max(0, total) / float64(until-m.warmup)
}

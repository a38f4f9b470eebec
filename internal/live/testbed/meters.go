package testbed

import (
	"fmt"
	"slices"

	"github.com/weir-ndn/weir/internal/live/fw"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
)

// meters fills in the part of a Result that comes from the forwarders' counters.
type meters struct {
	cfg    *sim.Config
	script *script
	// warm is the counters at the end of the warm-up, and nil before.
	warm []fw.Status
	// loads is by node, and then by neighbour.
	loads   [][]load
	classes []fw.ClassCounts
}

func newMeters(cfg *sim.Config, s *script) meters {
	m := meters{cfg: cfg, script: s, classes: make([]fw.ClassCounts, s.classes)}
	for _, ports := range cfg.Graph.Ports() {
		m.loads = append(m.loads, slices.Repeat([]load{{from: cfg.Warmup, until: s.end}}, len(ports)))
	}
	return m
}

// sample takes the state of the nodes at the end of a period.
func (m *meters) sample(s *sim.Sample, nodes []fw.Status) {
	for _, n := range nodes {
		s.Backlog += n.Backlog
		s.VirtualPenalty += n.VirtualPenalty
		for _, f := range n.Faces {
			if f.Neighbor != "" {
				s.Queue += f.Queued
			}
		}
	}
}

// faithful fails if a forwarder has done what no simulated node would, so that its numbers mean something else.
func (m *meters) faithful(nodes []fw.Status) error {
	drops := !m.cfg.Graph.Every(func(w topology.Way) bool { return w.Buffer >= roomy })
	for id, n := range nodes {
		lost := func(f fw.FaceStatus) bool { return f.Neighbor != "" && !f.Linked }
		var what string
		switch {
		case n.Panics > 0:
			what = "a policy panicked"
		case n.Untracked > 0 || n.Dropped["table_full"] > 0:
			what = "a table is full"
		case n.Dropped["absurd"] > 0:
			what = "a neighbour sent a number that is negative or not finite, or a detour that leads nowhere"
		case slices.ContainsFunc(n.Faces, lost):
			what = "a link went down"
		case !drops && n.Dropped["queue_full"] > 0:
			what = "a queue outgrew its memory"
		default:
			continue
		}
		return fmt.Errorf("at node %s, %s", m.cfg.Graph.Nodes[id].Name, what)
	}
	return nil
}

// conclude adds what the nodes have counted since the warm-up to the users' side of a result.
func (m *meters) conclude(r *sim.Result, nodes []fw.Status) {
	r.Links = make([]sim.LinkResult, 2*len(m.cfg.Graph.Links))
	all := m.cfg.Graph.Ports()
	for i, ports := range all {
		id, now, was := topology.NodeID(i), nodes[i], m.warm[i]
		r.ControlBytes += now.ControlBytes - was.ControlBytes
		r.Nodes[i].Stale, r.Stale = now.Stale, r.Stale+now.Stale
		r.Drops += now.Stranded
		for f, p := range ports {
			back := slices.IndexFunc(all[p.Peer], func(other topology.Port) bool { return other.Way == p.Way^1 })
			sent := withoutSevered(now.Faces[f].Traffic, nodes[p.Peer].Faces[back].Severed, m.warm[p.Peer].Faces[back].Severed)
			m.addLink(r, id, p, sent, was.Faces[f].Traffic, &m.loads[i][f])
		}
	}
	for i := range r.Tiers {
		t := &r.Tiers[i]
		now, was := nodes[t.Node].Tiers[t.Tier], m.warm[t.Node].Tiers[t.Tier]
		t.EarlyAdmissions, t.Admissions, t.Evictions = was.Admissions, now.Admissions-was.Admissions, now.Evictions-was.Evictions
		t.Penalty = now.Penalty - was.Penalty
		r.Penalty += t.Penalty
	}
	m.addPlane(r)
	for i := range r.Classes {
		r.Classes[i].Forwarded, r.Classes[i].Stale = m.classes[i].Forwarded.Load(), m.classes[i].Stale.Load()
	}
}

// withoutSevered counts as dropped what the other end has not got because the link was cut. Data does not say whether it is the warm-up's.
func withoutSevered(t fw.Traffic, now, warm ndn.Counts) fw.Traffic {
	interests, data := int64(now.Interests), min(int64(now.Data-warm.Data), t.DataOut)
	if data > 0 {
		t.DataBytes -= t.DataBytes * unit.Bytes(data) / unit.Bytes(t.DataOut)
	}
	t.InterestsOut, t.DataOut, t.Drops, t.DataDrops = t.InterestsOut-interests, t.DataOut-data, t.Drops+interests+data, t.DataDrops+data
	return t
}

func (m *meters) addLink(r *sim.Result, from topology.NodeID, p topology.Port, now, was fw.Traffic, sending *load) {
	l := sim.LinkResult{
		From: from, To: p.Peer, Interests: now.InterestsOut, Data: now.DataOut, Drops: now.Drops, DataDrops: now.DataDrops,
		DataBytes: now.DataBytes, PathWait: now.PathWait, MeanQueue: m.average(now.Waited-was.Waited, r.End),
	}
	sending.conclude(&l)
	r.Links[p.Way] = l
	forwarded := l.Interests + l.Drops - l.DataDrops
	r.Nodes[from].Forwarded += forwarded
	r.Forwarded += forwarded
	r.PacketHops += l.Interests + l.Data
	r.Drops += l.Drops
	r.DataDrops += l.DataDrops
	r.DataBytes += l.DataBytes
	r.MeanQueue += l.MeanQueue
}

// addPlane averages the virtual plane over the timeline.
func (m *meters) addPlane(r *sim.Result) {
	var backlog float64
	since := m.cfg.Warmup
	for _, s := range r.Timeline {
		if s.At > since {
			backlog, since = backlog+s.Backlog*float64(s.At-since), s.At
		}
	}
	paid := r.Timeline[sim.Samples-1].VirtualPenalty
	for _, n := range m.warm {
		paid -= n.VirtualPenalty
	}
	r.MeanBacklog, r.VirtualPenalty = m.average(backlog, m.script.end), m.average(paid, m.script.end)*float64(m.cfg.Slot)
}

// average spreads a total over the time from the end of the warm-up.
func (m *meters) average(total float64, until unit.Seconds) float64 {
	if until <= m.cfg.Warmup {
		return 0
	}
	return total / float64(until-m.cfg.Warmup)
}

package report

import (
	"cmp"
	"slices"

	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/sweep"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/version"
)

// Input is all that a report is made from. It is plain data, and survives JSON.
type Input struct {
	// Name and Text are the scenario's, and Notes its warnings.
	Name, Text string
	Notes      []string
	// Unused names the settings that the runs have shown to have no effect.
	Unused []string `json:",omitzero"`
	// Version is that of the weir that ran the sweep. The first release did not keep it.
	Version string            `json:",omitzero"`
	Figures []scenario.Figure `json:",omitzero"`
	// Graphs holds each network of the sweep once.
	Graphs  []*topology.Graph
	Setups  []Setup
	Records []sweep.Record
}

// Setup is what the records of one sweep point leave unsaid.
type Setup struct {
	Point sweep.Point
	// Graph indexes Input.Graphs.
	Graph             int
	Classes, Catalogs []string
	// Cached reports, for each node, whether it has a cache.
	Cached []bool
	// End is the end of demand.
	Warmup, End unit.Seconds
	// Slowed has the least capacity of each link that an event slows.
	Slowed  map[int]unit.BitRate `json:",omitzero"`
	Moments []scenario.Moment    `json:",omitzero"`
}

// NewInput joins a scenario to the records of its runs, which are in the order of [sweep.Plan]. Some may be missing.
func NewInput(s *scenario.Scenario, records []sweep.Record) Input {
	in := Input{Name: s.Name, Text: s.Text, Notes: slices.Concat(s.Notes, s.RunNotes), Unused: unused(s, records), Records: records}
	in.Version, in.Figures = version.Release(), s.Figures
	for _, p := range s.Points {
		demand := p.Config.Demand
		setup := Setup{
			Point: sweep.PointOf(s, p), Moments: p.Moments,
			Graph: in.addGraph(p.Config.Graph), Classes: demand.Classes(), Catalogs: demand.Catalogs(),
			Warmup: p.Config.Warmup, End: demand.End(), Slowed: slowed(p.Config),
		}
		for _, cache := range p.Config.Caches {
			setup.Cached = append(setup.Cached, len(cache.Tiers) > 0)
		}
		in.Setups = append(in.Setups, setup)
	}
	return in
}

func slowed(config *sim.Config) map[int]unit.BitRate {
	least := map[int]unit.BitRate{}
	for _, e := range config.Events {
		if e.Kind == sim.LinkCapacity && e.At < config.Demand.End() && e.Capacity < cmp.Or(least[e.Link], max(config.Graph.Way(2*e.Link).Capacity, config.Graph.Way(2*e.Link+1).Capacity)) {
			least[e.Link] = e.Capacity
		}
	}
	return least
}

func (in *Input) addGraph(g *topology.Graph) int {
	sameNode := func(a, b topology.Node) bool {
		return a.Name == b.Name && (a.At == b.At || a.At != nil && b.At != nil && *a.At == *b.At)
	}
	for i, known := range in.Graphs {
		if known == g || slices.Equal(known.Links, g.Links) && slices.EqualFunc(known.Nodes, g.Nodes, sameNode) {
			return i
		}
	}
	in.Graphs = append(in.Graphs, g)
	return len(in.Graphs) - 1
}

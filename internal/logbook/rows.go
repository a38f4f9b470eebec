package logbook

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/weir-ndn/weir/internal/report"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
)

func columns(kind Kind) []string {
	switch kind {
	case Requests:
		return slices.Concat([]string{
			"request", "node", "class", "catalog", "object", "bytes", "arrival_s", "admitted_s", "end_s", "completion_s", "outcome",
			"answered_by", "answer", "path", "chunks", "cache_hits", "source_hits", "aggregated", "retries",
		}, report.SplitColumns())
	case Decisions:
		return []string{"time_s", "node", "catalog", "object", "decision", "to", "choices", "tier"}
	case Contents:
		return []string{"node", "tier", "catalog", "object", "bytes", "rank", "requests"}
	default:
		return []string{"time_s", "from", "to", "load", "backlog_s"}
	}
}

func (s *scribe) log() (log sim.Log) {
	if s.sheets[Requests] != nil {
		log.Request = s.request
	}
	if s.sheets[Decisions] != nil {
		log.Decision = s.decision
	}
	if s.sheets[Contents] != nil {
		log.Copy = s.content
	}
	if s.sheets[Loads] != nil {
		log.Load = s.load
	}
	return log
}

func (s *scribe) request(r *sim.Story) {
	if !s.hasNode(r.Node) || !s.filter.hasObject(r.Object.Name) || !s.filter.hasTime(r.Arrival) {
		return
	}
	outcome, completion, server := "failed", "", ""
	if r.Completed {
		outcome, completion = "completed", seconds(r.End-r.Arrival)
	}
	if r.Answer != sim.Unanswered {
		server = s.node(r.Server)
	}
	path := make([]string, len(r.Path))
	for i, id := range r.Path {
		path[i] = s.graph.Nodes[id].Name
	}
	cells := []string{
		whole(r.Number), s.node(r.Node), report.TextCell(s.classes[r.Class]), s.catalog(r.Object), report.TextCell(r.Object.Name), whole(r.Size),
		seconds(r.Arrival), seconds(r.Admitted), seconds(r.End), completion, outcome, server, string(r.Answer), report.TextCell(strings.Join(path, " > ")),
		whole(r.Chunks), whole(r.CacheHits), whole(r.SourceHits), whole(r.Aggregated), whole(r.Retries),
	}
	for _, part := range r.Split.Parts() {
		cells = append(cells, seconds(*part))
	}
	s.write(Requests, cells...)
}

func (s *scribe) decision(d sim.Decision) {
	if !s.hasNode(d.Node) || !s.filter.hasObject(d.Object.Name) || !s.filter.hasTime(d.At) {
		return
	}
	var to, choices, tier string
	switch d.Kind {
	case sim.Forward:
		to, choices = s.node(d.To), whole(d.Choices)
	case sim.Detour:
		to = s.node(d.To)
	case sim.Admit, sim.Evict:
		tier = whole(d.Tier + 1)
	case sim.Decline:
	}
	s.write(Decisions, seconds(d.At), s.node(d.Node), s.catalog(d.Object), report.TextCell(d.Object.Name), string(d.Kind), to, choices, tier)
}

func (s *scribe) content(c sim.Copy) {
	if s.hasNode(c.Node) && s.filter.hasObject(c.Object.Name) {
		s.write(Contents, s.node(c.Node), whole(c.Tier+1), s.catalog(c.Object), report.TextCell(c.Object.Name), whole(c.Size), whole(c.Rank), whole(c.Requests))
	}
}

func (s *scribe) load(l sim.Load) {
	if (s.hasNode(l.From) || s.hasNode(l.To)) && s.filter.hasTime(l.At) {
		s.write(Loads, seconds(l.At), s.node(l.From), s.node(l.To), decimal(l.Load), seconds(l.Backlog))
	}
}

func (s *scribe) hasNode(id topology.NodeID) bool {
	return len(s.filter.Nodes) == 0 || slices.Contains(s.filter.Nodes, s.graph.Nodes[id].Name)
}

func (s *scribe) node(id topology.NodeID) string { return report.TextCell(s.graph.Nodes[id].Name) }
func (s *scribe) catalog(o sim.Item) string      { return report.TextCell(s.catalogs[o.Catalog]) }

func whole[N ~int | ~int64](n N) string { return strconv.FormatInt(int64(n), 10) }

func seconds(t unit.Seconds) string {
	if t == unit.Never {
		return ""
	}
	return decimal(float64(t))
}

// decimal keeps nine places, which leaves out the rounding of a difference between two clock readings.
func decimal(x float64) string { return strconv.FormatFloat(math.Round(x*1e9)/1e9, 'f', -1, 64) }

package report

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
)

// run is a record with what is known of its sweep point.
type run struct {
	*record
	*Setup
	graph *topology.Graph
}

func (r run) node(id topology.NodeID) string { return TextCell(r.graph.Nodes[id].Name) }

// table is a CSV file with a row for each part of each run.
type table struct {
	file    string
	columns []string
	// added follow the columns, but for runs of the first model.
	added []string
	rows  func(r run, add func(cells ...string))
}

func (v *view) tables() []table {
	catalogs := v.catalogs()
	timeline := []string{
		"time_s", "requests", "completed", "mean_completion_s", "open_requests", "queue_bytes", "backlog", "virtual_penalty_so_far",
	}
	for _, name := range catalogs {
		timeline = append(timeline, "cached_bytes."+name)
	}
	tables := []table{
		{"nodes.csv", slices.Concat([]string{"node"}, trafficColumns, []string{"cache_misses", "hit_ratio"}), addedTrafficColumns, nodeRows},
		{"classes.csv", slices.Concat([]string{"class"}, trafficColumns, []string{"hit_ratio", "byte_hit_ratio"}), addedTrafficColumns, classRows},
		{
			"links.csv", []string{"from", "to", "interests", "data", "data_bytes", "drops", "load", "mean_queue_bytes", "mean_path_wait_s"},
			[]string{"peak_load", "data_drops", "split_time_s", "split_queues_s"}, linkRows,
		},
		{"tiers.csv", []string{"node", "tier", "cache_hits", "admissions", "evictions", "penalty"}, nil, tierRows},
		{"timeline.csv", timeline, nil, func(r run, add func(...string)) { timelineRows(r, catalogs, add) }},
	}
	if !firstModel(v.Records) && !live(v.Records) {
		tables = append(tables, table{"ranks.csv", rankColumns, nil, rankRows})
	}
	return tables
}

func (v *view) writeTable(w io.Writer, t table) error {
	out := csv.NewWriter(w)
	write := func(cells []string) { _ = out.Write(cells) } // an error sticks, and is returned below
	columns := t.columns
	if !firstModel(v.Records) {
		columns = slices.Concat(columns, t.added)
	}
	names := header(v.Records, "seed", columns)
	keys := keyColumnsOf(v.Records, names)
	write(append(names, keys.names()...))
	for i := range v.Records {
		r := v.run(&v.Records[i])
		label, amounts := labelCells(r.record, strconv.FormatUint(r.Seed, 10)), keys.cells(r.Point)
		t.rows(r, func(cells ...string) { write(slices.Concat(label, cells[:len(columns)], amounts)) })
	}
	out.Flush()
	return out.Error()
}

func whole[N ~int | ~int64](n N) string { return strconv.FormatInt(int64(n), 10) }

var trafficColumns = []string{
	"requests", "completed", "failed", "chunks", "mean_delay_s", "mean_completion_s", "cache_hits", "source_hits", "aggregated", "forwarded",
}

var addedTrafficColumns = []string{"request_hit_ratio", "mean_hops", "cut_off", "stale_misses"}

func trafficCells(name string, t sim.Traffic, more ...string) []string {
	return slices.Concat([]string{
		TextCell(name), whole(t.Requests), whole(t.Completed), whole(t.Failed), whole(t.Chunks),
		numberCell(ratio(t.Delay, t.Received)), numberCell(ratio(t.CompletionTime, t.Completed)),
		whole(t.CacheHits), whole(t.SourceHits), whole(t.Aggregated), whole(t.Forwarded),
	}, more, []string{
		numberCell(ratio(t.RequestHits, t.Requests)), numberCell(ratio(t.Hops, t.Received)), whole(t.CutOff), whole(t.Stale),
	})
}

func nodeRows(r run, add func(...string)) {
	for i, t := range r.Result.Nodes {
		var misses int64
		if r.Cached[i] { // what a node sources never reaches its cache
			misses = t.Aggregated + t.Forwarded - t.Retried
		}
		cells := []string{whole(misses), numberCell(ratio(t.CacheHits, t.CacheHits+misses))}
		if r.Cached[i] && r.Live && r.Result.Retries > 0 { // a forwarder cannot tell a retry from a miss
			cells = []string{"", ""}
		}
		add(trafficCells(r.graph.Nodes[i].Name, t, cells...)...)
	}
}

func classRows(r run, add func(...string)) {
	for i, t := range r.Result.Classes {
		add(trafficCells(r.Classes[i], t, numberCell(ratio(t.CacheHits, t.Chunks)), numberCell(ratio(t.HitBytes, t.Bytes)))...)
	}
}

func linkRows(r run, add func(...string)) {
	for _, l := range r.Result.Links {
		add(r.node(l.From), r.node(l.To), whole(l.Interests), whole(l.Data), whole(l.DataBytes), whole(l.Drops),
			numberCell(l.Load), numberCell(l.MeanQueue), numberCell(ratio(l.PathWait, l.Data)),
			numberCell(l.PeakLoad), whole(l.DataDrops), numberCell(perRequest(r.record, l.Spent)), numberCell(perRequest(r.record, l.SpentQueued)))
	}
}

func tierRows(r run, add func(...string)) {
	for _, t := range r.Result.Tiers {
		add(r.node(t.Node), whole(t.Tier+1), whole(t.Hits), whole(t.Admissions), whole(t.Evictions), numberCell(t.Penalty))
	}
}

func timelineRows(r run, catalogs []string, add func(...string)) {
	for _, s := range r.Result.Timeline {
		cells := []string{
			numberCell(float64(s.At)), whole(s.Requests), whole(s.Completed), numberCell(ratio(s.CompletionTime, s.Completed)),
			whole(s.Open), whole(s.Queue), numberCell(s.Backlog), numberCell(s.VirtualPenalty),
		}
		for _, name := range catalogs {
			var held unit.Bytes
			if i := slices.Index(r.Catalogs, name); i >= 0 && i < len(s.Cached) {
				held = s.Cached[i]
			}
			cells = append(cells, whole(held))
		}
		add(cells...)
	}
}

// Package report turns the records of finished runs into tables and files. It needs nothing but the records.
package report

import (
	"math"
	"slices"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/sweep"
)

// Column is one measure of a run.
type Column struct {
	Name, Doc string
	// Of is NaN where the measure has no value, as with a mean over nothing.
	Of func(r *sweep.Record) float64
}

type record = sweep.Record

// The columns that the ranking and the figures use.
var (
	failedShare = Column{"failed_ratio", "`failed` over `requests`.",
		func(r *record) float64 { return ratio(r.Result.Failed, r.Result.Requests) }}
	meanDelay = Column{"mean_delay_s", "`total_delay_s` over the chunks received.",
		func(r *record) float64 { return ratio(r.Result.Delay, r.Result.Received) }}
	meanCompletion = Column{"mean_completion_s", "Mean over completed requests of the time from arrival to last chunk.",
		func(r *record) float64 { return ratio(r.Result.CompletionTime, r.Result.Completed) }}
	hitRatio = Column{"hit_ratio", "`cache_hits` over the chunks asked for.",
		func(r *record) float64 { return ratio(r.Result.CacheHits, r.Result.Chunks) }}
	byteHitRatio = Column{"byte_hit_ratio", "Bytes that caches served over the bytes asked for.",
		func(r *record) float64 { return ratio(r.Result.HitBytes, r.Result.Bytes) }}
	requestHitRatio = Column{"request_hit_ratio", "The share of requests whose every chunk came from a cache.",
		func(r *record) float64 { return ratio(r.Result.RequestHits, r.Result.Requests) }}
	meanBacklog = Column{"mean_backlog", "VIPs in the virtual plane, summed over nodes and averaged over the slots of demand.",
		func(r *record) float64 { return r.Result.MeanBacklog }}
	virtualPenalty = Column{"virtual_penalty", "Costs that the virtual plane pays in a slot, averaged over the slots of demand.",
		func(r *record) float64 { return r.Result.VirtualPenalty }}
	penalty = Column{"penalty", "Admission and eviction costs paid, not weighted by ω.",
		func(r *record) float64 { return r.Result.Penalty }}
	utility = Column{"utility", "−Σ 1/max(x, ½) over the (node, object) pairs asked for, x being the requests admitted by the end of demand.",
		func(r *record) float64 { return r.Result.Utility }}
)

// Columns lists the measures in the order of runs.csv.
var Columns = slices.Concat(firstColumns, addedColumns, splitColumns, []Column{cpuTime})

// columnsOf lists the measures that a sweep's tables have.
func columnsOf(records []record) []Column {
	if firstModel(records) {
		return slices.Concat(firstColumns, []Column{cpuTime})
	}
	return Columns
}

var firstColumns = []Column{
	{"requests", "Requests for objects: `completed` + `failed`.",
		func(r *record) float64 { return float64(r.Result.Requests) }},
	{"completed", "Requests whose every chunk arrived.",
		func(r *record) float64 { return float64(r.Result.Completed) }},
	{"failed", "Requests that ran out of retries, or that congestion control never admitted.",
		func(r *record) float64 { return float64(r.Result.Failed) }},
	failedShare,
	{"total_delay_s", "Sum over received chunks of the time from the request's admission to the chunk's Data.",
		func(r *record) float64 { return float64(r.Result.Delay) }},
	meanDelay,
	meanCompletion,
	{"p50_completion_s", "Median completion time, to within 0.1%.", completionPercentile(50)},
	{"p99_completion_s", "99th percentile of completion time, to within 0.1%.", completionPercentile(99)},
	{"cache_hits", "Received chunks that a cache served. A chunk counts once, however often it was asked for.",
		func(r *record) float64 { return float64(r.Result.CacheHits) }},
	{"source_hits", "Received chunks that a source served.",
		func(r *record) float64 { return float64(r.Result.SourceHits) }},
	{"aggregated", "Received chunks whose Interest joined a pending one.",
		func(r *record) float64 { return float64(r.Result.Aggregated) }},
	hitRatio,
	byteHitRatio,
	{"packet_hops", "Interests and Data sent over links.",
		func(r *record) float64 { return float64(r.Result.PacketHops) }},
	{"data_bytes", "Bytes of Data sent over links.",
		func(r *record) float64 { return float64(r.Result.DataBytes) }},
	{"drops", "Packets lost.",
		func(r *record) float64 { return float64(r.Result.Drops) }},
	{"loss_rate", "`drops` over `packet_hops` + `drops`.",
		func(r *record) float64 { return ratio(r.Result.Drops, r.Result.PacketHops+r.Result.Drops) }},
	{"retries", "Times that a chunk was asked for again.",
		func(r *record) float64 { return float64(r.Result.Retries) }},
	{"mean_queue_bytes", "Time average of the bytes waiting, summed over links.",
		func(r *record) float64 { return r.Result.MeanQueue }},
	{"control_bytes", "Size of the messages between neighbours.",
		func(r *record) float64 { return float64(r.Result.ControlBytes) }},
	penalty,
	utility,
	meanBacklog,
	virtualPenalty,
	{"end_s", "When the last request completed or failed, or the end of demand if that is later.",
		func(r *record) float64 { return float64(r.Result.End) }},
}

// addedColumns are those that the first model did not measure.
var addedColumns = []Column{
	requestHitRatio,
	{"mean_hops", "Mean over received chunks of the links between the user and the node that answered or aggregated.",
		func(r *record) float64 { return ratio(r.Result.Hops, r.Result.Received) }},
	{"data_loss_rate", "Data lost over Data sent and lost.", func(r *record) float64 {
		return lossRate(r, r.Result.DataDrops, func(l *sim.LinkResult) int64 { return l.Data })
	}},
	{"interest_loss_rate", "The same for Interests.", func(r *record) float64 {
		return lossRate(r, r.Result.Drops-r.Result.DataDrops, func(l *sim.LinkResult) int64 { return l.Interests })
	}},
	{"cut_off", "The part of `failed` that still waited for admission when demand ended.",
		func(r *record) float64 { return float64(r.Result.CutOff) }},
	{"stale_misses", "Interests that found only a stale copy in a cache, once for each such cache, retries left out.",
		func(r *record) float64 { return float64(r.Result.Stale) }},
}

var cpuTime = Column{"cpu_s", "CPU time of the run's thread. It alone differs when a run is repeated.",
	func(r *record) float64 { return float64(r.CPU) }}

// firstModel reports whether the records are of model 1, whose reports stay as they were. A sweep's runs all are, or none.
func firstModel(records []record) bool { return len(records) > 0 && records[0].Model == 1 }

func lossRate(r *record, lost int64, sent func(*sim.LinkResult) int64) float64 {
	all := lost
	for i := range r.Result.Links {
		all += sent(&r.Result.Links[i])
	}
	return ratio(lost, all)
}

func ratio[P, W ~int64 | ~float64](part P, whole W) float64 {
	if whole == 0 {
		return math.NaN()
	}
	return float64(part) / float64(whole)
}

func completionPercentile(percent int) func(*record) float64 {
	return func(r *record) float64 {
		if percent >= len(r.Result.Completion) {
			return math.NaN()
		}
		return float64(r.Result.Completion[percent])
	}
}

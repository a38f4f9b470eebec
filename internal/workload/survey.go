package workload

import (
	"cmp"
	"math"
	"slices"

	"github.com/weir-ndn/weir/internal/text"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/internal/workload/tracefile"
)

// Survey describes a trace by itself, in base units. What the file does not give is left out.
type Survey struct {
	Format  tracefile.Format  `json:"format"`
	Columns map[string]string `json:"columns,omitempty"`
	// Span is from the first time stamp to the last.
	Span     *unit.Seconds `json:"span_s,omitempty"`
	Requests int64         `json:"requests"`
	Clients  int           `json:"clients,omitempty"`
	Objects  int           `json:"distinct_objects"`
	// Bytes and RequestedBytes leave out the objects that are Sizeless.
	Sizeless       int     `json:"objects_without_size"`
	Bytes          float64 `json:"distinct_bytes,omitempty"`
	RequestedBytes float64 `json:"requested_bytes,omitempty"`
	// The best ratios are those of a cache that starts empty, and misses only the first request for each object.
	BestHitRatio     float64  `json:"best_hit_ratio"`
	BestByteHitRatio *float64 `json:"best_byte_hit_ratio,omitempty"`
	// Zipf is fitted to the ZipfObjects that are asked for at least FitRequests times.
	Zipf        *float64 `json:"zipf,omitempty"`
	ZipfObjects int      `json:"zipf_objects,omitempty"`

	Notes []string `json:"-"`
}

// SurveyTrace reads a trace as a run would on a network that has none of its clients as nodes.
func SurveyTrace(file text.File, o tracefile.Options) (*Survey, error) {
	r, err := record(file, o, func(string) bool { return false }, func(client) error { return nil })
	if err != nil {
		return nil, err
	}
	counts, err := r.countRequests()
	if err != nil {
		return nil, err
	}
	s := &Survey{Format: r.layout.Format, Columns: r.layout.Columns, Requests: r.requests, Objects: len(counts), Notes: r.notes}
	s.BestHitRatio = float64(r.requests-int64(s.Objects)) / float64(r.requests)
	if r.layout.Timed {
		s.Span = new(r.latest - r.earliest)
	}
	if r.clients[0].name != "" {
		s.Clients = len(r.clients)
	}
	for i, object := range r.objects.entries {
		size := float64(bytesOf(object.size))
		if s.Bytes, s.RequestedBytes = s.Bytes+size, s.RequestedBytes+size*float64(counts[i]); size == 0 {
			s.Sizeless++
		}
	}
	if s.Sizeless == 0 {
		s.BestByteHitRatio = new((s.RequestedBytes - s.Bytes) / s.RequestedBytes)
	}
	if head := slices.DeleteFunc(counts, func(count int64) bool { return count < FitRequests }); len(head) >= FitObjects {
		slices.SortFunc(head, func(a, b int64) int { return cmp.Compare(b, a) })
		s.Zipf, s.ZipfObjects = new(fitZipf(head)), len(head)
	}
	return s, nil
}

// countRequests counts those for each object.
func (r *recording) countRequests() ([]int64, error) {
	counts, rows := make([]int64, len(r.objects.entries)), r.rows.open()
	var batch [batchSize]row
	for left := r.requests; left > 0; left -= batchSize {
		some := batch[:min(batchSize, left)]
		if err := rows.read(some); err != nil {
			return nil, err
		}
		for _, row := range some {
			counts[row.object]++
		}
	}
	return counts, nil
}

// An exponent is fitted if at least FitObjects are each asked for FitRequests times. Rarer objects are left out, since
// chance decides their ranks, and the unseen among them would flatten the tail.
const (
	FitRequests = 10
	FitObjects  = 3
)

// fitZipf returns the likeliest exponent for requests by falling rank: that under which the mean logarithm of a
// request's rank is the one observed. The mean falls as the exponent grows, so bisection finds it.
func fitZipf(counts []int64) float64 {
	meanLogRank := func(weight func(rank int, logRank float64) float64) float64 {
		var sum, total float64
		for rank := range counts {
			logRank := math.Log(float64(rank + 1))
			w := weight(rank, logRank)
			sum, total = sum+w*logRank, total+w
		}
		return sum / total
	}
	observed := meanLogRank(func(rank int, _ float64) float64 { return float64(counts[rank]) })
	low, high := 0.0, float64(MaxZipf)
	for high-low > 1e-5 {
		if s := (low + high) / 2; meanLogRank(func(_ int, logRank float64) float64 { return math.Exp(-s * logRank) }) > observed {
			low = s
		} else {
			high = s
		}
	}
	return math.Round(low*1000) / 1000
}

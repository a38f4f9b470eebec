package report

import (
	"encoding/csv"
	"encoding/json"
	"io"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/sweep"
	"github.com/weir-ndn/weir/internal/unit"
)

// tenRequests is a record of ten requests, whose completed ones each took the same time.
func tenRequests(scheme string, seed uint64, completion unit.Seconds, failed int64) record {
	done := 10 - failed
	return record{Label: sweep.Label{Scheme: scheme, Seed: seed}, Result: sim.Result{Traffic: sim.Traffic{
		Requests: 10, Completed: done, Failed: failed, CompletionTime: completion * unit.Seconds(done), FailureTime: 44 * unit.Seconds(failed),
		Chunks: 10, Received: done, Delay: completion * unit.Seconds(done) / 2, CacheHits: 1,
	}}}
}

func written(t *testing.T, write func(io.Writer, []record) error, records ...record) string {
	t.Helper()
	var text strings.Builder
	if err := write(&text, records); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func wantCells(t *testing.T, text string, row int, want map[string]string) {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for name, value := range want {
		if i := slices.Index(rows[0], name); i < 0 {
			t.Errorf("no column %s", name)
		} else if rows[row][i] != value {
			t.Errorf("%s is %q, want %q", name, rows[row][i], value)
		}
	}
}

func fullRecord() record {
	r := record{Label: sweep.Label{Scheme: "vip", Seed: math.MaxUint64, Point: sweep.Point{{Key: "demand.rate", Value: "20"}}}, CPU: 0.25}
	r.Result = sim.Result{
		Traffic: sim.Traffic{
			Requests: 5, Completed: 3, Failed: 2, CompletionTime: 1, Chunks: 20, Received: 16, Bytes: 1000, Delay: 24,
			CacheHits: 6, SourceHits: 9, Aggregated: 4, HitBytes: 10, RequestHits: 1, Hops: 40, CutOff: 1, Stale: 3,
		},
		Links: []sim.LinkResult{{Interests: 40, Data: 5}, {Interests: 8, Data: 40}}, DataDrops: 5,
		PacketHops: 93, Drops: 7, DataBytes: 123456789012345, ControlBytes: 21, Retries: 8, MeanQueue: 1.5, Penalty: 11,
		Utility: -2.5, MeanBacklog: 12.5, VirtualPenalty: 1e-9, End: 101,
		Split: sim.Split{Admission: 3, Queues: 6, Sending: 9, Propagation: 12, Devices: 15, Joined: 18, Repair: 21},
	}
	for i := range 101 {
		r.Result.Completion = append(r.Result.Completion, unit.Seconds(i)/100)
	}
	return r
}

func TestEveryColumnByHand(t *testing.T) {
	want := map[string]string{
		"scheme": "vip", "seed": "18446744073709551615", "demand.rate": "20",
		"requests": "5", "completed": "3", "failed": "2", "failed_ratio": "0.4", "total_delay_s": "24", "mean_delay_s": "1.5",
		"mean_completion_s": "0.3333333333333333", "p50_completion_s": "0.5", "p99_completion_s": "0.99",
		"cache_hits": "6", "source_hits": "9", "aggregated": "4", "hit_ratio": "0.3", "byte_hit_ratio": "0.01",
		"packet_hops": "93", "data_bytes": "123456789012345", "drops": "7", "loss_rate": "0.07", "retries": "8",
		"mean_queue_bytes": "1.5", "control_bytes": "21", "penalty": "11", "utility": "-2.5", "mean_backlog": "12.5",
		"virtual_penalty": "1e-09", "end_s": "101", "cpu_s": "0.25",
		"request_hit_ratio": "0.2", "mean_hops": "2.5", "data_loss_rate": "0.1", "interest_loss_rate": "0.04", "cut_off": "1", "stale_misses": "3",
		"split_admission_s": "1", "split_queues_s": "2", "split_sending_s": "3", "split_propagation_s": "4", "split_devices_s": "5",
		"split_joined_s": "6", "split_repair_s": "7",
	}
	wantCells(t, written(t, WriteRuns, fullRecord()), 1, want)
	for _, c := range Columns {
		if _, ok := want[c.Name]; !ok {
			t.Errorf("%s has no expected value", c.Name)
		}
	}
}

func TestRecordSurvivesJSON(t *testing.T) {
	text, err := json.Marshal(fullRecord())
	if err != nil {
		t.Fatal(err)
	}
	var back record
	if err := json.Unmarshal(text, &back); err != nil || !reflect.DeepEqual(back, fullRecord()) {
		t.Errorf("read back %+v, %v", back, err)
	}
}

func TestManualDefinesEveryColumn(t *testing.T) {
	manual, err := os.ReadFile("../../docs/results.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range Columns {
		if line := "| `" + c.Name + "` | " + c.Doc + " |"; !strings.Contains(string(manual), line) {
			t.Errorf("docs/results.md lacks the line\n%s", line)
		}
	}
}

func TestMeanOverNothingIsEmpty(t *testing.T) {
	want := map[string]string{
		"requests": "0", "mean_delay_s": "", "mean_completion_s": "", "p99_completion_s": "", "hit_ratio": "", "loss_rate": "",
	}
	wantCells(t, written(t, WriteRuns, record{}), 1, want)
	wantCells(t, written(t, WriteSummary, record{}), 1, want)
}

func TestIntervalsMatchTablesOfStudentsT(t *testing.T) {
	for _, c := range []struct {
		samples      []float64
		mean, margin float64
	}{
		{[]float64{1, 3}, 2, 12.706},
		{[]float64{1, 2, 3}, 2, 4.303 / math.Sqrt(3)},
		{[]float64{2, 4, 6, 8, 10}, 6, 2.776 * math.Sqrt(2)},
		{[]float64{0.1, 0.1, 0.1}, 0.1, 0},
	} {
		if got := Mean(c.samples); got.Mean != c.mean || math.Abs(got.Margin-c.margin) > 2e-4*c.margin {
			t.Errorf("%v gives %v, want %g ± %g", c.samples, got, c.mean, c.margin)
		}
	}
}

func TestSummaryAveragesTheSeedsThatHaveAValue(t *testing.T) {
	text := written(t, WriteSummary, tenRequests("a", 1, 2, 0), tenRequests("b", 1, 7, 0), tenRequests("a", 2, 4, 0), tenRequests("b", 2, 0, 10))
	wantCells(t, text, 1, map[string]string{"scheme": "a", "runs": "2", "mean_completion_s": "3", "requests_ci95": "0"})
	wantCells(t, text, 2, map[string]string{"scheme": "b", "failed": "5", "mean_completion_s": "7", "mean_completion_s_ci95": ""})
}

func TestUsersTextStaysText(t *testing.T) {
	r := tenRequests("=1+1", 1, 1, 0)
	r.Point = sweep.Point{{Key: "a", Value: "-1.5"}, {Key: "b", Value: "@x,\"y\"\n"}, {Key: "penalty", Value: "\x1b[2J"}}
	want := map[string]string{"scheme": "'=1+1", "a": "-1.5", "b": "'@x,\"y\"\n", "sweep.penalty": "\x1b[2J", "penalty": "0"}
	wantCells(t, written(t, WriteRuns, r), 1, want)
	wantCells(t, written(t, WriteSummary, r), 1, want)

	r.Scheme = "é\r\u202e"
	text := written(t, WriteRanking, r)
	if strings.ContainsAny(text, "\x1b\r\u202e") || !strings.Contains(text, `é\r\u202e`) || !strings.Contains(text, `\x1b[2J`) {
		t.Errorf("the table is %q", text)
	}
}

func TestRanking(t *testing.T) {
	virtual := func(scheme string, backlog, penalty float64) record {
		return record{Label: sweep.Label{Scheme: scheme}, VirtualOnly: true, Result: sim.Result{MeanBacklog: backlog, VirtualPenalty: penalty}}
	}
	for name, c := range map[string]struct {
		records []record
		want    string
	}{
		"intervals": {[]record{tenRequests("slow", 1, 3, 0), tenRequests("slow", 2, 5, 0), tenRequests("fast", 1, 1.5, 0), tenRequests("fast", 2, 2.5, 0)}, `
#  scheme  mean completion     ± 95%  vs best  paired difference  mean delay  hit ratio
1  fast            2.000 s   6.353 s    1.00×                  -     1.000 s      10.0%
2  slow            4.000 s  12.706 s    2.00×    2.000 ± 6.353 s     2.000 s      10.0%
fast has the lowest mean completion, 2.000 s, which is 50% less than slow; the lead is not significant.
Means over 2 seeds, ± the 95% confidence interval.
`},
		"failures do not win, and equals share a place": {
			[]record{tenRequests("dead", 1, 0, 10), tenRequests("lossy", 1, 0.1, 3), tenRequests("a", 1, 0.5, 0), tenRequests("b", 1, 0.5, 0)}, `
#  scheme  mean completion  vs best  mean delay  hit ratio  failed
1  a              500.0 ms    1.00×   250.00 ms      10.0%      0%
1  b              500.0 ms    1.00×   250.00 ms      10.0%      0%
3  lossy          100.0 ms        -    50.00 ms      10.0%     30%
-  dead                  -        -           -      10.0%    100%
One seed, so no confidence intervals.
Times leave out failed requests. Ranked down, since those could change the order: lossy.
`},
		"a run is missing": {[]record{tenRequests("a", 1, 1.5, 0), tenRequests("a", 2, 2.5, 0), tenRequests("b", 2, 3, 0)}, `
#  scheme  mean completion    ± 95%  vs best  paired difference  mean delay  hit ratio  seeds
1  a               2.000 s  6.353 s    1.00×                  -     1.000 s      10.0%      2
2  b               3.000 s        -    1.50×                  -     1.500 s      10.0%      1
a has the lowest mean completion, 2.000 s, which is 33% less than b; one seed cannot tell whether that is chance.
Means ± the 95% confidence interval. Some runs are missing, so the schemes met different seeds.
`},
		"virtual plane": {[]record{virtual("a", 3000, 1), virtual("b", 1000, 8)}, `
#  scheme  mean backlog  vs best  penalty per slot
1  b               1000    1.00×             8.000
2  a               3000    3.00×             1.000
One seed, so no confidence intervals.
`},
	} {
		if got := "\n" + written(t, WriteRanking, c.records...); got != c.want {
			t.Errorf("%s: got%swant%s", name, got, c.want)
		}
	}
}

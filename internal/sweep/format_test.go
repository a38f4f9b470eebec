package sweep_test

import (
	"encoding/csv"
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/report"
	"github.com/weir-ndn/weir/internal/sweep"
)

// testdata/format1 stands for users' directories, and is never made anew. Its figures are left out.
func TestFormat1OpensWhole(t *testing.T) {
	d := newDesk(t)
	d.must(os.CopyFS(d.path("old"), os.DirFS("testdata/format1")))
	for _, name := range d.records("old") {
		d.wantEveryFieldKnown(name, new(struct {
			Inputs string
			Record sweep.Record
		}))
	}
	d.wantEveryFieldKnown("old/records/index", new(struct {
		Input report.Input
		Runs  json.RawMessage
	}))

	before := d.read("old/runs.csv")
	d.must(os.Remove(d.path("old/runs.csv")))
	d.start("report", "old").ends(0, "1 +lce-lru", "these runs are of an older model, version 1,")
	if after := d.read("old/runs.csv"); after != before {
		t.Errorf("runs.csv was\n%s\nand is\n%s", before, after)
	}
	for name, added := range map[string]string{"summary.csv": "mean_hops", "nodes.csv": "mean_hops", "links.csv": "peak_load"} {
		if strings.Contains(d.read("old/"+name), added) {
			t.Errorf("%s has %s, which the first model did not measure", name, added)
		}
	}
}

func TestRunsOfTheFirstModelAreNotReused(t *testing.T) {
	d := newDesk(t)
	d.must(os.CopyFS(d.path("old"), os.DirFS("testdata/format1")))
	saved, err := sweep.Unseal[struct{ Input report.Input }](d.path("old/records/index"))
	d.must(err)
	d.write("pair.yaml", saved.Input.Text)
	d.write("pair.csv", "a,b\nuser,server\n")
	d.start("run", "pair.yaml", "--out", "old", "--set", "schemes=[vip]").ends(0, "holds runs of an older model, version 1; none is reused")
	d.start("report", "old").ends(0, "1 +vip")
	if rows := d.table("old/runs.csv"); len(rows) != 2 || !slices.Contains(rows[0], "mean_hops") || len(d.records("old")) != 3 {
		t.Errorf("there are %d records, and runs.csv is %q", len(d.records("old")), rows)
	}
}

func (d desk) wantEveryFieldKnown(name string, into any) {
	_, body, _ := strings.Cut(d.read(name), "\n")
	decoder := json.NewDecoder(strings.NewReader(body))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(into); err != nil {
		d.Errorf("%s: %v", name, err)
	}
}

func (d desk) table(name string) [][]string {
	rows, err := csv.NewReader(strings.NewReader(d.read(name))).ReadAll()
	d.must(err)
	return rows
}

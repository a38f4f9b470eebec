package sweep_test

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/testenv"
)

func TestRepeatedAndLongerSweepsReuseTheirRuns(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.sweep("out").ends(0)
	first := d.read("out/runs.csv")
	d.sweep("out", "--set=seeds=3").ends(0, "reused 4 of 6 runs")
	d.sweep("out", "--set=schemes=[{name: renamed, preset: vip}]").ends(0, "reused 2 of 2 runs", "1 +renamed")
	d.sweep("out").ends(0, "reused 4 of 4 runs")
	if again := d.read("out/runs.csv"); again != first {
		t.Errorf("runs.csv was\n%s\nand is now\n%s", first, again)
	}
}

func TestKilledSweepGoesOn(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.closeGate()
	victim := d.sweep("out", withGate, "--jobs=1")
	d.awaitGate()
	victim.kill()
	d.start("report", "out").ends(2, "no finished sweep")
	d.openGate()
	d.sweep("out", withGate).ends(0, "reused 2 of 6 runs")
	d.sweep("whole", withGate).ends(0)
	d.wantSameRuns("out", "whole")
}

func TestDamagedRecordsAreMadeAgain(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.sweep("whole").ends(0)
	d.sweep("out").ends(0)
	r := d.records("out")
	d.write(r[0], "")
	d.write(r[1], strings.Replace(d.read(r[1]), `"Requests":`, `"Requests":1`, 1))
	d.write(r[2], d.read(r[3]))
	d.start("report", "out").ends(2, "with seed .* damaged; repeat")
	if said := d.sweep("out").ends(0, "reused 1 of 4 runs"); strings.Count(said, "is damaged") != 3 {
		t.Errorf("want three notes of damage in\n%s", said)
	}
	d.wantSameRuns("out", "whole")
	d.sweep("out").ends(0, "reused 4 of 4 runs")
}

func TestNewerRecordIsRefusedAndKept(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.sweep("out").ends(0)
	const newer = "weir record, format 2, whatever follows"
	name := d.records("out")[0]
	d.write(name, newer)
	d.sweep("out").ends(2, "has format 2")
	d.start("report", "out").ends(2, "has format 2")
	if d.read(name) != newer {
		t.Error("the record was replaced")
	}
}

func TestSecondCommandWaitsAndReuses(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.closeGate()
	first := d.sweep("out", withGate)
	d.awaitGate()
	second := d.sweep("out", withGate)
	second.says("another weir command is using out")
	d.openGate()
	first.ends(0)
	second.ends(0, "reused 6 of 6 runs")
}

func TestCommandsStartedTogetherShareANewDirectory(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	a, b, c := d.sweep("out"), d.sweep("out"), d.sweep("out")
	if said := a.ends(0) + b.ends(0) + c.ends(0); strings.Count(said, "reused 4 of 4 runs") != 2 {
		t.Errorf("want two commands to reuse all runs:\n%s", said)
	}
}

func TestChangedTraceIsNotStoredUnderTheOldKey(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	const before, after = "time,node,object\n1,user,1\n2,user,1\n", "time,node,object\n1,user,1\n2,user,2\n"
	args := []string{"--set=demand={trace: trace.csv}", "--set=schemes=[{caching: gated}, lce-lru]", "--set=seeds=1", "--jobs=1"}
	d.write("trace.csv", before)
	d.closeGate()
	c := d.sweep("out", args...)
	d.awaitGate()
	d.write("new.csv", after)
	d.must(os.Rename(d.path("new.csv"), d.path("trace.csv")))
	d.openGate()
	c.ends(0, `lce-lru .* 50\.0%`)
	d.sweep("out", args...).ends(0, `lce-lru .* 0\.0%`)
	d.write("trace.csv", before)
	d.sweep("out", args...).ends(0, "reused 2 of 2 runs", `lce-lru .* 50\.0%`)
}

func TestAnotherProgramReusesOnlyBuiltInSchemes(t *testing.T) {
	d := newDesk(t)
	d.sweep("out", withGate).ends(0)
	program, err := os.ReadFile(d.program)
	d.must(err)
	d.program = d.path("edited")
	d.must(os.WriteFile(d.program, append(program, 0), 0o777))
	d.sweep("out", withGate).ends(0, "reused 4 of 6 runs")
}

func TestFullDisk(t *testing.T) {
	testenv.Program(t, "mount")
	if !isolated(t) {
		return
	}
	d := newDesk(t)
	d.must(os.Mkdir(d.path("disk"), 0o777))
	d.execute("mount", "-t", "tmpfs", "-o", "size=64k", "tmpfs", d.path("disk"))
	defer d.execute("umount", d.path("disk"))
	d.sweep("disk/out", "--set=seeds=5").ends(1, "no space left on device", `stopped after [1-9] of 10 runs`)

	d.execute("mount", "-o", "remount,size=64m", d.path("disk"))
	d.sweep("disk/out", "--set=seeds=5").ends(0, "reused [1-9] of 10 runs")
	d.sweep("whole", "--set=seeds=5").ends(0)
	d.wantSameRuns("disk/out", "whole")

	// With room for no report, the earlier one stays whole.
	before := d.files("disk/out")
	d.write("disk/spare", strings.Repeat("x", 8<<10))
	_ = os.WriteFile(d.path("disk/filler"), make([]byte, 64<<20), 0o666)
	d.must(os.Remove(d.path("disk/spare")))
	d.sweep("disk/out").ends(1, "reused 4 of 4 runs", "no space left on device")
	if !maps.Equal(before, d.files("disk/out")) {
		t.Error("the files changed")
	}
}

// files reads a whole directory.
func (d desk) files(dir string) map[string]string {
	files := map[string]string{}
	d.must(filepath.WalkDir(d.path(dir), func(path string, entry os.DirEntry, err error) error {
		if name, _ := filepath.Rel(d.dir, path); err == nil && !entry.IsDir() {
			files[name] = d.read(name)
		}
		return err
	}))
	return files
}

func TestAnotherScenarioLeavesNothingStale(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.sweep("out", "--set=sweep={cache.size: [1 objects, 2 objects]}").ends(0)
	d.write("out/figures/mine.svg", "mine")
	before := d.read("out/.weir")
	d.sweep("out").ends(0)
	d.sweep("fresh").ends(0)
	if before == d.read("fresh/.weir") {
		t.Fatal("the two scenarios have the same files")
	}
	files := d.files("out")
	for name := range files {
		if rest := strings.TrimPrefix(name, "out"); !exists(d.path("fresh"+rest)) && !strings.HasSuffix(name, ".rec") && files[name] != "mine" {
			t.Errorf("%s is stale", name)
		}
	}
	if d.read("out/figures/mine.svg") != "mine" {
		t.Error("a file that is not weir's was changed")
	}
}

func TestReportRedrawsFromTheDirectoryAlone(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	ranking := d.sweep("out").ends(0)
	before := d.files("out")
	for _, name := range append(strings.Fields(d.read("out/.weir"))[4:], "../pair.yaml", "../pair.csv") {
		if name != "records/index" {
			d.must(os.Remove(d.path("out/" + name)))
		}
	}
	if again := d.start("report", "out").ends(0); again != ranking {
		t.Errorf("run printed\n%s\nand report\n%s", ranking, again)
	}
	after := d.files("out")
	for name := range maps.Keys(before) {
		if after[name] != before[name] {
			t.Errorf("%s differs", name)
		}
	}
	d.start("report", "absent").ends(2, "not a directory of results")
	if exists(d.path("absent")) {
		t.Error("report made a directory")
	}
}

func TestFlagsForTheCluster(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.start("run", "--on=slurm").ends(2, "needs --out")
	d.sweep("out", "--on=moon").ends(2, "local or slurm")
	d.sweep("out", "--sbatch=--time=1").ends(2, "add --on slurm")
	d.sweep("out", "--on=slurm", "--sbatch=--array=1-2").ends(2, "clashes")
	d.sweep("out", "--on=slurm", "--sbatch=-p short").ends(2, "not one option")
	if exists(d.path("out")) {
		t.Error("bad flags made a directory")
	}
}

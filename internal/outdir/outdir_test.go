package outdir

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/weir-ndn/weir/internal/fault"
)

// tree maps paths to contents. "-> x" stands for a link to x.
type tree map[string]string

func (files tree) plant(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range files {
		err := os.MkdirAll(filepath.Dir(name), 0o777)
		if target, isLink := strings.CutPrefix(content, "-> "); err == nil && isLink {
			err = os.Symlink(target, name)
		} else if err == nil {
			err = os.WriteFile(name, []byte(content), 0o666)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
}

func readTree(t *testing.T) tree {
	t.Helper()
	files := tree{}
	err := filepath.WalkDir(".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		if entry.Name() == lockName {
			return nil
		}
		if entry.Type() == fs.ModeSymlink {
			target, err := os.Readlink(name)
			files[name] = "-> " + target
			return err
		}
		content, err := os.ReadFile(name)
		files[name] = string(content)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

const marker = "weir results, format 1\n"

func TestClaimRefusesWhatIsNotOurs(t *testing.T) {
	for name, files := range map[string]tree{
		"a file":              {"out": "thesis"},
		"another's results":   {"out/runs.csv": "mine"},
		"a hidden file":       {"out/.git/HEAD": "mine"},
		"another's marker":    {"out/.weir": "settings"},
		"a marker by link":    {"out/.weir": "-> ../real", "real": marker},
		"a newer format":      {"out/.weir": "weir results, format 2\n"},
		"a link for a result": {"out/.weir": marker, "out/runs.csv": "-> ../thesis", "thesis": "mine"},
		"a directory for one": {"out/.weir": marker, "out/summary.csv/x": "mine"},
		"a link for figures":  {"out/.weir": marker + "figures/a.svg\n", "out/figures": "-> ../paper", "paper/a.svg": "mine"},
		"a link to nothing":   {"out": "-> nowhere"},
	} {
		t.Run(name, func(t *testing.T) {
			files.plant(t)
			if _, err := Claim(t.Context(), "out", func(string) {}); !fault.IsInput(err) {
				t.Errorf("error is %v, want bad input", err)
			}
			files.want(t)
		})
	}
}

func (files tree) want(t *testing.T) {
	t.Helper()
	if found := readTree(t); !maps.Equal(found, files) {
		t.Errorf("the files are %q, want %q", found, files)
	}
}

func claim(t *testing.T, path string) *Dir {
	t.Helper()
	dir, err := Claim(t.Context(), path, func(text string) { t.Errorf("noted %q", text) })
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(dir.Close)
	return dir
}

func TestPublishReplacesOnlyItsOwnFiles(t *testing.T) {
	for name, c := range map[string]struct{ ours, others tree }{
		"new":            {tree{}, tree{}},
		"left half made": {tree{"a/out/.weir": ""}, tree{}},
		"used before": {
			tree{"a/out/.weir": marker + "figures/old.svg\nold/x.csv\ngone.csv\n", "a/out/runs.csv": "old", "a/out/figures/old.svg": "old", "a/out/old/x.csv": "old"},
			tree{"a/out/notes.txt": "mine", "a/out/figures/mine.svg": "mine"},
		},
		"a list that leads outside": {tree{"a/out/.weir": marker + "../thesis\n"}, tree{"a/thesis": "mine"}},
	} {
		t.Run(name, func(t *testing.T) {
			maps.Copy(c.ours, c.others)
			c.ours.plant(t)
			if err := claim(t, "a/out").Publish(map[string][]byte{"runs.csv": []byte("1"), "figures/new.svg": []byte("2")}); err != nil {
				t.Fatal(err)
			}
			maps.Copy(c.others, tree{"a/out/.weir": marker + "figures/new.svg\nruns.csv\n", "a/out/runs.csv": "1", "a/out/figures/new.svg": "2"})
			c.others.want(t)
		})
	}
}

func TestPublishRefusesToReplaceAnothersFile(t *testing.T) {
	files := tree{"out/.weir": marker + "runs.csv\n", "out/runs.csv": "old", "out/report.html": "mine"}
	files.plant(t)
	dir := claim(t, "out")
	for _, name := range []string{"report.html", "../outside"} {
		if err := dir.Publish(map[string][]byte{"runs.csv": nil, name: nil}); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("error is %v, want one about %s", err, name)
		}
	}
	files.want(t)
}

func TestClaimRemovesOldTemporaryFiles(t *testing.T) {
	tree{"out/.weir": marker, "out/.weir-tmp-old": "x", "out/.weir-tmp-new": "x"}.plant(t)
	if err := os.Chtimes("out/.weir-tmp-old", time.Time{}, time.Now().Add(-2*time.Hour)); err != nil {
		t.Fatal(err)
	}
	// A task is writing this one, on a file server whose clock is slow.
	if err := os.Chtimes("out/.weir-tmp-new", time.Time{}, time.Now().Add(-10*time.Minute)); err != nil {
		t.Fatal(err)
	}
	claim(t, "out")
	tree{"out/.weir": marker, "out/.weir-tmp-new": "x"}.want(t)
}

func TestSecondClaimWaits(t *testing.T) {
	tree{}.plant(t)
	first := claim(t, "out")
	ctx, interrupt := context.WithCancel(t.Context())
	if _, err := Claim(ctx, "out", func(string) { interrupt() }); !errors.Is(err, context.Canceled) {
		t.Fatalf("error is %v, want a cancellation", err)
	}
	second, err := Claim(t.Context(), "out", func(string) {
		if err := first.Publish(map[string][]byte{"late.csv": nil}); err != nil {
			t.Error(err)
		}
		first.Close()
	})
	if err != nil {
		t.Fatal(err)
	}
	defer second.Close()
	if err := second.Publish(nil); err != nil {
		t.Fatal(err)
	}
	tree{"out/.weir": marker}.want(t)
}

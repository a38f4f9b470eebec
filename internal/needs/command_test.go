package needs

import (
	"encoding/csv"
	"math"
	"os"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/weir-ndn/weir/internal/cli"
	"github.com/weir-ndn/weir/internal/scheme"
	"github.com/weir-ndn/weir/policy"
)

// faulty is a caching policy that fails at its first decision.
type faulty struct{}

func (faulty) Offer(policy.Offer, policy.Store) { panic("a fault in the policy") }

func TestMain(m *testing.M) {
	debug.SetGCPercent(800) // thousands of small runs
	testscript.Main(m, map[string]func(){"weir": func() {
		registry := scheme.Builtin()
		registry.Caching = append(registry.Caching,
			policy.Caching{Name: "faulty", New: func(policy.Node) (policy.Cacher, error) { return faulty{}, nil }})
		os.Exit(cli.Main(registry, os.Args[1:]))
	}})
}

// TestWhatTheCommandShows covers the needs that concern tables, figures and messages.
func TestWhatTheCommandShows(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:  "testdata",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"cell": cell, "figures": figures},
	})
}

// cell FILE KEY=VALUE COLUMN NUMBER checks the row of a table that has that key, to six digits.
func cell(ts *testscript.TestScript, _ bool, args []string) {
	rows, err := csv.NewReader(strings.NewReader(ts.ReadFile(args[0]))).ReadAll()
	ts.Check(err)
	key, value, _ := strings.Cut(args[1], "=")
	keyColumn, column := slices.Index(rows[0], key), slices.Index(rows[0], args[2])
	row := slices.IndexFunc(rows, func(row []string) bool { return keyColumn >= 0 && row[keyColumn] == value })
	if row < 0 || column < 0 {
		ts.Fatalf("no such cell in %q", rows)
	}
	got, err := strconv.ParseFloat(rows[row][column], 64)
	ts.Check(err)
	want, err := strconv.ParseFloat(args[3], 64)
	ts.Check(err)
	if !(math.Abs(got-want) <= 1e-6*want) {
		ts.Fatalf("got %v", got)
	}
}

// figures DIR SCHEME... checks that there are figures, and that one which names any of the schemes names them all.
// That of the links' loads is of one run.
func figures(ts *testscript.TestScript, _ bool, args []string) {
	entries, err := os.ReadDir(ts.MkAbs(args[0]))
	ts.Check(err)
	complete, schemes := 0, args[1:]
	for _, entry := range entries {
		figure := ts.ReadFile(args[0] + "/" + entry.Name())
		absent := slices.DeleteFunc(slices.Clone(schemes), func(name string) bool { return strings.Contains(figure, ">"+name+"<") })
		switch {
		case len(absent) == 0:
			complete++
		case len(absent) < len(schemes) && !strings.HasPrefix(entry.Name(), "load-over-time"):
			ts.Fatalf("%s lacks %s", entry.Name(), absent)
		}
	}
	if complete == 0 {
		ts.Fatalf("none of %d files shows %s", len(entries), schemes)
	}
}

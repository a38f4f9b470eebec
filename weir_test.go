package weir_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/weir-ndn/weir"
	"github.com/weir-ndn/weir/internal/testenv"
	"github.com/weir-ndn/weir/policy"
)

func TestFaultyRegistriesAreRefused(t *testing.T) {
	build := func(policy.Node) (policy.Cacher, error) { return nil, nil }
	for want, extra := range map[string]policy.Registry{
		`caching policy "lru" is defined twice`: {Caching: []policy.Caching{{Name: "lru", New: build}}},
		`preset "vip" is defined twice`:         {Presets: []policy.Preset{{Name: "vip"}}},
		`"mine" has no New`:                     {Forwarding: []policy.Forwarding{{Name: "mine"}}},
		`a caching policy has no name`:          {Caching: []policy.Caching{{New: build}}},
	} {
		_, err := weir.Load("testdata/loop.yaml", weir.LoadOptions{Extra: []policy.Registry{extra}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error is %v, want %s", err, want)
		}
	}
}

func execute(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", program, args, err, out)
	}
	return string(out)
}

func goTool(t *testing.T) string {
	t.Helper()
	if testing.Short() {
		t.Skip("it builds a program")
	}
	return testenv.Program(t, "go")
}

func wantMatch(t *testing.T, text, pattern string) {
	t.Helper()
	if !regexp.MustCompile("(?m)" + pattern).MatchString(text) {
		t.Errorf("no match for %s in\n%s", pattern, text)
	}
}

func TestExampleModule(t *testing.T) {
	const dir = "examples/mru"
	mru := filepath.Join(t.TempDir(), "mru")
	execute(t, dir, goTool(t), "build", "-buildvcs=false", "-o", mru, ".")
	if source, err := os.ReadFile(dir + "/main.go"); err != nil || bytes.Count(source, []byte("\n")) >= 60 {
		t.Errorf("main.go must have under 60 lines (%v)", err)
	}

	// With room for two of a b c a b c a b c, LRU never hits. MRU holds a c, then b c, then a b, and so hits the
	// 4th, 6th and 8th requests: 6 misses of 101 ms over 9 requests.
	out := execute(t, ".", mru, "run", "testdata/loop.yaml", "--set", "cache.size=2 objects", "--set", "schemes=[lce-lru, lce-mru]")
	wantMatch(t, out, `^1 +lce-mru +67\.33 ms .* 33\.3%$`)
	wantMatch(t, out, `^2 +lce-lru +101\.00 ms .* 0\.0%$`)

	wantMatch(t, execute(t, dir, mru, "run", "grid.yaml"), `^1 +lce-lru .*\n2 +lce-mru `)
	wantMatch(t, execute(t, dir, mru, "list", "caching"), `^ +mru +Evicts`)
	wantMatch(t, execute(t, dir, mru, "list", "presets"), `^Presets: Others\n +lce-mru `)
}

// The page's ProbCache must be the module's, pass its test, and make the choices of the built-in one.
func TestProbCacheFromAnOutsideModule(t *testing.T) {
	const dir = "examples/probcache"
	page, err := os.ReadFile("docs/extending.md")
	if err != nil {
		t.Fatal(err)
	}
	lines := 0
	for _, file := range []string{"main.go", "main_test.go"} {
		source, err := os.ReadFile(filepath.Join(dir, file))
		if lines += bytes.Count(source, []byte("\n")); err != nil || !bytes.Contains(page, source) {
			t.Errorf("docs/extending.md must show %s as it is (%v)", file, err)
		}
	}
	if lines >= 60 {
		t.Errorf("the policy and its test have %d lines, want under 60", lines)
	}

	execute(t, dir, goTool(t), "test", "-vet=off", ".")
	out := execute(t, dir, goTool(t), "run", "-buildvcs=false", ".", "run", "line.yaml")
	rows := regexp.MustCompile(`(?m)^\S+ +(?:mine|probcache) +(.+)$`).FindAllStringSubmatch(out, -1)
	if len(rows) != 2 || rows[0][1] != rows[1][1] {
		t.Errorf("mine and probcache differ in\n%s", out)
	}
	wantMatch(t, out, `^3 +lce-lru `)
}

func TestInstalledCommandRunsAnywhere(t *testing.T) {
	bin := t.TempDir()
	t.Setenv("GOBIN", bin)
	execute(t, ".", goTool(t), "install", "-buildvcs=false", "./cmd/weir")
	out := execute(t, t.TempDir(), filepath.Join(bin, "weir"), "run", "--set", "demand.duration=1 s")
	wantMatch(t, out, `^\d+ +vip `)
	wantMatch(t, out, `^\d+ +lce-lru `)
}

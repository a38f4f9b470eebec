package sweep_test

import (
	"bytes"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/weir-ndn/weir/internal/cli"
	"github.com/weir-ndn/weir/internal/scheme"
	"github.com/weir-ndn/weir/internal/sweep/slurm"
	"github.com/weir-ndn/weir/internal/testenv"
	"github.com/weir-ndn/weir/policy"
)

// With this variable set, the test binary is a user's own weir with two more policies. Its value is the gate.
const gateVariable = "WEIR_TEST_GATE"

// gated holds its run up for as long as the gate's file exists.
type gated struct{}

func (gated) Offer(policy.Offer, policy.Store) {
	for gate := os.Getenv(gateVariable); exists(gate); time.Sleep(10 * time.Millisecond) {
		_ = os.WriteFile(gate+"-reached", nil, 0o666)
	}
}

type panicky struct{}

func (panicky) Offer(policy.Offer, policy.Store) { panic("a fault in the policy") }

func TestMain(m *testing.M) {
	if os.Getenv(gateVariable) == "" {
		os.Exit(m.Run())
	}
	// The cluster is the test's own, and its disk shows files at once.
	timing := &slurm.DefaultTiming
	timing.Look, timing.Moment, timing.Ask, timing.Lag = 50*time.Millisecond, 200*time.Millisecond, 500*time.Millisecond, 0
	registry := scheme.Builtin()
	registry.Caching = append(registry.Caching,
		policy.Caching{Name: "gated", New: func(policy.Node) (policy.Cacher, error) { return gated{}, nil }},
		policy.Caching{Name: "panicky", New: func(policy.Node) (policy.Cacher, error) { return panicky{}, nil }},
	)
	os.Exit(cli.Main(registry, os.Args[1:]))
}

const pair = `topology: {from: pair.csv, capacity: 1 Mb/s, delay: 0 s}
catalog: {objects: 20, size: 1 kB, sources: [server]}
cache: {nodes: [user], size: 5 objects}
demand: {nodes: [user], rate: 20, zipf: 0.8, duration: 2 s}
schemes: [lce-lru, vip]
seeds: 2
`

// withGate makes two runs that finish, and a third that waits at the gate. With one job they start in this order.
const withGate = "--set=schemes=[lce-lru, vip, {caching: gated}]"

// desk is a user's working directory, which holds a scenario.
type desk struct {
	*testing.T
	dir, program string
}

func newDesk(t *testing.T) desk {
	t.Helper()
	program, err := os.Executable()
	d := desk{t, t.TempDir(), program}
	d.must(err)
	d.write("pair.yaml", pair)
	d.write("pair.csv", "a,b\nuser,server\n")
	return d
}

func (d desk) must(err error) {
	d.Helper()
	if err != nil {
		d.Fatal(err)
	}
}

func (d desk) path(name string) string { return filepath.Join(d.dir, name) }

func (d desk) write(name, content string) {
	d.Helper()
	d.must(os.WriteFile(d.path(name), []byte(content), 0o666))
}

func (d desk) read(name string) string {
	d.Helper()
	content, err := os.ReadFile(d.path(name))
	d.must(err)
	return string(content)
}

// records names the files of stored runs.
func (d desk) records(out string) (names []string) {
	entries, _ := os.ReadDir(d.path(out + "/records"))
	for _, entry := range entries {
		if strings.HasSuffix(entry.Name(), ".rec") {
			names = append(names, out+"/records/"+entry.Name())
		}
	}
	return names
}

// wantSameRuns compares all but the last column, cpu_s.
func (d desk) wantSameRuns(a, b string) {
	d.Helper()
	last := regexp.MustCompile(`(?m),[^,\n]*$`)
	if x, y := last.ReplaceAllString(d.read(a+"/runs.csv"), ""), last.ReplaceAllString(d.read(b+"/runs.csv"), ""); x != y {
		d.Errorf("%s has\n%s\nand %s has\n%s", a, x, b, y)
	}
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func (d desk) await(what string, holds func() bool) {
	d.Helper()
	for end := time.Now().Add(30 * time.Second); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(end) {
			d.Fatalf("gave up waiting for %s", what)
		}
	}
}

func (d desk) closeGate() { d.write("gate", "") }
func (d desk) openGate()  { d.must(os.Remove(d.path("gate"))) }

func (d desk) awaitGate() {
	d.Helper()
	d.await("a run to reach the gate", func() bool { return exists(d.path("gate-reached")) })
}

// command is a weir process, with all that it has printed.
type command struct {
	desk
	*exec.Cmd
	mutex  sync.Mutex
	output bytes.Buffer
}

func (c *command) Write(p []byte) (int, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.output.Write(p)
}

func (c *command) printed() string {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.output.String()
}

func (d desk) start(args ...string) *command {
	d.Helper()
	ctx, cancel := context.WithTimeout(d.Context(), 45*time.Second)
	c := &command{desk: d, Cmd: exec.CommandContext(ctx, d.program, args...)}
	c.Dir, c.Stdout, c.Stderr = d.dir, c, c
	c.Env = append(os.Environ(), gateVariable+"="+d.path("gate"), "GORACE=atexit_sleep_ms=0")
	d.must(c.Start())
	d.Cleanup(func() { cancel(); _ = c.Wait() })
	return c
}

func (d desk) sweep(out string, args ...string) *command {
	d.Helper()
	return d.start(append([]string{"run", "pair.yaml", "--out", out}, args...)...)
}

// says waits for a pattern in the output, and returns its groups.
func (c *command) says(pattern string) (match []string) {
	c.Helper()
	c.await(pattern, func() bool {
		match = regexp.MustCompile(pattern).FindStringSubmatch(c.printed())
		return match != nil
	})
	return match
}

// ends waits for the exit code, and for output that matches each pattern.
func (c *command) ends(code int, patterns ...string) string {
	c.Helper()
	_ = c.Wait()
	if got := c.ProcessState.ExitCode(); got != code {
		c.Fatalf("%q ended with %d, want %d:\n%s", c.Args[1:], got, code, c.printed())
	}
	for _, pattern := range patterns {
		if !regexp.MustCompile(pattern).MatchString(c.printed()) {
			c.Errorf("%q printed no %q:\n%s", c.Args[1:], pattern, c.printed())
		}
	}
	return c.printed()
}

func (c *command) kill() {
	c.Helper()
	c.must(c.Process.Kill())
	_ = c.Wait()
}

// isolated runs a test again in a network, a process table and mounts of its own, which end with it.
// It reports true in there.
func isolated(t *testing.T) bool {
	t.Helper()
	const inside = "WEIR_TEST_ISOLATED"
	if os.Getenv(inside) != "" {
		return true
	}
	t.Parallel()
	unshare, flags := testenv.Program(t, "unshare"), []string{"--net", "--pid", "--mount-proc", "--kill-child"}
	if out, err := exec.CommandContext(t.Context(), unshare, append(flags, "true")...).CombinedOutput(); err != nil {
		testenv.Missing(t, "it needs the right to make namespaces: "+string(out))
	}
	// The shell is the first process, which reaps orphans.
	again := exec.CommandContext(t.Context(), unshare, append(flags, "sh", "-c", `"$@"; exit`, "sh",
		os.Args[0], "-test.run=^"+t.Name()+"$", "-test.v", "-test.timeout=58s", "-test.parallel=8")...)
	again.Env = append(os.Environ(), inside+"=1")
	out, err := again.CombinedOutput()
	if t.Logf("%s", out); err != nil || !bytes.Contains(out, []byte("--- PASS: "+t.Name()+" ")) {
		t.Errorf("it did not pass in its namespaces (%v)", err)
	}
	return false
}

func (d desk) execute(program string, args ...string) string {
	d.Helper()
	out, err := exec.CommandContext(d.Context(), program, args...).CombinedOutput()
	if err != nil {
		d.Fatalf("%s %q: %v\n%s", program, args, err, out)
	}
	return string(out)
}

package ndnts

import (
	"bytes"
	"context"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/weir-ndn/weir"
	"github.com/weir-ndn/weir/internal/testenv"
)

const patience = time.Minute

// TestMain puts a weir command on the path.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"weir": func() { weir.Main() }}) }

// process is a program that ends with the test at the latest.
type process struct {
	*exec.Cmd
	t   *testing.T
	log string // the file that has its output
}

func start(t *testing.T, dir, program string, args ...string) *process {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	check(t, err)
	p := &process{exec.CommandContext(ctx, program, args...), t, log.Name()}
	p.Dir, p.Stdout, p.Stderr = dir, log, log
	check(t, p.Start())
	t.Cleanup(func() { cancel(); _ = p.Wait(); _ = log.Close() })
	return p
}

func (p *process) output() []byte {
	output, _ := os.ReadFile(p.log)
	return output
}

// await returns the last group of a pattern, once the output has it.
func (p *process) await(pattern string) string {
	p.t.Helper()
	var found [][]byte
	if !eventually(func() bool { found = regexp.MustCompile(pattern).FindSubmatch(p.output()); return found != nil }) {
		p.t.Fatalf("%v never printed %s:\n%s", p.Args, pattern, p.output())
	}
	return string(found[len(found)-1])
}

func eventually(holds func() bool) bool {
	for began := time.Now(); time.Since(began) < patience; time.Sleep(10 * time.Millisecond) {
		if holds() {
			return true
		}
	}
	return false
}

// ends requires an exit code, and a pattern in the output.
func (p *process) ends(code int, pattern string) {
	p.t.Helper()
	if err := p.Wait(); p.ProcessState.ExitCode() != code || !regexp.MustCompile(pattern).Match(p.output()) {
		p.t.Fatalf("%v ended with %v, want %d and %q:\n%s", p.Args, err, code, pattern, p.output())
	}
}

// site is a weir node, and a directory whose file pub/f has random content.
type site struct {
	t        *testing.T
	dir, uri string
	node     *process
	content  []byte
}

func newSite(t *testing.T, network string, size int) *site {
	s := &site{t: t, dir: t.TempDir(), content: make([]byte, size)}
	_, _ = rand.NewChaCha8([32]byte{}).Read(s.content)
	check(t, os.Mkdir(filepath.Join(s.dir, "pub"), 0o700))
	check(t, os.WriteFile(filepath.Join(s.dir, "pub", "f"), s.content, 0o600))
	address := "127.0.0.1:0"
	if network == "unix" {
		address = filepath.Join(s.dir, "s")
	}
	s.node = start(t, s.dir, "weir", "node", "--listen", network+"://"+address, "--listen", "ws://127.0.0.1:0")
	s.uri = s.node.await(`msg=listening address=(\S+)\s`)
	return s
}

func (s *site) weir(args ...string) *process {
	return start(s.t, s.dir, "weir", append(args, "--node", s.uri)...)
}

func (s *site) ndnts(args ...string) *process { return s.script("client.js", args...) }

func (s *site) script(file string, args ...string) *process {
	if _, err := os.Stat("node_modules/@ndn/fw"); err != nil {
		testenv.Missing(s.t, "NDNts is not installed: run 'npm ci --ignore-scripts' in internal/live/ndnts")
	}
	script, err := filepath.Abs(file)
	check(s.t, err)
	return start(s.t, s.dir, testenv.Program(s.t, "node"), append([]string{script, s.uri}, args...)...)
}

func (s *site) awaitPrefix(prefix string) {
	s.t.Helper()
	s.node.await(`"prefix registered" prefix=` + prefix + `\s`)
}

func (s *site) hasCopy(name string) {
	s.t.Helper()
	if got, err := os.ReadFile(filepath.Join(s.dir, name)); !bytes.Equal(got, s.content) {
		s.t.Fatalf("%s has %d bytes that are not the file's %d; %v", name, len(got), len(s.content), err)
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

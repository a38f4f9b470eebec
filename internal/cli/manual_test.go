package cli

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/weir-ndn/weir/internal/testenv"
)

// prelude sends all output to the file said. A page's sleep becomes await, since a busy machine may need longer.
const prelude = `set -e
exec >>said 2>&1
await() { until (( $(grep -cE 'msg=(listening|serving) ' said) >= $1 )); do sleep 0.05; done; }
`

// brisk stands for the README's long commands: runs are cut short, a study is only checked, and Go's own are left out.
const brisk = `
go() { if [[ $1 == run ]]; then weir "${@:3}"; fi; }
weir() {
	case $1 in
	run) command weir "$@" --set demand.duration=1s --set seeds=1 ;;
	plan) command weir "$@" --set demand.duration=1s --set warmup=0s --effort 0.001 ;;
	study) command weir study "$2" --write "study-$2" ;;
	*) command weir "$@" ;;
	esac
}
`

var (
	fenced   = regexp.MustCompile("(?s)(.*?)```(\\w*)\n(.*?)```")
	saveAs   = regexp.MustCompile("Save this as `([^`]+)`")
	sleeping = regexp.MustCompile(`^sleep \d+`)
	blanks   = regexp.MustCompile(` +`)
)

// followPage does in dir what a page tells its reader to: it saves the blocks that are to be saved, and runs those of sh in one shell.
// Each line of a block of text must be among what the commands before it printed.
func followPage(t *testing.T, page, dir, functions string) {
	if testing.Short() {
		t.Skip("it makes a page's runs")
	}
	text, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	const mark = "== next commands"
	script, started, expected := prelude+functions, 0, []string{""}
	for _, block := range fenced.FindAllStringSubmatch(string(text), -1) {
		switch file, content := saveAs.FindStringSubmatch(block[1]), block[3]; {
		case file != nil:
			script += fmt.Sprintf("cat >%s <<'END'\n%sEND\n", file[1], content)
		case block[2] == "text":
			expected[len(expected)-1] += content
		case block[2] == "sh":
			script, expected = script+"echo "+mark+"\n", append(expected, "")
			for line := range strings.Lines(content) {
				script += sleeping.ReplaceAllString(line, fmt.Sprint("await ", started))
				if strings.HasSuffix(line, "&\n") {
					started++
				}
			}
		}
	}
	failure := runShell(t, dir, script, started > 0)
	said, _ := os.ReadFile(filepath.Join(dir, "said"))
	printed := strings.Split(blanks.ReplaceAllString(string(said), " "), mark)
	if failure != nil || len(expected) == 1 || len(printed) != len(expected) {
		t.Fatalf("%d of %d blocks were started (%v):\n%s", len(printed)-1, len(expected)-1, failure, said)
	}
	for i, lines := range expected {
		for line := range strings.Lines(blanks.ReplaceAllString(lines, " ")) {
			if !strings.Contains(printed[i], strings.TrimSpace(line)) {
				t.Errorf("the page shows %q, but the commands printed%s", line, printed[i])
			}
		}
	}
}

// runShell gives a script that starts servers a network of its own, so that their ports are free, and ends them with it.
func runShell(t *testing.T, dir, script string, servers bool) error {
	command := []string{testenv.Program(t, "bash"), "-c", script}
	if servers {
		apart := []string{testenv.Program(t, "unshare"), "--map-root-user", "--net", "--pid", "--kill-child"}
		if out, err := exec.CommandContext(t.Context(), apart[0], append(apart[1:], "true")...).CombinedOutput(); err != nil {
			testenv.Missing(t, "it needs the right to make namespaces: "+string(out))
		}
		command = slices.Concat(apart, command[:2], []string{testenv.Program(t, "ip") + " link set lo up\n" + script})
	}
	ctx, stop := context.WithTimeout(t.Context(), 2*time.Minute)
	defer stop()
	shell := exec.CommandContext(ctx, command[0], command[1:]...)
	shell.Dir = dir
	return shell.Run()
}

func TestTutorials(t *testing.T) {
	pages, _ := filepath.Glob("../../docs/tutorials/*.md")
	if len(pages) == 0 {
		t.Fatal("there are no tutorials")
	}
	for _, page := range pages {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			followPage(t, page, t.TempDir(), "")
		})
	}
}

func TestREADME(t *testing.T) {
	t.Parallel()
	clone := t.TempDir()
	for _, dir := range []string{"docs", "examples"} {
		if err := os.CopyFS(filepath.Join(clone, dir), os.DirFS(filepath.Join("../..", dir))); err != nil {
			t.Fatal(err)
		}
	}
	followPage(t, "../../README.md", clone, brisk)
}

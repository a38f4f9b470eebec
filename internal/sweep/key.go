package sweep

import (
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/weir-ndn/weir/internal/scheme"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/policy"
)

// Key is a digest of all that decides a run's result.
type Key string

// Key is the same for jobs that differ only in their labels.
func (j Job) Key() Key { return Key(digest([]byte(j.inputs()))) }

func digest(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

var builtin = sync.OnceValue(scheme.Builtin)

const modelLine = "model: %d\n"

// inputs is the text that the key digests.
func (j Job) inputs() string {
	lines := []string{
		describe("forwarding", j.Scheme.Forwarding, j.Scheme.Settings, builtin().Forwarding),
		describe("caching", j.Scheme.Caching, j.Scheme.Settings, builtin().Caching),
		describe("congestion", j.Scheme.Congestion, j.Scheme.Settings, builtin().Congestion),
	}
	var seen []string
	for _, cache := range j.Config.Caches {
		if cache.Caching != nil && !slices.Contains(seen, cache.Caching.Name) {
			seen = append(seen, cache.Caching.Name)
			lines = append(lines, describe("caching of a group", *cache.Caching, j.Scheme.Settings, builtin().Caching))
		}
	}
	if j.Live { // the model's version does not stand for the forwarder
		lines = append(lines, "live: in program "+programIdentity())
	}
	return fmt.Sprintf(modelLine+"%s%s\nseed: %d\n", sim.ModelVersion, j.Resolved, strings.Join(lines, "\n"), j.Seed)
}

// describe gives a policy with all its parameters. The model's version stands for the code of a built-in policy.
// For that of any other, only the whole program can.
func describe[P any](part string, d policy.Definition[P], settings map[string]string, known []policy.Definition[P]) string {
	var words []string
	for _, param := range d.Params {
		name, value, _ := param.Describe()
		if given, ok := settings[name]; ok {
			value = given
		}
		words = append(words, fmt.Sprintf(" %s=%q", name, value))
	}
	slices.Sort(words)
	if !slices.ContainsFunc(known, func(k policy.Definition[P]) bool { return k.Name == d.Name }) {
		words = append(words, " in program "+programIdentity())
	}
	return fmt.Sprintf("%s: %q%s", part, d.Name, strings.Join(words, ""))
}

var programIdentity = sync.OnceValue(func() string {
	program, err := Program()
	if err != nil {
		return "unknown-" + rand.Text() // so that nothing is reused
	}
	return "sha256:" + digest(program)
})

// Program returns the binary that is running. On Linux that holds even if its file has since been rebuilt.
func Program() ([]byte, error) {
	if program, err := os.ReadFile("/proc/self/exe"); err == nil {
		return program, nil
	}
	path, err := os.Executable()
	if err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}

package scenario

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/policy"
)

type firstHop struct{}

func (firstHop) NextHop(_ policy.Object, route *policy.Route) policy.Face { return route.Next[0].Face }

func testRegistry() policy.Registry {
	window := policy.Param[int64]{Name: "window", Default: "10", Parse: policy.Count(1, 1000)}
	omega := policy.Param[float64]{Name: "omega", Default: "0", Parse: policy.Number(0, 100)}
	forward := func(policy.Node) (policy.Forwarder, error) { return firstHop{}, nil }
	cache := func(policy.Node) (policy.Cacher, error) { return nil, nil }
	control := func(policy.Node) (policy.Controller, error) { return nil, nil }
	return policy.Registry{
		Forwarding: []policy.Forwarding{
			{Name: "shortest", New: forward},
			{Name: "ecmp", New: forward},
			{Name: "vip", New: forward, Params: []policy.Parameter{window}},
			{Name: "fussy", New: func(policy.Node) (policy.Forwarder, error) { return nil, errors.New("it needs a full moon") }},
		},
		Caching: []policy.Caching{
			{Name: "none", New: cache},
			{Name: "lru", New: cache},
			{Name: "lfu", New: cache, Params: []policy.Parameter{window}},
			{Name: "vip", New: cache, Params: []policy.Parameter{window, omega}},
		},
		Congestion: []policy.Congestion{{Name: "none", New: control}, {Name: "vegas", New: control}},
		Presets: []policy.Preset{
			{Name: "no-cache"},
			{Name: "lce-lru", Caching: "lru"},
			{Name: "lfu", Caching: "lfu"},
			{Name: "vip", Forwarding: "vip", Caching: "vip"},
			{Name: "thrifty", Forwarding: "vip", Caching: "vip", Settings: map[string]string{"omega": "3", "window": "50"}},
		},
	}
}

// base has each section on a line of its own, so that tests can replace one and know its line.
const base = `topology: {from: line.csv, capacity: 8 Mb/s, delay: 0 s}
catalog: {objects: 100, size: 1 MB, sources: [server]}
cache: {nodes: [router], size: 10 objects}
demand: {nodes: [user], rate: 5, zipf: 0.8, duration: 100 s}
schemes: [lce-lru, vip]
`

var files = map[string]string{
	"line.csv":    "a,b\nuser,router\nrouter,server\n",
	"odd.csv":     "a,b\n0,010\n010,no\nno,1e3\n1e3,null\nnull,10\n10,as:7\n",
	"uneven.csv":  "a,b,capacity\nuser,router,1 Mb/s\nrouter,server,4 Mb/s\nserver,far,80 Mb/s\n",
	"weights.csv": "a,b,weight\nuser,router,2\nrouter,server,4\n",
	"trace.csv":   "time,node,object\n0,user,a\n7,user,b\n",
	"sized.csv":   "time,node,object,size\n0,user,a,2000\n",
	"mixed.csv":   "time,node,object,size\n0,user,b,5000\n1,user,c,5000\n",
	"copy.csv":    "time,node,object\n0,user,a\n7,user,b\n",
	"other.csv":   "time,node,object\n0,user,a\n7,user,a\n",
	"sources.csv": "object,node\na,server\nb,router\n",
}

// inputs returns a new directory that holds the files.
func inputs(tb testing.TB) string {
	tb.Helper()
	dir := tb.TempDir()
	for name, content := range files {
		write(tb, filepath.Join(dir, name), content)
	}
	return dir
}

func write(tb testing.TB, path, content string) {
	tb.Helper()
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		tb.Fatal(err)
	}
}

func loadIn(dir, text string, sets ...string) (*Scenario, error) {
	return Load(Source{Name: "s.yaml", Text: []byte(text), Dir: dir}, sets, testRegistry())
}

func mustLoad(t *testing.T, text string, sets ...string) *Scenario {
	t.Helper()
	s, err := loadIn(inputs(t), text, sets...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// changed is base with each line put in the place of the one with the same key, or else at the end.
func changed(lines ...string) string {
	all := strings.Split(strings.TrimSpace(base), "\n")
	for _, line := range lines {
		key, _, _ := strings.Cut(line, ":")
		if i := slices.IndexFunc(all, func(old string) bool { return strings.HasPrefix(old, key+":") }); i >= 0 {
			all[i] = line
		} else {
			all = append(all, line)
		}
	}
	return strings.Join(all, "\n") + "\n"
}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\n got %+v\nwant %+v", what, got, want)
	}
}

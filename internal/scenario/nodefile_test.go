package scenario

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/fault"
	"github.com/weir-ndn/weir/internal/live/fw"
	builtin "github.com/weir-ndn/weir/internal/scheme"
)

func loadNodeText(t *testing.T, text string) (NodeFile, error) {
	dir := t.TempDir()
	for name, key := range map[string]string{"weir.key": "0123456789abcdef\n", "short.key": "secret", "map.yaml": base, "line.csv": files["line.csv"], "swept.yaml": base + "sweep: {demand.rate: [1, 2]}"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(key), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return LoadNode(Source{Name: "node.yaml", Text: []byte(text), Dir: dir}, builtin.Builtin())
}

func TestAnEmptyNodeFileIsTheDefaultNode(t *testing.T) {
	f, err := loadNodeText(t, "# nothing\n")
	if err != nil || f.Listen[0] != "tcp://127.0.0.1:6363" || f.Scheme.Name != "lce-lru" || f.Tiers[0].Size.Amount != 256<<20 || f.Metrics != "" {
		t.Errorf("got %+v and %v", f, err)
	}
}

func TestTheDocumentedNodeFile(t *testing.T) {
	page, err := os.ReadFile("../../docs/node.md")
	if err != nil {
		t.Fatal(err)
	}
	_, text, _ := strings.Cut(string(page), "```yaml\n")
	text, _, _ = strings.Cut(text, "```")
	f, err := loadNodeText(t, text)
	if err != nil {
		t.Fatal(err)
	}
	routes := []fw.Route{{Prefix: "/files", Via: []fw.Via{{Neighbor: 0}, {Neighbor: 1, Hops: 1, Longer: true}}}, {Prefix: "/lab"}}
	if !reflect.DeepEqual(f.Routes, routes) || string(f.Key) != "0123456789abcdef" || f.Neighbors[0].Capacity != 100e6 || !filepath.IsAbs(f.Tiers[1].Dir) {
		t.Errorf("got %+v", f)
	}
	for section, keys := range nodeKeys {
		for _, key := range keys {
			if !strings.Contains(string(page), "`"+key+"`") {
				t.Errorf("the page does not explain %s", dotted(section, key))
			}
		}
	}
}

// router is the middle node of the base scenario, with its neighbours in another order than the map's.
const router = "name: router\nkey_file: weir.key\nmap: map.yaml\nneighbors: [{name: server}, {name: user}]\n"

func TestANodeTakesItsMapFromAScenario(t *testing.T) {
	f, err := loadNodeText(t, router+"routes: [{prefix: /a, via: server, sources: [server]}]")
	if err != nil {
		t.Fatal(err)
	}
	m := f.Atlas.Map
	face := f.Routes[0].Via[0].Neighbor
	if f.Atlas.Self != 1 || face != 1 || m.Nodes[1].Edges[face].To != 2 || m.Sources[0][0] != 2 || len(m.Nodes[1].Tiers) != 1 || len(m.Nodes[0].Tiers) != 0 {
		t.Errorf("the node is number %d of %+v, with the route %+v", f.Atlas.Self, m.Nodes, f.Routes[0])
	}
}

func TestBadNodeFilesNameThePlaceAndTheCure(t *testing.T) {
	const b = "neighbors: [{name: b, address: 'tcp://127.0.0.1:1'}]\n"
	for _, c := range [][3]string{
		{"name: a\nneighbours: []", "node.yaml:2: neighbours", "neighbors"},
		{"- 1", "node.yaml", "keys with values"},
		{"listen: 127.0.0.1:6363", "node.yaml:1: listen", "tcp://"},
		{"metrics: ':9000'", "node.yaml:1: metrics", "127.0.0.1:9363"},
		{"scheme: vpi", "node.yaml:1: scheme", "vip"},
		{"scheme: {preset: vip, windw: 5}", "scheme.windw", "window"},
		{"scheme: [vip, lfu]", "node.yaml:1: scheme", "a node runs one"},
		{b + "scheme: vip", "node.yaml:2: scheme", "key_file"},
		{"key_file: weir.key", "name", "missing"},
		{"name: a\nkey_file: absent", "node.yaml:2: key_file", "openssl"},
		{"name: a\nkey_file: short.key", "node.yaml:2: key_file", "16 to"},
		{"neighbors: [{name: b}]", "neighbors.0.address", "key_file"},
		{"name: b\n" + b, "node.yaml:2: neighbors.0.name", "its own"},
		{"neighbors: [{name: b, capacity: 100}]", "neighbors.0.capacity", "Mb/s"},
		{b + "routes: [{prefix: /a, via: c}]", "node.yaml:2: routes.0.via", "unknown neighbour"},
		{b + "routes: [{prefix: /a, via: {b: -1}}]", "routes.0.via.b", "from 0 to 255"},
		{b + "routes: [{prefix: /a, via: [b, b]}]", "routes.0.via.1", "twice"},
		{b + "routes: [{prefix: /a, via: []}]", "routes.0.via", "via: local"},
		{b + "routes: [{prefix: /a, via: b}, {prefix: /a/, via: b}]", "routes.1.prefix", "one via"},
		{"cache: {size: 5 objects}", "cache.size", "max_object"},
		{"map: absent.yaml", "node.yaml:1: map", "absent.yaml"},
		{"map: swept.yaml", "node.yaml:1: map", "has a sweep"},
		{"map: map.yaml", "name", "missing"},
		{"name: rooter\nmap: map.yaml", "node.yaml:1: name", "router"},
		{b + "name: user\nmap: map.yaml", "node.yaml:1: neighbors", "links this node to router;"},
		{router + "routes: [{prefix: /a, via: server}]", "routes.0.sources", "missing"},
		{router + "routes: [{prefix: /a, via: server, sources: [sever]}]", "routes.0.sources", "server"},
		{b + "routes: [{prefix: /a, via: b, sources: [b]}]", "routes.0.sources", "add map"},
		{"cache: 1 GB", "node.yaml:1: cache", "size"},
		{"cache: {size: 1 GB, tiers: [{size: 1 GB}]}", "cache.size", "into a tier"},
		{"cache: {tiers: [{size: 1 GB, dir: d}, {size: 1 GB, dir: ./d}]}", "cache.tiers.1.dir", "its own"},
		{"slot: 1 us", "node.yaml:1: slot", "1 ms"},
		{"limits: {pending: 0}", "limits.pending", "from 1"},
		{"limits: {queue: 1 kB}", "limits.queue", "40 kB"},
	} {
		_, err := loadNodeText(t, c[0])
		if !fault.IsInput(err) || !strings.Contains(err.Error(), c[1]) || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q: got %v, want %q and %q", c[0], err, c[1], c[2])
		}
	}
}

package fw_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/live/fw"
	"github.com/weir-ndn/weir/internal/scheme"
	"github.com/weir-ndn/weir/policy"
)

// diamond leads from edge by left or right to source.
type diamond struct{ edge, left, right, source *fw.Node }

func (d diamond) nodes() []*fw.Node { return []*fw.Node{d.edge, d.left, d.right, d.source} }

func toward(name string, n *fw.Node) fw.Neighbor {
	nb := fw.Neighbor{Name: name, Capacity: 1e9}
	if n != nil {
		nb.Address = n.Addresses()[0]
	}
	return nb
}

func keyed(t *testing.T, yaml, name string, via []fw.Via, neighbors ...fw.Neighbor) fw.Config {
	c := configure(t, yaml)
	c.Name, c.Key, c.Neighbors, c.Routes = name, sharedKey, neighbors, []fw.Route{{Prefix: "/a", Via: via}}
	return c
}

func awaitLinks(t *testing.T, nodes ...*fw.Node) {
	t.Helper()
	for _, n := range nodes {
		eventually(t, "all neighbours are linked", func() bool {
			return !slices.ContainsFunc(n.Status().Faces, func(f fw.FaceStatus) bool { return f.Neighbor != "" && !f.Linked })
		})
	}
}

// edgeNode is the edge's place in the diamond's map.
const edgeNode = 0

// diamondNode reads the file of one node. The yaml has further keys, and the neighbours have no addresses yet.
func diamondNode(t *testing.T, yaml, name, via string) fw.Config {
	dir := t.TempDir()
	for file, text := range map[string]string{
		"key":       string(sharedKey),
		"links.csv": "a,b\nedge,left\nedge,right\nleft,source\nright,source\n",
		"map.yaml": "{topology: {from: links.csv, capacity: 1 Gb/s}, catalog: {objects: 1, size: 1 kB, sources: [source]}, " +
			"cache: {nodes: [edge, left, right], size: 40 kB}, demand: {nodes: [edge], rate: 1, duration: 1 s}}",
	} {
		if err := os.WriteFile(filepath.Join(dir, file), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	neighbors := "[{name: source}, {name: edge}]"
	if name == "edge" || name == "source" {
		neighbors = "[{name: left}, {name: right}]"
	}
	return configure(t, fmt.Sprintf("{name: %s, key_file: '%s/key', map: '%[2]s/map.yaml', neighbors: %s, routes: [{prefix: /a, via: %s, sources: source}], %s}",
		name, dir, neighbors, via, strings.TrimSuffix(strings.TrimPrefix(yaml, "{"), "}")))
}

func newDiamond(t *testing.T, yaml string, f files, changes ...func(*fw.Config)) (d diamond) {
	addresses := map[string]string{}
	add := func(name, via string) *fw.Node {
		c := diamondNode(t, yaml, name, via)
		for i, nb := range c.Neighbors {
			c.Neighbors[i].Address = addresses[nb.Name]
		}
		for _, change := range changes {
			change(&c)
		}
		n := start(t, c)
		addresses[name] = n.Addresses()[0]
		return n
	}
	d.source, d.left, d.right, d.edge = add("source", "local"), add("left", "source"), add("right", "source"), add("edge", "{left: 1, right: 1}")
	producer(t, d.source, "/a", f.answer)
	awaitLinks(t, d.nodes()...)
	return d
}

// builtinSchemes has the presets, and the caching policies that none of them uses.
func builtinSchemes() (possible, impossible []string) {
	all := scheme.Builtin()
	add := func(text, forwarding, caching string) {
		if usesOracle(all.Forwarding, forwarding) || usesOracle(all.Caching, caching) {
			impossible = append(impossible, text)
		} else {
			possible = append(possible, text)
		}
	}
	for _, preset := range all.Presets {
		add(preset.Name, preset.Forwarding, preset.Caching)
	}
	for _, c := range all.Caching {
		if c.Name != "none" && !slices.ContainsFunc(all.Presets, func(p policy.Preset) bool { return p.Caching == c.Name }) {
			add("{caching: "+c.Name+"}", "", c.Name)
		}
	}
	return possible, impossible
}

func usesOracle[P any](known []policy.Definition[P], name string) bool {
	return slices.ContainsFunc(known, func(d policy.Definition[P]) bool { return d.Name == name && d.UsesOracle })
}

func TestEverySchemeRunsOnADiamond(t *testing.T) {
	schemes, _ := builtinSchemes()
	for _, name := range schemes {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			cache := "{size: 40 kB}"
			if strings.HasPrefix(name, "tiered") {
				cache = "{tiers: [{size: 20 kB, read: 1 GB/s}, {size: 40 kB, read: 100 MB/s}]}"
			}
			f := files{4, 2000}
			d := newDiamond(t, "{slot: 10 ms, cache: "+cache+", scheme: "+name+"}", f)
			gossips := strings.Contains(name, "vip") || name == "mindelay" || name == "price"
			consumer, round := connect(t, d.edge), 0
			eventually(t, "a cache has hits, and messages have flowed", func() bool {
				round++
				consumer.fetch(fmt.Sprint("/a/rare", round), f, nil)
				consumer.fetch("/a/popular", f, nil)
				s, next := d.edge.Status(), d.left.Status()
				return round > 10 && (s.Hits+next.Hits+d.right.Status().Hits > 0 || name == "no-cache") && (s.ControlBytes > 0 && next.ControlBytes > 0 || !gossips)
			})
			for _, n := range d.nodes() {
				s := n.Status()
				want(t, s.Name+": failures of policies", s.Panics, 0)
				for reason, count := range s.Dropped {
					want(t, s.Name+": dropped as "+reason, count, 0)
				}
			}
		})
	}
}

func TestPoliciesThatNeedTheOracleAreRefused(t *testing.T) {
	_, schemes := builtinSchemes()
	for _, name := range append(schemes, "age", "potential-lru") {
		_, err := loadNode("scheme: " + name)
		if err == nil || !strings.Contains(err.Error(), "cannot run live") || !strings.Contains(err.Error(), "no real node has") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestLeaveACopyDownCountsHops(t *testing.T) {
	f := files{2, 100}
	d := newDiamond(t, "scheme: lcd-lru", f)
	consumer := connect(t, d.edge)
	for fetch, holders := range [][2]int{{0, 1}, {1, 1}} {
		consumer.fetch("/a/1", f, nil)
		want(t, fmt.Sprint("copies after fetch ", fetch), [2]int{d.edge.Status().Tiers[0].Objects, d.left.Status().Tiers[0].Objects}, holders)
	}
}

// The edge learns of the copy only from the right node's messages, which name an object that it has no number for.
func TestMessagesLeadToANeighboursCopy(t *testing.T) {
	f := files{2, 1000}
	d := newDiamond(t, "{slot: 5 ms, object_size: 1 kB, scheme: {forwarding: mindelay, caching: lru}}", f)
	there, here, found := connect(t, d.right), connect(t, d.edge), 0
	for i := 0; found < 10; i++ {
		if i == 40 {
			t.Fatalf("only %d of %d requests went to the copy", found, i)
		}
		object, told := fmt.Sprint("/a/", i), d.edge.Status().Objects
		there.fetch(object, f, nil)
		eventually(t, "the edge hears of the object", func() bool { return d.edge.Status().Objects > told })
		here.fetch(object, f, nil)
		found = int(d.right.Status().Hits)
	}
	if left := d.left.Status().Misses; left > 2 {
		t.Errorf("%d requests went the way that has no copy", left)
	}
}

func TestAFileSurvivesTheDeathOfTheMiddleNode(t *testing.T) {
	for _, name := range []string{"lce-lru", "vip", "price", "mindelay"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f := files{500, 2000}
			d := newDiamond(t, "{slot: 10 ms, scheme: "+name+"}", f)
			var spared *fw.Node
			connect(t, d.edge).fetch("/a/file", f, func(segments int) {
				if segments != 100 {
					return
				}
				busy := d.left
				if spared = d.right; spared.Status().Interests > 0 {
					busy, spared = d.right, d.left
				}
				if err := busy.Close(); err != nil {
					t.Error(err)
				}
			})
			if s := spared.Status(); s.Interests < 300 || s.Panics+d.edge.Status().Panics > 0 {
				t.Errorf("the other node saw %d Interests, with %d failures of policies", s.Interests, s.Panics)
			}
		})
	}
}

func TestNeighboursFindEachOtherAgain(t *testing.T) {
	for _, network := range []string{"tcp", "udp"} {
		t.Run(network, func(t *testing.T) {
			t.Parallel()
			f := files{2, 100}
			far := keyed(t, "scheme: vip", "far", nil, toward("near", nil))
			far.Listen = []string{network + "://127.0.0.1:0"}
			first := start(t, far)
			near := start(t, keyed(t, "scheme: vip", "near", []fw.Via{{}}, toward("far", first)))
			awaitLinks(t, near, first)
			if err := first.Close(); err != nil {
				t.Fatal(err)
			}
			eventually(t, "the link is down", func() bool { return !near.Status().Faces[0].Up })
			before := near.Status().Resyncs

			far.Listen = first.Addresses()
			second := start(t, far)
			awaitLinks(t, near, second)
			producer(t, second, "/a", f.answer)
			connect(t, near).fetch("/a/1", f, nil)
			if near.Status().Resyncs == before || second.Status().Resyncs == 0 {
				t.Error("an end has not started over")
			}
		})
	}
}

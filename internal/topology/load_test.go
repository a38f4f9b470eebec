package topology

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/testenv"
	"github.com/weir-ndn/weir/internal/text"
	"github.com/weir-ndn/weir/internal/unit"
)

func mustLoad(t *testing.T, from string) *Graph {
	t.Helper()
	graph, notes, err := Load(Spec{From: from, Capacity: 1e6})
	if err != nil || len(notes) > 0 {
		t.Fatalf("%s: notes %q, error %v", from, notes, err)
	}
	return graph
}

func loadContent(t *testing.T, content string, spec Spec) (*Graph, []string, error) {
	t.Helper()
	spec.Dir, spec.From = t.TempDir(), "net.csv"
	if err := os.WriteFile(filepath.Join(spec.Dir, spec.From), []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return Load(spec)
}

func TestNodesAndLinksOfNamedNetworks(t *testing.T) {
	for from, want := range map[string][2]int{
		"abilene9": {9, 13}, "abilene11": {11, 14}, "geant22": {22, 33}, "GEANT34": {34, 46}, "dtelekom68": {68, 273}, "service8": {8, 7},
		"line(5)": {5, 4}, "ring(5)": {5, 5}, "grid(3, 4)": {12, 17}, "tree(3,2)": {13, 12}, "tree(1,4)": {5, 4},
		"fat-tree(4)": {36, 48}, "scale-free(100, 2)": {100, 196},
	} {
		if g := mustLoad(t, from); [2]int{len(g.Nodes), len(g.Links)} != want {
			t.Errorf("%s has %d nodes and %d links, want %v", from, len(g.Nodes), len(g.Links), want)
		}
	}
}

func TestBuiltinsEqualThePublishedLists(t *testing.T) {
	for _, b := range builtins {
		g := mustLoad(t, b.name)
		for i := range g.Nodes {
			g.Nodes[i].At = nil // the lists have no positions
		}
		if !reflect.DeepEqual(g, mustLoad(t, testenv.Shared(t, "data/paper-topologies/"+b.name+".csv"))) {
			t.Errorf("%s differs in its nodes, links or their order", b.name)
		}
	}
}

func TestGeneratedShapes(t *testing.T) {
	for from, want := range map[string]string{
		"ring(3)":     "0=1 1=2 2=0",
		"grid(2,2)":   "r0c0=r0c1 r0c0=r1c0 r0c1=r1c1 r1c0=r1c1",
		"tree(2,2)":   "root=d1-0 root=d1-1 d1-0=d2-0 d1-0=d2-1 d1-1=d2-2 d1-1=d2-3",
		"fat-tree(2)": "core0=agg0-0 agg0-0=edge0-0 edge0-0=host0-0-0 core0=agg1-0 agg1-0=edge1-0 edge1-0=host1-0-0",
	} {
		g, links := mustLoad(t, from), []string{}
		for _, link := range g.Links {
			links = append(links, g.Nodes[link.A].Name+"="+g.Nodes[link.B].Name)
		}
		if got := strings.Join(links, " "); got != want {
			t.Errorf("%s: got %s, want %s", from, got, want)
		}
	}
	fat := mustLoad(t, "fat-tree(6)")
	for n, degree := range fat.degrees() {
		if name := fat.Nodes[n].Name; degree != 6 && !strings.HasPrefix(name, "host") {
			t.Errorf("switch %s uses %d of its 6 ports", name, degree)
		}
	}
}

// In a Barabási–Albert graph, the share of nodes with degree m tends to 2/(m+2). Uniform attachment gives 1/(m+1).
func TestScaleFree(t *testing.T) {
	g := mustLoad(t, "scale-free(5000, 2)")
	least := slices.DeleteFunc(g.degrees(), func(degree int) bool { return degree != 2 })
	if share := float64(len(least)) / 5000; share < 0.47 || share > 0.53 {
		t.Errorf("a share of %g has degree 2, want 0.5", share)
	}
	if !reflect.DeepEqual(g, mustLoad(t, "scale-free(5000, 2, 1)")) || reflect.DeepEqual(g, mustLoad(t, "scale-free(5000, 2, 2)")) {
		t.Error("the graph must follow the seed, which is 1 by default")
	}
}

func TestLinkValues(t *testing.T) {
	const none = unit.Unlimited
	spec := Spec{Capacity: 8e6, Delay: 0.5}
	byWeight := Spec{Capacity: 8e6, CapacityByWeight: true, Buffer: &Queue{Bytes: 100}}
	for _, c := range []struct {
		content string
		spec    Spec
		want    []Link
		note    string
	}{
		{"x,y", spec, []Link{plainLink(0, 1, 8e6, 0.5, none, 1)}, ""},
		{"a,b,capacity,delay,buffer,weight\nx,y,1 Gb/s,0,2 kB,3\ny,z,,,unlimited,", spec, []Link{plainLink(0, 1, 1e9, 0, 2000, 3), plainLink(1, 2, 8e6, 0.5, none, 1)}, ""},
		{"Delay_ms;Source;Target;Capacity (Mb/s)\n2,5;x;y;1,5", spec, []Link{plainLink(0, 1, 1.5e6, 0.0025, none, 1)}, ""},
		{"a,b,weight,capacity\nx,y,4,\ny,z,4,1 kb/s", byWeight, []Link{plainLink(0, 1, 2e6, 0, 100, 4), plainLink(1, 2, 1e3, 0, 100, 4)}, ""},
		{"a,b,weight\nx,y,4\nx,y,2", byWeight, []Link{plainLink(0, 1, 6e6, 0, 200, 2)}, "parallel links"},
		{"x,y\nx,y", spec, []Link{plainLink(0, 1, 16e6, 0.5, none, 1)}, "parallel links"},
		{"x,y\ny,x", spec, []Link{plainLink(0, 1, 8e6, 0.5, none, 1)}, "once per direction"},
		{"x,y\nx,y\ny,x\ny,x", spec, []Link{plainLink(0, 1, 16e6, 0.5, none, 1)}, "each read as one link: 2"},
		{"x,x\nx,y", spec, []Link{plainLink(0, 1, 8e6, 0.5, none, 1)}, "self loops"},
		{"p,q\nx,y\nz,y", spec, []Link{plainLink(0, 1, 8e6, 0.5, none, 1), plainLink(2, 1, 8e6, 0.5, none, 1)}, `2 parts and runs use the largest; nodes left out: 2, such as "p"`},
		{"a,b,capacty\nx,y,1 Gb/s", spec, []Link{plainLink(0, 1, 8e6, 0.5, none, 1)}, "did you mean capacity"},
		{"a,b\nb,c", spec, []Link{plainLink(0, 1, 8e6, 0.5, none, 1)}, "read as the header"},
	} {
		g, notes, err := loadContent(t, c.content, c.spec)
		if err != nil {
			t.Errorf("%q: %v", c.content, err)
		} else if !slices.Equal(g.Links, c.want) || !strings.Contains(strings.Join(notes, "\n"), c.note) || c.note == "" && len(notes) > 0 {
			t.Errorf("%q: got %v and notes %q, want %v and %q", c.content, g.Links, notes, c.want, c.note)
		}
	}
}

func TestRepeatedLabelsStayDistinct(t *testing.T) {
	m := newMap(text.File{Path: "map"})
	m.Nodes = []Node{{Name: "x"}, {Name: "x"}, {Name: "x~2"}, {Name: "x"}}
	m.tidy()
	if got := (&Graph{Nodes: m.Nodes}).Names(); !slices.Equal(got, []string{"x", "x~3", "x~2", "x~4"}) || len(m.Notes) != 1 {
		t.Errorf("got %q and notes %q", got, m.Notes)
	}
}

func TestBadLinkLists(t *testing.T) {
	for content, want := range map[string]string{
		"":                          "net.csv: there is no link",
		"a,b\nx,":                   "net.csv:2: a link needs two nodes",
		"a,b,delay（km）\nx,y,5":      `has the unit "km"`,
		"x,y,z":                     "net.csv:1: this is not a list of links",
		"site,peer,delay\nx,y,1 ms": "net.csv:1: the header does not name the ends",
		"a,b,capacity\nx,y,100":     `net.csv:2: capacity: "100" has no unit`,
		"a,b,capacity\nx,y,0":       "must be above zero",
		"a,b,delay\n\nx,y,-1 ms":    `net.csv:3: delay: "-1 ms" is negative`,
		"a,b,weight\nx,y,0":         "must be above zero",
		"a,b,weight\nx,y,1\ny,z,\n": "net.csv:3: the link from \"y\" to \"z\" has no weight",
	} {
		if _, _, err := loadContent(t, content, Spec{Capacity: 1, CapacityByWeight: true}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q: got %v, want %s", content, err, want)
		}
	}
	if _, _, err := loadContent(t, "a,b,capacity\nx,y,1 Gb/s\ny,z,", Spec{}); !errors.Is(err, ErrNoCapacity) {
		t.Errorf("got %v, want ErrNoCapacity", err)
	}
}

func TestBadNetworkNames(t *testing.T) {
	for from, want := range map[string]string{
		"abilene": `did you mean "abilene9"`, "lien(5)": `did you mean "line(n)"`, "ring": `did you mean "ring(n)"`, "absent.csv": "absent.csv: ",
		"line(1)": "at least 2", "line(x)": "whole number", "grid(3)": "write grid(r, c)", "grid(1,1)": "two nodes",
		"fat-tree(3)": "even", "scale-free(3,3)": "less than n",
		"line(9000000000000)": "limit", "line(99999999999999999999)": "limit", "grid(4294967296,4294967296)": "limit",
		"tree(2,9000000000)": "limit", "tree(1,9000000000)": "limit", "fat-tree(1000)": "limit", "scale-free(100000,50)": "limit",
	} {
		if _, _, err := Load(Spec{From: from, Capacity: 1}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %s", from, err, want)
		}
	}
}

func TestSelect(t *testing.T) {
	g, _, err := loadContent(t, "hub,r1\nhub,r*\nhub,r/2\nr/2,leaves", Spec{Capacity: 1})
	if err != nil {
		t.Fatal(err)
	}
	for terms, want := range map[string]string{
		"all": "[0 1 2 3 4]", "r1 hub r1": "[0 1]", "r?": "[1 2]", "*2": "[3]", "highest-degree(2)": "[0 3]",
		"r*": "[2]", "leaves": "[4]", "Leaves": "[1 2 4]",
		"hbu": `did you mean "hub"`, "q*": "no node matches", "highest-degree(6)": "from 1 to 5",
	} {
		if got := fmt.Sprint(g.Select(strings.Fields(terms)...)); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", terms, got, want)
		}
	}
}

func plainLink(a, b NodeID, capacity unit.BitRate, delay unit.Seconds, buffer unit.Bytes, weight float64) Link {
	return Link{A: a, B: b, Capacity: capacity, Delay: delay, Buffer: buffer, Weight: weight}
}

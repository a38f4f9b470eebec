package topology

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/unit"
)

// shownWays writes each direction of each link as from>to capacity delay buffer weight loss.
func shownWays(g *Graph) string {
	var parts []string
	for _, l := range g.Links {
		for _, ends := range []pair{{l.A, l.B}, {l.B, l.A}} {
			way := l.From(ends.a)
			parts = append(parts, fmt.Sprintf("%s>%s %g %g %v %g %g",
				g.Nodes[ends.a].Name, g.Nodes[ends.b].Name, float64(way.Capacity), float64(way.Delay), way.Buffer, way.Weight, way.Loss))
		}
	}
	return strings.Join(parts, " | ")
}

func TestDirectionsLossAndEdits(t *testing.T) {
	edits := func(edits ...Edit) Spec { return Spec{Edits: edits} }
	for _, c := range []struct {
		content    string
		spec       Spec
		want, note string
	}{
		{"a,b,bw,delay\nx,y,1 b/s,2 s\ny,x,3 b/s,", Spec{}, "x>y 1 2 unlimited 1 0 | y>x 3 2 unlimited 1 0", "directions differ"},
		// The second pair of rows starts with the way back.
		{"a,b,bw\nx,y,1 b/s\ny,x,2 b/s\ny,x,20 b/s\nx,y,10 b/s", Spec{}, "x>y 11 0 unlimited 1 0 | y>x 22 0 unlimited 1 0", "parallel"},
		{"a,b,weight\nx,y,2\ny,x,4", Spec{Capacity: 8, CapacityByWeight: true}, "x>y 4 0 unlimited 2 0 | y>x 2 0 unlimited 4 0", "directions differ"},
		{"a,b,loss\nx,y,0\ny,x,25%", Spec{Capacity: 1, Loss: 0.5}, "x>y 1 0 unlimited 1 0 | y>x 1 0 unlimited 1 0.25", "directions differ"},
		{"x,y", Spec{Capacity: 1, Loss: 0.5, Buffer: &Queue{Packets: 3}, Packet: 5}, "x>y 1 0 15 B 1 0.5 | y>x 1 0 15 B 1 0.5", "largest packet"},
		// A quarter of the traffic meets a loss of a half.
		{"a,b,bw,loss\nx,y,3 b/s,0\nx,y,1 b/s,50%", Spec{}, "x>y 4 0 unlimited 1 0.125 | y>x 4 0 unlimited 1 0.125", "parallel"},
		{
			"x,y\nx,y", edits(Edit{From: "y", To: "x", Values: Values{Capacity: 5, Buffer: &Queue{Bytes: 9}}}),
			"x>y 5 0 9 B 1 0 | y>x 5 0 9 B 1 0", "parallel",
		},
		{
			"a,b,bw,delay\nx,y,1 b/s,2 s", edits(
				Edit{From: "x", To: "y", Values: Values{Capacity: 5, Weight: 3}},
				Edit{From: "y", To: "x", OneWay: true, Values: Values{Capacity: 7, Delay: new(unit.Seconds(0))}}),
			"x>y 5 2 unlimited 3 0 | y>x 7 0 unlimited 3 0", "",
		},
		{
			"a,b,bw\np,q,1 b/s\nx,y,2 b/s\ny,z,3 b/s", edits(Edit{From: "z", To: "y", Remove: true}, Edit{From: "q", To: "x", Values: Values{Capacity: 4}}),
			"p>q 1 0 unlimited 1 0 | q>p 1 0 unlimited 1 0 | x>y 2 0 unlimited 1 0 | y>x 2 0 unlimited 1 0 | q>x 4 0 unlimited 1 0 | x>q 4 0 unlimited 1 0",
			`nodes left out: 1, such as "z"`,
		},
		{
			"x,server", Spec{Capacity: 1, Edits: []Edit{{From: "x", To: "sever", OneWay: true, Values: Values{Capacity: 4}}}},
			"x>server 1 0 unlimited 1 0 | server>x 1 0 unlimited 1 0 | x>sever 4 0 unlimited 1 0 | sever>x 1 0 unlimited 1 0",
			`adds the node "sever"; did you mean "server"?`,
		},
	} {
		g, notes, err := loadContent(t, c.content, c.spec)
		if err != nil {
			t.Errorf("%q: %v", c.content, err)
		} else if shownWays(g) != c.want || !strings.Contains(fmt.Sprint(notes), c.note) || c.note == "" && len(notes) > 0 {
			t.Errorf("%q:\n got %s, notes %q\nwant %s, note %q", c.content, shownWays(g), notes, c.want, c.note)
		}
		m, err := readContent("net", c.content, Spec{})
		if err != nil {
			t.Fatal(err)
		}
		checkRoundTrip(t, m)
	}
}

func TestBadEdits(t *testing.T) {
	for want, edit := range map[string]Edit{
		`unknown node "p"`: {From: "p", To: "q"},
		`unknown node "Y"`: {From: "x", To: "Y"},
		`unknown node "w"`: {From: "x", To: "w", Remove: true},
		"no link joins":    {From: "x", To: "z", Remove: true},
		"both ends are":    {From: "x", To: "x"},
		"there already":    {From: "y", To: "x"},
		"has removed":      {From: "z", To: "y"},
		"without a link":   {From: "x", To: "y", Remove: true},
	} {
		_, _, err := loadContent(t, "x,y\ny,z", Spec{Capacity: 1, Edits: []Edit{{From: "y", To: "z", Remove: true}, edit}})
		if bad, ok := errors.AsType[*EditError](err); !ok || bad.Index != 1 || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %s", edit, err, want)
		}
	}
}

func TestSeveralFiles(t *testing.T) {
	const first = "a,b,weight\nx,y,1\ny,x,2\ny,z,3\n"
	for second, want := range map[string]string{
		"a,b,delay\nz,y,5 s\ny,x,6 s\nx,y,7 s\n": "x | y | z | 0-1 7 s, 1 / 6 s, 2 | 1-2 5 s, 3",
		"a,b,weight\nz,y,3\nw,z,4\n":             "x | y | z | w | 0-1 1 / 2 | 1-2 3 | 3-2 4",
		"a,b,weight\nx,y,1\n":                    `second:2: the link from "x" to "y" has another weight`,
		"name,lat,lon\nz,1,2\n":                  "x | y | z @2E1N | 0-1 1 / 2 | 1-2 3",
		"x,y\nx,y\n":                             "there are 2 links",
		"p,q\n":                                  "no node here has the name of one in",
	} {
		dir := t.TempDir()
		for name, content := range map[string]string{"first": first, "second": second} {
			if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		m, err := Read(Spec{From: "first", Dir: dir, More: []string{filepath.Join(dir, "second")}})
		if err == nil && shown(m) != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v and %v, want %s", second, m, err, want)
		}
	}
}

package figure

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/testenv"
	"github.com/weir-ndn/weir/internal/topology"
)

func TestSchemesLookDifferentAndKeepTheirLooks(t *testing.T) {
	names := []string{"no-cache", "vip"}
	for i := range 54 {
		names = append(names, fmt.Sprint(i))
	}
	styles, seen := Styles(names), map[string]bool{}
	for _, style := range styles {
		seen[fmt.Sprint(style.marker(xy{}))] = true
	}
	if len(seen) != 56 || styles["vip"] != Styles([]string{"other", "vip"})["vip"] {
		t.Errorf("56 schemes have %d looks", len(seen))
	}
}

func TestAxesByHand(t *testing.T) {
	for _, c := range []struct {
		axis      Axis
		low, high float64
		want      string
	}{
		{Axis{}, 20, 100, "x: 20 40 60 80 100"},
		{Axis{Scale: FromZero, Unit: "s"}, 0.01, 0.03, "x (ms): 0 5 10 15 20 25 30"},
		{Axis{Unit: "B"}, 1e9, 5e9, "x (GB): 1 2 3 4 5"},
		{Axis{Scale: Auto, Unit: "s"}, 0.1, 100, "x (s): 0.1 1 10 100"},
		{Axis{Scale: Log}, 0, 1, "x: 0 0.2 0.4 0.6 0.8 1"},
		{Axis{}, -3e6, -1e6, "x: −3e6 −2.5e6 −2e6 −1.5e6 −1e6"},
		{Axis{}, 0, 0, "x: 0 0.2 0.4 0.6 0.8 1"},
	} {
		c.axis.Label = "x"
		r := c.axis.fit([]measure{{c.low, 0}, {c.high, 0}})
		if got := r.title + ": " + strings.Join(r.labels, " "); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
	r := Axis{Scale: Log}.fit([]measure{{1, 0}, {100, 0}})
	if r.from, r.to = 50, 150; math.Abs(r.place(10)-100) > 1e-9 {
		t.Errorf("10 is at %g, not half way from 1 to 100", r.place(10))
	}
}

func wantInside(t *testing.T, d *Drawing) {
	t.Helper()
	for _, s := range d.shapes {
		if slices.ContainsFunc(s.points, func(p xy) bool { return !(0 <= p.x && p.x <= d.width && 0 <= p.y && p.y <= d.height) }) {
			t.Fatalf("%+v lies outside %g × %g", s, d.width, d.height)
		}
	}
}

func TestAnyValuesStayOnThePage(t *testing.T) {
	values := []float64{0, 1, 1 + 1e-15, -5, 1e-12, 1e18, math.NaN(), math.Inf(1)}
	for _, scale := range []Scale{Linear, FromZero, Log, Auto} {
		for _, a := range values {
			for _, b := range values {
				axis := Axis{Unit: "s", Scale: scale}
				wantInside(t, Chart{X: axis, Y: axis, Mark: "m", Series: []Series{{Name: "a", Points: []Point{{a, b, 0, a, true}, {b, a, b, 0, false}}}}}.Draw())
			}
		}
	}
	wantInside(t, Chart{}.Draw())
}

var awkward = Chart{
	Title: "</svg> (a\\ \x00", Bars: true, X: Axis{Categories: []string{"<b>&amp;"}},
	Series: []Series{{Name: "Жук ω", Points: []Point{{Y: 1}}}, {Name: "東京😀", Style: 1, Points: []Point{{Y: 2}}}},
}

func TestSVGKeepsText(t *testing.T) {
	var svg struct {
		Texts []string `xml:"text"`
	}
	if err := xml.Unmarshal(awkward.Draw().SVG(), &svg); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{`</svg> (a\ [0]`, "<b>&amp;", "Жук ω", "東京😀"} {
		if !slices.Contains(svg.Texts, want) {
			t.Errorf("%q is not among %q", want, svg.Texts)
		}
	}
}

func TestPDFKeepsTextAndEmbedsItsFont(t *testing.T) {
	pdf, err := awkward.Draw().PDF()
	if err != nil || !bytes.Contains(pdf, []byte("/FontFile2")) {
		t.Fatalf("no embedded font (%v)", err)
	}
	read := exec.Command(testenv.Program(t, "pdftotext"), "-", "-")
	read.Stdin = bytes.NewReader(pdf)
	text, err := read.CombinedOutput()
	for _, want := range []string{`</svg> (a\ [0]`, "<b>&amp;", "Жук ω", "[6771][4EAC][1F600]"} {
		if err != nil || !strings.Contains(string(text), want) {
			t.Errorf("%q is not in %q (%v)", want, text, err)
		}
	}
}

func TestLayoutUnfoldsAGrid(t *testing.T) {
	for _, side := range []int{1, 2, 10} {
		g := &topology.Graph{Nodes: make([]topology.Node, side*side)}
		for i := range topology.NodeID(side * side) {
			if int(i)%side > 0 {
				g.Links = append(g.Links, topology.Link{A: i - 1, B: i})
			}
			if int(i) >= side {
				g.Links = append(g.Links, topology.Link{A: i - topology.NodeID(side), B: i})
			}
		}
		layout := NewLayout(g)
		wantInside(t, layout.Draw("", nil))
		for i, a := range layout.at {
			if slices.ContainsFunc(layout.at[:i], func(b xy) bool { return math.Hypot(a.x-b.x, a.y-b.y) < 0.8 }) {
				t.Fatalf("in a grid of side %d, node %d is much less than a hop from another", side, i)
			}
		}
	}
}

func TestGivenPositionsHaveNorthUp(t *testing.T) {
	at := NewLayout(&topology.Graph{Nodes: []topology.Node{
		{At: &topology.Position{X: 0, Y: 59, OnEarth: true}}, {At: &topology.Position{X: 4, Y: 61, OnEarth: true}},
	}}).at
	// At 60°, four degrees east are as far as two north.
	if right, down := at[1].x-at[0].x, at[1].y-at[0].y; math.Abs(right-2) > 1e-9 || down != -2 {
		t.Errorf("the second node is %g to the right and %g down", right, down)
	}
}

package figure

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/scheme"
	"github.com/weir-ndn/weir/internal/testenv"
	"github.com/weir-ndn/weir/internal/topology"
)

func TestSchemesDifferInGreyPrintAndKeepTheirLooks(t *testing.T) {
	names := []string{"mine", "yours"}
	for _, preset := range scheme.Builtin().Presets {
		names = append(names, preset.Name)
	}
	for len(names) < 100 {
		names = append(names, fmt.Sprint(len(names)))
	}
	styles, seen := Styles(names), map[string]string{}
	for name, style := range styles {
		swatch := style.swatch(xy{})
		for i := range swatch {
			swatch[i].fill, swatch[i].stroke = min(swatch[i].fill, 1), min(swatch[i].stroke, 1)
		}
		if other, ok := seen[fmt.Sprint(swatch)]; ok {
			t.Errorf("without colour, %s looks like %s", name, other)
		}
		seen[fmt.Sprint(swatch)] = name
	}
	for _, preset := range scheme.Builtin().Presets {
		if pair := Styles([]string{"other", preset.Name}); pair[preset.Name] != styles[preset.Name] || pair["other"].colour() == pair[preset.Name].colour() {
			t.Errorf("%s has style %d among all, and %v in a pair", preset.Name, styles[preset.Name], pair)
		}
	}
	inks := map[colour]bool{}
	for _, name := range strings.Fields("price vip lfu-ecmp lfu lce-lru lce-unif lcd-lru potential-lru no-cache") {
		inks[styles[name].colour()] = true
	}
	if len(inks) != 9 {
		t.Errorf("the default scenario's 9 schemes have %d colours", len(inks))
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
		{Axis{Scale: Log}, 0, 1, "x: 0 0.5 1 2"},
		{Axis{Scale: Log}, -1, 1, "x: −1 −0.5 0 0.5 1"},
		{Axis{Scale: Auto}, 0, 1000, "x: 0 200 400 600 800 1000"},
		{Axis{Label: "t (min)", Unit: "s"}, 60, 300, "t (min): 1 2 3 4 5"},
		{Axis{Label: "size [KiB]", Unit: "B"}, 1024, 5120, "size [KiB]: 1 2 3 4 5"},
		{Axis{Label: "t (mean)", Unit: "s"}, 0.1, 0.5, "t (mean) (ms): 100 200 300 400 500"},
		{Axis{Label: "hits (%)"}, 0.1, 0.5, "hits (%): 10 20 30 40 50"},
		{Axis{Label: "loss (%)", Unit: "%"}, 1, 5, "loss (%): 1 2 3 4 5"},
		{Axis{Range: []float64{10, 50}}, 0, 1000, "x: 10 20 30 40 50"},
		{Axis{Scale: Log, Range: []float64{11, 15}}, 1, 1000, "x: 11 12 13 14 15"},
		{Axis{}, -3e6, -1e6, "x: −3e6 −2.5e6 −2e6 −1.5e6 −1e6"},
		{Axis{}, 0, 0, "x: 0 0.2 0.4 0.6 0.8 1"},
	} {
		c.axis.Label = cmp.Or(c.axis.Label, "x")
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
				chart := Chart{X: axis, Y: axis, Mark: "m", Series: []Series{{Name: "a", Points: []Point{{a, b, 0, a, true}, {b, a, b, 0, false}}}}}
				wantInside(t, chart.Draw())
				chart.Y.Range, chart.Moments, chart.Warmup, chart.Width = []float64{0, 2}, []Moment{{a, "event"}}, 1, 108
				wantInside(t, chart.Draw())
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

func TestZeroStandsApartOnALogarithmicAxis(t *testing.T) {
	r := Axis{Scale: Log}.fit([]measure{{0, 0}, {1, 0}, {1000, 0}})
	r.from, r.to = 0, 200
	if decade := r.place(10) - r.place(1); math.Abs(r.place(1000)-r.place(1)-3*decade) > 1e-9 || r.place(1)-r.place(0) < 20 || r.place(0) <= 0 {
		t.Errorf("0, 1, 10 and 1000 are at %g, %g, %g and %g", r.place(0), r.place(1), r.place(10), r.place(1000))
	}
}

func TestClipByHand(t *testing.T) {
	got := clip([]xy{{0, 0}, {2, 4}, {3, 4}, {5, 0}, {6, 1}}, xy{0, 0}, xy{10, 2})
	if want := "[[{0 0} {1 2}] [{4 2} {5 0} {6 1}]]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func texts(d *Drawing) (all []string) {
	for _, s := range d.shapes {
		if s.text != "" {
			all = append(all, s.text)
		}
	}
	return all
}

func TestChartHasItsSizeAndHidesWhatIsOutOfRange(t *testing.T) {
	d := Chart{
		Width: 200, Height: 150, Y: Axis{Label: "y", Range: []float64{0, 2}}, Warmup: 2, Moments: []Moment{{5, "within"}, {50, "beyond"}},
		Series: []Series{{Name: "a", Points: []Point{{X: 0, Y: 1}, {X: 10, Y: 3}}}},
	}.Draw()
	svg := string(d.SVG())
	if !strings.Contains(svg, `width="200pt" height="150pt"`) || !strings.Contains(svg, "a: 1<") || strings.Contains(svg, "a: 3<") {
		t.Errorf("want 200 × 150 with the first point alone, got\n%s", svg)
	}
	if shown := texts(d); !slices.Contains(shown, "warm-up") || !slices.Contains(shown, "within") || slices.Contains(shown, "beyond") {
		t.Errorf("the texts are %q", shown)
	}
}

func TestLargeMapNamesWhatMatters(t *testing.T) {
	g, _, err := topology.Load(topology.Spec{From: "grid(20, 20)", Capacity: 1})
	if err != nil {
		t.Fatal(err)
	}
	shown := texts(NewLayout(g).Draw("", &Traffic{
		Loads: make([]float64, 2*len(g.Links)), Hits: make([]float64, len(g.Nodes)),
		Overloaded: []int{601}, Sources: []topology.NodeID{210}, Caches: []topology.NodeID{211, 230},
	}))
	for _, id := range []topology.NodeID{210, 211, 230, g.Links[300].A, g.Links[300].B} {
		if !slices.Contains(shown, g.Nodes[id].Name) {
			t.Errorf("%s is not among %q", g.Nodes[id].Name, shown)
		}
	}
}

func TestAbileneHasSeattleAtTheTopLeft(t *testing.T) {
	g, _, err := topology.Load(topology.Spec{From: "abilene9", Capacity: 1})
	if err != nil {
		t.Fatal(err)
	}
	at := NewLayout(g).at
	seattle := at[slices.Index(g.Names(), "SEAT")]
	if slices.ContainsFunc(at, func(p xy) bool { return p.x < seattle.x || p.y < seattle.y }) {
		t.Errorf("Seattle is at %v among %v", seattle, at)
	}
}

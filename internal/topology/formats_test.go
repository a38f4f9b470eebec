package topology

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// shown writes a map in a line: each node with its position, then each link with the values that it has.
func shown(m *Map) string {
	var parts []string
	for _, node := range m.Nodes {
		part := node.Name
		if at := node.At; at != nil && at.OnEarth {
			part += fmt.Sprintf(" @%gE%gN", at.X, at.Y)
		} else if at != nil {
			part += fmt.Sprintf(" @%g,%g", at.X, at.Y)
		}
		parts = append(parts, part)
	}
	for _, link := range m.Links {
		for _, strand := range link.Strands {
			part := fmt.Sprintf("%d-%d %v", link.A, link.B, strand.Values)
			if strand.Back != nil {
				part += fmt.Sprint(" / ", *strand.Back)
			}
			parts = append(parts, strings.TrimSpace(part))
		}
	}
	return strings.Join(parts, " | ")
}

// byHand is what a file of testdata holds, worked out by hand, and a part of each note.
type byHand struct {
	name, format, want string
	notes              []string
}

var samples = []byHand{
	{
		"zoo.graphml", "graphml", "Zürich & See @8.5E47.25N | Bern @7.5E47N | Bern~2 | 0-1 1 Gb/s, 2.5 ms | 0-1 10 Gb/s, 4 ms | 1-2 2.5 ms",
		[]string{"repeated label", "self loops", "parallel links"},
	},
	{
		"yed.graphml", "graphml", "Köln Süd @10.5,-20 | n0::n1 | core | 0-2 | 2-1",
		[]string{`groups left out, with their nodes kept: 1, such as "Campus"`, "once per direction", "one direction only"},
	},
	{
		"zoo.gml", "gml", "Zürich [A&B] @8.5E47.25N | Genève @3.5,-4 | 2 @1.5,-2 | 0-1 2.5 Gb/s, 1.5 | 1-2 100 Mb/s, 0.5 ms",
		[]string{"groups left out"},
	},
	{"topohub.json", "node-link-json", "São Tomé @0E0N | east @1E0N | 5 @1E2N | 0-1 1.5 Gb/s | 1-2 3 ms, 2.5", []string{"not used: dist"}},
	{
		"sndlib.txt", "sndlib-native", "Oslo @10.75E59.9N | Bergen @5.3E60.4N | Tromsø @19E69.6N | 0-1 2.5 Gb/s, 3 | 0-2",
		[]string{"not used: capacity modules that could be installed, demands"},
	},
	{"sndlib.xml", "sndlib-xml", "Oslo @10.5,60 | Bergen | Tromsø | 0-1 155 Mb/s, 3 | 0-2", []string{"read as Mb/s", "demands"}},
	{"waxman.brite", "brite", "0 @10,20 | 1 @310,420 | 2 @5,6 | 0-1 10 Mb/s, 1.75 ms | 2-1 250 kb/s", nil},
	{"minindn.conf", "minindn", "Zürich @2,0 | b @3.5,4 | s1 | 0-2 10 Mb/s, 2.5 ms, 50 packets | 2-1 0.5 ms, 1%", []string{"switches and nodes"}},
	{
		"ndnsim.txt", "ndnsim",
		"Zürich @3.5,1 | r1 | r2 @5,2 | server | 0-1 10 Mb/s, 2.5 ms, 20 packets, 1 | 1-2 1 Mb/s, 1 s, 5 packets, 7 | 2-3 9.6 kb/s, 250 ms, 2",
		[]string{"bare numbers give capacity in b/s and delay in s", "ns3::RedQueue, a loss model"},
	},
	{"as1.weights.intra", "rocketfuel-weights", "Ann+Arbor,+MI1 | Salem,+OR2 | Salem,+OR3 | 0-1 2.5 | 1-2 1", []string{"once per direction"}},
	{"as1.cch", "rocketfuel-cch", "1 | 2 | 3 | 4 | 0-1 | 0-2", []string{"routers of other networks", "once per direction"}},
	{
		"links.csv", "csv",
		"Zürich | New York | 010 | 0-1 1.5 Gb/s, 2.5 ms, 20 packets, 1.5 | 1-2 500 kb/s, 40 ms, 64 kB, 2 | 2-0 100 Mb/s, 1 ms, unlimited, 3", nil,
	},
	{"networkx.edgelist", "edgelist", "Zürich | b | c | d | 0-1 1 Gb/s, 2.5 | 1-2 | 2-3", []string{"not used: colour", "no unit (`units: ms`"}},
	{
		"campus.dot", "dot", "Zürich core @1,2.5 | b | c | d | 0-1 10 Gb/s, 2 ms / 1 Mb/s, 2 ms | 0-2 10 Gb/s, 2 ms | 2-3 9 ms, 4 | 1-3 2 ms, 1%",
		[]string{"invisible edges", `2 labels gave values, such as "10GE" as 10 Gb/s`, "not used: dir, color", "once per", "one direction only, which carry both: 2", "directions differ"},
	},
	{
		"gephi.gexf", "gexf", "Zürich @8.5E47.25N | b @3,-4 | c | 0-1 100 Mb/s, 2.5 | 1-2 1 Gb/s / 10 Mb/s",
		[]string{"groups left out", "once per direction", "directions differ"},
	},
	{
		"pajek.net", "pajek", "Zürich See @0.25,0.5 | b | 3 | d | 0-1 2.48832 Gb/s, 2.5 | 1-2 3 ms, 1 / 3 ms, 4 | 3-0 | 3-2",
		[]string{`"OC-48" as 2.48832 Gb/s`, "not used: c, the section *Partition", "once per direction", "directions differ"},
	},
	{
		"repetita.graph", "repetita", "0_Zürich @8.5,47.25 | 1_Bern | 2_Chur | 0-1 2.5 Gb/s, 0.48 ms, 10 | 1-2 1 Mb/s, 1.5 ms, 3 / 1 Mb/s, 1.5 ms, 7",
		[]string{"capacity in kb/s and delay in µs", "once per direction", "directions differ"},
	},
	{"as-rel.txt", "caida", "64500 | 64501 | 64502 | 0-1 | 1-2 | 0-2", []string{"not used: the relationships"}},
	{"inet.txt", "inet", "0 @700,20 | 1 @1,60 | 2 @70,9000 | 0-1 700 | 0-2 9002 | 1-2 8940", nil},
	{
		"ccnsim.ned", "ned", "0 | 1 | 2 | 3 | 4 | client0 | 0-1 100 Mb/s, 1.5 ms | 1-2 100 Mb/s, 1.5 ms | 3-0 100 Mb/s, 7 ms, 0.1% | 5-3 | 2-3 1 ms / 2 ms",
		[]string{"once per direction", "directions differ"},
	},
	{"matrix.csv", "matrix", "Zürich | A | B | 0-1 2.5 ms | 1-2 4 ms / 6 ms", []string{"read as matrix", "once per direction", "directions differ"}},
	{"counted.txt", "edgelist", "1 | 2 | 3 | 0-1 | 1-2", []string{"columns after the second are not used"}},
}

func TestEachFormatByHand(t *testing.T) {
	for _, s := range samples {
		m, err := Read(Spec{From: s.name, Dir: "testdata"})
		if err != nil {
			t.Fatal(err)
		}
		if m.Format != s.format || shown(m) != s.want {
			t.Errorf("%s is read as %s:\n got %s\nwant %s", s.name, m.Format, shown(m), s.want)
		}
		if !slices.EqualFunc(m.Notes, s.notes, strings.Contains) {
			t.Errorf("%s: got notes %q, want %q", s.name, m.Notes, s.notes)
		}
		checkRoundTrip(t, m)
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	encoded := func(content string, err error) string {
		if err != nil {
			t.Fatal(err)
		}
		return content
	}
	for _, s := range samples {
		clean := sample(t, s.name)
		name := "misnamed.json"
		if s.format == "rocketfuel-weights" {
			name = "WEIGHTS.TXT"
		}
		for how, content := range map[string]string{
			"a byte-order mark": "\uFEFF" + clean,
			"UTF-16":            encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)),
			"Windows-1252":      encoded(charmap.Windows1252.NewEncoder().String(clean)),
			"CR":                strings.ReplaceAll(clean, "\n", "\r"),
			"stray space":       strings.ReplaceAll(clean, "\n", " \r\n\r\n "),
			"no last ending":    strings.TrimSpace(clean),
			"combining accents": strings.Replace(clean, "ü", "u\u0308", 1),
		} {
			if m, err := readContent(name, content, Spec{}); err != nil {
				t.Errorf("%s with %s: %v", s.name, how, err)
			} else if shown(m) != s.want {
				t.Errorf("%s with %s: got %s", s.name, how, shown(m))
			}
		}
	}
}

// Under any file name, the content decides. Read as another format, it is refused.
func TestNoFormatIsTakenForAnother(t *testing.T) {
	for _, s := range samples {
		content := sample(t, s.name)
		for _, other := range samples {
			if strings.HasSuffix(s.name, ".intra") || strings.HasSuffix(other.name, ".intra") { // Here the name is part of the format.
				continue
			}
			if m, err := readContent(other.name, content, Spec{}); err != nil || m.Format != s.format {
				t.Errorf("%s under the name %s: %v, %v", s.name, other.name, m, err)
			}
			if m, err := readContent(s.name, content, Spec{Format: other.format}); err == nil && other.format != s.format {
				t.Errorf("%s passes as %s: %s", s.name, other.format, shown(m))
			}
		}
	}
}

func TestEveryFormatHasASample(t *testing.T) {
	for _, name := range Formats() {
		if name != "rocketfuel-latencies" && !slices.ContainsFunc(samples, func(s byHand) bool { return s.format == name }) {
			t.Errorf("%s has no sample, so nothing fuzzes it or tells it from the others", name)
		}
	}
}

// A format that closes or counts its parts shows every cut. One that leaves the map whole may pass.
func TestCutFilesAreRefused(t *testing.T) {
	for _, s := range samples {
		if slices.Contains([]string{"csv", "ndnsim", "minindn", "edgelist", "rocketfuel-weights", "pajek", "caida"}, s.format) {
			continue
		}
		content := sample(t, s.name)
		if slices.Contains([]string{"repetita", "inet", "matrix"}, s.format) { // The last number may lose digits unseen.
			content = strings.TrimRight(content, "0123456789\n")
		}
		for size := range len(content) {
			m, err := readContent(s.name, content[:size], Spec{Format: s.format})
			if err == nil && shown(m) != s.want && shown(m) != "1 | 2 | 3 | 0-1 | 0-2" { // The last router of as1.cch has no link.
				t.Errorf("the first %d bytes of %s are read as %s", size, s.name, shown(m))
			}
		}
	}
}

// From the equator to the pole is a quarter of 2π × 6371 km, so 10,007.5 km, and light in fibre takes 50.04 ms.
func TestDelayByDistance(t *testing.T) {
	const content = "node,lon,lat,a,b,delay\np,30,0\nq,-100,90\nr,-150,0\n,,,p,q\n,,,q,r,1 ms\n,,,r,p\n,,,r,s\n"
	g, notes, err := loadContent(t, content, Spec{Capacity: 1, Delay: 7, DelayByDistance: true})
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []float64{0.0500377, 0.001, 0.1000754, 7} {
		if got := float64(g.Links[i].Delay); math.Abs(got-want) > 1e-7 {
			t.Errorf("link %d has a delay of %g s, want %g", i, got, want)
		}
	}
	if !slices.EqualFunc(notes, []string{`no longitude and latitude: 1, such as "r" to "s"`}, strings.Contains) {
		t.Errorf("got notes %q", notes)
	}
}

func TestParallelLinksOfAFileAdd(t *testing.T) {
	g, notes, err := Load(Spec{From: "testdata/zoo.graphml", Capacity: 1})
	if err != nil {
		t.Fatal(err)
	}
	if link := g.Links[0]; link.Capacity != 11e9 || link.Delay != 0.0025 || !strings.Contains(fmt.Sprint(notes), "capacity was added") {
		t.Errorf("links of 1 and 10 Gb/s give %+v, and notes %q", link, notes)
	}
}

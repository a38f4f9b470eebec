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

// samples gives what each file of testdata holds, worked out by hand, and a part of each note.
var samples = []struct {
	name, format, want string
	notes              []string
}{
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

// A format that closes or counts its parts shows every cut. One that leaves the map whole may pass.
func TestCutFilesAreRefused(t *testing.T) {
	for _, s := range samples {
		if slices.Contains([]string{"csv", "ndnsim", "minindn", "edgelist", "rocketfuel-weights"}, s.format) {
			continue
		}
		content := sample(t, s.name)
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

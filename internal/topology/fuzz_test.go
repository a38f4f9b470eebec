package topology

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"github.com/weir-ndn/weir/internal/text"
)

func readContent(name, content string, spec Spec) (*Map, error) {
	m, err := spec.readFile(text.Held(name, content))
	if err != nil {
		return nil, err
	}
	m.tidy()
	return m, spec.finish(m)
}

func sample(tb testing.TB, name string) string {
	tb.Helper()
	content, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		tb.Fatal(err)
	}
	return string(content)
}

// checkRoundTrip writes a map in both formats, and reads it back.
func checkRoundTrip(t *testing.T, m *Map) {
	t.Helper()
	want := m.Summary()
	for format, content := range map[string][]byte{"csv": m.CSV(), "graphml": m.GraphML()} {
		back, err := readContent("written", string(content), Spec{})
		if err != nil {
			t.Fatalf("%v in\n%s", err, content)
		}
		if want.Format = format; !reflect.DeepEqual(back.Summary(), want) {
			t.Fatalf("read back\n%s\nfrom\n%s", back.CSV(), content)
		}
	}
}

// fuzz holds a reader to this: it names the file in a refusal, or gives a tidy map that survives being written and read.
func fuzz(f *testing.F, format string, samples ...string) {
	for _, name := range samples {
		f.Add(sample(f, name))
	}
	f.Fuzz(func(t *testing.T, content string) {
		m, err := readContent("fuzzed", content, Spec{Format: format})
		if err != nil {
			if _, ok := errors.AsType[*text.Error](err); !ok {
				t.Fatalf("%v does not name the file", err)
			}
			return
		}
		checkRoundTrip(t, m)
		m.keepLargestComponent()
		g, err := m.graph(Spec{Capacity: 1, Packet: 1000})
		if err != nil {
			t.Fatal(err)
		}
		for i, link := range g.Links {
			if first, _ := g.FindLink(link.A, link.B); first != i || link.A == link.B || !(link.Capacity > 0 && link.Weight > 0 && link.Delay >= 0) || link.Buffer < 0 {
				t.Fatalf("link %d is %+v", i, link)
			}
		}
	})
}

func FuzzGraphML(f *testing.F)    { fuzz(f, "graphml", "zoo.graphml", "yed.graphml") }
func FuzzGML(f *testing.F)        { fuzz(f, "gml", "zoo.gml") }
func FuzzNodeLink(f *testing.F)   { fuzz(f, "node-link-json", "topohub.json") }
func FuzzSNDlib(f *testing.F)     { fuzz(f, "sndlib-native", "sndlib.txt") }
func FuzzSNDlibXML(f *testing.F)  { fuzz(f, "sndlib-xml", "sndlib.xml") }
func FuzzBRITE(f *testing.F)      { fuzz(f, "brite", "waxman.brite") }
func FuzzMiniNDN(f *testing.F)    { fuzz(f, "minindn", "minindn.conf") }
func FuzzNdnSIM(f *testing.F)     { fuzz(f, "ndnsim", "ndnsim.txt") }
func FuzzRocketfuel(f *testing.F) { fuzz(f, "rocketfuel-weights", "as1.weights.intra") }
func FuzzCCH(f *testing.F)        { fuzz(f, "rocketfuel-cch", "as1.cch") }
func FuzzCSV(f *testing.F)        { fuzz(f, "csv", "links.csv") }
func FuzzEdgeList(f *testing.F)   { fuzz(f, "edgelist", "networkx.edgelist", "counted.txt") }

func FuzzDetection(f *testing.F) {
	fuzz(f, "", "zoo.graphml", "zoo.gml", "topohub.json", "sndlib.txt", "sndlib.xml", "waxman.brite", "minindn.conf",
		"ndnsim.txt", "as1.weights.intra", "as1.cch", "links.csv", "networkx.edgelist", "counted.txt")
}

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
func fuzz(f *testing.F, format string) {
	for _, s := range samples {
		if format == "" || s.format == format {
			f.Add(sample(f, s.name))
		}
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
			if first, _ := g.FindLink(link.A, link.B); first != i || link.A == link.B {
				t.Fatalf("link %d is %+v", i, link)
			}
		}
		if !g.Every(func(w Way) bool {
			return w.Capacity > 0 && w.Weight > 0 && w.Delay >= 0 && w.Buffer >= 0 && w.Loss >= 0 && w.Loss <= 1
		}) {
			t.Fatalf("a value is out of range in %+v", g.Links)
		}
	})
}

func FuzzGraphML(f *testing.F)    { fuzz(f, "graphml") }
func FuzzGML(f *testing.F)        { fuzz(f, "gml") }
func FuzzGEXF(f *testing.F)       { fuzz(f, "gexf") }
func FuzzDOT(f *testing.F)        { fuzz(f, "dot") }
func FuzzNED(f *testing.F)        { fuzz(f, "ned") }
func FuzzPajek(f *testing.F)      { fuzz(f, "pajek") }
func FuzzNodeLink(f *testing.F)   { fuzz(f, "node-link-json") }
func FuzzSNDlib(f *testing.F)     { fuzz(f, "sndlib-native") }
func FuzzSNDlibXML(f *testing.F)  { fuzz(f, "sndlib-xml") }
func FuzzBRITE(f *testing.F)      { fuzz(f, "brite") }
func FuzzInet(f *testing.F)       { fuzz(f, "inet") }
func FuzzCAIDA(f *testing.F)      { fuzz(f, "caida") }
func FuzzREPETITA(f *testing.F)   { fuzz(f, "repetita") }
func FuzzMiniNDN(f *testing.F)    { fuzz(f, "minindn") }
func FuzzNdnSIM(f *testing.F)     { fuzz(f, "ndnsim") }
func FuzzRocketfuel(f *testing.F) { fuzz(f, "rocketfuel-weights") }
func FuzzCCH(f *testing.F)        { fuzz(f, "rocketfuel-cch") }
func FuzzMatrix(f *testing.F)     { fuzz(f, "matrix") }
func FuzzCSV(f *testing.F)        { fuzz(f, "csv") }
func FuzzEdgeList(f *testing.F)   { fuzz(f, "edgelist") }
func FuzzDetection(f *testing.F)  { fuzz(f, "") }

package workload

import (
	"fmt"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/testenv"
	"github.com/weir-ndn/weir/internal/text"
	"github.com/weir-ndn/weir/internal/workload/tracefile"
)

func tracedSpec(file text.File, class Class) Spec {
	spec := plainSpec()
	class.Trace = file
	spec.Classes = []Class{class}
	return spec
}

// played writes each request as time/node/object/size.
func played(t *testing.T, spec Spec) (requests, notes string) {
	t.Helper()
	w, stream := open(t, spec, 1)
	var words []string
	all := drain(t, stream)
	for _, r := range all {
		words = append(words, fmt.Sprintf("%.10g/%s/%s/%d", float64(r.At), spec.Graph.Nodes[r.Node].Name, stream.Name(r.Object), stream.Object(r.Object).Size))
	}
	if last := all[len(all)-1].At; w.End() != last || w.Summary().Requests != float64(len(all)) || !w.Traced() {
		t.Errorf("the scan foretold %g requests until %v, but there are %d until %v", w.Summary().Requests, w.End(), len(all), last)
	}
	return strings.Join(words, " "), strings.Join(w.Summary().Notes, "\n")
}

func TestTraces(t *testing.T) {
	both := Class{Nodes: nodeSet{0, 1}, Rate: 2}
	for _, c := range []struct {
		content    string
		class      Class
		want, note string
	}{
		{"time,node,object\n5,u,A\n6.5,v,B", Class{}, "0/u/A/1000 1.5/v/B/1000", ""},
		{"# time,node,object\n5,u,A", Class{}, "0/u/A/1000", ""},
		{"5,u,A,7\n6,v,B,0", Class{}, "0/u/A/7 1/v/B/1", "no header"},
		{"Object;Size (kB);Time_ms;NODE\nA;1,5;0,5;u\nB;;3;u", Class{}, "0/u/A/1500 0.0025/u/B/1000", ""},
		{"time,node,object\n1700000000.000001,u,A\n1700000000.000003,u,A", Class{}, "0/u/A/1000 2e-06/u/A/1000", ""},
		{"time,node,object\n2024-02-28 23:00:00,u,A\n2024-02-29T01:00:00.5+01:00,u,A", Class{}, "0/u/A/1000 3600.5/u/A/1000", ""},
		{"time,node,object\n2,u,A\n1,u,B\n2,u,C\n1,u,D", Class{}, "0/u/B/1000 0/u/D/1000 1/u/A/1000 1/u/C/1000", "sorted by time: 2"},
		{"time,node,object,size\n0,u,3,5\n1,u,3,6", Class{}, "0/u/3/5 1/u/3/5", `first size; requests that give another: 1, such as "3" on line 3`},
		{"time,node,object\n0,U,A", Class{}, "0/u/A/1000", ""},
		{"10 A 5\n14 B 6\n12 A 5", Class{Nodes: nodeSet{0}, TimeScale: 0.25}, "0/u/A/5 0.5/u/A/5 1/u/B/6", "sorted by time: 1"},
		{strings.Repeat("1.7E+09,u,A\n", 10), Class{}, strings.Repeat("0/u/A/1000 ", 9) + "0/u/A/1000", "all 10 requests have the same time"},
		{"A\nB", Class{Nodes: nodeSet{0}, Rate: 1, TimeScale: 2}, "0/u/A/1000 1/u/B/1000", ""},
		{"A\nB\nA", both, "0/u/A/1000 0.25/v/B/1000 0.5/u/A/1000", ""},
		{"xyz\n7", both, "0/u/xyz/1000 0.25/v/7/1000", "if it is a header"},
		{"node,object\nu,A\nu,B\nv,A", Class{Rate: 1}, "0/u/A/1000 0.5/u/B/1000 1/v/A/1000", ""},
		{"time,node,object,size\n0,u,A,0\n1,u,A,5\n2,u,A,0\n3,u,B,0\n4,u,B,", Class{}, "0/u/A/5 1/u/A/5 2/u/A/5 3/u/B/1 4/u/B/1", ""},
		{"time,client,url\n0,x,A\n1,y,A\n2,x,A\n3,t,A", both, "0/u/A/1000 1/v/A/1000 2/u/A/1000 3/t/A/1000", "spread over the demand nodes: 2"},
		{"ts_ms,node,object,lbn\n0,u,A,7\n500,u,A,8", Class{Options: tracefile.Options{Columns: map[string]string{"object": "LBN", "time": "ts_ms"}}}, "0/u/7/1000 0.5/u/8/1000", "not used: object"},
		{"A,3,u", Class{Options: tracefile.Options{Columns: map[string]string{"object": "1", "time": "2", "node": "3"}}}, "0/u/A/1000", ""},
	} {
		got, notes := played(t, tracedSpec(write(t, c.content), c.class))
		if got != c.want || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%q: got %s and notes %q, want %s and %q", c.content, got, notes, c.want, c.note)
		}
	}
}

func TestNodeNumbersSavedAsFloats(t *testing.T) {
	spec := tracedSpec(write(t, "time;node;object\n0;3.0;A\n1;3;A\n2;4.0;A\n3;3,00;A"), Class{})
	spec.Graph.Nodes[0].Name, spec.Graph.Nodes[1].Name, spec.Graph.Nodes[3].Name = "3", "4.0", "4"
	if got, _ := played(t, spec); got != "0/3/A/1000 1/3/A/1000 2/4.0/A/1000 3/3/A/1000" {
		t.Errorf("got %s", got)
	}
}

func TestLaterTraceGivesAnEmptyObjectItsSize(t *testing.T) {
	spec := tracedSpec(write(t, "time,node,object,size\n0,u,A,0"), Class{})
	spec.Classes = append(spec.Classes, Class{Trace: write(t, "time,node,object,size\n1,u,A,7")})
	if got, _ := played(t, spec); got != "0/u/A/7 1/u/A/7" {
		t.Errorf("got %s", got)
	}
}

func TestTraceIdsAreText(t *testing.T) {
	var ids []ObjectID
	for _, r := range requestsOf(t, tracedSpec(write(t, "7\n07\n+7\n0\n100\n07\n99\n-0"), Class{Nodes: nodeSet{0}, Rate: 1}), 1) {
		ids = append(ids, r.Object)
	}
	if got := fmt.Sprint(ids); got != "[7 100 101 0 102 100 99 103]" {
		t.Errorf("got %s", got)
	}
}

func TestTracesShareOneZero(t *testing.T) {
	spec := tracedSpec(write(t, "12,u,A\n14,u,A"), Class{})
	spec.Classes = append(spec.Classes, Class{Trace: write(t, "time (ms),node,object\n13000,v,B\n10000,v,A")})
	if got, _ := played(t, spec); got != "0/v/A/1000 2/u/A/1000 3/v/B/1000 4/u/A/1000" {
		t.Errorf("got %s", got)
	}
}

func TestDisorderIsBounded(t *testing.T) {
	lateBy := func(places int) Spec {
		var content strings.Builder
		for i := range 2*MaxDisorder + 10 {
			fmt.Fprintf(&content, "%d,u,A\n", i)
		}
		fmt.Fprintf(&content, "%d,u,B\n", 2*MaxDisorder+9-places)
		return tracedSpec(write(t, content.String()), Class{})
	}
	if got := len(requestsOf(t, lateBy(MaxDisorder), 1)); got != 2*MaxDisorder+11 {
		t.Errorf("got %d requests", got)
	}
	if _, err := New(lateBy(MaxDisorder + 1)); !strings.Contains(fmt.Sprint(err), "f.csv:100011: this request is earlier") {
		t.Errorf("got %v", err)
	}
}

func TestBadTraces(t *testing.T) {
	for content, want := range map[string]string{
		"":                                   "no requests",
		"time,node,object\n0,x,A":            `f.csv:2: unknown node "x"`,
		"time,node,object\nNaN,u,A":          `f.csv:2: "NaN" is not a time`,
		"time,node,object\n0,u":              "f.csv:2: the row has no object",
		"time,node,object\n0,u,A\n2e10,u,A":  "f.csv:3: the times span more",
		"time,node,object,size\n0,u,A,-5":    "is negative",
		"time;node;object;size\n0;u;A;1.000": "between thousands",
		"time,node,xyz\n0,u,A":               "f.csv:1: no column is called object",
		"time,object\n0,A":                   "no node column",
		"node,object\nu,A":                   "demand.rate",
		"time (ticks),node,object\n0,u,A":    `f.csv:1: "ticks" is not a unit of time`,
		"0,A":                                "2 columns and no header",
		"A B 500":                            "3 columns and no header",
	} {
		if _, err := New(tracedSpec(write(t, content), Class{})); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q: got %v, want %s", content, err, want)
		}
	}
}

func TestRealTraces(t *testing.T) {
	for _, c := range []struct {
		name              string
		columns           map[string]string
		requests, objects int
	}{
		{"cloudPhysicsIO.txt", nil, 100_000, 43731},
		{"cloudPhysicsIO.csv", map[string]string{"object": "lbn"}, 35_000, 24532},
		{"cloudPhysicsIO.oracleGeneral.bin", nil, 35_000, 24532},
		{"adaptsize-request.tr", nil, 50_000, 28396},
		{"nasa-1995-07.clf.log", nil, 6408, 762},
		{"squid-native.log", nil, 3, 3},
	} {
		spec := tracedSpec(text.File{Path: testenv.Shared(t, "data/traces/"+c.name)}, Class{Nodes: nodeSet{0}, Rate: 1, Options: tracefile.Options{Columns: c.columns}})
		spec.Catalogs[0].Objects = 0
		w, stream := open(t, spec, 1)
		if requests := len(drain(t, stream)); requests != c.requests || w.Summary().Objects != c.objects {
			t.Errorf("%s: got %d requests for %d objects", c.name, requests, w.Summary().Objects)
		}
	}
}

func TestSizelessObjectsAreCounted(t *testing.T) {
	// Of the catalogue's own objects, only 3 is asked for. B gets its size late, and C's equals the catalogue's.
	w, _ := open(t, tracedSpec(write(t, "time,node,object,size\n0,u,A,\n1,u,3,\n2,u,B,\n3,u,B,7\n4,u,C,1000\n5,u,C,"), Class{}), 1)
	if s := w.Summary(); s.Sizeless[0] != 2 || s.SmallestObject != 7 || s.MedianObject != 1000 {
		t.Errorf("got %+v", s)
	}
}

// FuzzReplay holds that a trace and a list of sources are either refused, or replayed in order and as the scan foretold.
func FuzzReplay(f *testing.F) {
	f.Add("time,node,object,size\n2,u,A,5\n1,x,7,\n", "object;node\nA;s\n7;t\n7;s\n")
	f.Add("A\nB\n", "A,s\nB,t")
	f.Add("1 A 5\n2 A 6", "")
	f.Fuzz(func(t *testing.T, trace, sources string) {
		spec := tracedSpec(write(t, trace), Class{Nodes: nodeSet{0, 1}, Rate: 1, Spread: Spread(len(trace) % 3)})
		if spec.Catalogs[0].Objects = 0; sources != "" {
			spec.Catalogs[0].SourcesFile = write(t, sources)
		}
		if _, err := New(spec); err == nil {
			played(t, spec)
		}
	})
}

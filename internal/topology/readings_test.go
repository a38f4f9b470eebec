package topology

import (
	"fmt"
	"strings"
	"testing"
)

func TestReadings(t *testing.T) {
	const (
		pair  = `"nodes": [{"id": "p"}, {"id": "q"}], "links": [{"source": "p", "target": "q"}, {"source": "q", "target": "p"}]}`
		bare  = "graph [ node [ id 0 x 2 y 1 ] node [ id 1 ] edge [ source 0 target 1 bandwidth 5 latency 2 buffer 9 ] ]"
		fuel  = "A,+B1 C,+D2 7\nC,+D2 A,+B1 7\n"
		latin = "<?xml version='1.0' encoding='ISO-8859-2'?><graphml><graph><node id='\xa3\xf3d\xbc'/><node id='q'/><edge source='q' target='\xa3\xf3d\xbc'/></graph></graphml>"
	)
	for _, c := range []struct {
		name, content string
		spec          Spec
		want, note    string
	}{
		{"", `{` + pair, Spec{}, "p | q | 0-1", "once per direction"},
		{"", `{"multigraph": true, ` + pair, Spec{}, "p | q | 0-1 | 0-1", "parallel"},
		{"", `{"multigraph": true, "directed": true, ` + pair, Spec{}, "p | q | 0-1", "once per direction"},
		{"", `{"nodes": [{"name": "p"}, {"name": "q"}], "links": [{"source": 1, "target": 0, "weight": NaN}]}`, Spec{}, "p | q | 1-0", ""},
		{"", `{"nodes": [{"id": [0, 1], "pos": [0.5, 1]}, {"id": "NaN"}], "edges": [{"source": [0, 1], "target": "NaN"}]}`, Spec{}, "(0, 1) @0.5,1 | NaN | 0-1", ""},
		{"", "graph [ directed 1 node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] edge [ source 1 target 0 ] ]", Spec{}, "0 | 1 | 0-1", "once per"},
		{"", "graph [ node [ id 0 lon 200 lat 0 ] node [ id 1 ] edge [ source 0 target 1 ] ]", Spec{}, "0 | 1 | 0-1", "out of range"},
		{"", bare, Spec{}, "0 @2,1 | 1 | 0-1", "capacity values left unused, as they have no unit (`units: Mb/s`"},
		{"", bare, Spec{Units: []string{"ms", "Gbps", "kB", "degrees"}}, "0 @2E1N | 1 | 0-1 5 Gb/s, 2 ms, 9 kB", ""},
		{"", bare, Spec{Units: []string{"packets"}, Ignore: []string{"capacity", "Delay"}}, "0 @2,1 | 1 | 0-1 9 packets", ""},
		{"", latin, Spec{}, "Łódź | q | 1-0", ""},
		{"latencies.intra.gz", fuel, Spec{}, "A,+B1 | C,+D2 | 0-1 7 ms", "once per"},
		{"latencies.intra", fuel, Spec{Format: "Rocketfuel-Weights"}, "A,+B1 | C,+D2 | 0-1 7", "once per"},
		{"", "[nodes]\np: \"radius=1 angle=0\"\nq:\u00a0_\n[links]\np:q bw = 2,5\nq:p", Spec{}, "p @1,0 | q | 0-1 2.5 Mb/s | 0-1", "parallel"},
		{"", "router\np\nq\nlink\np q 1Mbps 1 1ms ns3::DropTailQueue,MaxBytes=3000\nq p\n", Spec{}, "p | q | 0-1 1 Mb/s, 1 ms, 3 kB, 1", "once per"},
		{"", `{"nodes": [{"id": "1"}, {"id": "2"}, {"id": "0"}], "links": [{"source": 0, "target": 1}]}`, Spec{}, "1 | 2 | 0 | 0-1", ""},
		{"", `{"nodes": [{"id": "1"}, {"id": "2"}], "links": [{"source": 2, "target": 1}]}`, Spec{}, "1 | 2 | 1-0", ""},
		{"", `{"nodes": [{"name": "p"}, {"name": "p"}], "links": [{"source": 0, "target": 1}]}`, Spec{}, "p | p~2 | 0-1", "repeated label"},
		{"", "(0, 0) (0, 1)\n(0, 1) (1, 1)\n", Spec{}, "(0, 0) | (0, 1) | (1, 1) | 0-1 | 1-2", ""},
		{"", "a,New York,{'weight': 2, 'bw': '1Mbps'}\na,b,{}\n", Spec{}, "a | New York | b | 0-1 1 Mb/s, 2 | 0-2", ""},
		{"", "(0, 0),(0, 1),{}\n", Spec{}, "(0, 0) | (0, 1) | 0-1", ""},
		{"", "a b\nb c # the last\n", Spec{}, "a | b | c | 0-1 | 1-2", ""},
		{"", "a,b,5\nb,c,3\n", Spec{}, "a | b | c | 0-1 | 1-2", "columns after the second"},
		{"", "Our own map of 2024\nsrc dst delay (ms)\n1 2 2,5\n", Spec{}, "1 | 2 | 0-1 2.5 ms", "title"},
		{"", "# source target weight\n1 2 3\n", Spec{}, "1 | 2 | 0-1 3", ""},
		{"", "3 2\n1 2 9 4\n2 3 9 5\n", Spec{Columns: []string{"a", "b", "_", "delay (ms)"}}, "1 | 2 | 3 | 0-1 4 ms | 1-2 5 ms", ""},
		{"", "p,q,size\nx,y,3\n", Spec{Columns: []string{"a", "b", "capacity"}, Units: []string{"Mb/s"}}, "x | y | 0-1 3 Mb/s", "as the header"},
		{"", "(0, 0) (0, 1) {'weight': np.float64(0.5)}\n", Spec{}, "(0, 0) | (0, 1) | 0-1 0.5", ""},
		{"", "Rome\tParis\nParis\tOslo\nOslo\tNew York\n", Spec{}, "Rome | Paris | Oslo | New York | 0-1 | 1-2 | 2-3", ""},
		{"", "x y 10Mbps 2ms\ny z OC-3 1ms\n", Spec{}, "x | y | z | 0-1 10 Mb/s, 2 ms | 1-2 155.52 Mb/s, 1 ms", "a rate is its capacity"},
		{"", "# node1 node2 capacity(kbps)\nx y 1500\n", Spec{}, "x | y | 0-1 1.5 Mb/s", `"node1" and "node2" are a link's ends`},
		{"", "a,b,Gbps,ms\nx,y,10,2\n", Spec{}, "x | y | 0-1 10 Gb/s, 2 ms", `"Gbps" is a link's capacity; "ms" is a link's delay`},
		{"", "a,b,loss\nx,y,0.5\n", Spec{}, "x | y | 0-1 50%", "as a probability"},
		{"", "a,b,loss\nx,y,0.5\n", Spec{Units: []string{"percent"}}, "x | y | 0-1 0.5%", ""},
		{"", "a,b,label\nx,y,10GE\n", Spec{Ignore: []string{"capacity"}}, "x | y | 0-1", ""},
		{"", "a,b,label,bw\nx,y,10GE,1 Gb/s\n", Spec{}, "x | y | 0-1 1 Gb/s", ""},
		{"", "router\np\nq\nlink\n#x y capacity(kbps) OSPF delay (ms)\np q 2500000 1 3\n", Spec{}, "p | q | 0-1 2.5 Gb/s, 3 ms, 1", "capacity in kbps and delay in ms"},
		{"", "router\np\nq\nlink\np q 1Mbps 1 1ms 9 ns3::RateErrorModel,ErrorUnit=ERROR_UNIT_PACKET,ErrorRate=0.9\n", Spec{}, "p | q | 0-1 1 Mb/s, 1 ms, 9 packets, 1, 90%", ""},
		{"", "NODES\nlabel x y\nA,+B1 0 0\nC,+D2 0 0\nEDGES\nlabel src dest delay\ne 0 1 7\n", Spec{}, "A,+B1 | C,+D2 | 0-1 7 ms", "delay in ms"},
		{"", "strict graph { a -- b [weight=1]; b -- a [weight=2] }", Spec{}, "a | b | 0-1 2", ""},
		{"", "a|b|bw\nNew York|y|1 Gb/s\n", Spec{}, "New York | y | 0-1 1 Gb/s", ""},
		{"", "1;2;-1;bgp\n", Spec{}, "1 | 2 | 0-1", "relationships"},
		{"", "graph { edge [weight=2] a -- b { edge [weight=3] b -- c } c -- d }", Spec{}, "a | b | c | d | 0-1 2 | 1-2 3 | 2-3 2", ""},
		{"", "graph { a -- b -- a }", Spec{}, "a | b | 0-1 | 0-1", "parallel"},
		{"", "*Vertices 2\n*Matrix\n0 3\n3 0\n", Spec{}, "1 | 2 | 0-1 3", "once per"},
		{"", "u,v\n1,2\n2,3\n", Spec{}, "1 | 2 | 3 | 0-1 | 1-2", "skipped as the header"},
		{"", "u,v\np,2\n2,3\n", Spec{}, "u | v | p | 2 | 3 | 0-1 | 2-3 | 3-4", "if it is a header"},
		{"", "a,b\n'=1+1,'-x\n\"#1\",'-x\n", Spec{}, "=1+1 | -x | #1 | 0-1 | 2-1", ""},
	} {
		m, err := readContent(c.name, c.content, c.spec)
		if err != nil {
			t.Errorf("%q: %v", c.content, err)
			continue
		}
		if notes := strings.Join(m.Notes, "\n"); shown(m) != c.want || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%q:\n got %s, notes %q\nwant %s, note %q", c.content, shown(m), notes, c.want, c.note)
		}
		checkRoundTrip(t, m)
	}
}

func TestRefusals(t *testing.T) {
	entities := `<!DOCTYPE graphml [<!ENTITY a "` + strings.Repeat("x", 50_000) + `">]><graphml>` + strings.Repeat("&a;", 50_000) + "</graphml>"
	for content, want := range map[string]string{
		"A,+B1 C,+D2 7\n": "give `format: rocketfuel-weights` or",
		`<!DOCTYPE graphml [<!ENTITY a "x"><!ENTITY b "&a;&a;">]><graphml/>`: "only entities of plain text",
		`<!DOCTYPE graphml [<!ENTITY a SYSTEM "other.xml">]><graphml/>`:      "only entities of plain text",
		entities: "limit of 16 MiB",
		"<graphml>" + strings.Repeat("<graph>", 100_000):                                "limit of 100 levels",
		strings.Repeat("graph [ ", 100_000):                                             "limit of 100 levels",
		strings.Repeat("[", 100_000):                                                    "limit of 100 levels",
		"<graphml><graph/>\n<graph/></graphml>":                                         "net:2: a second graph",
		"<graphml><graph><hyperedge/></graph></graphml>":                                "<hyperedge> cannot be read",
		"<?xml version='1.0'?><rspec/>":                                                 "only GraphML, GEXF and SNDlib",
		"graph [\nnode [ id 1 ]\nnode [ id 1 ] ]":                                       `net:3: the node "1" is listed twice`,
		"graph [ node [ id 1 ]\nedge [ source 1 target 2 ] ]":                           `net:2: a link ends at "2"`,
		"graph [ node [ id 1 ] ] edge [ source 1 target 1 ]":                            "outside the graph",
		"graph [ node [ id 1 ] edge [ source 1 target 1 weight 0 ]]":                    "`ignore: weight`",
		`{"nodes": [], "links": [], "edges": []}`:                                       "this has 1 and 2",
		"0 1 1 0\n1 0 1 0\n1 1 0 1\n":                                                   "adjacency matrix",
		"(0, 0) (0, 1) (1, 0)\n(0, 1) (1, 1)\n":                                         "not a list of links",
		"<!DOCTYPE html>\n<html><p>graphml":                                             "a web page",
		"a b c\nb c\n":                                                                  "`columns",
		"3 2\n1 2\n2 3\n":                                                               "may be a link, or the counts",
		"3\n3\n1 2 5\n2 3 5\n":                                                          "says that it has 3 links, but lists 2",
		"1 2 5\n2 3":                                                                    "net:2: this line has 2 values",
		"1 2 {}\n2 3 {'weight': 1":                                                      "net:2: the link's values",
		"router\np\nq\n":                                                                "check that this one is whole",
		"router\np\nq\nlink\n" + strings.Repeat("p q 1Mbps 1 1ms\n", 3) + "p q 1":       "net:8: the file seems cut short",
		"[nodes]\np: _\nq: _\n[links]\n" + strings.Repeat("p:q delay=1ms\n", 3) + "p:q": "net:8: the file seems cut short",
		"a,b,weight\nx,y,1\nx,y,1\nx,y,1\nx,y":                                          "net:5: the file seems cut short",
		"A,B,CAPACITY (MB/S)\nx,y,10\n":                                                 "bits or bytes",
		"a\tb\tweight\nx\ty\t1.500\ny\tz\t0,5\n":                                        "net:2: the mark",
		"a,b,loss\nx,y,5\n":                                                             "`units: percent`",
		"graph {\na -- b\nb -- {c -- d}\nd -- e [delay=x] }":                            "net:4: delay",
		"graph {\na -- b [bw=10Mbps] }":                                                 `net:2: "]" cannot be read here as DOT`,
		"graph { a -- b } graph { }":                                                    "2 graphs",
		"graph " + strings.Repeat("{", 100_000):                                         "limit of 100 levels",
		"*Vertices 999999999\n":                                                         "limit of 100000 nodes",
		"network x { connections:\nfor i = 0..m { } }":                                  "net:2: a loop is read if",
		"network x { connections:\na.g <--> b.g if false; }":                            "net:2: a connection is read if",
		"network x { connections: for i = 0..99999999999 { } }":                         "limit of 4000000 values",
		"a,b,delay\nx,y,10\n":                                                           "`units: ms`",
	} {
		if _, err := readContent("net", content, Spec{}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%.80q: got %v, want %s", content, err, want)
		}
	}
	for want, spec := range map[string]Spec{
		`did you mean "graphml"`: {Format: "grapml"},
		`unknown unit "km"`:      {Units: []string{"km"}},
		"both units of delay":    {Units: []string{"ms", "s"}},
		`no value "jitter"`:      {Ignore: []string{"jitter"}},
		"no column is a or b":    {Columns: []string{"weight"}},
		"names for 2 columns":    {Columns: []string{"a", "b"}},
		"`units: degrees`":       {DelayByDistance: true},
		"other direction":        {Format: "rocketfuel-weights"},
	} {
		if _, err := readContent("net", "p q 1\nq p 1\nq r 1\n", spec); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%+v: got %v, want %s", spec, err, want)
		}
	}
}

func TestLimitsOnSize(t *testing.T) {
	var nodes strings.Builder
	for n := range MaxNodes/2 + 1 {
		fmt.Fprintf(&nodes, "p%d q%d\n", n, n)
	}
	defaults := "<graphml>" + strings.Repeat("<key for='edge'><default/></key>", 4001) + "<graph>" + strings.Repeat("<node/>", 1000) + "</graph></graphml>"
	for content, want := range map[string]string{
		nodes.String(): "net:50001: the network is larger than the limit of 100000 nodes",
		defaults:       "limit of 4000000 values",
	} {
		if _, err := readContent("net", content, Spec{}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

package topology

import (
	"fmt"
	"strings"
	"testing"
)

func TestWhatIsNoListOfLinks(t *testing.T) {
	var trace string
	for i := range 100 {
		trace += fmt.Sprintln(i/2, i*7%30, 1000+i*7%30+i/95)
	}
	for content, want := range map[string]string{
		"# p\nq 2\nr 3\n# q\nr 4\n":               "LGL",
		"# 0\n1 2\n3 3\n# 1\n3 4\n":               "LGL",
		"p,q 1\nq,r 1\n":                          "two kinds of separator",
		"p,q 1 0\nq,r 2 0\n":                      "two kinds of separator",
		"1: 2 3\n2: 1 3\n3: 1 2\n":                "marks such as :",
		"0 1 3\n1 0 2\n2 1 3\n3 2 0\n":            "each node's neighbours",
		"0,1,2\n1,2\n2,3\n":                       "each node's neighbours",
		"1 p\n2 q\n3 r\n#\n1 2\n2 3\n":            "Trivial Graph Format",
		"node,degree\n1,2\n2,3\n3,1\n":            "by its first row",
		"e 1 2\ne 2 3\n":                          "DIMACS",
		"0.5,p\n0.5,q\n1.5,p\n":                   "a trace or a table of measurements",
		"time,object\n0,1\n1,2\n2,0\n":            "by its first row",
		"day,name\n20240130,p\n20240131,q\n":      "a trace or a table of nodes",
		"1 10 20\n2 30 40\n3 50 60\n":             "few rows share a node",
		"0 17 900\n1 4 200\n2 17 900\n3 9 400\n":  "few rows share a node",
		"s1:1 s2:1\ns2:2 s3:1\ns3:2 s1:2\n":       "few rows share a node",
		"1 0 1\n2 0 2\n3 1 2\n4 2 3\n5 3 0\n":     "`columns: [_, a, b]`",
		"1 -1 0\n-1 2 -1\n0 -1 1\n":               "adjacency matrix",
		"A = [0 1 0; 1 0 1; 0 1 0];\n":            "marks such as :",
		trace:                                     "a trace, in which",
		"9 2 0 0\n4 9 3 0\n0 3 9 1\n0 0 1 9\n":    "adjacency matrix",
		"1 0 0 1\n1 1 0 0\n":                      "adjacency matrix",
		",A,B,C\nA,?,1,0\nB,1,0,1\nC,0,1,0\n":     "adjacency matrix",
		",A,B,C\np,1,0,1\nq,0,1,1\n":              "adjacency matrix",
		"site,A,B,C\nA,0,1,0\nB,1,0,1\nc,0,1,0\n": "adjacency matrix",
	} {
		if _, err := readContent("net", content, Spec{}); !strings.Contains(fmt.Sprint(err), want) || !strings.Contains(fmt.Sprint(err), "`columns") {
			t.Errorf("%q: got %v, want %s", content, err, want)
		}
	}
	if m, err := readContent("net", "e 1 2\ne 2 3\n", Spec{Columns: []string{"a", "b", "_"}}); err != nil || shown(m) != "e | 1 | 2 | 0-1 | 0-2" {
		t.Errorf("columns do not settle it: %v, %v", m, err)
	}
}

func TestListsThatResembleSomethingElse(t *testing.T) {
	for content, nodes := range map[string]int{
		"1 2 5\n2 3 1\n3 1 4\n": 3, "0 1 1\n1 2 1\n2 0 1\n": 3, "0 1 1 1\n1 2 1 1\n2 3 1 1\n3 0 1 1\n": 4, "a,b,weight\n0,1,1\n1,2,1\n2,0,1\n": 3,
		"3 3\n0 1 5\n1 2 5\n2 0 5\n": 3, "3 3\n0 1 5\n1 2 5\n2 0 5\n1 0 5\n2 1 5\n0 2 5\n": 3, ",a,b\n0,1,2\n1,2,3\n": 3,
		"hub,1\nhub,2\nhub,3\n": 4, "hub,Router 1\nhub,Router 2\n": 3, "10.0.0.1 10.0.0.2\n10.0.0.1 10.0.0.3\n": 3, "1.0 2.0\n2.0 3.0\n": 3,
		"# core\n1 2\n# edge\n2 3\n": 3, "# 1\n1 2\n# 2\n2 3\n": 3, "fe80::1 fe80::\nfe80:: ::1\n": 3, "graph network\nnetwork nodes\n": 3,
	} {
		if m, err := readContent("net", content, Spec{}); err != nil || len(m.Nodes) != nodes || m.Format != "csv" && m.Format != "edgelist" {
			t.Errorf("%q: got %v and %v", content, m, err)
		}
	}
}

func TestListsAsOtherProgramsWriteThem(t *testing.T) {
	for content, want := range map[string]string{
		"source,target\n1.0,2\n2.0,3\n3.0,1\n":                                  "1 | 2 | 3 | 0-1 | 1-2 | 2-0",
		"1.0 2\n2.0 3\n3.0 1\n":                                                 "1 | 2 | 3 | 0-1 | 1-2 | 2-0",
		"a,b\n1,1.0\n1,1.1\n":                                                   "1 | 1.0 | 1.1 | 0-1 | 0-2",
		"a,b,node\n,,1\n,,1.0\n1,1.0,\n":                                        "1 | 1.0 | 0-1",
		"10| 20| -1\n20| 30| 0\n":                                               "10 | 20 | 30 | 0-1 | 1-2",
		"a,b,Delay in microseconds\np,q,2000\n":                                 "p | q | 0-1 2 ms",
		"graph {p -- q [label=<10 Gb/s>]; \"\\n\"; q [label=<<b>Q</b>>]}":       "p | q | 0-1 10 Gb/s",
		"Router A,Router B\np,q\nq,r\n":                                         "p | q | r | 0-1 | 1-2",
		"node1 node2\nnode3 q\nq r\n":                                           "node1 | node2 | node3 | q | r | 0-1 | 2-3 | 3-4",
		"p q 10 Gbps 5 ms\nq r 1 Gb/s 2ms\n":                                    "p | q | r | 0-1 10 Gb/s, 5 ms | 1-2 1 Gb/s, 2 ms",
		"a,b,type\np,q,10GE\nq,r,fibre\n":                                       "p | q | r | 0-1 10 Gb/s | 1-2",
		"| a | b |\n|---|---|\n| p | q |\n":                                     "p | q | 0-1",
		"%%MatrixMarket matrix coordinate pattern symmetric\n4 4 2\n2 1\n3 2\n": "2 | 1 | 3 | 0-1 | 2-0",
	} {
		m, err := readContent("net", content, Spec{})
		if err != nil {
			t.Errorf("%q: %v", content, err)
			continue
		}
		if checkRoundTrip(t, m); shown(m) != want {
			t.Errorf("%q: got %s, want %s", content, shown(m), want)
		}
	}
}

func TestMatricesInEachLayoutAndSeparator(t *testing.T) {
	const named, numbered = "A | B | C | 0-1 2.5 | 1-2 4", "0 | 1 | 2 | 0-1 2.5 | 1-2 4"
	for content, want := range map[string]string{
		"0,2.5,0\n2.5,0,4\n0,4,0\n":                 numbered,
		"3\n0,2.5,inf\n2.5,0,4\ninf,4,0\n":          numbered,
		",0,1,2\n0,0,2.5,0\n1,2.5,0,4\n2,0,4,0\n":   numbered,
		"A,B,C\n0,2.5,0\n2.5,0,4\n0,4,0\n":          named,
		"A,0,2.5,0\nB,2.5,0,4\nC,0,4,0\n":           named,
		"A,B,C\n\"A\",-,2.5,-\nB,-,-,4\nC,-,-,-\n":  named,
		"to,A,B,C\nA,0,2.5,0\nC,0,4,0\nB,2.5,0,4\n": "A | B | C | 0-1 2.5 | 2-1 4",
		"0,1,2\n1,0,3\n2,3,0\n":                     "0 | 1 | 2 | 0-1 1 | 0-2 2 | 1-2 3",
		"1,1,0\n1,1,1\n0,1,1\n":                     "0 | 1 | 2 | 0-1 | 1-2",
		",A,B\nA,0,1GE\nB,10Mbps,0\n":               "A | B | 0-1 1 Gb/s / 10 Mb/s",
	} {
		for _, marks := range [][]string{{",", ","}, {",", "\t"}, {",", "  "}, {",", ";", ".", ","}} {
			saved := strings.NewReplacer(marks...).Replace(content)
			if m, err := readContent("net", saved, Spec{}); err != nil {
				t.Errorf("%q: %v", saved, err)
			} else if shown(m) != want {
				t.Errorf("%q: got %s, want %s", saved, shown(m), want)
			}
		}
	}
}

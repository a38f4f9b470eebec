package report

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/sim"
)

// link has one link that carries ten objects a second.
const link = `
topology: {from: net.csv, capacity: 80 Mb/s}
catalog: {objects: 1e6, size: 1 MB, sources: server}
`

func onLink(t *testing.T, text string, files ...string) Input {
	return simulated(t, link+text, append(files, "net.csv", "a,b\nuser,server\n")...)
}

func warnings(in Input) string { return strings.Join(in.Warnings(), "\n") }

func TestOverloadIsMoreThanABurstOrChance(t *testing.T) {
	in := onLink(t, "demand: {nodes: user, rate: 1, zipf: 0, duration: 1000 s}\nschemes: [no-cache]")
	for name, c := range map[string]struct {
		link sim.LinkResult
		want string
	}{
		"a rush":        {sim.LinkResult{FullPeriods: 15, PeakBacklog: 50, PeakAt: 100}, "server -> user (50.00 s behind at 100.0 s)"},
		"a full buffer": {sim.LinkResult{FullPeriods: 10, PeakBacklog: 1, PeakAt: 20, Drops: 500}, "server -> user (500 packets dropped)"},
		"a burst":       {sim.LinkResult{FullPeriods: 1, PeakBacklog: 1.5}, ""},
		// Of 2200 requests, chance leaves some 47 behind. This is 130.
		"a tenth too much": {sim.LinkResult{FullPeriods: 22, PeakBacklog: 13, PeakAt: 700}, "server -> user (13.00 s behind"},
		// Of 5000 requests, chance leaves some 70 behind, which is 7 s.
		"keeping pace":    {sim.LinkResult{FullPeriods: 50, PeakBacklog: 14}, ""},
		"full throughout": {sim.LinkResult{Load: 0.999, FullPeriods: 98, PeakBacklog: 14}, "server -> user"},
		"a failure":       {sim.LinkResult{Drops: 500}, ""},
	} {
		c.link.From = 1
		in.Records[0].Result.Links[1] = c.link
		if got := warnings(in); !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%s: the notes are %q", name, got)
		}
		if marked := strings.Contains(string(rendered(t, in)["figures/delay.svg"]), ">overloaded<"); marked != (c.want != "") {
			t.Errorf("%s: marked is %t", name, marked)
		}
	}
}

func TestOverloadFromEndToEnd(t *testing.T) {
	for lines, want := range map[string]string{
		// For 100 s the link is asked for 15 objects a second, and falls about 50 s behind.
		"events: [{at: 0 s, rate: 15}, {at: 100 s, rate: 1}]": `^links were overloaded for some or all of the run under no-cache: server -> user \([45]\d\.\d+ s behind at (99.00|102.0) s\)$`,
		// 100 objects come while one takes 8 s. They are gone some 20 s after the link is fast again.
		"events: [{at: 40 s, link: [user, server], capacity: 1 Mb/s}, {at: 61 s, link: [user, server], capacity: 80 Mb/s}]": `\([6-9]\d\d\.\d s behind at 60.00 s, at its capacity of that time\)$`,

		"events: [{at: 0 s, rate: 9}]":                             "^$",
		"events: [{at: 50 s, rate: 100}, {at: 50.1 s, rate: 3}]":   "^$",
		"events: [{at: 260 s, link: [user, server], state: down}]": "^requests were still piling up at the end of demand, with retries but no overloaded link, under no-cache",
	} {
		got := warnings(onLink(t, "demand: {nodes: user, rate: 5, zipf: 0, duration: 300 s}\nschemes: [no-cache]\n"+lines))
		if !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("%s: the notes are %q", lines, got)
		}
	}
}

// The link's load is 0.6. A few large objects that meet by chance are as many bytes as thousands of requests of mean size.
func TestLargeObjectsAmongSmallOnesAreNoOverload(t *testing.T) {
	in := simulated(t, `
topology: {from: line(2), capacity: 80 Mb/s}
catalog: [{name: pages, objects: 1e6, size: 1 kB, sources: "1"}, {name: films, objects: 1e6, size: 10 MB, sources: "1"}]
demand: [{catalog: pages, nodes: "0", rate: 20, duration: 300 s}, {catalog: films, nodes: "0", rate: 0.6, duration: 300 s}]
schemes: [no-cache]
seeds: 4`)
	v := arrange(in)
	for i := range in.Records {
		if r := v.run(&in.Records[i]); r.inOverload() {
			t.Errorf("seed %d is overloaded: %+v", r.Seed, r.Result.Links[1])
		}
	}
}

func TestBurstsTooShortForAHundredthAreNamed(t *testing.T) {
	// Of n requests at once and a late one, the mean waits 0.1 s · n(n−1)/2 / (n+1).
	for n, want := range map[int]string{
		100: `^bursts too short .* under no-cache: server -> user \(Data waited 4\.90\d s on average\)$`,
		15:  "^$",
	} {
		trace := "time,node,object\n"
		for i := range n {
			trace += fmt.Sprintf("0,user,%d\n", i)
		}
		got := warnings(onLink(t, "demand: {trace: t.csv}\nschemes: [no-cache]", "t.csv", trace+"10000,user,late\n"))
		if !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("%d at once: the notes are %q", n, got)
		}
	}
}

// A window for each object keeps the backlog at the user, where no link shows it.
func TestPassingOverloadIsNamedUnderCongestionControl(t *testing.T) {
	const rest = `
topology: {from: line(2), capacity: 80 Mb/s}
catalog: {objects: 1e6, size: 1 MB, chunk: 20 kB, sources: "1"}
demand: {nodes: "0", rate: 1, zipf: 0, duration: 100 s}
schemes: [aimd-lru]
`
	for rate, want := range map[string]string{"20": "^links were overloaded .*: 1 -> 0", "8": "^$"} {
		got := warnings(simulated(t, rest+"events: [{at: 10 s, rate: "+rate+"}, {at: 25 s, rate: 1}]"))
		if !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("at rate %s the notes are %q", rate, got)
		}
	}
}

func TestNotesExplainZeroHits(t *testing.T) {
	const (
		notAgain    = "no cache hit under lce-lru: no object was asked for again"
		notAdmitted = "no cache hit under lce-lru: no object was admitted"
		rest        = "\ndemand: {trace: t.csv}\nschemes: [no-cache, lce-lru]"
	)
	for _, c := range []struct{ lines, trace, want string }{
		{"cache: {nodes: user, size: 1 MB}", "0,user,a\n5,user,a", ""},
		{"cache: {nodes: user, size: 1 MB}", "0,user,a\n5,user,b", notAgain + " at a node"},
		{"cache: {nodes: user, size: 1 kB}", "0,user,a\n5,user,a", notAdmitted},
		// The cache takes a and answers for it in the warm-up. Afterwards it cannot take the larger b.
		{"cache: {nodes: user, size: 1 MB}\nwarmup: 4 s", "0,user,a\n2,user,a\n5,user,b,2000000", notAgain + " after the warm-up"},
	} {
		trace := strings.ReplaceAll(c.trace+"\n", "a\n", "a,\n")
		got := warnings(onLink(t, c.lines+rest, "t.csv", "time,node,object,size\n"+strings.ReplaceAll(trace, "b\n", "b,\n")))
		if !strings.HasPrefix(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("%q with %q: the notes are %q", c.lines, c.trace, got)
		}
	}
}

func TestHitsAreByRequestsAndByBytesWhereSizesDiffer(t *testing.T) {
	in := onLink(t, "cache: {nodes: user, size: 1 kB}\ndemand: {trace: t.csv}\nschemes: [lce-lru]",
		"t.csv", "time,node,object,size\n0,user,a,10\n1,user,a,10\n2,user,a,10\n3,user,b,1970\n")
	text, files := written(t, WriteRanking, in.Records...), rendered(t, in)
	if !strings.Contains(text, "request hit ratio  byte hit ratio\n") || !strings.Contains(text, "50.0%            1.0%\n") {
		t.Errorf("the table is\n%s", text)
	}
	if files["figures/request-hit-ratio.svg"] == nil || files["figures/byte-hit-ratio.svg"] == nil {
		t.Error("a figure is missing")
	}
}

func TestOneSchemeHasNoOrderToKeep(t *testing.T) {
	in := onLink(t, "demand: {nodes: user, rate: 1, duration: 10 s}\nevents: [{at: 5 s, node: server, state: down}]\nschemes: [no-cache]")
	if text := written(t, WriteRanking, in.Records...); !strings.Contains(text, "Times leave out failed requests.\n") {
		t.Errorf("the table is\n%s", text)
	}
}

func TestModelsAreNotMixed(t *testing.T) {
	in := onLink(t, "demand: {nodes: user, rate: 1, duration: 10 s}\nschemes: [no-cache]\nseeds: 2")
	in.Records[1].Model = 1
	if _, err := in.Files(); err == nil || !strings.Contains(err.Error(), "cannot be compared") {
		t.Errorf("the error is %v", err)
	}
}

package workload

import (
	"fmt"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/workload/tracefile"
)

func TestSpread(t *testing.T) {
	table := func(times ...string) string { return "time,object\n" + strings.Join(times, ",A\n") + ",A" }
	log := func(seconds ...string) (lines string) {
		for _, second := range seconds {
			lines += `u - - [2024-03-01T10:00:` + second + `Z] "GET /a" 200 5` + "\n"
		}
		return lines
	}
	on := Class{Spread: SpreadOn}
	for _, c := range []struct {
		content    string
		class      Class
		want, note string
	}{
		{table("7", "7", "7", "7", "8", "17", "17"), on, "0 0.25 0.5 0.75 1 10 10.5", ""},
		{table("0", "0", "10"), on, "0 0.5 10", ""},
		{table("1", "0", "1", "0"), on, "0 0.5 1 1.5", "sorted by time"},
		{table("0.1", "0.1", "0.3"), on, "0 0.05 0.2", ""},
		{table("0", "0", "1"), Class{Spread: SpreadOn, TimeScale: 4}, "0 2 4", ""},
		{table("0", "0", "3"), Class{Spread: SpreadOn, Options: tracefile.Options{TimeUnit: 0.08}}, "0 0.04 0.24", ""},
		{table("0", "0", "3000"), Class{Spread: SpreadOn, Options: tracefile.Options{TimeUnit: 1e-3}}, "0 0.5 3", ""},
		{table("2024-01-31 12:00", "2024-01-31 12:00"), on, "0 30", ""},
		{table("2024-01-31", "2024-01-31", "2024-02-02"), on, "0 43200 172800", ""},
		{table("0", "0", "1"), Class{}, "0 0 1", "`demand.spread: true`"},
		{table("0", "0", "1"), Class{Spread: SpreadOff}, "0 0 1", ""},
		{table("0", "0", "0.5"), Class{}, "0 0 0.5", ""},
		{log("00", "00", "02"), Class{}, "0 0.5 2", "spread evenly over its 1 s"},
		{log("00", "00", "02"), Class{Spread: SpreadOff}, "0 0 2", ""},
		{log("00.001", "00.001", "02"), Class{}, "0 0 1.999", ""},
	} {
		c.class.Nodes = nodeSet{0}
		requests, notes := played(t, tracedSpec(write(t, c.content), c.class))
		var times []string
		for request := range strings.FieldsSeq(requests) {
			at, _, _ := strings.Cut(request, "/")
			times = append(times, at)
		}
		if got := strings.Join(times, " "); got != c.want || !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%q: got %s and notes %q, want %s and %q", c.content, got, notes, c.want, c.note)
		}
	}
}

func TestSpreadOverManyBatches(t *testing.T) {
	const each = 1000
	content := fmt.Sprintf("time,object,count\n0,A,%d\n1,B,%[1]d", each)
	requests := requestsOf(t, tracedSpec(write(t, content), Class{Nodes: nodeSet{0}, Spread: SpreadOn}), 1)
	if len(requests) != 2*each {
		t.Fatalf("got %d requests", len(requests))
	}
	for i, r := range requests {
		if off := float64(r.At) - float64(i)/each; off*off > 1e-24 {
			t.Fatalf("request %d is at %v", i, r.At)
		}
	}
}

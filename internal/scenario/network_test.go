package scenario

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
)

func TestKeysForTopologyFiles(t *testing.T) {
	dir := t.TempDir()
	write(t, filepath.Join(dir, "ndnsim.txt"), "router\nuser NA 0 1\nrouter NA 0 91\nserver\nlink\nuser router 1Mbps 2 1ms 20\nrouter server\n")
	write(t, filepath.Join(dir, "list.txt"), "user router 5 2\nrouter server 5 2\n")
	const own = "topology: {from: ndnsim.txt, capacity: 8 Mb/s}"
	for _, c := range []struct {
		topology string
		sets     []string
		want     topology.Link
		note     string
	}{
		{own, nil, topology.Link{Capacity: 1e6, Delay: 0.001, Buffer: 20e6, Weight: 2}, "largest packet, 1 MB"},
		{own, []string{"catalog.chunk=4 kB"}, topology.Link{Capacity: 1e6, Delay: 0.001, Buffer: 80e3, Weight: 2}, "largest packet, 4 kB"},
		{
			own, []string{"topology.ignore=[buffer, capacity, weight]", "topology.metric=weight"},
			topology.Link{Capacity: 8e6, Delay: 0.001, Buffer: unit.Unlimited, Weight: 1}, "every link has the same weight",
		},
		{
			"topology: {from: list.txt, format: edgelist, units: Gb/s}", []string{"topology.columns=[a, b, capacity, delay (ms)]"},
			topology.Link{Capacity: 5e9, Delay: 0.002, Buffer: unit.Unlimited, Weight: 1}, "",
		},
		{
			// A quarter of the equator, at 200,000 km/s.
			own, []string{"topology.ignore=[delay, buffer]", "topology.units=degrees", "topology.delay_by=distance"},
			topology.Link{Capacity: 1e6, Delay: 0.0500377, Buffer: unit.Unlimited, Weight: 2}, "no longitude and latitude",
		},
	} {
		s, err := loadIn(dir, changed(c.topology), c.sets...)
		if err != nil {
			t.Fatal(err)
		}
		got := s.Points[0].Config.Graph.Links[0]
		got.B = 0
		if fmt.Sprintf("%.6g", got.Delay) == fmt.Sprintf("%.6g", c.want.Delay) {
			got.Delay = c.want.Delay
		}
		if got != c.want || !strings.Contains(fmt.Sprint(s.Notes), c.note) {
			t.Errorf("%q: got %+v and notes %q, want %+v and %q", c.sets, got, s.Notes, c.want, c.note)
		}
	}
	for _, key := range []string{"format", "columns", "units", "ignore", "delay_by"} {
		if _, err := loadIn(dir, changed(own), "topology."+key+"=distance"); !strings.Contains(fmt.Sprint(err), "topology."+key+": ") {
			t.Errorf("got %v, want a refusal of %s", err, key)
		}
	}
}

func TestLinksOfAScenario(t *testing.T) {
	dir := t.TempDir()
	write(t, filepath.Join(dir, "rates.csv"), "a,b,capacity\nuser,router,1 Mb/s\nrouter,server,2 Mb/s\n")
	write(t, filepath.Join(dir, "delays.csv"), "a,b,delay\nrouter,user,3 ms\n")
	text := changed("topology: {from: [rates.csv, delays.csv], loss: 1%, buffer: 20 packets, links: {from: router, to: user, capacity: 4 Mb/s, loss: 0}}",
		"sweep: {topology.links.0.buffer: [5 MB, 2 packets]}")
	s, err := loadIn(dir, text)
	if err != nil {
		t.Fatal(err)
	}
	for i, buffer := range []unit.Bytes{5e6, 2e6} {
		equal(t, "ways", s.Points[i].Config.Graph.Links[0].Ways(), [2]topology.Way{
			{Capacity: 1e6, Delay: 0.003, Buffer: 20e6, Weight: 1, Loss: 0.01}, {Capacity: 4e6, Delay: 0.003, Buffer: buffer, Weight: 1},
		})
	}
	for set, want := range map[string]string{
		"topology.links={between: [user, servr], remove: true}":    `topology.links: unknown node "servr"`,
		"topology.links={from: user, to: router, remove: true}":    "remove both directions",
		"topology.links={between: [user, router], to: user}":       "cannot go together",
		"topology.links=[{capacity: 1 Mb/s}]":                      "topology.links.0.between: this key is missing",
		"topology.links={from: router, to: user, buffer: 1 kB}":    "cannot hold one packet",
		"topology.links={between: [user, router], capacty: 1 b/s}": `did you mean "capacity"`,
		"topology.loss=2":                     "no probability",
		"loss=2%":                             "write topology.loss",
		"topology.from=[abilene9, abilene11]": "belong under sweep",
		"topology.from=[]":                    "the value is missing",
	} {
		if _, err := loadIn(dir, changed("topology: {from: rates.csv}"), set); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %s", set, err, want)
		}
	}
}

func TestNoteOnANetworkWithoutDelays(t *testing.T) {
	for set, want := range map[string]bool{
		"topology.metric=hops": true, "topology.delay=0 s": false, "topology.links={from: router, to: user, delay: 1 ms}": false,
	} {
		notes := mustLoad(t, changed("topology: {from: line.csv, capacity: 8 Mb/s}"), set).RunNotes
		equal(t, set, strings.Contains(fmt.Sprint(notes), "no link has a delay"), want)
	}
}

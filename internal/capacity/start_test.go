package capacity

import (
	"math"
	"testing"
)

// In the triangle, user and server are joined directly, and through a router.
func TestEventsAtTimeZeroAreTheNetwork(t *testing.T) {
	const direct, slowDetour = "{at: 0 s, link: [user, server], state: down}", "{at: 0 s, link: [user, router], capacity: 24 Mb/s}"
	for _, c := range []struct {
		name, events string
		want         float64
		sets         []string
	}{
		{"a link down", direct, 10, nil},
		{"a link down later", "{at: 1 ms, link: [user, server], state: down}", 20, nil},
		{"a link down and up", direct + ", {at: 0 s, link: [user, server], state: up}", 20, nil},
		{"a node down", "{at: 0 s, node: router, state: down}", 10, nil},
		{"a new capacity", slowDetour, 13, nil},
		{"the single route is the one that is left", direct + ", " + slowDetour, 3, []string{"routing=single"}},
		{"a plain cache reads at the rate of the links that are up", direct, 10 + 10, []string{"cache={nodes: [user], size: 1 objects}"}},
		{"the source is down", "{at: 0 s, node: server, state: down}", 0, []string{"cache={nodes: [user], size: 2 objects}"}},
		{"the user is at a source that is down", "{at: 0 s, node: user, state: down}", 0, []string{"catalog.sources=[user]"}},
		{"new rates: 3 requests from the user for 1 from the router", "{at: 0 s, class: u, rate: 3}", (10 + 10.0/3) / 2, []string{"routing=single", "demand=[" +
			"{name: u, nodes: [user], rate: 1, duration: 1 s}, {nodes: [router], rate: 1, duration: 1 s}]"}},
	} {
		p := state(t, load(t, pair, append(c.sets, "topology.from=testdata/triangle.csv", "events=["+c.events+"]")...), 1)
		r, err := p.Report(t.Context())
		if err != nil || math.Abs(float64(r.SustainableLower)-c.want) > 1e-3 || math.Abs(float64(r.Upper)-c.want) > 1e-3 || math.Abs(float64(r.Lower)-c.want) > 1e-3 || (r.Stranded != "") != (c.want == 0) {
			t.Errorf("%s: got %+v, %v; want %v", c.name, r, err, c.want)
		}
	}
}

func TestAReshuffleAtTimeZeroIsTheOneThatRunsMeet(t *testing.T) {
	point := load(t, pair, "catalog.objects=100", "demand.zipf=100", "events=[{at: 0 s, popularity: reshuffle}]")
	stream, err := point.Config.Demand.Open(1)
	if err != nil {
		t.Fatal(err)
	}
	request, _ := stream.Next()
	if top := state(t, point, 1).kinds[0].objects[0].id; top != request.Object || top == 0 {
		t.Errorf("the most popular object is %d, and the run asks for %d", top, request.Object)
	}
}

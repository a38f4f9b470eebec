package capacity

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/workload"
)

func sustain(t testing.TB, p *Problem) Sustained {
	t.Helper()
	b, err := p.Sustain(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// missed is the share of Zipf's requests that are not for the most popular objects.
func missed(objects, held int, zipf float64) float64 {
	var tail, all float64
	for rank := objects; rank > 0; rank-- {
		if all += math.Pow(float64(rank), -zipf); rank > held {
			tail = all
		}
	}
	return tail / all
}

func TestSustainableRatesByHand(t *testing.T) {
	const chain, fork = "topology.from=testdata/chain.csv", "topology.from=testdata/fork.csv"
	plain := func(nodes, size string) string { return "cache={nodes: [" + nodes + "], size: " + size + "}" }
	tiers := func(list string) string { return "cache={nodes: [user], tiers: [" + list + "]}" }
	// Ten objects of 1 MB and ten of 4 MB, all equally popular: a request to each class is for 5 MB.
	twoSizes := func(cache string) []string {
		return []string{cache, "catalog=[{name: s, objects: 10, size: 1 MB, sources: [server]}, {name: l, objects: 10, size: 4 MB, sources: [server]}]",
			"demand=[{catalog: s, nodes: [user], rate: 1, zipf: 0, duration: 1 s}, {catalog: l, nodes: [user], rate: 1, zipf: 0, duration: 1 s}]"}
	}
	inf := math.Inf(1)
	for _, c := range []struct {
		name string
		// fixed is the best of any fixed placement, and turns, if it is more, the best of caches that take turns.
		fixed, turns float64
		sets         []string
	}{
		{"the link alone", 10, 0, nil},
		{"two paths", 20, 0, []string{"topology.from=testdata/diamond.csv"}},
		{"a cache for 1% of uniform demand", 10 / 0.99, 0, []string{"catalog.objects=10000", plain("user", "100 objects")}},
		{"half an object does not fit", 20, 0, []string{plain("user", "1.9 MB")}},
		{"a large catalogue", 10 / missed(200_000, 5000, 0.9), 0, []string{"catalog.objects=200000", "demand.zipf=0.9", plain("user", "5 GB")}},
		{"a steep law", 10 / missed(1000, 50, 3), 0, []string{"catalog.objects=1000", "demand.zipf=3", plain("user", "50 objects")}},
		{"the link before a cache", 10, 0, []string{chain, plain("router", "2 objects")}},
		{"two caches hold different objects", 10 / missed(1000, 200, 0.8), 0,
			[]string{fork, "demand.nodes=[left]", "catalog.objects=1000", "demand.zipf=0.8", plain("left, router", "100 objects")}},
		{"two users share the cache above theirs", 5 / missed(1000, 150, 0.7), 0,
			[]string{fork, "demand.nodes=[left, right]", "catalog.objects=1000", "demand.zipf=0.7", "cache=[{nodes: [left, right], size: 50 objects}, {nodes: [router], size: 100 objects}]"}},
		{"a cache with users of its own", 10 / (0.8 + 0.9), 0, []string{chain, "demand.nodes=[user, router]", "catalog.objects=10", plain("user, router", "1 objects")}},
		{"objects share a device", 10 + 2.5, 0, []string{"catalog.objects=100", tiers("{size: 100 objects, read: 2.5}")}},
		{"two devices", 10 + 6 + 4, 0, []string{"catalog.objects=100", tiers("{size: 30 objects, read: 6}, {size: 100 objects, read: 4 MB/s}")}},
		{"a device too slow for one whole object", 10, 10 + 4, []string{tiers("{size: 1 objects, read: 4}")}},
		{"room in objects goes to the large ones", 2 * 10 / (5 - 5*0.4), 0, twoSizes(plain("user", "5 objects"))},
		{"room in bytes is filled", 2 * 10 / (5 - 2.3), 0, twoSizes(plain("user", "23 MB"))},
		{"shares, one of them too large", 2 * 10 / (5 - 1 - 2*0.4), 0, twoSizes("cache={nodes: [user], shares: {s: 30 MB, l: 11 MB}}")},
		{"a limit on an object's size", 2 * 10 / (5 - 1), 0, twoSizes("cache={nodes: [user], size: 1 GB, max_object: 2 MB}")},
		{"Interests that outweigh their Data", 10.0 / 4, 0, []string{"catalog.chunk=1 kB", "catalog.interest=4 kB"}},
		{"Interests one way meet Data from the other", 10 / 1.25, 0, []string{"catalog=[" +
			"{name: a, objects: 1, size: 1 MB, chunk: 4 kB, interest: 1 kB, sources: [server]}, {name: b, objects: 1, size: 1 MB, chunk: 4 kB, interest: 1 kB, sources: [user]}]",
			"demand=[{catalog: a, nodes: [user], rate: 1, duration: 1 s}, {catalog: b, nodes: [server], rate: 1, duration: 1 s}]"}},
		{"the cache holds everything", inf, 0, []string{plain("user", "2 objects")}},
		{"the user is the source", inf, 0, []string{"catalog.sources=[user]"}},
		{"a device holds everything", 1000, 1010, []string{tiers("{size: 2 objects, read: 1000}")}},
	} {
		t.Run(c.name, func(t *testing.T) {
			b, upper := sustain(t, state(t, load(t, pair, c.sets...), 3)), max(c.fixed, c.turns)
			const exact, near = 1e-9, 1e-3
			if !(b.Lower <= c.fixed*(1+exact) && b.Lower >= c.fixed*(1-near) && b.Upper >= upper*(1-exact) && b.Upper <= upper*(1+near)) {
				t.Errorf("got %v to %v, want %v to %v", b.Lower, b.Upper, c.fixed, upper)
			}
		})
	}
}

func TestCarriedProofChecksRoomAndSplits(t *testing.T) {
	p := cachedPair(t)
	held, sent := service{[]int8{0}, []float64{0}}, func(share float64) service { return service{[]int8{notHeld}, []float64{share}} }
	const refused = -1
	for name, c := range map[string]struct {
		services []service
		want     float64
	}{
		"the link decides":    {[]service{sent(1), sent(1)}, 10},
		"the device decides":  {[]service{held, sent(1)}, 8},
		"no request is spilt": {[]service{sent(0.5), sent(0.1)}, 10},
		"overfull":            {[]service{held, held}, refused},
		"no way on":           {[]service{held, sent(0)}, refused},
		"not a number":        {[]service{held, sent(math.NaN())}, refused},
	} {
		got, err := p.proveCarried(placement{c.services})
		if (err != nil) != (c.want == refused) || err == nil && (got > c.want || got < c.want-1e-9) {
			t.Errorf("%s: got %v, %v; want %v", name, got, err, c.want)
		}
	}
}

// The best fixed placement carries 10/1.7, as in TestSustainableRatesByHand.
func TestNoPricesOrBidsProveLessThanIsCarried(t *testing.T) {
	p := state(t, load(t, pair, "topology.from=testdata/chain.csv", "demand.nodes=[user, router]", "catalog.objects=10", "cache={nodes: all, size: 1 objects}"), 1)
	r, least := rand.New(rand.NewPCG(1, 2)), math.Inf(1)
	for range 5000 {
		price := make([]float64, p.resources())
		price[0], price[2], price[p.room(0)], price[p.room(1)] = r.Float64()/10, 1, r.Float64()/25, r.Float64()/25
		got, err := p.proveCeiling(price, func(*kind, *market, int) ([]float64, int) { return []float64{r.Float64() / 5, r.Float64() / 5}, 5 })
		if least = min(least, got); err != nil {
			t.Fatal(err)
		}
	}
	if least < 10/1.7 || least > 6.2 {
		t.Errorf("the least bound is %v; want one a little above %v", least, 10/1.7)
	}
}

// readPlacement returns a file's rate, and its rows by catalogue and object.
func readPlacement(t *testing.T, file []byte) (rate float64, rows map[string]served) {
	t.Helper()
	read := struct {
		Rate      float64
		Placement []served
	}{Rate: math.Inf(1)}
	if err := json.Unmarshal(file, &read); err != nil {
		t.Fatal(err)
	}
	rows = map[string]served{}
	for _, row := range read.Placement {
		for _, number := range row.Objects {
			rows[fmt.Sprint(row.Catalog, number)] = row
		}
	}
	return read.Rate, rows
}

// recount works out what a placement carries, from its rows and the scenario alone.
func recount(t *testing.T, cfg *sim.Config, rows map[string]served) (carried float64) {
	t.Helper()
	stream, _ := cfg.Demand.Open(1)
	router, ports := topology.NewRouter(cfg.Graph, cfg.Metric, cfg.Routing), cfg.Graph.Ports()
	busy, held := map[string]float64{}, map[string]map[workload.ObjectID]int64{}
	var send func(n topology.NodeID, id workload.ObjectID, rate float64)
	send = func(n topology.NodeID, id workload.ObjectID, rate float64) {
		o, name := stream.Object(id), cfg.Graph.Nodes[n].Name
		row, route := rows[cfg.Demand.Catalogs()[o.Catalog]+stream.Name(id)], router.Routes(cfg.Demand.Origins()[o.Origin])[n]
		if level, ok := row.Held[name]; ok {
			tier, key, room := cfg.Caches[n].Tiers[level], fmt.Sprint(name, " tier ", level), int64(0)
			if busy[key] += rate * float64(tier.Read.Time(o.Size, o.Size)); held[key] == nil {
				held[key] = map[workload.ObjectID]int64{}
			}
			held[key][id] = tier.Size.Footprint(o.Size)
			for _, footprint := range held[key] {
				room += footprint
			}
			if !tier.Admits(&o) || room > tier.Size.Amount {
				t.Fatalf("%s cannot hold object %d", key, id)
			}
			return
		}
		all := 0.0
		for _, next := range route.Next {
			port := ports[n][next.Face]
			peer, link := cfg.Graph.Nodes[port.Peer].Name, cfg.Graph.Links[port.Link]
			if share := row.Forward[name][peer]; share > 0 {
				all += share
				busy[peer+">"+name] += rate * share * float64(link.Capacity.Time(o.Size))
				busy[name+">"+peer] += rate * share * float64(link.Capacity.Time(o.Interest)) * math.Ceil(float64(o.Size)/float64(o.Chunk))
				send(port.Peer, id, rate*share)
			}
		}
		if route.Hops > 0 && math.Abs(all-1) > 1e-8 {
			t.Fatalf("%s sends on %v of the requests for object %d", name, all, id)
		}
	}
	asking, requests := map[topology.NodeID]bool{}, 0.0
	for _, law := range cfg.Demand.(*workload.Workload).Laws(1) {
		for _, n := range law.Nodes {
			asking[n], requests = true, requests+law.Rate
			for id := law.First; id < law.First+workload.ObjectID(law.Objects); id++ {
				send(n, id, law.Rate*law.Probability(id))
			}
		}
	}
	carried = math.Inf(1)
	for _, load := range busy {
		carried = min(carried, requests/float64(len(asking))/load)
	}
	return carried
}

func TestThePlacementFileCarriesTheLowerBound(t *testing.T) {
	t.Parallel()
	for seed := range uint64(16) {
		text, _ := randomScenario(rand.New(rand.NewPCG(seed, 1)))
		point := load(t, text)
		p := state(t, point, 1)
		b := sustain(t, p)
		var file bytes.Buffer
		if err := p.WritePlacement(&file, b); err != nil {
			t.Fatal(err)
		}
		claimed, rows := readPlacement(t, file.Bytes())
		if carried := recount(t, point.Config, rows); claimed != b.Lower || math.Abs(1/claimed-1/carried) > 1e-7/carried || b.Upper < b.Lower {
			t.Errorf("seed %d: got %v to %v, and a file that claims %v and carries %v, for%s", seed, b.Lower, b.Upper, claimed, carried, text)
		}
	}
}

// userFlow returns the rows for one user's requests for an object, and adds their terms to the shared rows.
func userFlow(p *Problem, k *kind, o object, user int, shared []string) string {
	var lp strings.Builder
	balance := make([]string, len(k.stops))
	use := func(resource int, time float64, variable string) {
		shared[resource] += fmt.Sprintf(" + %g %s\n", k.stops[user].demand(o)*time, variable)
	}
	for n, s := range k.stops {
		for _, st := range s.stores {
			hits := fmt.Sprintf("h_%d_%d_%d", o.id, user, st.tier)
			fmt.Fprintf(&lp, "%s - x_%d_%d <= 0\n", hits, o.id, st.tier)
			balance[n] += " + " + hits
			use(p.device(st.tier), st.busy, hits)
		}
		for _, hop := range s.hops {
			flow := fmt.Sprintf("f_%d_%d_%d", o.id, user, hop.arc)
			if balance[n] += " + " + flow; hop.to != atSource {
				balance[hop.to] += " - " + flow
			}
			use(hop.arc, hop.data, flow)
			use(hop.arc^1, hop.interests, flow)
		}
		fmt.Fprintf(&lp, "%s = %d\n", balance[n], map[bool]int{true: 1}[n == user])
	}
	return lp.String()
}

// relaxation states the program of docs/capacity.md, with a flow for each user and object. It minimises 1/λ.
func relaxation(p *Problem) string {
	var lp strings.Builder
	shared := make([]string, p.resources())
	for _, k := range p.kinds {
		for _, o := range k.objects {
			for _, s := range k.stops {
				for _, st := range s.stores {
					shared[p.room(st.tier)] += fmt.Sprintf(" + %g x_%d_%d\n", st.footprint, o.id, st.tier)
				}
			}
			for user, demand := range k.demands(o) {
				if demand > 0 {
					lp.WriteString(userFlow(p, k, o, user, shared))
				}
			}
		}
	}
	for r, terms := range shared {
		if r < p.timed() {
			fmt.Fprintf(&lp, "%s - busiest <= 0\n", terms)
		} else if terms != "" {
			fmt.Fprintf(&lp, "%s <= %g\n", terms, p.tiers[r-p.timed()].room)
		}
	}
	return "Minimize\n busiest\nSubject To\n" + lp.String() + "End\n"
}

func TestTheSustainableUpperBoundIsGlpsolsOptimumOfTheRelaxation(t *testing.T) {
	t.Parallel()
	for seed := range uint64(16) {
		text, _ := randomScenario(rand.New(rand.NewPCG(seed, 0)))
		p := state(t, load(t, text), 1)
		optimum := 1 / glpsol(t, relaxation(p))
		if b := sustain(t, p); b.Upper < optimum*(1-1e-6) || b.Upper > optimum*1.01 {
			t.Errorf("seed %d: got %v to %v, and glpsol %v, for%s", seed, b.Lower, b.Upper, optimum, text)
		}
	}
}

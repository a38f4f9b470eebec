package topology

import (
	"math/rand/v2"
	"slices"

	"github.com/weir-ndn/weir/internal/text"
	"github.com/weir-ndn/weir/internal/unit"
)

// standIn takes the place of a paper's network whose links are not to be had. Loading one says so.
type standIn struct {
	name, label, doc string
	build            func(m *Map)
}

const (
	reconstructed = "reconstructed from the paper's text"
	mbps          = unit.BitRate(1e6)
)

var standIns = []standIn{
	{"vip-fat-tree", reconstructed, "VIP's Fat Tree: 15 nodes, 18 links", func(m *Map) {
		m.joinAll(`REPO1:SW1 REPO2:SW2 SW1:SW3,SW4,SW5 SW2:SW3,SW4,SW5 SW3:SW6,SW7 SW4:SW7,SW8 SW5:SW8,SW9
			SW6:CONSUMER1 SW7:CONSUMER2 SW8:CONSUMER3 SW9:CONSUMER4`, "", 0)
	}},
	{"vip-backhaul", reconstructed, "VIP's Wireless Backhaul: 47 nodes, 46 links", buildBackhaul},
	// The fourteen capacities are the paper's. The eight widest go to the links of the servers 1, 5 and 8.
	{"mindelay-abilene", reconstructed, "MinDelay's Abilene, with capacities: 11 nodes, 14 links", func(m *Map) {
		for n := range 11 {
			m.nodef("%d", n)
		}
		m.joinAll(`1:2`, "", 250*mbps)
		m.joinAll(`5:4,6 8:7,9`, "", 200*mbps)
		m.joinAll(`1:0,10 8:2`, "", 150*mbps)
		m.joinAll(`3:2,4 6:7 9:10`, "", 100*mbps)
		m.joinAll(`0:10 3:7`, "", 50*mbps)
		m.placeAll(abilene11Places)
	}},
	{"mindelay-tree", reconstructed, "MinDelay's Tree: 9 nodes, 8 links", func(m *Map) {
		m.joinAll(`S1:E1 S2:E1 E1:E2,E3 E2:C1,C2 E3:C3,C4`, "", 0)
	}},
	{"mindelay-ladder", reconstructed, "MinDelay's Ladder: 12 nodes, 17 links", func(m *Map) {
		m.joinAll(`A1:A2,B1 A2:A3,B2 A3:B3 B1:B2,C1 B2:B3,C2 B3:C3 C1:C2,D1 C2:C3,D2 C3:D3 D1:D2 D2:D3`, "", 0)
	}},
	{"mindelay-fat-tree", reconstructed, "MinDelay's Fat Tree: 36 nodes, 48 links", func(m *Map) {
		m.joinAll(`C1:A1,A3,A5,A7 C2:A1,A3,A5,A7 C3:A2,A4,A6,A8 C4:A2,A4,A6,A8
			A1:E1,E2 A2:E1,E2 A3:E3,E4 A4:E3,E4 A5:E5,E6 A6:E5,E6 A7:E7,E8 A8:E7,E8
			E1:S1,S2 E2:S3,S4 E3:S5,S6 E4:S7,S8 E5:S9,S10 E6:S11,S12 E7:S13,S14 E8:S15,S16`, "", 0)
	}},
	// The path from 3 to 6 crosses the first bottleneck, that from 4 to 7 the second, and that from 1 to 9 both.
	{"two-bottlenecks", reconstructed, "Figure 3 of Cache the Queues, with capacities: 9 nodes, 8 links", func(m *Map) {
		m.joinAll(`2:5 5:8`, "", 3000*mbps)
		m.joinAll(`2:1,3 5:4,6 8:7,9`, "", 10000*mbps)
	}},
	{"two-level", reconstructed, "Figure 6 of Cache the Queues, with capacities: 9 nodes, 10 links", func(m *Map) {
		m.joinAll(`1:3 2:4 3:5,6 4:6,7`, "", 10000*mbps)
		m.joinAll(`8:5,6`, "", 1500*mbps)
		m.joinAll(`9:6,7`, "", 3000*mbps)
	}},
	{"isp315", "generated, not Rocketfuel's map", "a graph of the size of AS 1239, with weights: 315 nodes, 972 links", buildISP},
}

func (s standIn) read() *Map {
	m := newMap(text.File{Path: s.name})
	s.build(m)
	m.notef("this network is %s", s.label)
	return m
}

// buildBackhaul hangs a binary tree of four levels of switches from the repository, and a consumer from each leaf.
func buildBackhaul(m *Map) {
	const switches, leaves = 30, 16
	m.node("REPO")
	for i := 1; i <= switches; i++ {
		m.join(NodeID((i-1)/2), m.nodef("SW%d", i), Strand{})
	}
	for i := 1; i <= leaves; i++ {
		m.join(NodeID(switches-leaves+i), m.nodef("CONSUMER%d", i), Strand{})
	}
}

// buildISP is scale-free(315, 3), filled up with random links. Weights are drawn from every fifth percentile of AS 1239's.
func buildISP(m *Map) {
	const nodes, links = 315, 972
	weights := []float64{1, 2, 2, 2, 2, 2, 2, 2, 2, 2.5, 2.5, 2.5, 3, 3, 3, 3.5, 4, 5.5, 7.5, 9}
	if err := buildScaleFree(m, []int{nodes, 3, 1}); err != nil {
		panic(err)
	}
	random := rand.New(rand.NewPCG(1239, 0))
	for len(m.Links) < links {
		a, b := NodeID(random.IntN(nodes)), NodeID(random.IntN(nodes))
		if a < b && !slices.ContainsFunc(m.Links, func(l Bundle) bool { return l.A == a && l.B == b }) {
			m.join(a, b, Strand{})
		}
	}
	for _, link := range m.Links {
		link.Strands[0].Weight = weights[random.IntN(len(weights))]
	}
}

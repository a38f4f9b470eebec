package successors

import (
	"testing"

	"github.com/weir-ndn/weir/policy"
	st "github.com/weir-ndn/weir/policy/policytest"
)

func gp(settings string) st.Scheme {
	return st.Scheme{Forwarding: gpForwarding, Caching: gpCaching, Settings: "memory=1e9s " + settings}
}

// fan has node 0 reach the source through a node for each link, which carries so many objects a slot. The second
// links carry 1, so that an object costs 1/objects + 1 each way while nothing flows.
func fan(objects ...float64) *st.Network {
	var edges []st.Edge
	source := len(objects) + 1
	for i, carried := range objects {
		edges = append(edges, st.Edge{A: 0, B: i + 1, Objects: carried}, st.Edge{A: i + 1, B: source, Objects: 1})
	}
	return st.NewNetwork(source+1, edges, source)
}

func wantShares(t *testing.T, n *st.Node, k policy.Object, y float64, phi ...float64) {
	t.Helper()
	s := projectionOf(n).objects.Find(k)
	st.Near(t, "y", 1+s.y, 1+y)
	for i, want := range phi {
		st.Near(t, "φ", 1+s.phi[i], 1+want)
	}
}

func TestGPLinkCostRisesWithTheLoad(t *testing.T) {
	w := fan(4).Start(t, gp("flow_memory=2"))
	w.Nodes[0].Forward(0, 0, 4) // half of which is the average, so ρ = ½
	st.Near(t, "D′ for an object", st.ObjectSize*projectionOf(w.Nodes[0]).derivative(0), (1+1+0.75)/4)
	w.Turn(1)
	st.Near(t, "D′ a slot later", st.ObjectSize*projectionOf(w.Nodes[0]).derivative(0), (1+0.5+3./16)/4)
}

func TestGPNextHopsGiveToTheCheapestByTheirExcess(t *testing.T) {
	w := fan(1, 0.5, 0.2).Start(t, gp("")) // δ = 2, 3 and 6
	n := w.Nodes[0]
	w.Turn(2)
	n.Request(policy.Local, 0)
	wantShares(t, n, 0, 0, 1, 0, 0)
	copy(projectionOf(n).objects.Find(0).phi, []float64{0, 0.7, 0.3})
	m, _ := projectionOf(n).marginal(0)
	st.Near(t, "m", st.ObjectSize*m, 0.7*3+0.3*6)

	w.Turn(1)
	wantShares(t, n, 0, 0, 0.25, 0.7-0.2/4, 0.3-0.2)
	n.Request(policy.Local, 0)
	w.Turn(1)
	wantShares(t, n, 0, 0, 0.4, 0.6, 0) // the last had only 0.1 to give

	first := 0.0
	for range 10_000 {
		if n.NextHop(0) == 0 {
			first++
		}
	}
	if first < 3850 || first > 4150 { // three standard deviations
		t.Errorf("%g of 10000 Interests took the next hop whose share is 0.4", first)
	}
}

func TestGPCachesWhatIsWorthItsRoomAndTellsTheNeighbours(t *testing.T) {
	w := st.NewNetwork(3, []st.Edge{{A: 0, B: 1, Objects: 1}, {A: 1, B: 2, Objects: 0.25}}, 2)
	below, n := w.Nodes[0], w.Nodes[1]
	n.Storage = []policy.Tier{st.Places(1)}
	w.Start(t, gp("cache_step=0.25"))
	n.Fetch(1, 0, 0, 0)
	w.Turn(1) // B′ lies between what the two are worth
	wantShares(t, n, 0, 0.25, 0.75)
	wantShares(t, n, 1, 0, 1)
	st.Near(t, "δ below", st.ObjectSize*projectionOf(below).field.Via(0, 0), 1+0.75*4)

	for range 3 {
		n.Fetch(1, 0)
		w.Turn(1)
	}
	wantShares(t, n, 0, 1, 0)
	n.Fetch(0)
	n.Want(t, "0")

	for range 5 { // the other takes over
		n.Fetch(1, 1, 1, 1, 1)
		w.Turn(1)
	}
	wantShares(t, n, 0, 0, 1)
	wantShares(t, n, 1, 1, 0)
	n.Want(t, "1")
	st.Near(t, "δ below, of the object that has gone", st.ObjectSize*projectionOf(below).field.Via(0, 0), 1+4)
}

func TestGPLeavesANextHopThatHasFailed(t *testing.T) {
	w := fan(1, 0.5, 0.2).Start(t, gp(""))
	n := w.Nodes[0]
	n.Request(policy.Local, 0)
	w.Turn(2)
	w.Toggle(0, 0)
	if face := n.NextHop(0); face != 1 {
		t.Errorf("the Interest takes face %d, and not the cheapest that is left", face)
	}
}

func TestGPForwardingFindsTheCopiesOfAnotherCachingPolicy(t *testing.T) {
	w := fan(1, 0.6) // δ = 2, and 1.67 with a copy behind the second
	w.Nodes[2].Storage = []policy.Tier{st.Places(1)}
	w.Start(t, st.Scheme{Forwarding: gpForwarding})
	w.Nodes[2].Hold(0, 0)
	w.Turn(2)
	if held, other := w.Nodes[0].NextHop(0), w.Nodes[0].NextHop(1); held != 1 || other != 0 {
		t.Errorf("the cached object takes face %d, and another %d", held, other)
	}
}

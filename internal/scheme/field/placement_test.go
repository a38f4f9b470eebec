package field

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/weir-ndn/weir/policy"
	"github.com/weir-ndn/weir/policy/cache"
	st "github.com/weir-ndn/weir/policy/policytest"
)

var lru = policy.Caching{New: func(n policy.Node) (policy.Cacher, error) { return cache.LRU(n), nil }}

// wantCaches compares what each node holds, with a comma between nodes.
func wantCaches(t *testing.T, w *st.Network, want string) {
	t.Helper()
	var got []string
	for _, n := range w.Nodes {
		got = append(got, n.Contents())
	}
	if all := strings.Join(got, ","); all != want {
		t.Fatalf("the caches hold %q, want %q", all, want)
	}
}

func wantPath(t *testing.T, trip st.Trip, path ...int) {
	t.Helper()
	if trip.Lost || !slices.Equal(trip.Path, path) {
		t.Fatalf("got %+v, want the path %v", trip, path)
	}
}

// wantOdds fetches new objects from node 0, and compares the share that each node keeps, within four standard deviations.
func wantOdds(t *testing.T, w *st.Network, odds ...float64) {
	t.Helper()
	const objects = 5000
	kept := make([]float64, len(w.Nodes))
	for k := range policy.Object(objects) {
		w.Fetch(0, k)
		for i, n := range w.Nodes {
			if _, held := n.Holds(k); held {
				kept[i]++
			}
		}
	}
	for i, p := range odds {
		if math.Abs(kept[i]-p*objects) > 4*math.Sqrt(objects*p*(1-p)) {
			t.Errorf("node %d keeps %g of %d objects, want a share of %g", i, kept[i], objects, p)
		}
	}
}

func TestProbKeepsAShareAtEveryCache(t *testing.T) {
	wantOdds(t, st.Line(2, st.Places(2)).Start(t, st.Scheme{Caching: prob}), 0.2, 0.2)
}

func TestAVictimMovesDownWithoutADraw(t *testing.T) {
	n := st.Fork(1, st.Places(1), st.Places(20)).Start(t, st.Scheme{Caching: prob})
	for k, admitted := policy.Object(0), 0; admitted < 20; k++ {
		n.Fetch(k)
		if _, held := n.Holds(k); held {
			admitted++
		}
		if n.Len() != admitted {
			t.Fatalf("%d objects are left of %d", n.Len(), admitted)
		}
	}
}

// Node 1 has no cache, so n is 3. Node 3 has x = 1 and N = 14, node 2 has x = 2 and N = 14, and node 0 has x = 3 and N = 2.
func TestProbCacheGoesByRoomAndPlaceOnThePath(t *testing.T) {
	w := st.Line(4)
	w.Nodes[0].Storage = []policy.Tier{st.Places(2)}
	w.Nodes[2].Storage = []policy.Tier{st.Room(8 * st.ObjectSize)}
	w.Nodes[3].Storage = []policy.Tier{st.Places(1), st.Places(3)}
	wantOdds(t, w.Start(t, st.Scheme{Caching: probCache, Settings: "t_tw=2"}), 2./(2*2), 0, 14./(2*8)*8/27, 14./(2*4)/27)
}

// Node 3 lies on both ways between each of 0, 1, 2 and node 4, and on one of the two between 1 and 2.
func TestBetweennessOfTheKite(t *testing.T) {
	m, _, _ := policy.MapOf(st.Kite().Start(t, st.Scheme{}).Nodes[0])
	if got := fmt.Sprint(betweenness(m), ranked(betweenness(m))); got != "[1 2 2 7 0] [2 3 3 4 1]" {
		t.Error("betweenness and ranks are", got)
	}
}

// Of six nodes in a line, 2 and 3 are the most central, and then 1 and 4.
func TestCL4MLeavesOneCopyAtTheMostCentralCacheBelowTheAnswer(t *testing.T) {
	w := st.Line(5, st.Places(1)).Start(t, st.Scheme{Caching: cl4m})
	for _, want := range []string{",,7,,,", ",7,7,,,", "7,7,7,,,"} {
		w.Fetch(0, 7)
		wantCaches(t, w, want)
	}
}

func TestEdgeUsesTheFirstCacheThatCouldHoldTheObject(t *testing.T) {
	w := st.Line(4, st.Room(5000))
	w.Nodes[0].Storage, w.Nodes[1].Storage = nil, []policy.Tier{st.Room(1000)}
	w.Nodes[1].Sizes = map[policy.Object]policy.Bytes{8: 2000}
	w.Start(t, st.Scheme{Forwarding: edge, Caching: lru})
	w.Fetch(3, 7)
	wantPath(t, w.Fetch(0, 7), 0, 1, 2, 3, 4)
	wantPath(t, w.Fetch(0, 7), 0, 1)
	w.Fetch(0, 8)
	wantCaches(t, w, ",7,8,7,")
}

// Node 1 joins the caches 0 and 2 to the source.
func TestHashRoutingGoesByTheOwnerWhileItIsInReach(t *testing.T) {
	w := st.NewNetwork(4, []st.Edge{{A: 0, B: 1, Objects: 1}, {A: 1, B: 2, Objects: 1}, {A: 1, B: 3, Objects: 1}}, 3)
	for _, n := range w.Nodes[:3] {
		n.Storage = []policy.Tier{st.Places(9)}
	}
	w.Start(t, st.Scheme{Forwarding: hash, Caching: lru})
	wantPath(t, w.Fetch(0, 5), 0, 1, 2, 1, 3)
	wantPath(t, w.Fetch(0, 5), 0, 1, 2)
	wantPath(t, w.Fetch(2, 4), 2, 1, 3)
	wantPath(t, w.Fetch(1, 3), 1, 0, 1, 3)
	w.Toggle(2, 0)
	wantPath(t, w.Fetch(0, 5), 0, 1, 3)
	wantCaches(t, w, "3,4,5,")
}

func TestHashRoutingSpreadsNamesThatAreNoNumbers(t *testing.T) {
	var owned [4]int
	for i := range 4000 {
		owned[slot(fmt.Sprint("/video/", i))%4]++
	}
	if slices.Min(owned[:]) < 900 {
		t.Error("four caches own", owned)
	}
}

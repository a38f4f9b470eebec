package successors

import (
	"math"
	"testing"

	"github.com/weir-ndn/weir/policy"
	st "github.com/weir-ndn/weir/policy/policytest"
)

func greedyAt(n *st.Node) *greedy { return policy.Share(n, "grd", newGreedy) }

// z is the score, over β.
func z(n *st.Node, k policy.Object) float64 {
	g := greedyAt(n)
	return g.objects.Get(k).z / g.fading.weight
}

// costing offers objects as if their Data had run up a cost.
type costing struct {
	policy.Cacher
	cost float32
}

func (c costing) Offer(o policy.Offer, s policy.Store) {
	o.Tag.Value = c.cost
	c.Cacher.Offer(o, s)
}

// fetch is a request for k, whose Data comes at a cost unless it is a hit.
func fetch(n *st.Node, k policy.Object, cost float32) {
	n.Cacher = costing{greedyAt(n), cost}
	n.Fetch(k)
}

func TestGRDKeepsTheLargestFadingSumOfCosts(t *testing.T) {
	n := st.Fork(1, st.Places(1)).Start(t, st.Scheme{Caching: grd, Settings: "memory=10s"})
	fetch(n, 0, 8)
	n.Now = 10
	fetch(n, 1, 2)
	n.Want(t, "0") // 8/e = 2.94
	fetch(n, 1, 1)
	n.Want(t, "1") // 2 + 1
	n.Now = 50     // by when the sums have been scaled down
	fetch(n, 1, 99)
	st.Near(t, "z after a hit", z(n, 1), 3*math.Exp(-4)+1)
	st.Near(t, "z of the other", z(n, 0), 8*math.Exp(-5))
	n.Now = 100
	fetch(n, 1, 99)
	if objects := greedyAt(n).objects.Len(); objects != 1 {
		t.Errorf("%d objects are remembered, of which one counts", objects)
	}
}

func TestGRDCountsEachRequestThatWaitsForTheData(t *testing.T) {
	n := st.Fork(1, st.Places(1)).Start(t, st.Scheme{Caching: grd, Settings: "memory=10s"})
	n.Request(policy.Local, 0, 0)
	fetch(n, 0, 4)
	st.Near(t, "z", z(n, 0), 3*4)
}

func TestGRDDataRunsUpTheCostOfTheWayItGoes(t *testing.T) {
	n := st.Fork(1)
	n.Faces[0].Outward = policy.Way{Capacity: st.Carrying(4).Capacity, Delay: 0.5}
	n.Start(t, st.Scheme{Caching: grd})
	tag := greedyAt(n).TagData(policy.Packet{Tag: policy.Tag{Value: 2}}, policy.Tag{})
	st.Near(t, "the cost", float64(tag.Value), 2+0.25+0.5)
}

func TestGRDCreditsAHitWithTheCostToTheNextHolder(t *testing.T) {
	// The links cost 1, ½ and 4.
	w := st.NewNetwork(4, []st.Edge{{A: 0, B: 1, Objects: 1}, {A: 1, B: 2, Objects: 2}, {A: 2, B: 3, Objects: 0.25}}, 3)
	user, far := w.Nodes[0], w.Nodes[2]
	user.Storage, far.Storage, w.Sleeps = []policy.Tier{st.Places(1)}, []policy.Tier{st.Places(1)}, true
	w.Start(t, st.Scheme{Caching: grd, Settings: "memory=1e9s"})
	hitAfterASearch := func() float64 {
		fetch(user, 0, 0)
		w.Turn(6)
		before := z(user, 0)
		fetch(user, 0, 0)
		w.Turn(6)
		return z(user, 0) - before
	}
	fetch(user, 0, 5.5)
	far.Hold(0, 0)
	st.Near(t, "a hit below another copy", hitAfterASearch(), 1.5)

	far.Drop(0)
	w.Toggle(2, 1)
	st.Near(t, "a hit while no search is answered", hitAfterASearch(), 1.5)
	w.Toggle(2, 1)
	st.Near(t, "a hit on the only copy", hitAfterASearch(), 5.5)
}

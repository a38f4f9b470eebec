package pathcost

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/weir-ndn/weir/policy"
	st "github.com/weir-ndn/weir/policy/policytest"
)

const objects = 8

// owner is the least peer that can own a Field. It keeps the links' true costs.
type owner struct {
	*Field
	costs []float64
}

func (*owner) StartSlot(policy.Slot, []policy.Message) {}

func (o *owner) EndSlot(_ policy.Slot, out []policy.Message) bool { return o.Tell(out, true) }

func (o *owner) NextHop(_ policy.Object, r *policy.Route) policy.Face { return r.Next[0].Face }

func ownerOf(n *st.Node) *owner { return n.Forwarder.(*owner) }

func start(t *testing.T, w *st.Network, tolerance float64) *st.Network {
	return w.Start(t, st.Scheme{Forwarding: policy.Forwarding{New: func(n policy.Node) (policy.Forwarder, error) {
		return policy.Share(n, "costs", func(n policy.Node) *owner {
			o := &owner{}
			for _, l := range n.Links() {
				o.costs = append(o.costs, 1/float64(l.Capacity))
			}
			o.Field = New(n, tolerance, func(f policy.Face) float64 { return o.costs[f] })
			return o
		}), nil
	}}})
}

// via and miss are the recursion, with a view of the whole network.
func via(w *st.Network, i int, k policy.Object, f policy.Face) float64 {
	cost, j := ownerOf(w.Nodes[i]).costs[f], w.Neighbour(i, f)
	if _, held := w.Nodes[j].Holds(k); held {
		return cost
	}
	return cost + miss(w, j, k)
}

func miss(w *st.Network, i int, k policy.Object) (least float64) {
	n := w.Nodes[i]
	if n.Route(n.Origin(k)).Hops == policy.Unreachable {
		return outOfReach
	}
	for rank, hop := range n.Route(n.Origin(k)).Next {
		if cost := via(w, i, k, hop.Face); rank == 0 || cost < least {
			least = cost
		}
	}
	return least
}

// change alters a cache, a link's cost or the routes.
func change(w *st.Network, r *rand.Rand) {
	i := r.IntN(len(w.Nodes))
	n, k, f := w.Nodes[i], policy.Object(r.IntN(objects)), policy.Face(r.IntN(len(w.Nodes[i].Faces)))
	_, held := n.Holds(k)
	switch kind := r.IntN(10); {
	case kind == 0:
		w.Toggle(i, f)
	case kind < 4:
		ownerOf(n).costs[f] *= math.Exp(r.NormFloat64() / 4)
		ownerOf(n).SetLink(f, ownerOf(n).costs[f])
	case held:
		n.Drop(k)
	default:
		n.Hold(k, 0)
	}
}

func compare(t *testing.T, w *st.Network, within float64) {
	t.Helper()
	for i, n := range w.Nodes {
		for k := range policy.Object(objects) {
			check := func(what string, got, want float64) {
				if !(math.Abs(got-want) <= within*want) {
					t.Fatalf("slot %d, node %d, object %d: %s is %g, want %g", w.Slot, i, k, what, got, want)
				}
			}
			check("Miss", ownerOf(n).Miss(k), miss(w, i, k))
			for _, hop := range n.Route(n.Origin(k)).Next {
				check("Via", ownerOf(n).Via(k, hop.Face), via(w, i, k, hop.Face))
			}
		}
	}
}

func TestCostsSettleOnTheRecursionThroughChangesAndResyncs(t *testing.T) {
	for tolerance, within := range map[float64]float64{0: 1e-6, 0.01: 0.05} {
		for seed := range uint64(60) {
			r := rand.New(rand.NewPCG(seed, 5))
			w := start(t, st.RandomNetwork(r), tolerance)
			for range 20 {
				for range 6 {
					change(w, r)
					w.Turn(r.IntN(2)) // so that changes overtake each other
				}
				w.Turn(len(w.Nodes))
				compare(t, w, within)
			}
			w.Tap = func(from int, _ policy.Face, m policy.Message) { t.Fatalf("node %d still says %v", from, m) }
			w.Turn(1)
		}
	}
}

func line(t *testing.T, tolerance float64) *st.Network {
	w := start(t, st.NewNetwork(4, []st.Edge{{A: 0, B: 1, Objects: 1}, {A: 1, B: 2, Objects: 1}, {A: 2, B: 3, Objects: 1}}, 3), tolerance)
	w.Turn(4)
	return w
}

func TestSmallChangesAreToldOnceTheyAddUp(t *testing.T) {
	w, messages := line(t, 0.1), 0
	w.Tap = func(int, policy.Face, policy.Message) { messages++ }
	o := ownerOf(w.Nodes[2])
	for _, step := range []struct {
		by   float64
		want int
	}{{1.06, 0}, {1.12, 1}} { // 6% at the next node is not passed on
		o.SetLink(1, step.by*o.costs[1])
		if w.Turn(3); messages != step.want {
			t.Fatalf("%d messages at %g times the cost, want %d", messages, step.by, step.want)
		}
	}
}

func TestPastTheRelayLimitOnlyRequestedObjectsArePassedOn(t *testing.T) {
	w := line(t, 0)
	for k := range policy.Object(relayLimit + 1) {
		w.Nodes[2].Hold(k, 0)
	}
	w.Turn(2)
	first := ownerOf(w.Nodes[0])
	st.Near(t, "hops within the limit", first.Miss(relayLimit-1)/first.costs[0], 2)
	st.Near(t, "hops past the limit", first.Miss(relayLimit)/first.costs[0], 3)
	ownerOf(w.Nodes[1]).Requested(relayLimit)
	w.Turn(1)
	st.Near(t, "hops after a request", first.Miss(relayLimit)/first.costs[0], 2)
}

func TestPastTheRelayLimitANeighboursVictimsLeaveNoState(t *testing.T) {
	w := line(t, 0)
	for k := range policy.Object(relayLimit + 100) {
		w.Nodes[2].Hold(k, 0)
	}
	w.Turn(2)
	for k := range policy.Object(99) {
		w.Nodes[2].Drop(relayLimit + k)
	}
	w.Turn(2)
	for _, n := range w.Nodes[1:3] {
		if got := ownerOf(n).objects.Len(); got != relayLimit+1 {
			t.Errorf("%d objects are known, want the %d that are held", got, relayLimit+1)
		}
	}
}

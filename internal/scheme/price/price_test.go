package price

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/weir-ndn/weir/policy"
	st "github.com/weir-ndn/weir/policy/policytest"
)

func scheme(settings string) st.Scheme {
	return st.Scheme{Forwarding: Registry().Forwarding[0], Caching: Registry().Caching[0], Settings: settings}
}

// wealthy starts a network whose nodes can afford any message. Its objects are too small to pay for many.
func wealthy(t *testing.T, w *st.Network, settings string) *st.Network {
	t.Helper()
	for _, n := range w.Start(t, scheme(settings)).Nodes {
		marketOf(n).budget.credit = 1e12
	}
	return w
}

// diamond has a user at 0, the source at 3, and links that take a slot for an object. Nodes 1 and 2 can hold one.
func diamond(t *testing.T) *st.Network {
	t.Helper()
	w := st.NewNetwork(4, []st.Edge{{A: 0, B: 1, Objects: 1}, {A: 0, B: 2, Objects: 1}, {A: 1, B: 3, Objects: 1}, {A: 2, B: 3, Objects: 1}}, 3)
	w.Nodes[1].Storage, w.Nodes[2].Storage = []policy.Tier{st.Places(1)}, []policy.Tier{st.Places(1)}
	wealthy(t, w, "")
	for _, n := range w.Nodes[:3] {
		n.Request(policy.Local, 99)
	}
	w.Turn(3)
	return w
}

// In an M/D/1 queue there are ρ + ρ²/(2(1 − ρ)) objects, whose derivative at ρ = ½ is 2.5.
func TestLinkPriceIsTheMarginalDelay(t *testing.T) {
	w := wealthy(t, st.NewNetwork(2, []st.Edge{{A: 0, B: 1, Objects: 4}}, 1), "")
	user := w.Nodes[0]
	user.Faces[0].Delay, user.Faces[0].Outward = 0.015, policy.Way{Capacity: user.Faces[0].Capacity, Delay: 0.005}
	user.Request(policy.Local, 0)
	m := marketOf(user)
	st.Near(t, "idle", m.faces[0].price, 0.25+0.02)

	user.Forward(0, 0, 2)
	w.Turn(1)
	st.Near(t, "at half load", m.faces[0].price, 2.5*0.25+0.02)

	user.Forward(0, 0, 10) // the mean load is 1.5, and the mean wait (0 + 1.5)/2
	w.Turn(1)
	st.Near(t, "overloaded", m.faces[0].price, 0.25*(1+400)/2+0.75+0.02)
}

func TestInterestsGoToACopy(t *testing.T) {
	for face := range policy.Face(2) {
		w := diamond(t)
		w.Nodes[1+face].Hold(7, 0)
		w.Turn(1)
		m := marketOf(w.Nodes[0])
		st.Near(t, "price with a copy", m.miss(m.objects.Find(7), 0), 1)
		for range 20 {
			if got := w.Nodes[0].NextHop(7); got != face {
				t.Fatalf("went to face %d, and the copy is behind %d", got, face)
			}
		}
		w.Nodes[1+face].Drop(7)
		w.Turn(2)
		st.Near(t, "price once it is gone", m.miss(m.objects.Find(7), 0), 2)
		if m.objects.Find(7) != nil {
			t.Error("an object that is neither pooled nor held anywhere still has state")
		}
	}
}

func TestInterestsAvoidAQueue(t *testing.T) {
	for busy := range policy.Face(2) {
		user := diamond(t).Nodes[0]
		user.Forward(5, busy, 1)
		for range 20 {
			if user.NextHop(6) == busy {
				t.Fatalf("went to face %d, which has a queue", busy)
			}
		}
	}
}

func TestResyncRestoresWhatWasSaid(t *testing.T) {
	w := diamond(t)
	w.Nodes[1].Hold(7, 0)
	w.Turn(1)
	m := marketOf(w.Nodes[0])
	w.Toggle(0, 0)
	w.Turn(3)
	st.Near(t, "with the link down", m.miss(m.objects.Find(7), 0), 2)
	w.Toggle(0, 0)
	w.Turn(3)
	st.Near(t, "with it up again", m.miss(m.objects.Find(7), 0), 1)
}

func TestCopiesOfWhatIsCutOffAreFound(t *testing.T) {
	w := wealthy(t, st.Kite(), "")
	for _, n := range w.Nodes[:4] {
		n.Request(policy.Local, 99)
	}
	w.Nodes[2].Hold(7, 0)
	for _, want := range []policy.Face{0, 1, 0} { // the source is in reach, cut off, and back
		if w.Turn(4); w.Nodes[0].NextHop(7) != want {
			t.Fatalf("slot %d: did not go to face %d", w.Slot, want)
		}
		w.Toggle(4, 0)
	}
}

// between is a line with the source of odd objects at 0, users at 1, a cache for one object at 2, and the source of even ones at 3.
func between(t *testing.T) *st.Network {
	t.Helper()
	w := st.NewNetwork(4, []st.Edge{{A: 0, B: 1, Objects: 100}, {A: 1, B: 2, Objects: 100}, {A: 2, B: 3, Objects: 100}}, 3, 0)
	w.Nodes[2].Storage = []policy.Tier{st.Places(1)}
	return wealthy(t, w, "")
}

func TestCopiesOfWhatIsCutOffAreKept(t *testing.T) {
	for cut, want := range map[bool]string{false: "1", true: "2"} {
		w := between(t)
		if w.Nodes[2].Fetch(2); cut {
			w.Toggle(2, 1)
		}
		for range 5 {
			w.Turn(1)
			w.Nodes[2].Fetch(1, 1, 1)
		}
		w.Nodes[2].Want(t, want)
	}
}

func TestThePoolsTreeHasNoLoopWhereARouteEnds(t *testing.T) {
	w := between(t)
	w.Toggle(2, 1) // node 1 still routes even objects to node 2, which routes odd ones back
	for range 10 {
		w.Nodes[1].Request(policy.Local, 5)
		w.Turn(1)
	}
	w.Turn(5)
	st.Near(t, "the requests pooled", marketOf(w.Nodes[2]).pool.all.requests, 10)
}

// star has users at 0 and 1, a hub at 2 and the source at 3. Node 1 can hold one object.
func star(t *testing.T, settings string) *st.Network {
	t.Helper()
	w := st.NewNetwork(4, []st.Edge{{A: 0, B: 2, Objects: 100}, {A: 1, B: 2, Objects: 100}, {A: 2, B: 3, Objects: 100}}, 3)
	w.Nodes[1].Storage = []policy.Tier{st.Places(1)}
	return wealthy(t, w, settings)
}

func TestANodeLearnsFromOtherUsers(t *testing.T) {
	for settings, want := range map[string]string{"": "8", "without=pooling": "5"} {
		w := star(t, settings)
		for range 6 {
			w.Nodes[0].Request(policy.Local, 8, 8, 8)
			w.Turn(1)
		}
		w.Nodes[1].Fetch(5, 5)
		w.Turn(6)
		w.Nodes[1].Fetch(8)
		w.Nodes[1].Want(t, want)
	}
}

func TestFlowsAddUpAndStopAtACopy(t *testing.T) {
	w := star(t, "")
	steady := func() {
		for range 10 {
			w.Nodes[0].Request(policy.Local, 8, 8, 8)
			w.Nodes[1].Request(policy.Local, 8, 8)
			w.Turn(1)
		}
	}
	hub := marketOf(w.Nodes[2])
	trust := func(node int) float64 { return marketOf(w.Nodes[node]).demand.trust }
	steady()
	within(t, "both users", hub.reach(hub.objects.Find(8)), 3*trust(0)+2*trust(1), shareTolerance)
	w.Nodes[1].Hold(8, 0)
	steady()
	within(t, "one user holds it", hub.reach(hub.objects.Find(8)), 3*trust(0), shareTolerance)
}

// zipf draws from 2000 objects with an exponent of about ¾.
func zipf(r *rand.Rand) policy.Object { return policy.Object(2000 * math.Pow(r.Float64(), 4)) }

func TestAUserDetoursToACopyNextDoor(t *testing.T) {
	for settings, want := range map[string]policy.NodeID{"": 0, "without=detours": 1} {
		w := wealthy(t, st.Line(3, st.Places(1)), settings) // node 0 is behind node 1, which is two hops from the source
		for _, n := range w.Nodes[:3] {
			n.Request(policy.Local, 7)
		}
		w.Nodes[0].Hold(7, 0)
		w.Turn(3)
		via := func() policy.NodeID {
			if d, ok := w.Nodes[1].Forwarder.(policy.Detourer); ok {
				return d.Via(7)
			}
			return 1
		}
		if got := via(); got != want {
			t.Errorf("%q: went by node %d, want %d", settings, got, want)
		}
		w.Nodes[0].Drop(7)
		if w.Turn(1); via() != 1 {
			t.Errorf("%q: made a detour to a copy that is gone", settings)
		}
	}
}

func TestInterestsJoinOneThatWaitsInALongQueue(t *testing.T) {
	for face := range policy.Face(2) {
		w := diamond(t)
		for _, n := range w.Nodes[1:3] {
			n.Forward(5, 1, 20)
		}
		w.Turn(1)
		w.Nodes[1+face].Forward(7, 1, 1)
		w.Turn(1)
		m := marketOf(w.Nodes[0])
		st.Near(t, "only the first link is paid for", m.priceNow(m.objects.Find(7), m.paths.Heard(0), face), 1)
		if got := w.Nodes[0].NextHop(7); got != face {
			t.Errorf("went to face %d, and the object is awaited behind %d", got, face)
		}
	}
}

// After 100 slots of a request each, a copy saves about 1 s a second. Over a third of the run that comes to 35 s.
func TestOmegaWeighsTheCostOfAdmission(t *testing.T) {
	for settings, want := range map[string]string{"omega=0": "3", "omega=5": "3", "omega=20": ""} {
		w := st.NewNetwork(2, []st.Edge{{A: 0, B: 1, Objects: 1}}, 1)
		w.Nodes[0].Storage = []policy.Tier{st.Places(1)}
		w.Nodes[0].Storage[0].AdmitCost = 4
		user := wealthy(t, w, settings).Nodes[0]
		for range 100 {
			user.Request(policy.Local, 3)
			w.Turn(1)
		}
		user.Fetch(3)
		user.Want(t, want)
	}
}

func TestATierDearerThanAMissStaysEmpty(t *testing.T) {
	for rate, want := range map[float64]string{0.5: "", 1000: "3"} {
		w := st.NewNetwork(2, []st.Edge{{A: 0, B: 1, Objects: 1}}, 1)
		w.Nodes[0].Storage = []policy.Tier{st.Device(1, rate, 0, 0)}
		user := wealthy(t, w, "").Nodes[0]
		user.Request(policy.Local, 3, 3)
		w.Turn(1)
		user.Fetch(3)
		user.Want(t, want)
	}
}

// Objects here are tiny, so the budget is what holds the messages back.
func TestMessagesStayWithinTheBudget(t *testing.T) {
	var everSent policy.Bytes
	for seed := range uint64(30) {
		r := rand.New(rand.NewPCG(seed, 2))
		w := st.RandomNetwork(r)
		for _, n := range w.Nodes {
			n.Storage = []policy.Tier{st.Places(5)}
		}
		var control, data policy.Bytes
		w.Tap = func(_ int, _ policy.Face, m policy.Message) { control += m.Size() }
		w.Start(t, scheme(""))
		for range 50 {
			for range 100 {
				data += fetchAlong(w, r.IntN(len(w.Nodes)), zipf(r))
			}
			if w.Turn(1); 100*control > data {
				t.Fatalf("seed %d: %d B of messages for %d B of Data", seed, control, data)
			}
		}
		everSent += control
	}
	if everSent == 0 {
		t.Error("no message was ever sent")
	}
}

// fetchAlong takes a request from a node to a copy, and returns the Data that crosses links.
func fetchAlong(w *st.Network, node int, k policy.Object) (data policy.Bytes) {
	for from := policy.Local; w.Nodes[node].Route(w.Nodes[node].Origin(k)).Hops > 0; from = 0 {
		n := w.Nodes[node]
		n.Request(from, k)
		if _, held := n.Holds(k); held {
			break
		}
		face := n.NextHop(k)
		n.Forward(k, face, 1)
		n.Offer(k, 1)
		node, data = w.Neighbour(node, face), data+n.Size(k)
	}
	return data
}

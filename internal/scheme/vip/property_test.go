package vip

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/weir-ndn/weir/policy"
	st "github.com/weir-ndn/weir/policy/policytest"
)

const (
	objects  = 9
	slots    = 120
	rounding = 1e-7
)

var variants = []string{
	"window=7", "window=7 cost_bias=false", "theta=2.5", "theta=ema window=20",
	"virtual_cache=counts cache_by=counts", "virtual_cache=counts omega=1 theta=ema", "virtual_cache=scores window=9 omega=0.1",
}

// world is a random network under bursts of demand, with silences between.
type world struct {
	*st.Network
	r *rand.Rand
}

type byObject [objects]float64

func newWorld(seed uint64) world {
	r := rand.New(rand.NewPCG(seed, 7))
	w := world{st.RandomNetwork(r), r}
	for _, n := range w.Nodes {
		n.Storage = []policy.Tier{st.Device(1, 1.5, 4, 2), st.Device(2, 0.5, 2, 1)}[:r.IntN(3)]
	}
	return w
}

// demand makes a slot's requests, offers some of the objects, and returns A(t) by node.
func (w world) demand() []byObject {
	arrivals := make([]byObject, len(w.Nodes))
	for range w.r.IntN(4) {
		i, k, requests := w.r.IntN(len(w.Nodes)), policy.Object(w.r.IntN(objects)), 1+w.r.IntN(6)
		if n := w.Nodes[i]; w.Slot%60 < 20 && n.Route(n.Origin(k)).Hops != 0 {
			ask(n, k, requests)
			n.Offer(k, 1)
			arrivals[i][k] += float64(requests)
		}
	}
	return arrivals
}

// disturb now and then cuts or mends one of the last node's links.
func (w world) disturb() {
	if last := len(w.Nodes) - 1; w.r.IntN(15) == 0 {
		w.Toggle(last, policy.Face(w.r.IntN(len(w.Nodes[last].Faces))))
	}
}

// ledger keeps its own V and θ for each node, from the requests and the messages alone.
type ledger struct {
	world
	t             *testing.T
	counts, theta []byObject
	// sent is by node and face, in the slot under way.
	sent                       []map[policy.Face]policy.ObjectNote
	entered, drained, absorbed float64
}

func newLedger(t *testing.T, seed uint64, settings string) *ledger {
	l := &ledger{world: newWorld(seed), t: t}
	l.counts, l.theta = make([]byObject, len(l.Nodes)), make([]byObject, len(l.Nodes))
	for range l.Nodes {
		l.sent = append(l.sent, map[policy.Face]policy.ObjectNote{})
	}
	l.Sleeps = true
	l.Tap = func(from int, f policy.Face, m policy.Message) {
		for _, note := range m.Objects {
			if note.Kind != transferNote {
				continue
			}
			if _, twice := l.sent[from][f]; twice {
				t.Fatal("a link serves two objects in a slot")
			}
			l.sent[from][f] = note
		}
	}
	l.Start(t, scheme(settings))
	return l
}

// turn runs a slot, and works out (3) of the scaled paper, which at θ = 1 is (1).
func (l *ledger) turn() {
	arrivals := l.demand()
	for i := range l.Nodes {
		for _, a := range arrivals[i] {
			l.entered += a
		}
	}
	for i, n := range l.Nodes {
		for f, note := range l.sent[i] {
			if note.Value > n.Faces[f].Capacity.Carries(1)/st.ObjectSize {
				l.t.Fatalf("node %d sends %v on face %d, which cannot take it", i, note, f)
			}
			if l.counts[i][note.Object] -= note.Value; l.counts[i][note.Object] < -rounding {
				l.t.Fatalf("node %d sends more than it has", i)
			}
			arrivals[l.Neighbour(i, f)][note.Object] += note.Value
		}
		clear(l.sent[i])
	}
	for i := range l.Nodes {
		for k := range policy.Object(objects) {
			l.arrive(i, k, arrivals[i][k])
		}
	}
	l.Turn(1)
}

func (l *ledger) arrive(i int, k policy.Object, vips float64) {
	n, p := l.Nodes[i], planeAt(l.Nodes[i])
	if n.Route(n.Origin(k)).Hops == 0 {
		l.absorbed += vips
		return
	}
	if l.theta[i][k] = max(1, l.theta[i][k], p.theta); p.theta == movingAverage {
		l.theta[i][k] = max(1, 0.875*l.theta[i][k]+0.125*vips)
	}
	l.counts[i][k] += vips / l.theta[i][k]
	tier, cached := n.Holds(k)
	if p.virtual != nil {
		tier, cached = p.virtual.holds(k)
	}
	if cached {
		drained := min(l.counts[i][k], n.Storage[tier].Read.ObjectsPerSecond)
		l.counts[i][k], l.drained = l.counts[i][k]-drained, l.drained+drained
	}
}

func (l *ledger) checkBalance() {
	backlog := 0.0
	for i, n := range l.Nodes {
		backlog += planeAt(n).Backlog()
		for k, want := range l.counts[i] {
			if got := planeAt(n).count(policy.Object(k)); math.Abs(got-want) > rounding {
				l.t.Fatalf("slot %d, node %d, object %d: V is %g, want %g", l.Slot, i, k, got, want)
			}
		}
	}
	if planeAt(l.Nodes[0]).theta == 1 && math.Abs(l.entered-backlog-l.drained-l.absorbed) > rounding {
		l.t.Fatalf("slot %d: %g entered, but %g wait, %g drained and %g reached a source", l.Slot, l.entered, backlog, l.drained, l.absorbed)
	}
}

// checkChoice scans all objects for equations (2) and (3), and compares what node i has just sent on a face.
func (l *ledger) checkChoice(i int, f policy.Face) {
	n, b := l.Nodes[i], l.Neighbour(i, f)
	var weights byObject
	left := l.counts[i]
	for _, note := range l.sent[i] {
		left[note.Object] -= note.Value
	}
	for k := range policy.Object(objects) {
		if route := n.Route(n.Origin(k)); route.Allows(f) && l.counts[i][k] > rounding {
			if weights[k] = l.counts[i][k] - l.counts[b][k]/max(1, l.theta[b][k]); planeAt(n).costBias {
				hop := route.Next[slices.IndexFunc(route.Next, func(h policy.NextHop) bool { return h.Face == f })]
				weights[k] += float64(route.Hops - hop.Hops)
			}
		}
	}
	most := slices.Max(weights[:])
	if note, sent := l.sent[i][f]; sent {
		full := note.Value == n.Faces[f].Capacity.Carries(1)/st.ObjectSize
		if most <= 0 || weights[note.Object] < most-rounding || !full && left[note.Object] > rounding {
			l.t.Fatalf("slot %d: node %d sends %v at weights %v", l.Slot, i, note, weights)
		}
		return
	}
	for k, weight := range weights {
		if most < rounding || weight > most-rounding && left[k] < rounding {
			return // nothing is worth sending, or other links took it all
		}
	}
	l.t.Fatalf("slot %d: node %d sends nothing at weights %v", l.Slot, i, weights)
}

func eachLedger(t *testing.T, check func(*ledger)) {
	for _, settings := range variants {
		t.Run(settings, func(t *testing.T) {
			for seed := range uint64(25) {
				l := newLedger(t, seed, settings)
				for range slots {
					l.disturb()
					l.turn()
					check(l)
				}
				if l.absorbed+l.drained == 0 {
					t.Fatalf("seed %d: no VIP left the network", seed)
				}
			}
		})
	}
}

func TestVIPsAreConservedAndBalance(t *testing.T) { eachLedger(t, (*ledger).checkBalance) }

func TestBackpressureEqualsAScanOfAllObjects(t *testing.T) {
	eachLedger(t, func(l *ledger) {
		for i, n := range l.Nodes {
			for f := range policy.Face(len(n.Faces)) {
				l.checkChoice(i, f)
			}
		}
	})
}

// history records all that a world shows: its messages, caches, backlogs and penalties, and some next hops.
func history(t *testing.T, seed uint64, settings string, sleeps bool) (log []string) {
	w := newWorld(seed)
	w.Sleeps = sleeps
	w.Tap = func(from int, f policy.Face, m policy.Message) { log = append(log, fmt.Sprint(w.Slot, from, f, m)) }
	w.Start(t, scheme(settings))
	for range slots {
		w.disturb()
		w.demand()
		if n := w.Nodes[w.r.IntN(len(w.Nodes))]; w.r.IntN(5) == 0 && len(n.Routes[0].Next) > 1 {
			log = append(log, fmt.Sprint(n.NextHop(0)))
		}
		w.Turn(1)
		for _, n := range w.Nodes {
			if log = append(log, fmt.Sprint(planeAt(n).Backlog(), planeAt(n).Penalty())); len(n.Storage) > 0 {
				log = append(log, n.Contents())
			}
		}
	}
	if sleeps && w.Skipped == 0 {
		t.Fatalf("seed %d: no node slept", seed)
	}
	return log
}

func TestSleepChangesNothing(t *testing.T) {
	for _, settings := range variants {
		for seed := range uint64(20) {
			if !slices.Equal(history(t, seed, settings, false), history(t, seed, settings, true)) {
				t.Errorf("%s, seed %d: sleep changes the run", settings, seed)
			}
		}
	}
}

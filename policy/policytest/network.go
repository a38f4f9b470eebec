package policytest

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/weir-ndn/weir/policy"
)

// Edge joins two nodes by a link that carries so many objects a slot.
type Edge struct {
	A, B    int
	Objects float64
}

// Network drives its nodes' peers slot by slot, as policy.Peer describes, and carries requests with Fetch.
type Network struct {
	Nodes []*Node
	// Sleeps lets idle nodes sleep, as they do in the simulator.
	Sleeps bool
	// Tap, if set, sees each message.
	Tap func(from int, f policy.Face, m policy.Message)
	// Slot is the slot under way, and Skipped counts the slots that nodes have slept through.
	Slot    policy.Slot
	Skipped int

	ends    [][]end // by node, then by face
	sources []int
	last    [][]policy.Route // by node, then by origin: the latest that led to the source
	asleep  []bool
}

// end is the far end of a link.
type end struct {
	node int
	face policy.Face
	cut  bool
}

// NewNetwork returns nodes with loop-free routes to one source for each origin. Faces follow the edges' order.
func NewNetwork(nodes int, edges []Edge, sources ...int) *Network {
	w := &Network{ends: make([][]end, nodes), sources: sources, asleep: make([]bool, nodes)}
	for i := range nodes {
		w.Nodes = append(w.Nodes, newNode(uint64(i)))
		w.Nodes[i].Routes = make([]policy.Route, len(sources))
		w.last = append(w.last, slices.Repeat([]policy.Route{{Hops: policy.Unreachable}}, len(sources)))
		w.Nodes[i].wake = func() { w.wake(i) }
	}
	for _, e := range edges {
		a, b := w.Nodes[e.A], w.Nodes[e.B]
		w.ends[e.A] = append(w.ends[e.A], end{node: e.B, face: policy.Face(len(b.Faces))})
		w.ends[e.B] = append(w.ends[e.B], end{node: e.A, face: policy.Face(len(a.Faces))})
		a.Faces, b.Faces = append(a.Faces, Carrying(e.Objects)), append(b.Faces, Carrying(e.Objects))
	}
	w.route()
	return w
}

// Line returns so many nodes with these tiers, from node 0 on, and then the source. Links carry 1 object a slot.
func Line(caches int, tiers ...policy.Tier) *Network {
	var edges []Edge
	for i := range caches {
		edges = append(edges, Edge{i, i + 1, 1})
	}
	w := NewNetwork(caches+1, edges, caches)
	for _, n := range w.Nodes[:caches] {
		n.Storage = tiers
	}
	return w
}

// RandomNetwork returns 3 to 8 connected nodes with 1 to 3 origins. Links carry from ½ to 4 objects a slot.
func RandomNetwork(r *rand.Rand) *Network {
	nodes := 3 + r.IntN(6)
	var edges []Edge
	for b := 1; b < nodes; b++ {
		parent := r.IntN(b)
		for a := range b {
			if a == parent || r.IntN(3) == 0 {
				edges = append(edges, Edge{a, b, float64(1+r.IntN(8)) / 2})
			}
		}
	}
	return NewNetwork(nodes, edges, r.Perm(nodes)[:1+r.IntN(3)]...)
}

// Kite leads from node 0 to node 3, quickly through node 1 or slowly through node 2, and on to the source 4.
// Node 2 can hold one object.
func Kite() *Network {
	w := NewNetwork(5, []Edge{{0, 1, 9}, {0, 2, 1}, {1, 3, 9}, {2, 3, 9}, {3, 4, 9}}, 4)
	w.Nodes[2].Storage = []policy.Tier{Places(1)}
	return w
}

// Neighbour is the node behind a face.
func (w *Network) Neighbour(node int, f policy.Face) int { return w.ends[node][f].node }

// hopsTo gives each node's distance from one.
func (w *Network) hopsTo(node int) []int32 {
	hops := slices.Repeat([]int32{policy.Unreachable}, len(w.Nodes))
	hops[node] = 0
	for reached := []int{node}; len(reached) > 0; reached = reached[1:] {
		for _, e := range w.ends[reached[0]] {
			if !e.cut && hops[e.node] == policy.Unreachable {
				hops[e.node], reached = hops[reached[0]]+1, append(reached, e.node)
			}
		}
	}
	return hops
}

func (w *Network) route() {
	for o, source := range w.sources {
		hops := w.hopsTo(source)
		for i, n := range w.Nodes {
			if hops[i] != policy.Unreachable {
				w.last[i][o] = w.routeFrom(i, hops)
			}
			n.Routes[o] = w.remainder(i, w.last[i][o])
		}
	}
}

// remainder is a route without the links that are cut.
func (w *Network) remainder(i int, whole policy.Route) policy.Route {
	route := policy.Route{Hops: whole.Hops}
	for rank, hop := range whole.Next {
		if w.ends[i][hop.Face].cut {
			continue
		}
		if route.Next = append(route.Next, hop); rank < int(whole.Shortest) || route.Shortest == 0 {
			route.Shortest++
		}
	}
	if len(route.Next) == 0 && route.Hops > 0 {
		route.Hops = policy.Unreachable
	}
	return route
}

func (w *Network) routeFrom(i int, hops []int32) policy.Route {
	route := policy.Route{Hops: hops[i]}
	for f, e := range w.ends[i] {
		closer := hops[e.node] < hops[i]
		if e.cut || hops[i] <= 0 || !closer && (hops[e.node] > hops[i] || e.node > i) {
			continue
		}
		if route.Next = append(route.Next, policy.NextHop{Face: policy.Face(f), Hops: hops[e.node]}); closer {
			route.Shortest++
		}
	}
	slices.SortStableFunc(route.Next, func(a, b policy.NextHop) int { return cmp.Compare(a.Hops, b.Hops) })
	return route
}

// draw returns the map. Nodes are named by their numbers.
func (w *Network) draw() *policy.Map {
	m := &policy.Map{}
	for i, n := range w.Nodes {
		site := policy.Site{Name: strconv.Itoa(i), Tiers: slices.Clone(n.Storage)}
		for f, e := range w.ends[i] {
			site.Edges = append(site.Edges, policy.Edge{Link: n.Faces[f], To: policy.NodeID(e.node)})
		}
		m.Nodes = append(m.Nodes, site)
	}
	for _, source := range w.sources {
		m.Sources = append(m.Sources, []policy.NodeID{policy.NodeID(source)})
	}
	return m
}

// Start gives every node the map, builds its policies, and begins slot 0.
func (w *Network) Start(t testing.TB, s Scheme) *Network {
	t.Helper()
	if err := w.try(s); err != nil {
		t.Fatal(err)
	}
	return w
}

func (w *Network) try(s Scheme) error {
	atlas := w.draw()
	for i, n := range w.Nodes {
		n.Atlas, n.Self = atlas, policy.NodeID(i)
		if err := n.Try(s); err != nil {
			return err
		}
		w.asleep[i] = w.Sleeps
	}
	w.startSlot()
	return nil
}

// Toggle cuts the link behind a face, or mends it. The routes follow at once.
func (w *Network) Toggle(node int, f policy.Face) {
	for i := range w.Nodes {
		w.wake(i)
	}
	e := &w.ends[node][f]
	e.cut = !e.cut
	w.ends[e.node][e.face].cut = e.cut
	w.route()
	for _, n := range w.Nodes {
		for _, peer := range n.stack.Peers {
			for f := range n.Faces {
				peer.Resync(policy.Face(f))
			}
		}
	}
}

// Turn ends the slot under way and starts the next, so many times.
func (w *Network) Turn(slots int) {
	for range slots {
		for i, n := range w.Nodes {
			if w.asleep[i] {
				w.Skipped++
				continue
			}
			busy := false
			for _, peer := range n.stack.Peers {
				busy = peer.EndSlot(w.Slot, peer.Out) || busy
			}
			w.asleep[i] = w.Sleeps && !busy
		}
		w.deliver(func(i int) { w.asleep[i] = false })
		w.Slot++
		w.startSlot()
	}
}

func (w *Network) startSlot() {
	for i, n := range w.Nodes {
		if n.Now = policy.Seconds(w.Slot); !w.asleep[i] {
			w.startNode(n)
		}
	}
	w.deliver(w.wake)
}

func (w *Network) startNode(n *Node) {
	for _, peer := range n.stack.Peers {
		peer.StartSlot(w.Slot, peer.Out)
	}
}

func (w *Network) wake(i int) {
	if w.asleep[i] {
		w.asleep[i] = false
		w.startNode(w.Nodes[i])
	}
}

func (w *Network) deliver(wake func(int)) {
	for i, n := range w.Nodes {
		for _, peer := range n.stack.Peers {
			for f, m := range peer.Out {
				peer.Out[f] = policy.Message{}
				w.inspect(m)
				if e := w.ends[i][f]; m.Size() > 0 && !e.cut {
					if w.Tap != nil {
						w.Tap(i, policy.Face(f), m)
					}
					wake(e.node)
					w.Nodes[e.node].stack.Listener(peer.Topic).Receive(e.face, m)
				}
			}
		}
	}
}

// inspect panics at a note that no host would carry.
func (w *Network) inspect(m policy.Message) {
	usable := func(value float64) bool { return value >= 0 && value <= math.MaxFloat64 }
	for _, note := range m.Objects {
		if !usable(note.Value) {
			panic(fmt.Sprintf("sent %+v, whose value is negative or not finite", note))
		}
	}
	for _, note := range m.Origins {
		if !usable(note.Value) || note.Origin < 0 || int(note.Origin) >= len(w.sources) {
			panic(fmt.Sprintf("sent %+v, whose value is negative or not finite, or whose origin does not exist", note))
		}
	}
}

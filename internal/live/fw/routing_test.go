package fw_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/weir-ndn/weir/internal/live/fw"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/policy"
)

// lastHop is a policy that no order of costs would agree with.
type lastHop struct{}

func (lastHop) NextHop(_ policy.Object, r *policy.Route) policy.Face {
	return r.Next[len(r.Next)-1].Face
}

func TestTheSchemeChoosesAmongTheCheapestOfADaemonsRoutes(t *testing.T) {
	c := configure(t, "limits: {review: 50 ms}")
	var links atomic.Int64
	c.Scheme.Forwarding.New = func(n policy.Node) (policy.Forwarder, error) {
		links.Store(int64(len(n.Links())))
		return lastHop{}, nil
	}
	n := start(t, c)
	admin, hops, ids := connect(t, n), [3]*peer{}, [3]*uint64{}
	for i, cost := range []uint64{5, 5, 6} {
		hops[i], ids[i] = admin.dialled(ndn.Persistent)
		admin.route("/a", ids[i], cost)
	}
	eventually(t, "new policies know the three neighbours and the applications", func() bool { return links.Load() == 4 })
	born := n.Status().Generations
	admin.ask("/a/1")
	for _, i := range []int{1, 0, 2} {
		hops[i].refuse("/a/1")
	}
	admin.expect("Nack /a/1: no route")

	admin.route("/a", ids[2], 5)
	exchange(admin, hops[2], "/a/2", data("/a/2", 0))
	admin.route("/a", ids[0], 4)
	exchange(admin, hops[0], "/a/3", data("/a/3", 0))
	admin.route("/a", ids[0], 5)
	admin.manage("strategy-choice/set", parameters{Name: ndn.MustName("/a"), Strategy: ndn.MustName("/localhost/nfd/strategy/best-route")}, 200)
	exchange(admin, hops[1], "/a/4", data("/a/4", 0))
	want(t, "generations for changes of cost", n.Status().Generations, born)
}

// mesh is nodes without neighbours in their files, each with a face to every other.
type mesh struct {
	nodes  []*fw.Node
	admins []*peer
	faces  [][]*uint64
}

func newMesh(t *testing.T, size int, yaml string) (m mesh) {
	for i := range size {
		c := configure(t, yaml)
		c.Name, c.Key = fmt.Sprint("node", i), sharedKey
		m.nodes = append(m.nodes, start(t, c))
		m.admins, m.faces = append(m.admins, connect(t, m.nodes[i])), append(m.faces, make([]*uint64, size))
	}
	for i, admin := range m.admins {
		for j, other := range m.nodes {
			if i != j {
				m.faces[i][j] = admin.manage("faces/create", parameters{URI: canonical(other.Addresses()[0])}, 200).FaceID
			}
		}
	}
	for _, n := range m.nodes {
		eventually(t, "all have proved their names", func() bool {
			faces := n.Status().Faces
			return len(faces) == size && !slices.ContainsFunc(faces[:size-1], func(f fw.FaceStatus) bool { return !f.Linked })
		})
	}
	return m
}

func TestARouteThatLeadsInACircleIsKeptFromTheScheme(t *testing.T) {
	m := newMesh(t, 3, "{scheme: mindelay, slot: 10 ms, limits: {review: 100 ms}}")
	for i, admin := range m.admins {
		admin.route("/a", m.faces[i][(i+1)%3], 1)
	}
	eventually(t, "every node has seen the loop", func() bool {
		m.admins[0].ask("/a/1")
		m.admins[0].expect("Nack /a/1: duplicate")
		return !slices.ContainsFunc(m.nodes, func(n *fw.Node) bool { return n.Status().Loops == 0 })
	})
	f := files{2, 100}
	producer(t, m.nodes[2], "/a", f.answer)
	m.admins[0].fetch("/a/1", f, nil)
}

func TestEverySchemeFollowsRoutesThatChange(t *testing.T) {
	schemes, _ := builtinSchemes()
	for seed, name := range schemes {
		if _, err := loadNode("scheme: " + name); err != nil {
			continue // it needs a map, and so keeps to its file
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f, random := files{2, 500}, rand.New(rand.NewPCG(uint64(seed), 1))
			m := newMesh(t, 4, "{slot: 5 ms, limits: {review: 30 ms}, cache: {size: 20 kB}, scheme: "+name+"}")
			producer(t, m.nodes[3], "/a", f.answer)
			for i := range 3 {
				m.admins[i].route("/a", m.faces[i][3], 2)
			}
			gossips, round := strings.Contains(name, "vip") || name == "mindelay" || name == "price", 0
			eventually(t, "the policies know the routes, and messages have flowed", func() bool {
				if from, to := random.IntN(3), random.IntN(3); from != to { // any loop may come of it
					m.admins[from].route("/a", m.faces[from][to], 1+random.Uint64N(3))
				}
				m.admins[random.IntN(3)].fetch(fmt.Sprint("/a/", random.IntN(30)), f, nil)
				s := m.nodes[0].Status()
				if s.Generations > 1 {
					round++
				}
				return round > 30 && (s.ControlBytes > 0 || !gossips)
			})
			for _, n := range m.nodes {
				s := n.Status()
				want(t, s.Name+": failures of policies, and absurd messages", s.Panics+s.Dropped["absurd"], 0)
			}
		})
	}
}

func TestReload(t *testing.T) {
	var c fw.Config
	n, ups := withUpstreams(t, configure(t, ""), "/a", 2, func(nb *fw.Neighbor) { c.Neighbors = append(c.Neighbors, *nb) })
	neighbors, consumer, app := c.Neighbors, connect(t, n), producer(t, n, "/app", nil)
	settings := func(yaml string, neighbors []fw.Neighbor, routes ...fw.Route) fw.Config {
		c := configure(t, yaml)
		c.Neighbors, c.Routes = neighbors, routes
		return c
	}
	reload := func(c fw.Config) {
		t.Helper()
		if err := n.Reload(c); err != nil {
			t.Fatal(err)
		}
	}
	exchange(consumer, ups[0], "/a/1", data("/a/1", 0))
	born := n.Status().Generations
	reload(settings("", neighbors, fw.Route{Prefix: "/a", Via: []fw.Via{{Neighbor: 1}}}))
	exchange(consumer, ups[1], "/a/2", data("/a/2", 0))
	want(t, "generations after a change of next hop", n.Status().Generations, born)

	for key, bad := range map[string]fw.Config{
		"cache has changed": settings("cache: {size: 1 MB}", nil),
		"not a neighbour":   settings("", nil, fw.Route{Prefix: "/a", Via: []fw.Via{{}}}),
	} {
		if err := n.Reload(bad); err == nil || !strings.Contains(err.Error(), key) {
			t.Errorf("got %v, want %q", err, key)
		}
	}
	consumer.ask("/a/3")
	ups[1].expect("Interest /a/3")

	reload(settings("scheme: lfu", neighbors[:1], fw.Route{Prefix: "/b", Via: []fw.Via{{}}}))
	consumer.expect("Nack /a/3: no route")
	exchange(consumer, ups[0], "/b/1", data("/b/1", 0))
	exchange(consumer, app, "/app/1", data("/app/1", 0))
	consumer.ask("/a/1")
	consumer.expect("Data /a/1")
	s := n.Status()
	want(t, "scheme, faces and routes", fmt.Sprint(s.Scheme, len(s.Faces), len(s.Routes)), "lfu3 2")

	reload(settings("", []fw.Neighbor{neighbors[1], neighbors[0]}, fw.Route{Prefix: "/b", Via: []fw.Via{{}}}))
	ups[1].face = <-ups[1].ups
	ups[1].settle()
	exchange(consumer, ups[1], "/b/2", data("/b/2", 0))
}

package fw_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/weir-ndn/weir/internal/live/fw"
	"github.com/weir-ndn/weir/internal/live/ndn"
)

// erratic answers with objects of many sizes, and at times not at all or with a size other than it gave before.
func erratic(in *ndn.Interest) []byte {
	name := in.Name
	if _, _, segmented := name.SplitSegment(); !segmented && in.CanBePrefix {
		name = name.AppendNumber(ndn.Segment, 0)
	}
	shape := int(name.At(1).Value[0])
	if in.Nonce%16 == 0 {
		shape++
	}
	d := ndn.Data{Name: name, Content: make([]byte, shape%7*700), Freshness: time.Duration(shape%2) * time.Hour}
	if shape%5 > 0 {
		d.FinalBlock = ndn.Name{}.AppendNumber(ndn.Segment, uint64(shape%4))
	}
	if in.Nonce%16 == 1 {
		return nil
	}
	return d.Append(nil, ndn.Key{})
}

func randomInterest(random *rand.Rand) []byte {
	in := interest([]string{"/a", "/a", "/a", "/own"}[random.IntN(4)])
	in.Name = in.Name.Append(ndn.Generic, []byte{byte(random.IntN(1 + random.IntN(100)))})
	if segment := random.IntN(6) - 2; segment >= -1 {
		in.Name = in.Name.AppendNumber(ndn.Segment, uint64(max(segment, 0)))
	}
	in.CanBePrefix, in.MustBeFresh, in.Nonce = random.IntN(4) == 0, random.IntN(4) == 0, random.Uint32N(256)
	in.Lifetime = time.Duration(1+random.IntN(100)) * time.Millisecond
	return in.Append(nil)
}

func TestRandomTrafficBreaksNoPolicyAndLeavesNothingBehind(t *testing.T) {
	for seed, name := range []string{"lce-lru", "lce-unif", "tiered-lfu", "vip", "vip-maxweight", "tiered-vip", "mindelay", "cost-queuedelay", "price"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(uint64(seed), 7))
			d := newDiamond(t, fmt.Sprintf(`{scheme: %s, slot: 2 ms, aggregation: %v, limits: {objects: 100, review: 100 ms, pending: 100}, `+
				`cache: {tiers: [{size: 20 kB, read: 1 GB/s}, {size: 50 kB, read: 100 MB/s}]}}`, name, seed%3 > 0), files{1, 1})
			producer(t, d.source, "/a", erratic)
			users := []*pump{newPump(t, d.edge), newPump(t, d.edge), newPump(t, d.left), newPump(t, d.right)}
			var own *peer
			for step := range 3000 {
				user := users[random.IntN(len(users))]
				_ = user.face.Send(ndn.Header{PitToken: []byte{1}[:random.IntN(2)]}, randomInterest(random))
				switch {
				case step == 2000:
					_ = d.left.Close()
				case step%600 == 300:
					own = producer(t, d.edge, []string{"/own", "/a"}[step/600%2], erratic)
				case step%600 == 599:
					own.face.Close()
				case step%20 == 0:
					time.Sleep(time.Millisecond)
				}
			}
			eventually(t, "nothing is pending", func() bool {
				return d.edge.Status().PendingBytes+d.right.Status().PendingBytes+d.source.Status().PendingBytes == 0
			})
			for _, n := range d.nodes() {
				s := n.Status()
				if s.Panics+s.Dropped["absurd"] > 0 || s.Tiers[0].Used > 20e3 || s.Tiers[1].Used > 50e3 || s.Interests == 0 {
					t.Errorf("%s: %+v, %+v, %+v", s.Name, s.Counters, s.Status, s.Tiers)
				}
			}
		})
	}
}

// Faces are created only to the two other nodes of the test.
func TestRandomCommandsAndReloadsBreakNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 3))
	settings := func(name string) fw.Config {
		c := configure(t, "{slot: 2 ms, limits: {nonces: 1000, review: 10 ms, prefixes: 12}, cache: {size: 50 kB}, scheme: "+[]string{"vip", "price", "asf"}[random.IntN(3)]+"}")
		c.Name, c.Key = name, sharedKey
		return c
	}
	n, others := start(t, settings("n")), []*fw.Node{start(t, settings("x")), start(t, settings("y"))}
	producer(t, others[0], "/a", erratic)
	producer(t, n, "/own", erratic)
	admin, user, ids := connect(t, n), newPump(t, n), []*uint64{number(1)}
	for range 1500 {
		name, id := ndn.MustName([]string{"/", "/a", "/a/%00", "/own"}[random.IntN(4)]), ids[max(0, len(ids)-1-random.IntN(3))]
		send := func(module, verb string, p parameters) *parameters {
			return admin.commandAt(ndn.Command(module, verb, &p)).Body
		}
		switch random.IntN(12) {
		case 0, 1:
			p := parameters{URI: canonical(others[random.IntN(2)].Addresses()[0]), Persistency: number(ndn.Permanent)}
			if created := send("faces", "create", p); created != nil {
				ids = append(ids, created.FaceID)
			}
		case 2:
			send("faces", "destroy", parameters{FaceID: id})
		case 3, 4, 5:
			send("rib", "register", parameters{Name: name, FaceID: id, Cost: number(random.Uint64N(3)), Flags: number(random.Uint64N(4)), Expiration: number(random.Uint64N(50))})
		case 6:
			send("fib", "remove-nexthop", parameters{Name: name, FaceID: id})
		case 7:
			send("strategy-choice", "set", parameters{Name: name, Strategy: ndn.MustName("/localhost/nfd/strategy/" + string(fw.Strategies[random.IntN(3)]))})
		case 8:
			send("cs", "erase", parameters{Name: name})
		case 9:
			c := settings("n")
			for _, i := range random.Perm(2)[:random.IntN(3)] {
				c.Routes = []fw.Route{{Prefix: name.String(), Via: []fw.Via{{Neighbor: len(c.Neighbors)}}}}
				c.Neighbors = append(c.Neighbors, toward([]string{"x", "y"}[i], others[i]))
			}
			if err := n.Reload(c); err != nil {
				t.Fatal(err)
			}
		default:
			time.Sleep(time.Millisecond)
		}
		_ = user.face.Send(ndn.Header{}, randomInterest(random))
	}
	for _, node := range append(others, n) {
		eventually(t, "nothing is pending", func() bool { return node.Status().PendingBytes == 0 })
		want(t, "failures of policies", node.Status().Panics, 0)
	}
	if s := n.Status(); s.Forwarded == 0 || s.CacheHits == 0 {
		t.Errorf("the traffic went nowhere: %+v", s.Counters)
	}
}

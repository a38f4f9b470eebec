package fw_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/weir-ndn/weir/internal/live/fw"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/policy"
)

// byWayOf sends every Interest by way of one node.
type byWayOf policy.NodeID

func (byWayOf) NextHop(_ policy.Object, r *policy.Route) policy.Face { return r.Next[0].Face }
func (via byWayOf) Via(policy.Object) policy.NodeID                  { return policy.NodeID(via) }

// adding adds to the value of each tag.
type adding float32

func (adding) Offer(policy.Offer, policy.Store) {}

func (a adding) TagInterest(p policy.Packet) policy.Tag {
	return policy.Tag{Value: p.Tag.Value + float32(a)}
}

func (a adding) TagData(p policy.Packet, _ policy.Tag) policy.Tag { return a.TagInterest(p) }

func detouring(via byWayOf) func(*fw.Config) {
	return func(c *fw.Config) {
		c.Scheme.Forwarding.New = func(policy.Node) (policy.Forwarder, error) { return via, nil }
	}
}

func tagging(a adding) func(*fw.Config) {
	return func(c *fw.Config) {
		c.Scheme.Caching.New = func(policy.Node) (policy.Cacher, error) { return a, nil }
	}
}

func tagged(value float64) ndn.Header {
	return ndn.Header{HasTrip: true, Trip: ndn.Trip{Tag: uint64(stack.Pack(policy.Tag{Value: float32(value)}))}}
}

func valueOf(p *ndn.Packet) float32 { return stack.Tag(p.Trip.Tag).Unpack().Value }

// The way is left, edge, left, source and back, so a tag is written three times on the way up and four times down.
// What the consumer writes itself counts for nothing.
func TestADetourPassesANodeTwiceWithTheLargestPacket(t *testing.T) {
	f := files{1, 8700}
	for len(f.answer(&ndn.Interest{Name: ndn.MustName("/a/1/seg=0")})) < ndn.MaxPacket {
		f.size++
	}
	d := newDiamond(t, "", f, detouring(edgeNode), tagging(1))
	consumer, header, in := connect(t, d.left), tagged(100), interest("/a/1/seg=0")
	header.Detour = ndn.Detour{Node: 99, Links: 1}
	consumer.send(header, in.Append(nil))
	want(t, "the tag", valueOf(consumer.expect("Data /a/1/seg=0")), 7)
	want(t, "Interests at the left node", d.left.Status().Interests, 2)
	want(t, "Interests at the right node", d.right.Status().Interests, 0)

	if consumer.ask("/a/1/seg=0"); consumer.expect("Data /a/1/seg=0").HasTrip {
		t.Error("an application that has not asked for weir's fields was sent them")
	}
}

func TestADetourEndsWhereItsWayIsDown(t *testing.T) {
	f := files{3, 100}
	d := newDiamond(t, "", f, detouring(edgeNode))
	if err := d.edge.Close(); err != nil {
		t.Fatal(err)
	}
	eventually(t, "the edge is down", func() bool { return !d.left.Status().Faces[0].Up })
	connect(t, d.left).fetch("/a/1", f, nil)
}

func TestBadTagsAndDetoursAreIgnored(t *testing.T) {
	c := diamondNode(t, "", "left", "source")
	detouring(edgeNode)(&c)
	tagging(1)(&c)
	c.Neighbors, c.Routes = nil, nil
	n, up := withUpstreams(t, c, "/a", 2)
	for i, bad := range []ndn.Header{
		tagged(math.NaN()), tagged(math.Inf(-1)),
		{Detour: ndn.Detour{Node: 5, Links: 9}},                    // the map has four nodes
		{Detour: ndn.Detour{Node: uint32(edgeNode) + 1, Links: 1}}, // this node is no nearer
	} {
		in := interest(fmt.Sprint("/a/", i))
		up[1].send(bad, in.Append(nil))
		eventually(t, "the Interest goes on", func() bool { return n.Status().Forwarded == int64(i+1) })
		want(t, "fields ignored", n.Status().Dropped["absurd"], int64(i+1))
	}
}

func TestAPolicyThatWritesABadTagOrDetourFails(t *testing.T) {
	for _, fault := range []func(*fw.Config){tagging(adding(math.Inf(1))), detouring(4), detouring(-1)} {
		f := files{2, 100}
		d := newDiamond(t, "", f, fault)
		connect(t, d.left).fetch("/a/1", f, nil)
		want(t, "failures of policies", d.left.Status().Panics, 1)
	}
}

func TestTagsNeedAKeyAndDetoursAMapToo(t *testing.T) {
	for _, c := range []struct {
		change func(*fw.Config)
		mapped bool
		want   error
	}{{tagging(1), false, fw.ErrNoKey}, {detouring(0), true, fw.ErrNoKey}, {detouring(0), false, fw.ErrNoMap}} {
		config := diamondNode(t, "", "left", "source")
		config.Key, config.Neighbors[0].Address, config.Neighbors[1].Address = nil, anyPort, anyPort
		if c.change(&config); !c.mapped {
			config.Atlas = fw.Atlas{}
		}
		if err := fw.Check(config); !errors.Is(err, c.want) {
			t.Errorf("got %v, want %v", err, c.want)
		}
	}
}

// declining passes on the hops of each offer, and takes nothing.
type declining chan int

func (d declining) Offer(o policy.Offer, _ policy.Store) { d <- o.Hops }

// A second request comes after the first segment has passed. Each first segment is an offer, and no other is.
func TestEachFetchIsOfferedOnceAtItsFirstSegment(t *testing.T) {
	f, c, offers := files{3, 100}, configure(t, ""), make(declining, 9)
	c.Scheme.Caching.New = func(policy.Node) (policy.Cacher, error) { return offers, nil }
	n, up := withUpstreams(t, c, "/a", 1)
	consumer, asked := connect(t, n), map[int]*ndn.Packet{}
	ask := func(segment int) {
		consumer.ask(fmt.Sprint("/a/1/seg=", segment))
		asked[segment] = up[0].expect(fmt.Sprint("Interest /a/1/seg=", segment))
	}
	answer := func(segment int, hops uint8) {
		up[0].send(ndn.Header{HasTrip: true, Trip: ndn.Trip{Hops: hops}}, f.answer(&asked[segment].Interest))
		consumer.expect(fmt.Sprint("Data /a/1/seg=", segment))
	}
	ask(0)
	ask(1)
	ask(2)
	answer(0, 1)
	ask(0)
	answer(1, 2)
	answer(2, 3)
	answer(0, 4)
	if len(offers) != 2 || <-offers != 1 || <-offers != 4 {
		t.Error("the offers were not those of the two first segments")
	}
}

package fw_test

import (
	"bytes"
	"crypto/sha256"
	"path/filepath"
	"testing"
	"time"

	"github.com/weir-ndn/weir/internal/live/fw"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/policy"
)

// trio is a default node with a consumer, and a producer of /a that the test speaks for.
func trio(t *testing.T) (n *fw.Node, consumer, source *peer) {
	n = start(t, configure(t, ""))
	return n, connect(t, n), producer(t, n, "/a", nil)
}

func exchange(consumer, source *peer, name string, wire []byte) {
	consumer.t.Helper()
	consumer.ask(name)
	source.expect("Interest " + name)
	source.send(ndn.Header{}, wire)
	if !bytes.Equal(consumer.expect("Data "+name).Data.Wire, wire) {
		consumer.t.Error("the Data has changed on its way")
	}
}

func TestEveryTransportCarriesAFile(t *testing.T) {
	c := configure(t, "")
	c.Listen = append(c.Listen, "udp://127.0.0.1:0", "unix://"+filepath.Join(t.TempDir(), "s"))
	n, f := start(t, c), files{5, 4000}
	producer(t, n, "/a", f.answer)
	for _, address := range n.Addresses() {
		newPeer(t, nil).join(address).fetch("/a/file", f, nil)
	}
	s := n.Status()
	want(t, "misses and hits", [2]int64{s.Misses, s.Hits}, [2]int64{1, 2})
	want(t, "Interests, from the cache and from the source", [3]int64{s.Interests, s.CacheHits, s.SourceHits}, [3]int64{15, 10, 5})
	want(t, "control Interests", s.ControlInterests, 1)
}

func TestCanBePrefix(t *testing.T) {
	_, consumer, source := trio(t)
	loose := interest("/a/b")
	loose.CanBePrefix = true
	consumer.ask("/a/b")
	consumer.express(loose)
	source.expect("Interest /a/b")
	source.expect("Interest /a/b")
	source.give("/a/b/v=1")
	consumer.expect("Data /a/b/v=1")
	consumer.settle() // the exact Interest is not answered

	exchange(consumer, source, "/a/b/v=2", data("/a/b/v=2", 0))
	exchange(consumer, source, "/a/bc", data("/a/bc", 0))
	consumer.express(loose)
	consumer.expect("Data /a/b/v=2")
	loose.MustBeFresh = true
	consumer.express(loose)
	consumer.expect("Data /a/b/v=1")
}

func TestMustBeFresh(t *testing.T) {
	_, consumer, source := trio(t)
	exchange(consumer, source, "/a/b", data("/a/b", time.Millisecond))
	time.Sleep(5 * time.Millisecond)
	consumer.ask("/a/b")
	consumer.expect("Data /a/b")

	fresh := interest("/a/b")
	fresh.MustBeFresh = true
	consumer.express(fresh)
	source.expect("Interest /a/b")
	source.give("/a/b")
	consumer.expect("Data /a/b")
	consumer.express(fresh)
	want(t, "freshness of the copy", consumer.expect("Data /a/b").Data.Freshness, time.Hour)
}

func TestImplicitDigest(t *testing.T) {
	n, consumer, source := trio(t)
	right, wrong := data("/a/b", time.Second), data("/a/b", time.Minute)
	byDigest := func(wire []byte) ndn.Interest {
		in, sum := interest("/a/b"), sha256.Sum256(wire)
		in.Name = in.Name.Append(ndn.ImplicitDigest, sum[:])
		return in
	}
	consumer.express(byDigest(right))
	source.next()
	source.send(ndn.Header{}, wrong)
	source.send(ndn.Header{}, right)
	want(t, "freshness", consumer.expect("Data /a/b").Data.Freshness, time.Second)
	consumer.express(byDigest(right))
	consumer.expect("Data /a/b")
	consumer.express(byDigest(wrong))
	source.expect("Interest " + byDigest(wrong).Name.String())
	want(t, "hits", n.Status().CacheHits, 1)
}

func TestLateAndUnsolicitedDataIsDropped(t *testing.T) {
	n, consumer, source := trio(t)
	brief := interest("/a/late")
	brief.Lifetime = 10 * time.Millisecond
	consumer.express(brief)
	source.expect("Interest /a/late")
	eventually(t, "the entry expires", func() bool { return n.Status().Expired == 1 })
	source.give("/a/late")
	source.settle()

	consumer.ask("/a/late")
	source.expect("Interest /a/late")
	meddler := connect(t, n)
	meddler.give("/a/late")
	meddler.settle()
	consumer.settle()
	s := n.Status()
	want(t, "unsolicited", s.Dropped["unsolicited"], 2)
	want(t, "cached", s.Tiers[0].Objects, 0)
}

func TestAggregationAndRetransmission(t *testing.T) {
	n, first, source := trio(t)
	second := connect(t, n)
	first.ask("/a/b")
	source.expect("Interest /a/b")
	in := interest("/a/b")
	second.send(ndn.Header{PitToken: []byte("mine")}, in.Append(nil))
	second.settle()
	source.settle()

	again := interest("/a/b")
	time.Sleep(10 * time.Millisecond)
	first.express(again)
	want(t, "nonce", source.expect("Interest /a/b").Interest.Nonce, again.Nonce)
	time.Sleep(20 * time.Millisecond)
	first.express(again)
	if source.expect("Interest /a/b").Interest.Nonce == again.Nonce {
		t.Error("the same nonce was forwarded twice")
	}
	source.give("/a/b")
	first.expect("Data /a/b")
	first.settle()
	want(t, "token", string(second.expect("Data /a/b").PitToken), "mine")
	s := n.Status()
	want(t, "misses, aggregated, retransmitted, pending", [4]int64{s.Misses, s.Aggregated, s.Retransmissions, int64(s.Pending)}, [4]int64{2, 1, 2, 0})
}

func TestWithoutAggregationEachInterestHasItsOwnData(t *testing.T) {
	n := start(t, configure(t, "aggregation: false"))
	first, second, source := connect(t, n), connect(t, n), producer(t, n, "/a", nil)
	first.ask("/a/b")
	source.expect("Interest /a/b")
	second.ask("/a/b")
	source.send(ndn.Header{PitToken: source.expect("Interest /a/b").PitToken}, data("/a/b", 0))
	second.expect("Data /a/b")
	first.settle()
	source.give("/a/b")
	first.expect("Data /a/b")
}

func TestLoopsAreFoundByNonce(t *testing.T) {
	n := start(t, configure(t, "scheme: no-cache"))
	consumer, other, source := connect(t, n), connect(t, n), producer(t, n, "/a", nil)
	in := interest("/a/b")
	consumer.express(in)
	source.expect("Interest /a/b")
	other.express(in)
	other.expect("Nack /a/b: duplicate")
	source.give("/a/b")
	consumer.expect("Data /a/b")
	other.express(in)
	other.expect("Nack /a/b: duplicate") // the entry has gone, and the nonce is remembered
}

func TestAnInterestWithoutNonceGetsOne(t *testing.T) {
	_, consumer, source := trio(t)
	consumer.send(ndn.Header{}, []byte("\x05\x05\x07\x03\x08\x01a"))
	want(t, "has a nonce", source.expect("Interest /a").Interest.HasNonce, true)
}

func TestHopLimit(t *testing.T) {
	n, ups := withUpstreams(t, configure(t, ""), "/far", 1)
	consumer, source := connect(t, n), producer(t, n, "/near", nil)
	ask := func(name string, limit uint8) {
		in := interest(name)
		in.HasHopLimit, in.HopLimit = true, limit
		consumer.express(in)
	}
	ask("/near/0", 0)
	ask("/near/1", 1)
	ask("/far/1", 1)
	ask("/far/2", 2)
	want(t, "limit", source.expect("Interest /near/1").Interest.HopLimit, 0)
	consumer.expect("Nack /far/1: no route")
	want(t, "limit", ups[0].expect("Interest /far/2").Interest.HopLimit, 1)
	want(t, "dropped", n.Status().Dropped["hop_limit"], 1)
}

func TestLongestPrefixWins(t *testing.T) {
	n, ups := withUpstreams(t, configure(t, ""), "/a/b", 1)
	consumer, short, long := connect(t, n), producer(t, n, "/a", nil), producer(t, n, "/a/b/c", nil)
	for name, to := range map[string]*peer{"/a/x": short, "/a/bb": short, "/a/b/x": ups[0], "/a/b/c/d": long} {
		consumer.ask(name)
		to.expect("Interest " + name)
	}
	consumer.ask("/b")
	consumer.expect("Nack /b: no route")
	long.ask("/a/b/c/own")
	ups[0].expect("Interest /a/b/c/own")
}

func TestScopes(t *testing.T) {
	n, ups := withUpstreams(t, configure(t, ""), "/", 2)
	local := connect(t, n)
	local.ask("/localhost/x")
	local.expect("Nack /localhost/x: no route")
	local.ask("/localhop/x")
	ups[0].expect("Interest /localhop/x")
	ups[1].ask("/localhop/y")
	ups[1].expect("Nack /localhop/y: no route")

	source := producer(t, n, "/", nil)
	ups[1].ask("/localhost/z")
	ups[1].ask("/localhop/z")
	source.expect("Interest /localhop/z")
	exchange(local, source, "/localhost/w", data("/localhost/w", time.Hour))
	s := n.Status()
	want(t, "out of scope", s.Dropped["scope"], 1)
	want(t, "ordinary Interests and requests", s.Interests+s.Misses+s.Forwarded+s.SourceHits, 0)
}

func TestANackTriesTheOtherWaysAndThenReachesEveryAsker(t *testing.T) {
	n, ups := withUpstreams(t, configure(t, ""), "/a", 2)
	askers, asked := []*peer{connect(t, n), connect(t, n)}, []ndn.Interest{interest("/a/b"), interest("/a/b")}
	for i, p := range askers {
		p.express(asked[i])
		p.settle()
	}
	first := ups[0].expect("Interest /a/b").Interest
	ups[0].send(ndn.Header{Nack: ndn.NackNoRoute}, first.WithNonce(first.Nonce+1))
	ups[0].settle()
	ups[1].settle() // that was a Nack of another Interest
	ups[0].send(ndn.Header{Nack: ndn.NackNoRoute}, first.Wire)
	ups[1].send(ndn.Header{Nack: ndn.NackCongestion}, ups[1].expect("Interest /a/b").Interest.Wire)
	for i, p := range askers {
		want(t, "nonce", p.expect("Nack /a/b: congestion").Interest.Nonce, asked[i].Nonce)
	}
	want(t, "pending", n.Status().Pending, 0)
}

func TestTripGoesOnlyToThoseWhoAsk(t *testing.T) {
	n, ups := withUpstreams(t, configure(t, ""), "/a", 1)
	plain, tracing := connect(t, n), connect(t, n)
	plain.ask("/a/b")
	want(t, "the neighbour is asked", ups[0].expect("Interest /a/b").HasTrip, true)
	in := interest("/a/b")
	tracing.send(ndn.Header{HasTrip: true}, in.Append(nil))
	tracing.settle()
	ups[0].send(ndn.Header{HasTrip: true, Trip: ndn.Trip{QueueDelay: time.Second, Hops: 3}}, data("/a/b", 0))
	want(t, "the plain consumer is told", plain.expect("Data /a/b").HasTrip, false)
	want(t, "trip", tracing.expect("Data /a/b").Trip, ndn.Trip{QueueDelay: time.Second, Hops: 4})
}

// offers passes on what a cache is offered.
type offers chan policy.Offer

func (o offers) Offer(offer policy.Offer, _ policy.Store) { o <- offer }

func TestDataTellsWhetherItHasPassedACache(t *testing.T) {
	for from, c := range map[string]struct {
		trip   ndn.Trip
		passed bool
	}{
		"other software":                {},
		"the node that answered":        {ndn.Trip{Hops: 1}, false},
		"a node that does not say":      {ndn.Trip{Hops: 2}, true},
		"nodes that say they have none": {ndn.Trip{Hops: 3, Cacheless: true}, false},
	} {
		relay := func(config fw.Config) ndn.Trip {
			n, ups := withUpstreams(t, config, "/a", 1)
			down, in := connect(t, n), interest("/a/b")
			down.send(ndn.Header{HasTrip: true}, in.Append(nil))
			ups[0].expect("Interest /a/b")
			ups[0].send(ndn.Header{HasTrip: c.trip.Hops > 0, Trip: c.trip}, data("/a/b", time.Hour))
			return down.expect("Data /a/b").Trip
		}
		config, offered := configure(t, ""), make(offers, 1)
		config.Scheme.Caching.New = func(policy.Node) (policy.Cacher, error) { return offered, nil }
		want(t, "below a cache, from "+from, relay(config).PassedCache(), true)
		want(t, "the offer, from "+from, (<-offered).PassedCache, c.passed)
		config.Tiers = nil
		want(t, "below no cache, from "+from, relay(config).PassedCache(), c.passed)
	}
}

func TestRoutesGoWithTheirFace(t *testing.T) {
	n, consumer, source := trio(t)
	exchange(consumer, source, "/a/kept", data("/a/kept", 0))
	consumer.ask("/a/b")
	source.expect("Interest /a/b")
	source.face.Close()
	consumer.expect("Nack /a/b: no route")
	consumer.ask("/a/kept")
	consumer.expect("Data /a/kept")
	want(t, "routes", len(n.Status().Routes), 0)
}

func TestARetransmissionAvoidsANeighbourThatHangs(t *testing.T) {
	t.Parallel()
	n, ups := withUpstreams(t, configure(t, ""), "/a", 2)
	consumer := connect(t, n)
	consumer.ask("/a/b")
	ups[0].expect("Interest /a/b")
	time.Sleep(1100 * time.Millisecond)
	consumer.ask("/a/b")
	ups[1].expect("Interest /a/b")
	ups[0].give("/a/b") // a late answer still counts
	consumer.expect("Data /a/b")
}

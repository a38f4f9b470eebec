package fw_test

import (
	"io"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/weir-ndn/weir/internal/live/fw"
	"github.com/weir-ndn/weir/internal/live/ndn"
)

func lasting(name string, lifetime time.Duration) ndn.Interest {
	in := interest(name)
	in.Lifetime = lifetime
	return in
}

func (p *peer) refuse(name string) {
	p.t.Helper()
	p.send(ndn.Header{Nack: ndn.NackNoRoute}, p.expect("Interest "+name).Interest.Wire)
}

// retransmit waits out the longest pause in which a node would hold the Interest back.
func (p *peer) retransmit(name string) {
	p.t.Helper()
	time.Sleep(250 * time.Millisecond)
	p.ask(name)
}

func TestAnApplicationOnARoutesPrefixLeavesItsNextHops(t *testing.T) {
	n, ups := withUpstreams(t, configure(t, ""), "/pub", 1)
	consumer, source := connect(t, n), producer(t, n, "/pub", nil)
	exchange(consumer, source, "/pub/here", data("/pub/here", 0))
	exchange(source, ups[0], "/pub/own", data("/pub/own", 0))

	consumer.ask("/pub/far")
	source.refuse("/pub/far")
	ups[0].expect("Interest /pub/far")
	ups[0].give("/pub/far")
	consumer.expect("Data /pub/far")
	consumer.ask("/pub/far")
	consumer.expect("Data /pub/far")
	exchange(consumer, source, "/pub/here", data("/pub/here", 0)) // a source caches only what is not its own
}

func TestAProxyDoesNotWaitForItself(t *testing.T) {
	n, ups := withUpstreams(t, configure(t, ""), "/pub", 1)
	consumer, proxy := connect(t, n), producer(t, n, "/pub", nil)
	consumer.ask("/pub/1")
	proxy.expect("Interest /pub/1")
	exchange(proxy, ups[0], "/pub/1", data("/pub/1", 0))
	consumer.expect("Data /pub/1")

	consumer.ask("/pub/2")
	proxy.expect("Interest /pub/2")
	proxy.ask("/pub/2")
	ups[0].refuse("/pub/2")
	proxy.expect("Nack /pub/2: no route")
	proxy.give("/pub/2")
	consumer.expect("Data /pub/2")
}

func TestAnInterestThatOutlastsItsEntryIsForwarded(t *testing.T) {
	t.Parallel()
	n, first, source := trio(t)
	second := connect(t, n)
	first.express(lasting("/a/b", 300*time.Millisecond))
	source.expect("Interest /a/b")
	second.express(lasting("/a/b", time.Minute))
	if left := source.expect("Interest /a/b").Interest.Lifetime; left > time.Minute || left < time.Minute-patience {
		t.Errorf("it is sent with a lifetime of %v", left)
	}
	source.give("/a/b")
	second.expect("Data /a/b")
	first.settle()
}

func TestAnInterestThatMayGoFurtherIsForwarded(t *testing.T) {
	n, ups := withUpstreams(t, configure(t, ""), "/a", 1)
	for _, limit := range []uint8{2, 9} {
		in := interest("/a/b")
		in.HasHopLimit, in.HopLimit = true, limit
		connect(t, n).express(in)
		want(t, "hop limit", ups[0].expect("Interest /a/b").Interest.HopLimit, limit-1)
	}
}

func TestRetransmissionsTakeTheNextHopsInTurn(t *testing.T) {
	t.Parallel()
	n, ups := withUpstreams(t, configure(t, ""), "/far", 2)
	consumer, older, newer := connect(t, n), producer(t, n, "/near", nil), producer(t, n, "/near", nil)
	for name, hops := range map[string][]*peer{"/near/1": {newer, older, newer}, "/far/1": {ups[0], ups[1], ups[0]}} {
		for _, hop := range hops {
			consumer.retransmit(name)
			hop.expect("Interest " + name)
			hop.settle() // it is silent, but alive
		}
	}

	consumer.express(lasting("/near/2", time.Millisecond))
	newer.expect("Interest /near/2")
	eventually(t, "the entry expires", func() bool { return n.Status().Expired == 1 })
	exchange(consumer, older, "/near/2", data("/near/2", 0))
}

func TestABurstOfRetransmissionsIsSuppressed(t *testing.T) {
	n, consumer, source := trio(t)
	var burst []byte
	for range 20 {
		in := interest("/a/b")
		burst = in.Append(burst)
	}
	if _, err := rawClient(t, n).Write(burst); err != nil { // one read is one instant to the node
		t.Fatal(err)
	}
	source.expect("Interest /a/b")
	eventually(t, "all have come", func() bool { return n.Status().Retransmissions == 19 })
	source.settle()
	consumer.settle()
	want(t, "suppressed", n.Status().Suppressed, 19)
}

func rawClient(t *testing.T, n *fw.Node) net.Conn {
	conn, err := net.Dial("tcp", strings.TrimPrefix(n.Addresses()[0], "tcp://"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	_ = conn.SetDeadline(time.Now().Add(patience))
	return conn
}

func TestTheLargestDataLeavesInAFrameOf8800Bytes(t *testing.T) {
	n, _, source := trio(t)
	conn, in := rawClient(t, n), interest("/a/b")
	frame := ndn.Frame{Header: ndn.Header{PitToken: []byte("123456")}, Payload: in.Append(nil)}
	d := ndn.Data{Name: in.Name, Content: make([]byte, 8000)}
	d.Content = make([]byte, 8000+ndn.MaxPacket-len(d.Append(nil, ndn.Key{})))
	if _, err := conn.Write(frame.Append(nil)); err != nil {
		t.Fatal(err)
	}
	source.expect("Interest /a/b")
	source.send(ndn.Header{}, d.Append(nil, ndn.Key{}))
	got := make([]byte, ndn.MaxPacket)
	if _, err := io.ReadFull(conn, got); err != nil || d.Parse(got) != nil {
		t.Errorf("got % x..., and %v", got[:8], err)
	}
}

func TestBestRouteForwardsThoseWhoJoinAfterAPause(t *testing.T) {
	t.Parallel()
	n, ups := withUpstreams(t, configure(t, "strategies: {/a: best-route}"), "/a", 2)
	connect(t, n).ask("/a/b")
	ups[0].expect("Interest /a/b")
	connect(t, n).retransmit("/a/b")
	ups[1].expect("Interest /a/b")
}

func TestMulticast(t *testing.T) {
	n, ups := withUpstreams(t, configure(t, "strategies: {/sync: multicast}"), "/sync", 2)
	member, in := producer(t, n, "/sync", nil), interest("/sync/1")
	ups[0].express(in)
	member.expect("Interest /sync/1")
	ups[1].refuse("/sync/1")
	ups[1].express(in) // its own, by another way
	ups[1].settle()
	ups[0].settle()

	late := producer(t, n, "/sync", nil)
	late.expect("Interest /sync/1")
	member.ask("/sync/1")
	ups[0].expect("Interest /sync/1")
	member.give("/sync/1")
	ups[0].expect("Data /sync/1")
	member.settle()
}

func TestForwardingHints(t *testing.T) {
	n, ups := withUpstreams(t, configure(t, "regions: /site/lab"), "/provider", 1)
	consumer, source := connect(t, n), producer(t, n, "/a", nil)
	ask := func(name string, hints ...string) {
		in := interest(name)
		for _, hint := range hints {
			in.Hint = in.Hint.With(ndn.MustName(hint))
		}
		consumer.express(in)
	}
	ask("/a/1", "/nowhere", "/provider/x")
	want(t, "the hint goes on", len(ups[0].expect("Interest /a/1").Interest.Hint) > 0, true)
	ups[0].give("/a/1")
	consumer.expect("Data /a/1")
	consumer.ask("/a/1")
	consumer.expect("Data /a/1")

	ask("/a/2", "/provider/x", "/site")
	want(t, "the hint's bytes in its region", len(source.expect("Interest /a/2").Interest.Hint), 0)
	ask("/a/3", "/nowhere")
	source.expect("Interest /a/3")

	ask("/a/4", "/provider")
	ups[0].expect("Interest /a/4")
	connect(t, n).ask("/a/4") // it does not wait on another's hint
	source.expect("Interest /a/4")
}

func TestCongestionMarksArePassedOnAndNotCached(t *testing.T) {
	_, consumer, source := trio(t)
	in := interest("/a/b")
	consumer.send(ndn.Header{CongestionMark: 2}, in.Append(nil))
	want(t, "the Interest's mark", source.expect("Interest /a/b").CongestionMark, 2)
	source.send(ndn.Header{CongestionMark: 1}, data("/a/b", 0))
	want(t, "the Data's mark", consumer.expect("Data /a/b").CongestionMark, 1)
	consumer.ask("/a/b")
	want(t, "the copy's mark", consumer.expect("Data /a/b").CongestionMark, 0)
}

// 200 kB take 0.4 s at 4 Mb/s, so the queue stays over 64 KiB for 0.27 s.
func TestAStandingQueueGetsMarks(t *testing.T) {
	t.Parallel()
	n, ups := withUpstreams(t, configure(t, ""), "/far", 1, func(nb *fw.Neighbor) { nb.Capacity, nb.Emulate = 4e6, true })
	producer(t, n, "/a", files{1, 8000}.answer)
	for range 25 {
		ups[0].ask("/a/1/seg=0")
		ups[0].ask("/a/2/seg=0")
		time.Sleep(5 * time.Millisecond)
	}
	eventually(t, "a packet is marked", func() bool {
		ups[0].ask("/a/1/seg=0")
		return ups[0].next().CongestionMark == 1
	})
}

func TestNoCacheKeepsDataOutAndItsOldCopyToo(t *testing.T) {
	_, consumer, source := trio(t)
	exchange(consumer, source, "/a/b", data("/a/b", 0))
	fresh := interest("/a/b")
	fresh.MustBeFresh = true
	consumer.express(fresh)
	source.expect("Interest /a/b")
	source.send(ndn.Header{NoCache: true}, data("/a/b", time.Hour))
	consumer.expect("Data /a/b")
	exchange(consumer, source, "/a/b", data("/a/b", 0))
}

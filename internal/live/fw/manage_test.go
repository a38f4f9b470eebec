package fw_test

import (
	"context"
	"fmt"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"

	"github.com/weir-ndn/weir/internal/live/face"
	"github.com/weir-ndn/weir/internal/live/ndn"
)

type parameters = ndn.ControlParameters

func number(n uint64) *uint64 { return &n }

// manage sends a command like "faces/create", and requires a code.
func (p *peer) manage(verb string, given parameters, code uint64) *parameters {
	p.t.Helper()
	module, verb, _ := strings.Cut(verb, "/")
	r := p.commandAt(ndn.Command(module, verb, &given))
	if r.Code != code {
		p.t.Fatalf("%s/%s: got %d %s, want %d", module, verb, r.Code, r.Text, code)
	}
	return r.Body
}

func (p *peer) id() *uint64 { p.t.Helper(); return p.manage("faces/update", parameters{}, 200).FaceID }

func (p *peer) route(prefix string, face *uint64, cost uint64) {
	p.t.Helper()
	p.manage("rib/register", parameters{Name: ndn.MustName(prefix), FaceID: face, Origin: number(128), Cost: &cost}, 200)
}

func canonical(address string) string { return strings.Replace(address, "://", "4://", 1) }

// dialled has the node create a face to a new peer.
func (p *peer) dialled(persistency uint64) (*peer, *uint64) {
	p.t.Helper()
	far := newPeer(p.t, nil)
	uri, err := far.set.Listen(face.URI{Network: "tcp", Address: "127.0.0.1:0"})
	if err != nil {
		p.t.Fatal(err)
	}
	id := p.manage("faces/create", parameters{URI: canonical(uri.String()), Persistency: &persistency}, 200).FaceID
	far.face = <-far.ups
	far.settle()
	return far, id
}

func TestCommands(t *testing.T) {
	n, ups := withUpstreams(t, configure(t, "limits: {prefixes: 2}"), "/far", 1)
	consumer, source := connect(t, n), producer(t, n, "/a", nil)
	of := func(prefix string) ndn.ControlParameters { return ndn.ControlParameters{Name: ndn.MustName(prefix)} }

	consumer.command("unregister", of("/a")) // it is not its own
	consumer.ask("/a/1")
	source.expect("Interest /a/1")
	want(t, "unregister", source.command("unregister", of("/a")).Code, 200)
	consumer.ask("/a/2")
	consumer.expect("Nack /a/2: no route")

	brief := of("/brief")
	brief.Expiration = new(uint64(1))
	want(t, "register", source.command("register", brief).Code, 200)
	eventually(t, "the registration expires", func() bool { return len(n.Status().Routes) == 1 })

	for _, prefix := range []string{"/1", "/2", "/2"} {
		want(t, "register", source.command("register", of(prefix)).Code, 200)
	}
	want(t, "a third prefix", source.command("register", of("/3")).Code, 503)
	want(t, "no name", source.command("register", ndn.ControlParameters{}).Code, 400)
	want(t, "another verb", source.command("announce", of("/1")).Code, 501)
	foreign := of("/1")
	foreign.FaceID = new(uint64(1))
	want(t, "a face that is not there", source.command("register", foreign).Code, 410)

	parameters := of("/1")
	ups[0].express(ndn.Interest{Name: ndn.Command("rib", "register", &parameters)})
	ups[0].ask("/localhost/weir/status/seg=0")
	want(t, "a neighbour", ups[0].commandAt(ndn.MustName("/localhop/nfd/rib/register").Append(ndn.Generic, parameters.Append(nil))).Code, 403)
}

func TestWhatIsNotDoneGetsNo200(t *testing.T) {
	n, _ := withUpstreams(t, configure(t, ""), "/far", 1)
	admin, a, neighbor := connect(t, n), ndn.MustName("/a"), number(n.Status().Faces[0].ID)
	closed, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	nobody := "tcp4://" + closed.Addr().String()
	_ = closed.Close()
	strategy := func(text string) parameters {
		return parameters{Name: a, Strategy: ndn.MustName("/localhost/nfd/strategy/" + text)}
	}
	for _, c := range []struct {
		verb  string
		given parameters
		code  uint64
	}{
		{"rib/register", parameters{Name: a, Flags: number(4)}, 400},
		{"rib/register", parameters{Name: a, MTU: number(1000)}, 400},
		{"rib/register", parameters{Name: ndn.MustName("/" + strings.Repeat("x", 1024))}, 414},
		{"rib/announce", parameters{}, 501},
		{"fib/add-nexthop", parameters{Name: a, FaceID: number(9999)}, 410},
		{"strategy-choice/set", strategy("asf"), 404},
		{"strategy-choice/set", strategy("multicast/v=4"), 404},
		{"strategy-choice/set", strategy("multicast/v=5/retx-suppression-max~1"), 404},
		{"strategy-choice/unset", parameters{Name: ndn.Name{}}, 400},
		{"faces/create", parameters{URI: nobody}, 504},
		{"faces/create", parameters{URI: "tcp4://localhost:1"}, 400},
		{"faces/create", parameters{URI: "ether://[01:00:5e:00:17:aa]"}, 406},
		{"faces/create", parameters{URI: nobody, Persistency: number(ndn.OnDemand)}, 406},
		{"faces/create", parameters{URI: nobody, Flags: number(ndn.LinkReliability), Mask: number(ndn.LinkReliability)}, 406},
		{"faces/create", parameters{URI: nobody, Flags: number(0)}, 400},
		{"faces/update", parameters{MTU: number(1000)}, 409},
		{"faces/update", parameters{Persistency: number(ndn.Permanent)}, 409},
		{"faces/update", parameters{FaceID: neighbor, Flags: number(ndn.LocalFields), Mask: number(ndn.LocalFields)}, 409},
		{"faces/update", parameters{FaceID: number(9999)}, 404},
		{"faces/destroy", parameters{FaceID: neighbor}, 403},
		{"cs/config", parameters{Capacity: number(5)}, 409},
		{"cs/erase", parameters{Name: a, Count: number(0)}, 400},
	} {
		admin.manage(c.verb, c.given, c.code)
	}
	s := n.Status()
	want(t, "faces and routes afterwards", [2]int{len(s.Faces), len(s.Routes)}, [2]int{2, 1})
	want(t, "a neighbour's face", *admin.manage("faces/create", parameters{URI: canonical(s.Faces[0].Peer)}, 409).FaceID, *neighbor)

	unknown := interest("/localhost/nfd/no/dataset")
	unknown.CanBePrefix = true
	admin.express(unknown)
	want(t, "an unknown dataset", admin.next().Data.ContentType, ndn.ApplicationNack)
}

func TestRoutesAreInheritedUpToACapture(t *testing.T) {
	n := start(t, configure(t, ""))
	consumer, apps := connect(t, n), map[string]*peer{}
	for prefix, flags := range map[string]uint64{"/": ndn.ChildInherit, "/a": 0, "/a/b": ndn.ChildInherit, "/c": ndn.ChildInherit | ndn.Capture, "/c/d": 0} {
		apps[prefix] = connect(t, n)
		apps[prefix].manage("rib/register", parameters{Name: ndn.MustName(prefix), Flags: &flags}, 200)
	}
	for name, hops := range map[string][]string{"/a/1": {"/a", "/"}, "/a/b/1": {"/a/b", "/"}, "/c/1": {"/c"}, "/c/d/1": {"/c/d", "/c"}} {
		consumer.ask(name)
		for _, hop := range hops {
			apps[hop].refuse(name)
		}
		consumer.expect("Nack " + name + ": no route")
	}
}

func TestCostsAndOrigins(t *testing.T) {
	n := start(t, configure(t, ""))
	admin, local := connect(t, n), connect(t, n)
	far, id := admin.dialled(ndn.Persistent)
	admin.route("/a", local.id(), 20)
	admin.route("/a", id, 30)
	exchange(admin, local, "/a/1", data("/a/1", 0))
	static := parameters{Name: ndn.MustName("/a"), FaceID: id, Origin: number(ndn.OriginStatic), Cost: number(10)}
	admin.manage("rib/register", static, 200)
	exchange(admin, far, "/a/2", data("/a/2", 0))
	static.Cost = nil
	admin.manage("rib/unregister", static, 200)
	admin.ask("/a/3")
	local.refuse("/a/3")
	far.expect("Interest /a/3") // the other origin's route has stayed
	local.manage("faces/destroy", parameters{FaceID: id}, 200)
	admin.expect("Nack /a/3: no route")
}

// nextEvent returns an event's kind and face, which are its first two fields.
func (p *peer) nextEvent(sequence int) string {
	p.t.Helper()
	name := fmt.Sprint("/localhost/nfd/faces/events/seq=", sequence)
	p.ask(name)
	_, fields, _, _ := ndn.Cut(p.expect("Data " + name).Data.Content)
	_, kind, rest, _ := ndn.Cut(fields)
	_, value, _, _ := ndn.Cut(rest)
	id, _ := ndn.Integer(value)
	return fmt.Sprint([]string{1: "created", "destroyed", "up", "down"}[kind[0]], " ", id)
}

func TestOnlyAPermanentFaceOutlastsItsConnection(t *testing.T) {
	n := start(t, configure(t, ""))
	admin, sequence := connect(t, n), 0
	happens := func(id *uint64, kinds ...string) {
		t.Helper()
		for _, kind := range kinds {
			want(t, "event", admin.nextEvent(sequence), fmt.Sprint(kind, " ", *id))
			sequence++
		}
	}
	happens(admin.id(), "created")
	far, id := admin.dialled(ndn.Permanent)
	admin.route("/a", id, 0)
	far.face.Close()
	happens(id, "created", "up", "down", "up")
	far.face = <-far.ups
	exchange(admin, far, "/a/1", data("/a/1", 0))

	admin.manage("faces/update", parameters{FaceID: id, Persistency: number(ndn.Persistent)}, 200)
	far.face.Close()
	happens(id, "destroyed")
	s := n.Status()
	want(t, "faces and routes", [2]int{len(s.Faces), len(s.Routes)}, [2]int{1, 0})
}

func TestAUDPFaceWaitsForItsPeer(t *testing.T) {
	peer, err := (&net.ListenConfig{}).ListenPacket(t.Context(), "udp4", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	_ = peer.Close()
	admin := connect(t, start(t, configure(t, "")))
	id := admin.manage("faces/create", parameters{URI: "udp4://" + peer.LocalAddr().String()}, 200).FaceID
	for i, kind := range []string{"created", "down"} {
		want(t, "event", admin.nextEvent(1+i), fmt.Sprint(kind, " ", *id))
	}
	admin.route("/later", id, 0)
}

func TestLocalFields(t *testing.T) {
	n := start(t, configure(t, ""))
	daemon, plain := producer(t, n, "/localhop/hello", nil), connect(t, n)
	far, id := plain.dialled(ndn.Persistent)
	far.ask("/localhop/hello/1")
	want(t, "unasked for", daemon.expect("Interest /localhop/hello/1").IncomingFace, 0)
	daemon.manage("faces/update", parameters{Flags: number(ndn.LocalFields), Mask: number(ndn.LocalFields)}, 200)
	far.ask("/localhop/hello/2")
	want(t, "an Interest's face", daemon.expect("Interest /localhop/hello/2").IncomingFace, *id)

	for _, p := range []*peer{plain, daemon} {
		in := interest("/unrouted")
		p.send(ndn.Header{NextHop: *id}, in.Append(nil))
		p.settle()
	}
	want(t, "the fields that leave the machine", far.expect("Interest /unrouted").NextHop, 0)
	far.give("/unrouted")
	want(t, "the Data's face", daemon.expect("Data /unrouted").IncomingFace, *id)
	plain.settle()
	daemon.ask("/unrouted")
	want(t, "the cache's face", daemon.expect("Data /unrouted").IncomingFace, 254)
	want(t, "dropped, with the far end's probe", n.Status().Dropped["scope"], 2)
}

func TestADaemonHearsOfClientsPrefixes(t *testing.T) {
	n := start(t, configure(t, ""))
	early, late := connect(t, n), connect(t, n)
	client := func(prefix string) parameters {
		return parameters{Name: ndn.MustName(prefix), Origin: number(ndn.OriginClient)}
	}
	early.manage("rib/register", client("/a"), 200)
	daemon := producer(t, n, "/localhost/nlsr", nil)
	hears := func(expected string) {
		t.Helper()
		var p parameters
		name := daemon.next().Interest.Name
		_ = p.Parse(name.At(4).Value)
		want(t, "the daemon hears", fmt.Sprintf("%s %s", name.At(3).Value, p.Name), expected)
	}
	hears("register /a")
	producer(t, n, "/private", nil)
	late.manage("rib/register", client("/a"), 200)
	hears("register /a")
	early.manage("rib/unregister", client("/a"), 200)
	hears("register /a")
	late.face.Close()
	hears("unregister /a")
}

func TestTheCacheIsErasedAndSwitchedOff(t *testing.T) {
	n, f := start(t, configure(t, "")), files{3, 100}
	admin := connect(t, n)
	producer(t, n, "/a", f.answer)
	for _, object := range []string{"/a/x/1", "/a/x/2", "/a/y"} {
		admin.fetch(object, f, nil)
	}
	want(t, "erased", *admin.manage("cs/erase", parameters{Name: ndn.MustName("/a/x")}, 200).Count, 6)
	want(t, "what was erased is cached", cached(n, admin, "/a/x/1", f), false)
	want(t, "and then again", cached(n, admin, "/a/x/1", f), true)

	set := func(flags uint64) { admin.manage("cs/config", parameters{Flags: &flags, Mask: number(3)}, 200) }
	set(ndn.CacheAdmits)
	want(t, "served while that is off", cached(n, admin, "/a/y", f), false)
	set(ndn.CacheServes)
	want(t, "served", cached(n, admin, "/a/y", f), true)
	admin.fetch("/a/z", f, nil)
	want(t, "admitted while that is off", cached(n, admin, "/a/z", f), false)
}

func TestCommandsAreBounded(t *testing.T) {
	n := start(t, configure(t, "limits: {faces: 1, prefixes: 1}"))
	admin := connect(t, n)
	admin.dialled(ndn.Persistent)
	admin.manage("faces/create", parameters{URI: canonical(n.Addresses()[0])}, 503)
	for prefix, code := range []uint64{200, 503} {
		admin.manage("strategy-choice/set", parameters{Name: ndn.MustName(fmt.Sprint("/", prefix)), Strategy: ndn.MustName("/localhost/nfd/strategy/multicast")}, code)
	}
}

func TestAWebSocketFetchesButIsNeverLocal(t *testing.T) {
	c := configure(t, "")
	c.Listen = append(c.Listen, "ws://127.0.0.1:0")
	n := start(t, c)
	producer(t, n, "/a", files{1, 8000}.answer)
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	conn, _, err := websocket.Dial(ctx, n.Addresses()[1], nil)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.CloseNow() }()
	for _, name := range []ndn.Name{ndn.Command("rib", "register", &parameters{Name: ndn.MustName("/b")}), ndn.MustName("/a/1")} {
		in := ndn.Interest{Name: name, Lifetime: time.Minute}
		_ = conn.Write(ctx, websocket.MessageBinary, in.Append(nil))
	}
	var d ndn.Data
	if _, wire, err := conn.Read(ctx); err != nil || d.Parse(wire) != nil || len(d.Content) != 8000 {
		t.Errorf("got %v, and %v", d.Name, err)
	}
	s := n.Status()
	want(t, "routes and Interests out of scope", [2]int64{int64(len(s.Routes)), s.Dropped["scope"]}, [2]int64{1, 1})
}

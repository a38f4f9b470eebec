// Package fw is a forwarder for Named Data Networking that runs the simulator's policies on real sockets.
//
//	node.go       the event loop, with config.go and reload.go for its settings
//	interest.go   the pipeline of an Interest, with forward.go for its way out and strategy.go for the choice of that
//	data.go       the pipeline of Data, and nack.go that of a Nack
//	steer.go      gates, tags and detours
//	pending.go    the table of pending Interests, with try.go and nonces.go
//	rib.go        the table of routes, with fib.go for a name's next hops and origins.go for the policies' view
//	outlet.go     faces, with port.go and send.go for their connections
//	neighbor.go   other forwarders, with messages.go for what their policies say
//	manage.go     NFD's management: the commands of manage*.go, datasets.go, events.go and advertise.go
//	testbed.go    what a node does otherwise in a live run of a scenario, with mishaps.go for its events
//
// The loop is a lock, not a goroutine. Each face's reader takes it for a batch of packets, and a timer for the
// rest, so a packet is not copied or handed over on its way. Nothing that holds it waits for a socket or a disk.
package fw

import (
	"cmp"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/weir-ndn/weir/internal/fault"
	"github.com/weir-ndn/weir/internal/live/face"
	"github.com/weir-ndn/weir/internal/live/fw/cache"
	"github.com/weir-ndn/weir/internal/live/fw/host"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/policy"
)

// Node is a running forwarder.
type Node struct {
	config    Config
	log       *slog.Logger
	faces     *face.Set
	addresses []string
	started   time.Time
	stop      chan struct{}
	timer     sync.WaitGroup
	close     func() error

	// loop guards all that follows.
	loop    sync.Mutex
	now     time.Time
	closing bool
	ports   map[*face.Face]*port
	outlets map[uint64]*outlet
	dialed  map[*face.Face]*outlet
	// neighbors and filed start with the neighbours, and are the prefixes, of the node's file, in its order.
	neighbors []*neighbor
	filed     []*prefix
	routes    routes
	steps     map[uint32]step
	pending   pending
	nonces    nonces
	cache     *cache.Cache
	host      *host.Host
	counters  Counters
	management
	// lastBeat is when the neighbours were last sent a sign of life, and lastIgnored when an Interest last expired.
	lastBeat, lastIgnored time.Time
}

// tick is how late a pending entry or a route may expire.
const tick = 50 * time.Millisecond

func build(c Config) (*Node, error) {
	now := time.Now()
	n := &Node{
		config: c, log: cmp.Or(c.Log, slog.New(slog.DiscardHandler)), started: now, now: now, stop: make(chan struct{}),
		ports: map[*face.Face]*port{}, outlets: map[uint64]*outlet{}, dialed: map[*face.Face]*outlet{}, routes: newRoutes(),
		management: management{cacheFlags: ndn.CacheAdmits | ndn.CacheServes},
		steps:      map[uint32]step{}, pending: newPending(c.Limits), nonces: newNonces(c.Limits.Nonces),
		counters: Counters{Dropped: map[string]int64{}, Nacks: map[string]int64{}},
	}
	err := c.check()
	if err != nil {
		return nil, fault.Input(err)
	}
	n.faces = face.NewSet(handler{n}, face.Options{MaxFaces: c.Limits.Faces, MaxPacket: int(c.MaxPacket), Queue: c.Limits.Queue, Log: n.log})
	n.routes.wantsApplications = len(c.Neighbors) == 0
	n.fileNeighbors(c.Neighbors)
	n.fileRoutes(&c)
	n.layOut()
	if n.cache, err = cache.Open(c.Tiers, c.Limits.Objects, n.log); err != nil {
		return nil, err
	}
	n.host, err = host.New(n.hostConfig(), network{n}, n.cache, now)
	if err == nil && len(c.Neighbors) > 0 && len(c.Key) == 0 {
		err = n.checkKeyless()
	}
	if err != nil {
		_ = n.cache.Close() // nothing has been written
		return nil, fault.Input(fmt.Errorf("%s cannot run live: %w", c.Scheme.Name, err))
	}
	return n, nil
}

func (n *Node) hostConfig() host.Config {
	c := n.config
	if c.Testbed == nil {
		c.Scheme.Congestion = policy.Congestion{New: func(policy.Node) (policy.Controller, error) { return nil, nil }}
	}
	return host.Config{
		Scheme: c.Scheme, Tiers: c.Tiers, Slot: c.Slot, Seed: c.Seed, Aggregation: c.Aggregation,
		Objects: c.Limits.Objects, ObjectSize: c.ObjectSize, Review: duration(c.Limits.Review), Log: n.log,
		Map: c.Atlas.Map, Self: c.Atlas.Self, Label: c.Testbed.label(),
	}
}

func (n *Node) checkKeyless() error {
	switch {
	case n.host.Gossips():
		return fmt.Errorf("it exchanges messages with neighbours, %w", ErrNoKey)
	case n.host.Tags() || n.host.Detours():
		return fmt.Errorf("it marks packets for neighbours, %w", ErrNoKey)
	}
	return nil
}

// Start runs a node until Close. It is listening when Start returns.
func Start(c Config) (*Node, error) {
	n, err := build(c)
	if err != nil {
		return nil, err
	}
	n.close = sync.OnceValue(n.shutDown)
	for _, address := range c.Listen {
		if err := n.listen(address); err != nil {
			_ = n.Close() // the first error says more
			return nil, err
		}
	}
	n.enter()
	n.dialNeighbors()
	n.leave()
	n.timer.Go(n.keepTime)
	return n, nil
}

func (n *Node) listen(address string) error {
	uri, err := face.ParseListener(address)
	if err != nil {
		return fault.Input(err)
	}
	if uri, err = n.faces.Listen(uri); err != nil {
		return fmt.Errorf("cannot listen on %s: %w", address, err)
	}
	n.enter()
	n.addresses = append(n.addresses, uri.String())
	n.leave()
	n.log.Info("listening", "address", uri.String())
	return nil
}

// Addresses are where the node listens, as bound.
func (n *Node) Addresses() []string { return n.addresses }

// Close ends the faces, and finishes the writes to disk.
func (n *Node) Close() error { return n.close() }

func (n *Node) shutDown() error {
	close(n.stop)
	n.timer.Wait()
	n.enter()
	n.closing = true
	n.leave()
	n.faces.Close()
	return n.cache.Close()
}

func (n *Node) enter() {
	n.loop.Lock()
	n.now = time.Now()
	n.host.SetTime(n.now)
}

func (n *Node) leave() { n.loop.Unlock() }

// keepTime does the work that no packet brings.
func (n *Node) keepTime() {
	timer := time.NewTimer(0)
	for {
		select {
		case <-n.stop:
			return
		case <-n.cache.Ready():
			n.enter()
			n.cache.Complete()
		case <-timer.C:
			n.enter()
			n.expire()
			n.expireRoutes()
			n.watchCreations()
			n.snapshots.expire(n.now)
			n.watchNeighbors()
			timer.Reset(min(tick, n.host.Tick()) - time.Since(n.now))
		}
		n.leave()
	}
}

// handler is the node as its faces see it.
type handler struct{ *Node }

func (h handler) Up(f *face.Face) {
	h.enter()
	defer h.leave()
	if !h.closing {
		h.open(f)
	}
}

func (h handler) Down(f *face.Face, cause error) {
	h.enter()
	defer h.leave()
	if p := h.ports[f]; p != nil && !h.closing {
		h.shut(p, cause)
	}
}

func (h handler) Receive(f *face.Face, packets []ndn.Packet) {
	h.enter()
	defer h.leave()
	from := h.ports[f]
	for i := 0; i < len(packets) && from != nil && !from.gone && !h.closing; i++ {
		from.heard = h.now
		p := &packets[i]
		if h.severs(from, p) {
			continue
		}
		h.countIn(from, p)
		switch p.Kind {
		case ndn.KindInterest:
			h.onInterest(from, p)
		case ndn.KindData:
			h.onData(from, p)
		case ndn.KindNack:
			h.onNack(from, p)
		}
	}
}

func (n *Node) countIn(from *port, p *ndn.Packet) {
	n.packets.In.Add(p.Kind)
	from.outlet.In.Add(p.Kind)
	from.outlet.bytesIn += uint64(len(p.Interest.Wire) + len(p.Data.Wire))
}

package sim_test

import (
	"math/rand/v2"
	"slices"

	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

type refPacket struct {
	data, retry, counted bool
	// request is the one that the packet serves, or one of them.
	request     *refRequest
	chunk, hops int
	size        unit.Bytes
	since       unit.Seconds // when it joined the queue that it is in
	queued      float32
	// Data knows how it was served: by which node and tier, or by waiting there, and how many links ago.
	server              *refNode
	tier                *refTier
	joined, passedCache bool
	reach               int
	tag                 policy.Tag
	// via is where an Interest goes first, or nil. Data has that of the Interest that it answers.
	via       *refNode
	unoffered bool
	born      unit.Seconds
	// deliver is set for a message.
	deliver func()
}

// refLink is one direction of a link.
type refLink struct {
	s      *reference
	spec   topology.Way
	random *rand.Rand
	rank   int
	face   policy.Face // at the far end
	down   bool

	waiting      []*refPacket
	waitingBytes unit.Bytes
	sending      *refPacket
	finish       unit.Seconds
	flying       map[*refPacket]bool
	busy         unit.Seconds // since its load was last read
	sim.LinkResult
}

// after is when a packet whose turn comes at start has been sent. Ties depend on how this rounds.
func (l *refLink) after(start unit.Seconds, p *refPacket) unit.Seconds {
	return start + unit.Seconds(p.size)*l.spec.Capacity.Time(1)
}

func (l *refLink) send(p refPacket) {
	if l.down || p.deliver == nil && l.sending != nil && p.size > l.spec.Buffer-l.waitingBytes {
		l.lose(&p)
		return
	}
	p.since = l.s.now
	l.waiting, l.waitingBytes = append(l.waiting, &p), l.waitingBytes+p.size
	l.serve()
}

func (l *refLink) serve() {
	for l.sending == nil && len(l.waiting) > 0 {
		p := l.waiting[0]
		l.sending, l.waiting, l.waitingBytes = p, l.waiting[1:], l.waitingBytes-p.size
		if p.data {
			p.queued += float32(l.s.now - p.since)
		}
		if p.size == 0 {
			l.launch()
		} else {
			l.finishAt(l.after(l.s.now, p))
		}
	}
}

func (l *refLink) finishAt(at unit.Seconds) {
	p := l.sending
	l.finish = at
	l.s.schedule(at, rankSent, func() {
		if l.sending == p && l.finish == at {
			l.launch()
			l.serve()
		}
	})
}

// launch puts the packet that has just been sent on the wire.
func (l *refLink) launch() {
	p := l.sending
	if l.flying == nil {
		l.flying = map[*refPacket]bool{}
	}
	l.sending, l.flying[p] = nil, true
	p.hops, p.reach = p.hops+1, p.reach+1
	l.countHop(p, +1)
	l.s.schedule(l.s.now+l.spec.Delay, l.rank, func() {
		if !l.flying[p] {
			return
		}
		delete(l.flying, p)
		switch {
		case p.deliver != nil:
			p.deliver()
		case l.spec.Loss > 0 && l.random.Float64() < l.spec.Loss:
			l.countHop(p, -1)
			l.lose(p)
		case p.data:
			l.s.nodes[l.To].onData(l.face, *p)
		default:
			l.s.nodes[l.To].onInterest(l.face, *p)
		}
	})
}

func (l *refLink) countHop(p *refPacket, times int64) {
	if p.counted && p.data {
		l.Data += times
		l.DataBytes += unit.Bytes(times) * p.size
		l.PathWait += unit.Seconds(times) * unit.Seconds(p.queued)
	} else if p.counted {
		l.Interests += times
	}
}

func (l *refLink) backlog() unit.Seconds {
	if l.sending == nil {
		return 0
	}
	free := l.finish
	for _, p := range l.waiting {
		free = l.after(free, p)
	}
	return free - l.s.now
}

func (l *refLink) lose(p *refPacket) {
	if p.deliver != nil {
		return
	}
	waiter := l.From
	if p.data {
		waiter = l.To
	}
	p.countDrop(&l.Drops, &l.DataDrops)
	p.countLoss(&l.s.result)
	l.s.lost = append(l.s.lost, refLoss{l.s.nodes[waiter], *p})
}

func (p *refPacket) countLoss(r *sim.Result) {
	if p.countDrop(&r.Drops, &r.DataDrops); !p.counted {
		r.EarlyDrops++
	}
}

func (p *refPacket) countDrop(drops, dataDrops *int64) {
	if p.counted {
		*drops++
	}
	if p.counted && p.data {
		*dataDrops++
	}
}

func (l *refLink) cut() {
	for p := range l.flying {
		l.lose(p)
	}
	for _, p := range l.waiting {
		l.lose(p)
	}
	if l.sending != nil {
		l.lose(l.sending)
	}
	l.flying, l.waiting, l.waitingBytes, l.sending = nil, nil, 0, nil
}

func (l *refLink) setCapacity(capacity unit.BitRate) {
	n := l.s.nodes[l.To]
	spec := &n.specs[l.face]
	if capacity == l.spec.Capacity && capacity == spec.Out().Capacity {
		return
	}
	if l.sending != nil && capacity != l.spec.Capacity {
		l.finishAt(l.s.now + (l.finish-l.s.now)*unit.Seconds(l.spec.Capacity/capacity))
	}
	l.spec.Capacity = capacity
	n.wake()
	if spec.Capacity = capacity; spec.Outward.Capacity > 0 {
		spec.Outward.Capacity = capacity
	}
}

func (s *reference) happen(e sim.Event) {
	if e.Kind == sim.NodeDown {
		s.nodes[e.Node].crash()
	}
	before := s.down()
	if s.apply(e); !slices.Equal(before, s.down()) {
		down := s.down()
		s.schedule(s.now+s.cfg.Loss.Reroute, rankReroute, func() { s.reroute(down) })
	}
}

func (s *reference) apply(e sim.Event) {
	switch e.Kind {
	case sim.LinkCapacity:
		s.links[2*e.Link].setCapacity(e.Capacity)
		s.links[2*e.Link+1].setCapacity(e.Capacity)
	case sim.LinkDown, sim.LinkUp:
		s.severed[e.Link] = e.Kind == sim.LinkDown
	case sim.NodeDown, sim.NodeUp:
		s.nodes[e.Node].down = e.Kind == sim.NodeDown
	}
	for i, l := range s.links {
		if l.down = s.severed[i/2] || s.nodes[l.From].down || s.nodes[l.To].down; l.down {
			l.cut()
		}
	}
}

func (s *reference) down() (down []bool) {
	for i := 0; i < len(s.links); i += 2 {
		down = append(down, s.links[i].down)
	}
	return down
}

func (s *reference) reroute(down []bool) {
	for _, n := range s.nodes {
		n.wake()
	}
	s.route(down)
	s.reroutes++
	for _, n := range s.nodes {
		for _, f := range n.fetches {
			f.routed = false
		}
		for _, peer := range n.Peers {
			for f := range n.links {
				peer.Resync(policy.Face(f))
			}
		}
	}
}

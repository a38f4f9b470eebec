package fw

import (
	"math/rand/v2"
	"sync/atomic"
	"time"

	"github.com/weir-ndn/weir/internal/live/fw/cache"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// Testbed lets a node be measured as a simulated one is. Its Data says who served it. What a full buffer refuses or a
// link garbles is lost, with no other way tried, and all who wait for it get a Nack that takes no link time.
type Testbed struct {
	// Number stands for the node in an ndn.Answer.
	Number uint8
	// Sending hears of each packet that takes time on an emulated link: how long it waits, and then takes.
	Sending func(to policy.Face, wait, span unit.Seconds)
	// Garbles draws whether an Interest or Data is lost on the wire.
	Garbles func(to policy.Face) bool
	// InBand makes neighbours' messages take link time.
	InBand bool
	// Epoch is what a FreshnessPeriod counts from, in place of the Data's arrival. So Data ages from when its source sent it.
	Epoch time.Time
	// Label gives the scenario's name for an object, which is the one that policies go by.
	Label func(ndn.Name) string
	// InterestSize takes the place of the Config's.
	InterestSize func(ndn.Name) unit.Bytes
	// Classes is shared by all nodes.
	Classes []ClassCounts
}

// ClassCounts is about the Interests of one class of users.
type ClassCounts struct{ Forwarded, Stale atomic.Int64 }

func (t *Testbed) label() func(ndn.Name) string {
	if t == nil {
		return nil
	}
	return t.Label
}

// Bits of the nonce, in a testbed. Uncounted keeps an Interest and its Data out of what faces count as sent and dropped.
// Neither kind is a stale miss. The next bits have the class of users, in steps of ClassStep.
const (
	Uncounted  = 1 << 31
	Retried    = 1 << 30
	ClassStep  = 1 << 22
	MaxClasses = Retried / ClassStep
)

func classOf(nonce uint32) uint32 { return nonce / ClassStep % MaxClasses }

func (n *Node) trafficOf(p *port, nonce uint32) *Traffic {
	if n.config.Testbed != nil && nonce&Uncounted != 0 {
		return new(Traffic)
	}
	return p.traffic
}

// nonceAfter is for an Interest that is sent once more.
func (n *Node) nonceAfter(old uint32) uint32 {
	if n.config.Testbed != nil {
		return old - old%ClassStep + rand.Uint32N(ClassStep)
	}
	return rand.Uint32()
}

func (n *Node) servedBy(by ndn.Server) ndn.Answer {
	if n.config.Testbed == nil {
		return ndn.Answer{}
	}
	return ndn.Answer{By: by, Node: n.config.Testbed.Number}
}

func (n *Node) noteSending(to *neighbor, wait unit.Seconds, size unit.Bytes) {
	if to.traffic.Waited += float64(size) * float64(wait); n.config.Testbed != nil && size > 0 {
		n.config.Testbed.Sending(to.face, wait, to.Capacity.Time(size))
	}
}

// garbled reports whether a packet is lost on the wire. An empty frame then takes its time there.
func (n *Node) garbled(to *port, size unit.Bytes, traffic *Traffic) bool {
	if to.cut() {
		traffic.Drops++
		return true
	}
	if n.config.Testbed == nil || to.neighbor == nil || !n.config.Testbed.Garbles(to.neighbor.face) {
		return false
	}
	if n.send(to, ndn.Header{}, nil, size, traffic) {
		traffic.Drops++
	}
	return true
}

// chargeMessage takes a message's time on the link, ahead of its frames.
func (n *Node) chargeMessage(to *port, size unit.Bytes) {
	if n.config.Testbed != nil && n.config.Testbed.InBand {
		n.noteSending(to.neighbor, to.backlog(), size)
		to.Occupy(size)
	}
}

// freshSince is when the FreshnessPeriod of Data that arrives now has begun.
func (n *Node) freshSince() time.Time {
	if n.config.Testbed != nil {
		return n.config.Testbed.Epoch
	}
	return n.now
}

// noteStale is for an Interest that the cache has not answered.
func (n *Node) noteStale(q *question) {
	if n.config.Testbed != nil && !q.unseen && q.Nonce&(Uncounted|Retried) == 0 && n.cache.Has(q.piece) {
		n.counters.Stale++
		n.config.Testbed.Classes[classOf(q.Nonce)].Stale.Add(1)
	}
}

func (n *Node) noteLost(to *asker, d *ndn.Data) {
	if n.config.Testbed != nil {
		n.trafficOf(to.port, to.nonce).DataDrops++
		in := ndn.Interest{Name: d.Name, Nonce: to.nonce}
		n.sendNack(to, reparse(in.Append(nil)), ndn.NackCongestion)
	}
}

func (n *Node) noteStranded(nonce uint32) {
	if n.config.Testbed != nil && nonce&Uncounted == 0 {
		n.counters.Stranded++
	}
}

// noteForwarding returns what an Interest takes of an emulated link.
func (n *Node) noteForwarding(to *port, x *errand) unit.Bytes {
	t := n.config.Testbed
	if t == nil || to.neighbor == nil {
		return n.config.InterestSize
	}
	if x.entry.nonce&Uncounted == 0 {
		t.Classes[classOf(x.entry.nonce)].Forwarded.Add(1)
	}
	return t.InterestSize(x.Name)
}

// AdmitName asks a node in a testbed whether a request may start. The name of the object's first segment follows it.
// Data says that its congestion controller has admitted it, and a Nack that it is refused.
var AdmitName = ndn.MustName("/localhost/weir/admit")

func (n *Node) admit(q *question) {
	kept := q.kept()
	n.host.Admit(cache.PieceOf(kept.Name[len(AdmitName):]).Key, q.Lifetime, func(admitted bool) {
		if admitted {
			n.answer(&kept, ndn.Data{Name: kept.Name})
		} else {
			n.sendNack(&kept.from, kept.Interest, ndn.NackCongestion)
		}
	})
}

func (n *Node) nackSize() unit.Bytes {
	if n.config.Testbed != nil {
		return 0
	}
	return n.config.InterestSize
}

package fw

import (
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

// Testbed lets a node be measured as a simulated one is. Its Data says who served it. What a full buffer refuses is
// lost, with no other way tried, and all who wait for it get a Nack that takes no link time.
type Testbed struct {
	// Number stands for the node in an ndn.Answer.
	Number uint8
	// Sending hears of each packet that takes time on an emulated link: how long it waits, and then takes.
	Sending func(to policy.Face, wait, span unit.Seconds)
	// Label gives the scenario's name for an object, which is the one that policies go by.
	Label func(ndn.Name) string
}

func (t *Testbed) label() func(ndn.Name) string {
	if t == nil {
		return nil
	}
	return t.Label
}

// Uncounted is a bit of the nonce. In a testbed it keeps an Interest and its Data out of what faces count as sent and dropped.
const Uncounted = 1 << 31

func (n *Node) trafficOf(p *port, nonce uint32) *Traffic {
	if n.config.Testbed != nil && nonce&Uncounted != 0 {
		return new(Traffic)
	}
	return p.traffic
}

func (n *Node) servedBy(by ndn.Server) ndn.Answer {
	if n.config.Testbed == nil {
		return ndn.Answer{}
	}
	return ndn.Answer{By: by, Node: n.config.Testbed.Number}
}

func (n *Node) noteSending(to *neighbor, wait unit.Seconds, size unit.Bytes) {
	if n.config.Testbed != nil && size > 0 {
		n.config.Testbed.Sending(to.face, wait, to.Capacity.Time(size))
	}
}

func (n *Node) noteLost(to *asker, d *ndn.Data) {
	if n.config.Testbed != nil {
		n.trafficOf(to.port, to.nonce).DataDrops++
		in := ndn.Interest{Name: d.Name, Nonce: to.nonce}
		n.sendNack(to, reparse(in.Append(nil)), ndn.NackCongestion)
	}
}

// isFinal reports whether an Interest that has failed for this reason is to try no other next hop.
func (n *Node) isFinal(reason ndn.NackReason) bool {
	return n.config.Testbed != nil && reason == ndn.NackCongestion
}

func (n *Node) nackSize() unit.Bytes {
	if n.config.Testbed != nil {
		return 0
	}
	return n.config.InterestSize
}

package fw

import (
	"errors"

	"github.com/weir-ndn/weir/internal/live/face"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/stack"
	"github.com/weir-ndn/weir/internal/unit"
)

// send reports whether the face took the packet. On an emulated link, that counts for size.
func (n *Node) send(to *port, header ndn.Header, wire []byte, size unit.Bytes, traffic *Traffic) bool {
	if !to.outlet.localFields {
		header.IncomingFace = 0
	}
	var err error
	if to.neighbor != nil && to.neighbor.Emulate {
		wait := to.backlog()
		if err = to.SendAs(header, wire, size); err == nil {
			n.noteSending(to.neighbor, wait, size)
		}
	} else {
		err = to.Send(header, wire)
	}
	switch {
	case errors.Is(err, face.ErrFull):
		traffic.Drops++
		n.drop(queueFull)
	case err != nil:
		n.drop(unsendable)
	}
	return err == nil
}

func (n *Node) sendInterest(to *port, x *errand) bool {
	e := x.entry
	traffic := n.trafficOf(to, e.nonce)
	header := ndn.Header{PitToken: e.token, Detour: e.detour, IncomingFace: x.from.port.outlet.id, CongestionMark: x.mark}
	if to.linked() {
		header.HasTrip, header.Trip.Tag = true, uint64(e.tag)
	} else { // other software may take no frame that is larger than the largest packet
		header.HasTrip = to.neighbor != nil && len(e.wire)+ndn.MaxHeader <= ndn.MaxPacket
	}
	if size := n.noteForwarding(to, x); n.garbled(to, size, traffic) || !n.send(to, header, e.wire, size, traffic) {
		return false
	}
	if n.countOut(to, ndn.KindInterest, e.wire); !x.control {
		traffic.InterestsOut++
		traffic.BytesOut += unit.Bytes(len(e.wire))
	}
	return true
}

func (n *Node) sendData(to *asker, d *ndn.Data, how *delivery) {
	p, t, size := to.port, how.trip, unit.Bytes(max(len(d.Content), 1))
	header := ndn.Header{PitToken: to.token, Detour: to.detour, IncomingFace: how.from, CongestionMark: how.mark}
	t.Tag = uint64(n.tagData(to, d, stack.Tag(t.Tag), how.made))
	t.QueueDelay += duration(p.backlog())
	t.Hops = max(t.Hops, t.Hops+1) // the count stops at 255
	if to.aggregated {
		t.Answer = n.servedBy(ndn.ByAggregation)
	}
	header.HasTrip, header.Trip = to.tracing, t
	if traffic := n.trafficOf(p, to.nonce); n.garbled(p, size, traffic) || !n.send(p, header, d.Wire, size, traffic) {
		n.noteLost(to, d)
	} else if n.countOut(p, ndn.KindData, d.Wire); !isControl(d.Name) {
		traffic.DataOut++
		traffic.BytesOut += unit.Bytes(len(d.Wire))
		traffic.DataBytes += size
		traffic.PathWait += unit.Seconds(t.QueueDelay.Seconds())
	}
}

func (n *Node) sendNack(to *asker, in *ndn.Interest, reason ndn.NackReason) {
	wire := in.Wire
	if !in.HasNonce || in.Nonce != to.nonce {
		wire = in.WithNonce(to.nonce)
	}
	if !to.port.cut() && n.send(to.port, ndn.Header{PitToken: to.token, Nack: reason, Detour: to.detour}, wire, n.nackSize(), to.port.traffic) {
		n.counters.Nacks[reason.String()]++
		n.countOut(to.port, ndn.KindNack, wire)
	}
}

func (n *Node) countOut(to *port, kind ndn.Kind, wire []byte) {
	n.packets.Out.Add(kind)
	to.outlet.Out.Add(kind)
	to.outlet.bytesOut += uint64(len(wire))
}

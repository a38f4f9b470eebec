package host

import (
	"math"
	"time"

	"github.com/weir-ndn/weir/policy"
)

// longestPause bounds the time between EndSlot and StartSlot, in which the neighbours' messages should arrive.
const longestPause = 20 * time.Millisecond

func (h *Host) slotLength() time.Duration { return time.Duration(math.Round(float64(h.Slot) * 1e9)) }

// intoSlot goes by the wall clock, so that neighbours turn their slots together.
func (h *Host) intoSlot() time.Duration { return time.Duration(h.now.UnixNano()) % h.slotLength() }

// Tick does what is due, and returns how long it can be until the next call.
func (h *Host) Tick() (wait time.Duration) {
	wait = h.Review
	defer h.closeTickets()
	if h.review(); !h.Gossips() {
		return wait
	}
	defer h.guard()
	switch g := h.gen; {
	case h.now.Before(g.turn):
	case g.ended:
		g.startSlot()
		g.deliver()
	default:
		g.endSlot()
		g.deliver()
	}
	return h.gen.turn.Sub(h.now)
}

// startSlot skips the slots that a busy machine has made it miss.
func (g *generation) startSlot() {
	h := g.host
	start := h.now.Add(-h.intoSlot())
	g.slot = max(g.slot, policy.Slot((start.Sub(g.began)+h.slotLength()/2)/h.slotLength()))
	g.ended, g.turn = false, start.Add(h.slotLength())
	for _, peer := range g.Peers {
		peer.StartSlot(g.slot, peer.Out)
	}
}

func (g *generation) endSlot() {
	for _, peer := range g.Peers {
		peer.EndSlot(g.slot, peer.Out)
	}
	g.slot++
	g.ended, g.turn = true, g.turn.Add(min(g.host.slotLength()/4, longestPause))
}

func (g *generation) deliver() {
	for _, peer := range g.Peers {
		for f, m := range peer.Out {
			if m.Size() > 0 {
				g.host.net.Tell(policy.Face(f), peer.Topic, m)
				peer.Out[f] = policy.Message{Objects: m.Objects[:0], Origins: m.Origins[:0]}
			}
		}
	}
}

// Number returns the number of an object that a neighbour speaks of. Some are kept back for the node's own traffic.
func (h *Host) Number(key string) (policy.Object, bool) {
	if o := h.track([]byte(key), h.Objects-h.Objects/4); o != nil {
		return o.number, true
	}
	return 0, false
}

// Receive hands a neighbour's message to the peer on its topic.
func (h *Host) Receive(from policy.Face, topic string, m policy.Message) {
	if h.gen == nil || m.Size() == 0 {
		return
	}
	defer h.guard()
	if listener := h.gen.Listener(topic); listener != nil {
		listener.Receive(from, m)
	}
}

// Resync reports that the link behind a face, or the routes over it, changed.
func (h *Host) Resync(f policy.Face) {
	if h.gen == nil {
		return
	}
	defer h.guard()
	for _, peer := range h.gen.Peers {
		peer.Out[f] = policy.Message{}
		peer.Resync(f)
	}
}

// Rerouted frees every object from its path. A Resync of every face must follow.
func (h *Host) Rerouted() {
	if h.gen != nil {
		h.gen.routing++
	}
}

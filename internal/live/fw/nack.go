package fw

import (
	"slices"

	"github.com/weir-ndn/weir/internal/live/ndn"
)

// onNack is a node's rule for a Nack: if it is of the Interest that its port was last sent, another way is tried.
func (n *Node) onNack(from *port, p *ndn.Packet) {
	in := &p.Interest
	name, digest := in.Name.SplitDigest()
	for e := n.pending.byName[string(name)]; e != nil; e = e.sibling {
		if t := e.tryOf(from); t != nil && t.refused == 0 && t.nonce == in.Nonce && e.asksFor(in, digest) && e.goesBy(&p.Header) {
			if p.Nack == ndn.NackDuplicate && e.detour.Node == 0 && e.hint == "" {
				n.shun(n.routes.match(name), from)
			}
			n.reroute(e, t, p.Nack)
			return
		}
	}
	if !isControl(in.Name) { // a forwarder of another make refuses the greeting
		n.drop(unsolicited)
	}
}

// reroute gives up on a try. The askers hear the reason if no other way is left.
func (n *Node) reroute(e *entry, t *try, reason ndn.NackReason) {
	switch t.refuse(reason); {
	case n.config.Testbed != nil: // as in the simulator, what is lost tries no other way
		n.stall(e, reparse(e.wire), reason)
	case !e.flooded:
		x := n.resume(e)
		n.forward(&x, reason)
	}
}

// stall is for an entry that has no way left to try. It goes on waiting for earlier tries. If those all wait for this
// node in turn, they are told so.
func (n *Node) stall(e *entry, in *ndn.Interest, reason ndn.NackReason) {
	for _, t := range e.tries {
		if t.refused != 0 {
			reason = min(reason, t.refused) // the least severe
		}
	}
	hopeful := e.lapses().After(n.now) && n.config.Testbed == nil
	circular := func(a *asker) bool { return a.detour.Node == 0 && e.awaits(a.port, n.now) }
	for _, t := range e.tries {
		asks := func(a asker) bool { return a.port == t.port && circular(&a) }
		if hopeful && t.lapses.After(n.now) && !slices.ContainsFunc(e.askers, asks) {
			return
		}
	}
	n.pending.withdraw(e, func(a *asker) bool {
		goes := !hopeful || circular(a)
		if goes && !a.expires.Before(n.now) {
			n.sendNack(a, in, reason)
		}
		return goes
	})
	if len(e.askers) == 0 {
		n.unsatisfied++
		n.finish(e)
	}
}

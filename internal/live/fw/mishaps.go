package fw

import (
	"slices"

	"github.com/weir-ndn/weir/internal/live/fw/cache"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/unit"
)

// What a scenario's events do to a node in a testbed.

// Change is Reload for the same neighbours and prefixes, with other capacities, failures and next hops.
func (n *Node) Change(c Config) {
	n.enter()
	defer n.leave()
	before := n.config.Neighbors
	n.apply(c)
	for i, nb := range n.routes.seated {
		if nb.Cut && !before[i].Cut {
			n.loseTries(nb.link)
		}
	}
	if !slices.EqualFunc(before, c.Neighbors, func(a, b Neighbor) bool { return a.Down == b.Down }) {
		n.resyncAll()
	}
}

func (n *Node) loseTries(to *port) {
	for _, e := range n.pending.all() {
		if e.awaits(to, n.now) {
			n.reroute(e, e.tryOf(to), ndn.NackCongestion)
		}
	}
}

// Crash takes away a node's cache, pending entries and policies.
func (n *Node) Crash() {
	n.enter()
	defer n.leave()
	for _, e := range n.pending.all() {
		n.stall(e, reparse(e.wire), ndn.NackCongestion)
	}
	n.cache.Wipe()
	n.host.Renew("the node has crashed")
}

func (p *port) cut() bool { return p.neighbor != nil && p.neighbor.Cut }

// severs reports whether a packet was on its way over a link when that was cut. Signs of life still cross it.
func (n *Node) severs(from *port, p *ndn.Packet) bool {
	switch {
	case !from.cut() || p.Kind == ndn.KindInterest && isControl(p.Interest.Name):
		return false
	case p.Kind == ndn.KindInterest:
		n.trafficOf(from, p.Interest.Nonce).Severed.Interests++
	case p.Kind == ndn.KindData:
		from.traffic.Severed.Data++
	}
	return true
}

// Cached tells of each object in the cache.
func (n *Node) Cached(each func(object ndn.Name, size unit.Bytes)) {
	n.enter()
	defer n.leave()
	for o := range n.cache.All() {
		name, _ := cache.NameOf(o.Key)
		each(name, o.Size)
	}
}

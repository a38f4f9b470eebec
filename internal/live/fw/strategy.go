package fw

import (
	"time"

	"github.com/weir-ndn/weir/internal/live/fw/host"
)

// Strategy is who chooses among a prefix's next hops. Its text is the last part of its name in NFD's commands.
type Strategy string

// The strategies.
const (
	// Scheme leaves the choice among neighbours to the node's forwarding policy.
	Scheme Strategy = "weir"
	// BestRoute takes the cheapest next hop.
	BestRoute Strategy = "best-route"
	// Multicast takes them all, and sends no Nack.
	Multicast Strategy = "multicast"
)

// Strategies lists them.
var Strategies = []Strategy{Scheme, BestRoute, Multicast}

// errand is an entry's Interest on its way out.
type errand struct {
	question
	entry  *entry
	way    *way
	object *host.Object
	// anew is set if an asker has called for it, and not the failure of a try. It may then go where it still waits.
	anew bool
}

// floods reports whether the Interest goes to every next hop.
func (q *question) floods(w *way) bool {
	return w.strategy == Multicast && q.from.nextHop == 0 && q.detour.Node == 0
}

// allows reports whether the Interest may go to a port, which may be nil.
func (x *errand) allows(p *port) bool {
	if p == nil {
		return false
	}
	// It does not go back to where it came from, by whichever connection, unless it turns here.
	from := x.from.port
	back := p == from || p.neighbor != nil && p.neighbor == from.neighbor
	if t := x.entry.tryOf(p); back && !x.turns() || t != nil && t.refused != 0 {
		return false
	}
	confined := x.HasHopLimit && x.HopLimit == 0 || x.control && (x.Name.Localhost() || !from.local())
	return !confined || p.local()
}

// choose picks the one port that an Interest goes to next, or nil.
func (n *Node) choose(x *errand) *port {
	var only *port
	switch {
	case x.from.nextHop != 0:
		if o := n.outlets[x.from.nextHop]; o != nil {
			only = o.link
		}
	case x.entry.detour.Node != 0:
		only = n.linkTo(x.entry.detour.Node)
	default:
		var room [8]*port
		return n.leastTried(x, n.rank(x, room[:0]))
	}
	if !x.allows(only) {
		return nil
	}
	return only
}

// rank appends the ports that the Interest may go to, by cost. The policy's choice comes before all that it has chosen from.
func (n *Node) rank(x *errand, ports []*port) []*port {
	w := x.way
	route, asks := &n.routes.current[w.origin], w.strategy == Scheme && !x.control
	for _, h := range w.hops {
		if nb := h.to.neighbor; asks && nb != nil && h.of.origin == w.origin && route.Allows(nb.face) {
			if len(ports) > 0 && len(x.entry.tries) == 0 && !n.hasIgnored(ports[0], x.name) {
				break // an application comes first, and the policy is asked only if that fails
			}
			asks = false
			choice := n.host.NextHop(x.object, w.origin, x.piece.Segment == 0, len(x.entry.tries) > 0)
			if p := n.routes.seated[choice].link; x.allows(p) {
				ports = append(ports, p)
			}
		}
		if p := h.to.port(); x.allows(p) {
			ports = append(ports, p)
		}
	}
	return ports
}

// leastTried takes the first port that has not had the Interest, and else the one that had it longest ago.
// In a testbed, as in the simulator, a retry goes wherever the policy says.
func (n *Node) leastTried(x *errand, ports []*port) (best *port) {
	var earliest time.Time
	for _, p := range ports {
		var when time.Time
		switch t := x.entry.tryOf(p); {
		case n.config.Testbed != nil, t == nil && (len(ports) == 1 || !n.hasIgnored(p, x.name)):
			return p
		case t != nil && !x.anew && t.lapses.After(n.now):
			continue
		case t != nil:
			when = t.sent
		}
		if best == nil || when.Before(earliest) {
			best, earliest = p, when
		}
	}
	return best
}

// noteIgnored remembers who has let an entry expire, since its asker may come back only after that.
func (n *Node) noteIgnored(e *entry) {
	for _, t := range e.tries {
		n.nonces.add([]byte(e.name), ignoredBy(t.port), n.now)
		n.lastIgnored = n.now
	}
}

func (n *Node) hasIgnored(p *port, name []byte) bool {
	return n.now.Sub(n.lastIgnored) <= nonceSeconds*time.Second && n.nonces.has(name, ignoredBy(p), n.now)
}

// ignoredBy is like the nonce of no leg.
func ignoredBy(p *port) legNonce { return legNonce(^p.outlet.id) }

// flood sends an Interest to every next hop that has not just had it.
func (n *Node) flood(x *errand) {
	for _, h := range x.way.hops {
		p := h.to.port()
		if t := x.entry.tryOf(p); x.allows(p) && (t == nil || x.anew && !t.quiet.After(n.now)) {
			n.attempt(x, p)
		}
	}
}

// offerNextHop lets the Interests that are flooded under a prefix take a route that has just come.
func (n *Node) offerNextHop(name []byte) {
	if n.pending.flooded == 0 {
		return
	}
	for _, e := range n.pending.all() {
		if e.flooded && len(e.name) >= len(name) && e.name[:len(name)] == string(name) {
			if x := n.resume(e); x.floods(x.way) {
				n.flood(&x)
			}
		}
	}
}

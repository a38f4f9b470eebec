package fw

import (
	"cmp"
	"slices"

	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/policy"
)

// way is where the Interests under a prefix may go, and who chooses. It is valid until the table changes.
type way struct {
	// hops has the cheapest first, and among equals that of the longest prefix.
	hops     []hop
	strategy Strategy
	// origin is that of the longest prefix that the policies know.
	origin policy.Origin
}

// hop is a next hop, and the prefix whose route it is.
type hop struct {
	to   *outlet
	cost uint64
	of   *prefix
}

// match finds the way of a name's longest prefix.
func (t *routes) match(name ndn.Name) *way {
	var room [8]*prefix
	line := append(room[:0], t.root)
	for part := range name.All() {
		if len(part) > t.longest {
			break
		}
		if p := t.byPrefix[string(part)]; p != nil {
			line = append(line, p)
		}
	}
	p := line[len(line)-1]
	if p.version != t.version {
		p.way, p.version = t.derive(line), t.version
	}
	return &p.way
}

// wayOf follows the first name of an Interest's forwarding hint that has a route, and else its own name.
func (t *routes) wayOf(q *question) *way {
	w := t.match(q.name)
	if len(q.Hint) == 0 {
		return w
	}
	for name := range q.Hint.Names() {
		if hops := t.match(name).hops; len(hops) > 0 {
			return &way{hops, w.strategy, w.origin}
		}
	}
	return w
}

// derive works out the way of the last of a line of prefixes, each of which is under the one before.
func (t *routes) derive(line []*prefix) way {
	w := way{hops: nextHops(line), strategy: Scheme, origin: t.elsewhere}
	for _, p := range line {
		if w.strategy = cmp.Or(p.strategy, p.filedStrategy, w.strategy); p.origin != noOrigin && p.leads() {
			w.origin = p.origin
		}
	}
	return w
}

// leads reports whether the prefix has an entry in the FIB.
func (p *prefix) leads() bool { return len(p.routes) > 0 || p.filed }

// nextHops is NFD's rule. The longest prefix with routes has those, and inherits the ones with ChildInherit from shorter
// prefixes, up to the first that has a route with Capture. A source inherits only applications.
func nextHops(line []*prefix) (hops []hop) {
	inherits, source := false, false
	for _, p := range slices.Backward(line) {
		captures, longer := false, len(hops)
		for _, r := range p.routes {
			captures = captures || r.flags&ndn.Capture != 0
			if inherits && r.flags&ndn.ChildInherit == 0 || source && r.to.neighbor != nil {
				continue
			}
			if i := slices.IndexFunc(hops, func(h hop) bool { return h.to == r.to }); i < 0 {
				hops = append(hops, hop{r.to, r.cost, p})
			} else if i >= longer {
				hops[i].cost = min(hops[i].cost, r.cost)
			}
		}
		if inherits, source = inherits || p.leads(), source || p.source; captures {
			break
		}
	}
	slices.SortStableFunc(hops, func(a, b hop) int { return cmp.Compare(a.cost, b.cost) })
	return hops
}

func (w *way) leadsNowhere() bool {
	return !slices.ContainsFunc(w.hops, func(h hop) bool { return h.to.link != nil })
}

// startsHere reports whether an application is the first to be asked.
func (w *way) startsHere() bool { return len(w.hops) > 0 && w.hops[0].to.neighbor == nil }

func (w *way) leavesNode() bool {
	return slices.ContainsFunc(w.hops, func(h hop) bool { return h.to.neighbor != nil })
}

// inRegion reports whether a hint has reached the producer's region, and so has done its work.
func (n *Node) inRegion(hint ndn.Hint) bool {
	for name := range hint.Names() {
		if slices.ContainsFunc(n.config.Regions, func(region ndn.Name) bool { return region.HasPrefix(name) }) {
			return true
		}
	}
	return false
}

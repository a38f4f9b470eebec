package fw

import (
	"cmp"
	"math"
	"slices"

	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/policy"
)

// layout is how the policies number prefixes and neighbours. It holds for a generation of them, so a newcomer has no
// number until the next, and meanwhile its Interests go by cost.
//
// The origins are the file's routes, then elsewhere, and then the other prefixes that lead to neighbours. Elsewhere has
// the names that only an application serves. To the policies those applications are one more neighbour, so that the
// node caches for them.
type layout struct {
	// origins and current are by origin. Elsewhere has no prefix.
	origins   []*prefix
	current   []policy.Route
	elsewhere policy.Origin
	// seated is by face. The applications come after them, if they have a face.
	seated          []*neighbor
	hasApplications bool
	// wantsApplications is set once they should have one.
	wantsApplications bool
}

// layOut numbers everything afresh, for new policies.
func (n *Node) layOut() {
	t := &n.routes
	before := t.origins
	t.origins, t.elsewhere = append(slices.Clone(n.filed), nil), policy.Origin(len(n.filed))
	for _, p := range before {
		if p != nil {
			p.origin = noOrigin
			t.prune(p)
		}
	}
	for _, p := range t.sorted() {
		if !p.filed && n.wantsOrigin(p) {
			t.origins = append(t.origins, p)
		}
	}
	n.seatNeighbors()
	t.hasApplications = t.wantsApplications
	t.current = make([]policy.Route, len(t.origins))
	for o, p := range t.origins {
		if t.current[o] = n.routeTo(p); p != nil {
			p.origin = policy.Origin(o)
		}
	}
	t.version++
}

// outgrown reports whether a new layout would have something that the present one lacks.
func (n *Node) outgrown() bool {
	for _, p := range n.routes.byPrefix {
		if p.origin == noOrigin && n.wantsOrigin(p) {
			return true
		}
	}
	unseated := func(nb *neighbor) bool { return nb.face == policy.Local && n.wantsSeat(nb) }
	return slices.ContainsFunc(n.neighbors, unseated) || n.routes.hasApplications != n.routes.wantsApplications
}

// wantsOrigin is for a prefix that is not the file's. A map has only the file's.
func (n *Node) wantsOrigin(p *prefix) bool {
	return n.config.Atlas.Map == nil && !isControl(ndn.Name(p.name)) && slices.ContainsFunc(p.routes, route.leavesNode)
}

func (r route) leavesNode() bool { return r.to.neighbor != nil }

// noteApplication gives the applications a face once the node is to cache for them. That happens only once, so it
// need not wait. At a source it can: there the face stands only for the next hops that are tried second.
func (n *Node) noteApplication(name ndn.Name) {
	t := &n.routes
	switch w := t.match(name); {
	case t.hasApplications || isControl(name):
	case !t.isSource(w):
		t.wantsApplications = true
		n.host.Renew("an application serves a prefix")
	case w.leavesNode():
		t.wantsApplications = true
	}
}

func (t *routes) isSource(w *way) bool { return t.current[w.origin].Hops == 0 }

// originOf is the origin that the policies know a name by. What a source has had to fetch is not its own.
func (t *routes) originOf(name ndn.Name) policy.Origin {
	w := t.match(name)
	if source := t.isSource(w); source && w.leavesNode() || !source && w.startsHere() {
		return t.elsewhere
	}
	return w.origin
}

// applications is the face by which the policies reach them, or Local if they have none.
func (n *Node) applications() policy.Face {
	if !n.routes.hasApplications {
		return policy.Local
	}
	return policy.Face(len(n.routes.seated))
}

// routeTo is a prefix's route as the policies see it. They rely on its having no loop.
func (n *Node) routeTo(p *prefix) policy.Route {
	switch {
	case p == nil && n.routes.hasApplications:
		return policy.Route{Next: []policy.NextHop{{Face: n.applications()}}, Hops: 1, Shortest: 1}
	case p == nil:
		return policy.Route{Hops: policy.Unreachable}
	case p.isSource():
		return policy.Route{}
	}
	r := policy.Route{Hops: policy.Unreachable}
	for _, one := range p.loopFree() {
		nb := one.to.neighbor
		if one.to.link == nil || nb.face == policy.Local || r.Allows(nb.face) || one.shunned.After(n.now) {
			continue
		}
		via := cmp.Or(one.via, &Via{Hops: int32(min(max(one.cost, 1)-1, math.MaxUint8))})
		if len(r.Next) == 0 || !via.Longer && int(r.Shortest) == len(r.Next) {
			r.Shortest++
		}
		r.Next = append(r.Next, policy.NextHop{Face: nb.face, Hops: via.Hops})
		r.Hops = r.Next[0].Hops + 1
	}
	return r
}

// isSource reports whether the file says so, or the cheapest route leads to an application.
func (p *prefix) isSource() bool {
	return p.source || len(p.routes) > 0 && !slices.MinFunc(p.routes, byCost).leavesNode()
}

func byCost(a, b route) int { return cmp.Compare(a.cost, b.cost) }

// loopFree has all the file's routes, for which its writer answers. Once a command has added one, it has only the cheapest:
// a routing daemon's cost falls with each hop along those, and its other next hops may lead back.
func (p *prefix) loopFree() []route {
	all := slices.DeleteFunc(slices.Clone(p.routes), func(r route) bool { return !r.leavesNode() })
	if !slices.ContainsFunc(all, func(r route) bool { return r.via == nil }) {
		return all
	}
	least := slices.MinFunc(all, byCost).cost
	return slices.DeleteFunc(all, func(r route) bool { return r.cost > least })
}

// shun keeps the policies for a while from a command's route, by which an Interest has met itself.
func (n *Node) shun(w *way, to *port) {
	p := n.routes.origins[w.origin]
	if p == nil || w.strategy != Scheme || to.neighbor == nil {
		return
	}
	for i := range p.routes {
		if r := &p.routes[i]; r.via == nil && r.to.neighbor == to.neighbor && !r.shunned.After(n.now) {
			r.shunned = n.now.Add(duration(n.config.Limits.Review))
			n.routes.changesAt(r.shunned)
			n.counters.Loops++
			n.log.Warn("a route leads in a circle; the scheme avoids it for now", "prefix", ndn.Name(p.name).String(), "face", r.to.id)
		}
	}
	n.followRoutes(p)
}

func (n *Node) followAllRoutes() bool { return n.followRoutes(n.routes.origins...) }

// followRoutes tells the policies, here and next door, of a change to the routes of some prefixes. It reports whether there was one.
func (n *Node) followRoutes(prefixes ...*prefix) (changed bool) {
	for _, p := range prefixes {
		if p == nil || p.origin == noOrigin {
			continue
		}
		was, now := &n.routes.current[p.origin], n.routeTo(p)
		if was.Hops != now.Hops || was.Shortest != now.Shortest || !slices.Equal(was.Next, now.Next) {
			*was, changed = now, true
		}
	}
	if changed {
		n.resyncAll()
	}
	return changed
}

func (n *Node) resyncAll() {
	n.host.Rerouted()
	for _, nb := range n.routes.seated {
		n.resync(nb)
	}
	if f := n.applications(); f >= 0 {
		n.host.Resync(f)
	}
}

package fw

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/policy"
)

// routes is the table of prefixes. It is NFD's RIB and its choice of strategies, and fib.go derives the rest.
type routes struct {
	byPrefix map[string]*prefix
	root     *prefix
	// longest is at least the bytes of any prefix.
	longest int
	// version rises with every change, which outdates the prefixes' ways.
	version uint64
	// registered counts the routes, and chosen the strategies, that are not the file's.
	registered, chosen int
	// nextExpiry is no later than any time at which a route changes by itself. It is zero if there is none.
	nextExpiry time.Time
	layout
}

type prefix struct {
	name   string
	routes []route
	// filed is set if the node's file has a route for it, and source if that says via: local.
	filed, source bool
	// strategy is what a command has chosen, or else the file. Either may be none.
	strategy, filedStrategy Strategy
	// origin is noOrigin unless the policies know it.
	origin policy.Origin

	way     way
	version uint64
}

// route leads a prefix to a face. There is one for each face and origin, which here is NFD's word for who has added it.
type route struct {
	to                  *outlet
	origin, cost, flags uint64
	expires             time.Time // or zero
	// via is nil unless the route is the file's.
	via *Via
	// shunned is until when the policies are kept from it, because it has led in a circle.
	shunned time.Time
}

const (
	noOrigin policy.Origin = -1
	// fibOnly is the origin of a next hop that was added to the FIB directly.
	fibOnly = math.MaxUint64
)

func newRoutes() routes {
	t := routes{byPrefix: map[string]*prefix{}, version: 1}
	t.root = t.at(nil)
	return t
}

// at returns a prefix that is about to change.
func (t *routes) at(name ndn.Name) *prefix {
	p := t.byPrefix[string(name)]
	if p == nil {
		p = &prefix{name: string(name), origin: noOrigin}
		t.byPrefix[p.name], t.longest = p, max(t.longest, len(name))
	}
	t.version++
	return p
}

// sorted returns the prefixes in the order of their names.
func (t *routes) sorted() []*prefix {
	return slices.SortedFunc(maps.Values(t.byPrefix), func(a, b *prefix) int { return cmp.Compare(a.name, b.name) })
}

// prune forgets a prefix of which there is nothing to know. The root always stays.
func (t *routes) prune(p *prefix) {
	if len(p.routes) == 0 && !p.filed && p.strategy == "" && p.filedStrategy == "" && p.origin == noOrigin && p.name != "" {
		delete(t.byPrefix, p.name)
	}
}

// add puts a route in the place of any with the same face and origin. Of equally cheap applications the latest comes
// first, since it may be the other's replacement.
func (t *routes) add(p *prefix, r route) {
	t.remove(p, r.sameAs)
	if r.to.neighbor == nil {
		p.routes = slices.Insert(p.routes, 0, r)
	} else {
		p.routes = append(p.routes, r)
	}
	t.count(r, +1)
	t.changesAt(r.expires)
}

func (r route) sameAs(other route) bool { return r.to == other.to && r.origin == other.origin }

func (t *routes) remove(p *prefix, goes func(route) bool) (removed bool) {
	p.routes = slices.DeleteFunc(p.routes, func(r route) bool {
		if !goes(r) {
			return false
		}
		t.count(r, -1)
		removed = true
		return true
	})
	return removed
}

func (t *routes) count(r route, sign int) {
	if r.to.routes += sign; r.via == nil {
		t.registered += sign
	}
	t.version++
}

func (t *routes) changesAt(when time.Time) {
	if !when.IsZero() && (t.nextExpiry.IsZero() || when.Before(t.nextExpiry)) {
		t.nextExpiry = when
	}
}

// register reports false if the table is full.
func (n *Node) register(name ndn.Name, r route) bool {
	t := &n.routes
	p := t.at(name)
	replaces := slices.ContainsFunc(p.routes, func(old route) bool { return old.via == nil && r.sameAs(old) })
	if t.registered >= n.config.Limits.Prefixes && !replaces {
		t.prune(p)
		return false
	}
	n.adopt(r.to)
	t.add(p, r)
	if r.origin == ndn.OriginClient {
		n.advertise(p)
	}
	n.followRoutes(p)
	if r.to.neighbor == nil {
		n.noteApplication(name)
	}
	return true
}

// unregister removes some of a prefix's routes. The policies must be told afterwards.
func (n *Node) unregister(p *prefix, goes func(route) bool) {
	advertised := p.advertised()
	if n.routes.remove(p, goes) && advertised {
		n.advertise(p)
	}
	n.routes.prune(p)
}

func (n *Node) unregisterWhere(goes func(route) bool) {
	for _, p := range n.routes.byPrefix {
		n.unregister(p, goes)
	}
	n.followAllRoutes()
}

func (n *Node) expireRoutes() {
	t := &n.routes
	if t.nextExpiry.IsZero() || t.nextExpiry.After(n.now) {
		return
	}
	t.nextExpiry = time.Time{}
	n.unregisterWhere(func(r route) bool {
		for _, when := range []time.Time{r.expires, r.shunned} {
			if when.After(n.now) {
				t.changesAt(when)
			}
		}
		return !r.expires.IsZero() && !r.expires.After(n.now)
	})
}

package fw

import (
	"cmp"
	"math"
	"time"

	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/unit"
)

// The commands on routes and strategies.

var (
	noSuchFace  = response{Code: codeNoFace, Text: "there is no such face"}
	tableIsFull = response{Code: codeFull, Text: "the table of prefixes is full"}
)

func (n *Node) registerRoute(q *question, p *parameters) response {
	p.Origin, p.Flags = cmp.Or(p.Origin, new(uint64(ndn.OriginApp))), cmp.Or(p.Flags, new(uint64(ndn.ChildInherit)))
	if *p.Flags&^(ndn.ChildInherit|ndn.Capture) != 0 || *p.Origin > math.MaxUint16 {
		return response{Code: codeMalformed, Text: "the route has an unknown flag, or an origin over 65535"}
	}
	r := route{origin: *p.Origin, flags: *p.Flags}
	if p.Expiration != nil {
		r.expires = n.now.Add(duration(unit.Seconds(*p.Expiration) / 1000))
	}
	return n.addRoute(q, p, r)
}

func (n *Node) addNextHop(q *question, p *parameters) response {
	return n.addRoute(q, p, route{origin: fibOnly})
}

func (n *Node) addRoute(q *question, p *parameters, r route) response {
	p.Cost = cmp.Or(p.Cost, new(uint64))
	if r.to, r.cost = n.outletFor(q, p), *p.Cost; r.to == nil {
		return noSuchFace
	}
	if !n.register(p.Name, r) {
		n.drop(tableFull)
		return tableIsFull
	}
	n.log.Info("prefix registered", "prefix", p.Name.String(), "face", r.to.id)
	n.respond(q, done(p)) // before the Interests that the route brings
	if p.Name.Equal(daemonName) {
		n.advertiseAll()
	}
	n.offerNextHop(p.Name)
	return response{}
}

func (n *Node) unregisterRoute(q *question, p *parameters) response {
	p.Origin = cmp.Or(p.Origin, new(uint64(ndn.OriginApp)))
	return n.removeRoute(q, p, func(r route) bool { return r.origin == *p.Origin })
}

// removeNextHop takes a face out of a prefix's next hops, whoever has put it there.
func (n *Node) removeNextHop(q *question, p *parameters) response {
	return n.removeRoute(q, p, func(route) bool { return true })
}

// removeRoute succeeds also if there is no such route, as in NFD.
func (n *Node) removeRoute(q *question, p *parameters, goes func(route) bool) response {
	if o, at := n.outletFor(q, p), n.routes.byPrefix[string(p.Name)]; o != nil && at != nil {
		n.unregister(at, func(r route) bool { return r.to == o && goes(r) })
		n.followRoutes(at)
		n.log.Info("prefix unregistered", "prefix", p.Name.String(), "face", o.id)
	}
	return done(p)
}

// name is that by which commands know a strategy. NFD's two are at version 5.
func (s Strategy) name() ndn.Name {
	version := uint64(5)
	if s == Scheme {
		version = 1
	}
	return ndn.MustName("/localhost/nfd/strategy/"+string(s)).AppendNumber(ndn.Version, version)
}

// setStrategy takes a name with or without its version, and none with parameters.
func (n *Node) setStrategy(_ *question, p *parameters) response {
	t := &n.routes
	for _, s := range Strategies {
		if bare, _ := s.name().Split(); !p.Strategy.Equal(bare) && !p.Strategy.Equal(s.name()) {
			continue
		}
		at := t.at(p.Name)
		if at.strategy == "" && t.chosen >= n.config.Limits.Prefixes {
			t.prune(at)
			return tableIsFull
		} else if at.strategy == "" {
			t.chosen++
		}
		at.strategy, p.Strategy = s, s.name()
		return done(p)
	}
	return response{Code: codeUnknown, Text: "the strategies are weir, best-route and multicast, without parameters"}
}

func (n *Node) unsetStrategy(_ *question, p *parameters) response {
	if len(p.Name) == 0 {
		return response{Code: codeMalformed, Text: "the root must have a strategy"}
	}
	at := n.routes.at(p.Name)
	if at.strategy != "" {
		n.routes.chosen--
	}
	at.strategy, at.filedStrategy = "", ""
	n.routes.prune(at)
	return done(p)
}

// listed is the route as rib/list has it.
func (r route) listed(now time.Time) ndn.Route {
	listed := ndn.Route{FaceID: r.to.id, Origin: r.origin, Cost: r.cost, Flags: r.flags}
	if !r.expires.IsZero() {
		listed.Expiration = new(uint64(max(r.expires.Sub(now).Milliseconds(), 0)))
	}
	return listed
}

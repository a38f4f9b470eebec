package fw

import (
	"cmp"

	"github.com/weir-ndn/weir/internal/live/face"
	"github.com/weir-ndn/weir/internal/live/ndn"
)

// dataset writes the content of one of NFD's status datasets. The name component after the verb is its argument.
type dataset func(n *Node, argument []byte) ([]byte, error)

// datasetFor takes a module and a verb. It may return nil.
func datasetFor(verb string) dataset {
	plain := func(write func(*Node) []byte) dataset {
		return func(n *Node, _ []byte) ([]byte, error) { return write(n), nil }
	}
	switch verb {
	case "status/general":
		return plain((*Node).generalStatus)
	case "faces/list":
		return plain(func(n *Node) []byte { return n.listFaces(func(*ndn.FaceStatus) bool { return true }) })
	case "faces/query":
		return (*Node).queryFaces
	case "faces/channels":
		return plain((*Node).listChannels)
	case "fib/list":
		return plain((*Node).listFIB)
	case "rib/list":
		return plain((*Node).listRIB)
	case "strategy-choice/list":
		return plain((*Node).listStrategies)
	case "cs/info":
		return plain((*Node).cacheInfo)
	}
	return nil
}

func (n *Node) generalStatus() []byte {
	s := ndn.GeneralStatus{
		Version: n.config.Version, Started: n.started, Now: n.now, Names: len(n.routes.byPrefix) + len(n.pending.byName),
		Pending: len(n.pending.byExpiry), Measured: n.host.Status().Objects, Cached: n.cache.Packets(),
		Packets: n.packets, Satisfied: n.satisfied, Unsatisfied: n.unsatisfied,
	}
	for _, p := range n.routes.byPrefix {
		if len(p.routes) > 0 {
			s.Prefixes++
		}
	}
	return s.Append(nil)
}

func (n *Node) queryFaces(filter []byte) ([]byte, error) {
	selects, err := ndn.ParseFaceFilter(filter)
	if err != nil {
		return nil, err
	}
	return n.listFaces(selects), nil
}

func (n *Node) listFaces(selects func(*ndn.FaceStatus) bool) (content []byte) {
	for _, o := range n.listedOutlets() {
		if s := o.status(); selects(&s) {
			content = s.Append(content)
		}
	}
	return content
}

func (n *Node) listChannels() (content []byte) {
	for _, address := range n.addresses {
		uri, _ := face.ParseListener(address)
		canonical, _ := uri.Canonical()
		content = ndn.AppendChannel(content, canonical)
	}
	return content
}

func (n *Node) listFIB() (content []byte) {
	for _, p := range n.routes.sorted() {
		if len(p.routes) == 0 {
			continue
		}
		var hops []ndn.Route
		for _, h := range n.routes.match(ndn.Name(p.name)).hops {
			hops = append(hops, ndn.Route{FaceID: h.to.id, Cost: h.cost})
		}
		content = ndn.AppendFIBEntry(content, ndn.Name(p.name), hops)
	}
	return content
}

func (n *Node) listRIB() (content []byte) {
	for _, p := range n.routes.sorted() {
		var routes []ndn.Route
		for _, r := range p.routes {
			if r.origin != fibOnly {
				routes = append(routes, r.listed(n.now))
			}
		}
		if routes != nil {
			content = ndn.AppendRIBEntry(content, ndn.Name(p.name), routes)
		}
	}
	return content
}

func (n *Node) listStrategies() (content []byte) {
	for _, p := range n.routes.sorted() {
		if s := cmp.Or(p.strategy, p.filedStrategy); s != "" || p == n.routes.root {
			content = ndn.AppendStrategyChoice(content, ndn.Name(p.name), cmp.Or(s, Scheme).name())
		}
	}
	return content
}

func (n *Node) cacheInfo() []byte {
	c := &n.counters
	info := ndn.CacheInfo{
		Capacity: n.cacheCapacity(), Flags: n.cacheFlags, Entries: uint64(n.cache.Packets()),
		Hits: uint64(c.CacheHits), Misses: uint64(c.Interests - c.CacheHits),
	}
	return info.Append(nil)
}

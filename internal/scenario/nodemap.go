package scenario

import (
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/live/fw"
	"github.com/weir-ndn/weir/internal/topology"
	"github.com/weir-ndn/weir/policy"
)

// readAtlas takes a node's map from the scenario that its file names. It puts the neighbours in the order of the map's edges.
func readAtlas(root value, neighbors []fw.Neighbor, registry policy.Registry) fw.Atlas {
	v, routes := root.get("map"), root.get("routes").items()
	if !v.given() {
		for _, route := range routes {
			if sources := route.get("sources"); sources.given() {
				sources.refuse("these are nodes of a map; add map: scenario.yaml, or remove them")
			}
		}
		return fw.Atlas{}
	}
	source, err := ReadFile(v.path())
	v.check(err)
	loaded, err := Load(source, []string{"schemes=[no-cache]"}, registry)
	v.check(err)
	if len(loaded.Points) > 1 {
		v.refuse("%s has a sweep, and so no one network; remove it", v.shown())
	}
	cfg := loaded.Points[0].Config
	net, sites := &network{Graph: cfg.Graph}, cfg.Map().Nodes
	self := net.node(root.need("name", sites[0].Name))

	var linked []string
	for _, edge := range sites[self].Edges {
		linked = append(linked, sites[edge.To].Name)
	}
	slices.SortFunc(neighbors, func(a, b fw.Neighbor) int { return slices.Index(linked, a.Name) - slices.Index(linked, b.Name) })
	if !slices.Equal(neighborNames(neighbors), linked) {
		blame(root.get("neighbors"), v).refuse("the map links this node to %s; list just those under neighbors", printable(strings.Join(linked, ", ")))
	}

	var sources [][]policy.NodeID
	for _, route := range routes {
		var origin []policy.NodeID
		for _, id := range net.choose(route.need("sources", "["+sites[0].Name+"]")) {
			origin = append(origin, policy.NodeID(id))
		}
		sources = append(sources, origin)
	}
	return fw.Atlas{Map: fw.NewMap(sites, sources), Self: policy.NodeID(self), Router: topology.NewRouter(cfg.Graph, cfg.Metric, cfg.Routing)}
}

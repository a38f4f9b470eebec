package scenario

import (
	"cmp"
	"slices"

	"github.com/weir-ndn/weir/internal/live/fw"
	"github.com/weir-ndn/weir/internal/live/ndn"
	"github.com/weir-ndn/weir/internal/unit"
	"github.com/weir-ndn/weir/policy"
)

func readNeighbors(all value, own *fw.Config) (neighbors []fw.Neighbor) {
	for _, v := range all.items() {
		name := v.only(nodeKeys["neighbors"]).need("name", "b")
		nb := fw.Neighbor{
			Name:     read(name, "", nodeName),
			Address:  read(v.get("address"), "", address),
			Capacity: read(v.get("capacity"), fw.DefaultCapacity, positive(unit.ParseBitRate)),
			Delay:    read(v.get("delay"), 0, unit.ParseSeconds),
			Buffer:   read(v.get("buffer"), 0, packetRoom),
			Emulate:  read(v.get("emulate"), false, flag),
		}
		if nb.Name == own.Name || slices.Contains(neighborNames(neighbors), nb.Name) {
			name.refuse("%s is the name of this node or of another neighbour; give each its own", name.shown())
		}
		if nb.Address == "" && own.Key == nil {
			v.get("address").refuse("this key is missing; write it like address: %s, or give both nodes a key_file so that the neighbour can dial", NodeAddress)
		}
		neighbors = append(neighbors, nb)
	}
	return neighbors
}

func neighborNames(neighbors []fw.Neighbor) []string {
	names := make([]string, len(neighbors))
	for i, nb := range neighbors {
		names[i] = nb.Name
	}
	return names
}

func readRoutes(all value, neighbors []fw.Neighbor) (routes []fw.Route) {
	seen := map[string]bool{}
	for _, v := range all.items() {
		prefix := v.only(nodeKeys["routes"]).need("prefix", "/files")
		name := read(prefix, nil, ndn.ParseName)
		if seen[string(name)] {
			prefix.refuse("%s has a route already; list all its next hops under one via", prefix.shown())
		}
		seen[string(name)] = true
		routes = append(routes, fw.Route{Prefix: prefix.text(), Via: readVia(v.need("via", "[b, c], or local at a source"), neighborNames(neighbors))})
	}
	return routes
}

func readStrategies(all value) map[string]fw.Strategy {
	var names []string
	for _, s := range fw.Strategies {
		names = append(names, string(s))
	}
	chosen := map[string]fw.Strategy{}
	for _, f := range all.fields() {
		v := all.get(f.key)
		name := read(value{&node{text: f.key}, v.key, f.at}, nil, ndn.ParseName)
		if chosen[string(name)] != "" || !v.given() {
			v.refuse("give each prefix one strategy, like /sync: multicast")
		}
		chosen[string(name)] = fw.Strategies[v.choose("strategy", names...)]
	}
	return chosen
}

// readVia takes local, names, or names with their distances, and puts the nearest first.
func readVia(v value, names []string) (hops []fw.Via) {
	add := func(name value, distance int64) {
		if len(names) == 0 {
			name.refuse("unknown neighbour %s; list it under neighbors, or write via: local at a source", name.shown())
		}
		i := name.choose("neighbour", names...)
		if slices.ContainsFunc(hops, func(hop fw.Via) bool { return hop.Neighbor == i }) {
			name.refuse("%s is listed twice; remove one", name.shown())
		}
		hops = append(hops, fw.Via{Neighbor: i, Hops: int32(distance)})
	}
	switch {
	case v.node.kind == mapping:
		for _, f := range v.fields() {
			distance := v.get(f.key)
			add(value{&node{text: f.key}, distance.key, f.at}, read(distance, 0, policy.Count(0, 255)))
		}
	case v.node.kind == scalar && v.text() == "local" && !slices.Contains(names, "local"):
		return nil
	default:
		for _, name := range v.items() {
			add(name, 0)
		}
	}
	if len(hops) == 0 {
		v.refuse("there is no next hop; name a neighbour, or write via: local at a source")
	}
	slices.SortStableFunc(hops, func(a, b fw.Via) int { return cmp.Compare(a.Hops, b.Hops) })
	for i := range hops {
		hops[i].Longer = hops[i].Hops > hops[0].Hops
	}
	return hops
}

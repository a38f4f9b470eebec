package topology

import (
	"cmp"
	"slices"
	"strings"
)

// graphML gathers the nodes and edges of a graph and of those nested in it.
type graphML struct {
	*reader
	keys map[string]*item
	// defaults are the keys that have one.
	defaults []*item
	vertices []vertex
	edges    []edge
}

func readGraphML(r *reader) error {
	graph, root, err := r.graphOfXML("graphml")
	if err != nil {
		return err
	}
	g := graphML{reader: r, keys: map[string]*item{}}
	for key := range root.all("key") {
		if g.keys[key.get("id")] = key; key.child("default") != nil {
			g.defaults = append(g.defaults, key)
		}
	}
	if err := g.gather(graph); err != nil {
		return err
	}
	return r.addGraph(g.attributes(graph), g.vertices, g.edges)
}

// graphOfXML returns the one graph of a document whose root has the given name.
func (r *reader) graphOfXML(name string) (graph, root *item, err error) {
	if root, err = r.parseXML(); err != nil {
		return nil, nil, err
	}
	if !strings.EqualFold(root.name, name) {
		return nil, nil, r.errorf(root.line, "this XML starts with <%.60s>, not <%s>; of XML, only GraphML, GEXF and SNDlib are read", root.name, name)
	}
	graph, err = r.onlyGraph(root)
	return graph, root, err
}

func (r *reader) onlyGraph(root *item) (*item, error) {
	switch graphs := slices.Collect(root.all("graph")); len(graphs) {
	case 0:
		return nil, r.errorf(0, "the file has no graph; check that it is whole, or give its `format`")
	case 1:
		return graphs[0], nil
	default:
		return nil, r.errorf(graphs[1].line, "a second graph starts here; put each in its own file")
	}
}

func (g *graphML) gather(graph *item) error {
	byDefault := unstated
	if word := graph.get("edgedefault"); word != "" {
		byDefault = directedIf(strings.EqualFold(word, "directed"))
	}
	for _, it := range graph.items {
		switch strings.ToLower(it.name) {
		case "node":
			g.vertices = append(g.vertices, vertex{it.get("id"), g.attributes(it), it.child("graph") != nil})
		case "edge":
			e := edge{it.get("source"), it.get("target"), byDefault, g.attributes(it)}
			if word := it.get("directed"); word != "" {
				e.way = directedIf(isTrue(word))
			}
			g.edges = append(g.edges, e)
		case "hyperedge", "locator":
			return g.errorf(it.line, "a <%s> cannot be read; write every link as an <edge> in this file", it.name)
		}
		if err := checkSize(float64(len(g.vertices)), float64(len(g.edges))); err != nil {
			return g.errorf(it.line, "%w", err)
		}
		if (len(g.vertices)+len(g.edges))*len(g.defaults) > MaxValues {
			return g.errorf(it.line, "with the defaults of its keys, the file has more than the limit of %d values", MaxValues)
		}
		for nested := range it.all("graph") {
			if err := g.gather(nested); err != nil {
				return err
			}
		}
	}
	return nil
}

// attributes names an element's data by their keys, and adds the defaults of those that it lacks.
func (g *graphML) attributes(element *item) *item {
	named := &item{line: element.line}
	given := map[*item]bool{}
	for data := range element.all("data") {
		key := g.keys[data.get("key")]
		given[key] = true
		if key.get("yfiles.type") == "" {
			named.items = append(named.items, &item{name: cmp.Or(key.get("attr.name"), data.get("key")), text: data.text})
			continue
		}
		// yEd keeps a label and a position deep in its own elements.
		if label := cmp.Or(data.find("NodeLabel"), data.find("EdgeLabel")); label != nil {
			named.items = append(named.items, &item{name: "label", text: label.text})
		}
		if geometry := data.find("Geometry"); geometry != nil {
			named.items = append(named.items, &item{name: "graphics", items: geometry.items})
		}
	}
	for _, key := range g.defaults {
		if domain := cmp.Or(key.get("for"), "all"); !given[key] && (strings.EqualFold(domain, "all") || strings.EqualFold(domain, element.name)) {
			named.items = append(named.items, &item{name: cmp.Or(key.get("attr.name"), key.get("id")), text: key.child("default").text})
		}
	}
	return named
}

func isTrue(word string) bool { return word == "1" || strings.EqualFold(word, "true") }

func directedIf(directed bool) direction {
	if directed {
		return oneWay
	}
	return twoWay
}

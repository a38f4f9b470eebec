package topology

import (
	"cmp"
	"slices"
	"strings"
)

// gexf gathers the nodes of Gephi's format, in any of its versions.
type gexf struct {
	*reader
	// declared has each <attribute> by its class and id, and defaults those that have one, by class.
	declared map[[2]string]*item
	defaults map[string][]*item
	vertices []vertex
}

func readGEXF(r *reader) error {
	graph, _, err := r.graphOfXML("gexf")
	if err != nil {
		return err
	}
	g := gexf{reader: r, declared: map[[2]string]*item{}, defaults: map[string][]*item{}}
	for list := range graph.all("attributes") {
		class := strings.ToLower(list.get("class"))
		for a := range list.all("attribute") {
			if g.declared[[2]string{class, a.get("id")}] = a; a.child("default") != nil {
				g.defaults[class] = append(g.defaults[class], a)
			}
		}
	}
	if strings.EqualFold(graph.get("mode"), "dynamic") {
		r.leaveUnused("the times at which nodes and edges come and go")
	}
	if err := g.gatherNodes(graph); err != nil {
		return err
	}
	var edges []edge
	byDefault := graph.get("defaultedgetype")
	for list := range graph.all("edges") {
		for e := range list.all("edge") {
			attributes, err := g.attributes(e, "edge", "weight", "label")
			if err != nil {
				return err
			}
			isDirected := strings.EqualFold(cmp.Or(e.get("type"), byDefault), "directed")
			edges = append(edges, edge{e.get("source"), e.get("target"), directedIf(isDirected), attributes})
		}
	}
	return r.addGraph(nil, g.vertices, edges)
}

func (g *gexf) gatherNodes(parent *item) error {
	for list := range parent.all("nodes") {
		for node := range list.all("node") {
			if inner := node.child("edges"); inner != nil {
				return g.errorf(inner.line, "edges inside a node cannot be read; move them to the graph's own <edges>")
			}
			attributes, err := g.attributes(node, "node", "label")
			if err != nil {
				return err
			}
			if at := node.child("position"); at != nil {
				attributes.items = append(attributes.items, at.items...)
			}
			g.vertices = append(g.vertices, vertex{node.get("id"), attributes, node.child("nodes") != nil})
			if err := g.gatherNodes(node); err != nil {
				return err
			}
		}
	}
	return nil
}

// attributes returns those of an element's own that are named, then its values by their titles, then the defaults of the rest.
func (g *gexf) attributes(element *item, class string, own ...string) (*item, error) {
	if err := g.count(element.line, len(g.defaults[class])); err != nil {
		return nil, err
	}
	named, given := &item{line: element.line}, map[*item]bool{}
	for _, name := range own {
		named.items = slices.AppendSeq(named.items, element.all(name))
	}
	for value := range element.child("attvalues").all("attvalue") {
		id := value.get("for", "id")
		declared := g.declared[[2]string{class, id}]
		given[declared] = true
		named.items = append(named.items, &item{name: cmp.Or(declared.get("title"), id), text: value.get("value")})
	}
	for _, declared := range g.defaults[class] {
		if !given[declared] {
			named.items = append(named.items, &item{name: declared.get("title", "id"), text: declared.get("default")})
		}
	}
	return named, nil
}

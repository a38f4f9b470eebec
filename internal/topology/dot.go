package topology

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"
)

// dotGraph gathers the nodes and edges of a graph of Graphviz, and of its subgraphs.
type dotGraph struct {
	*reader
	*ast.Graph
	vertices []vertex
	edges    []edge
	named    map[string]*item
	// joined has the attributes of each edge of a strict graph, which has one for a pair of nodes.
	joined map[[2]string]*item
	// lines are those of the edge operators that are still to come, since the parser keeps none.
	lines []int
}

func readDOT(r *reader) error {
	g := dotGraph{reader: r, named: map[string]*item{}, joined: map[[2]string]*item{}}
	tokens := scanner{rest: r.content, line: 1, marks: "{}[]<;,:=-/", operators: []string{"--", "->"}, likeC: true, html: true}
	err := r.survey(tokens, func(token string, line int) {
		if slices.Contains(tokens.operators, token) {
			g.lines = append(g.lines, line)
		}
	})
	if err != nil {
		return err
	}
	file, err := dot.ParseString(r.content)
	if err != nil {
		parts := regexp.MustCompile(`(?s)^(?:(\d+):\d+: error: )?(?:expected .*; got: (?:unknown/invalid token )?)?(.*)`).FindStringSubmatch(err.Error())
		line, _ := strconv.Atoi(parts[1])
		if line > 0 {
			return r.errorf(line, `%.60s cannot be read here as DOT; put one pair of quotes round a name or a value such as "10Mbps", and list nodes like {a b}`, cleanName(parts[2]))
		}
		return r.errorf(0, "this is not DOT: %.200s", cleanName(parts[2]))
	}
	if len(file.Graphs) > 1 {
		return r.errorf(0, "the file has %d graphs; put each in its own file", len(file.Graphs))
	}
	g.Graph = file.Graphs[0]
	attributes := &item{}
	if _, err := g.gather(g.Stmts, attributes, nil); err != nil {
		return err
	}
	attributes.items = lastOfEach(attributes.items)
	for _, v := range g.vertices {
		v.attributes.items = lastOfEach(v.attributes.items)
	}
	var (
		hidden tally
		edges  []edge
	)
	for _, e := range g.edges {
		if e.attributes.items = lastOfEach(e.attributes.items); matchesAny(e.attributes.get("dir"), "both", "none") {
			e.way = twoWay
		}
		if strings.Contains(e.attributes.get("style"), "invis") {
			hidden.add(quoted(e.a) + " to " + quoted(e.b))
		} else {
			edges = append(edges, e)
		}
	}
	r.report(hidden, "invisible edges, which only guide a drawing, left out")
	return r.addGraph(attributes, g.vertices, edges)
}

// gather returns the nodes that the statements name. defaults are the attributes that edges have so far.
func (g *dotGraph) gather(statements []ast.Stmt, graph *item, defaults []*item) (nodes []string, err error) {
	for _, statement := range statements {
		var more []string
		switch s := statement.(type) {
		case *ast.NodeStmt:
			if s.Node.ID == `"\n"` { // Some versions of pydot add this node to every graph.
				continue
			}
			more, err = g.vertex(s.Node, nil)
			node := g.named[more[0]]
			node.items = appendAttributes(node.items, s.Attrs)
		case *ast.EdgeStmt:
			more, err = g.chain(s, defaults)
		case *ast.Subgraph:
			more, err = g.vertex(s, defaults)
		case *ast.Attr:
			graph.items = appendAttributes(graph.items, []*ast.Attr{s})
		case *ast.AttrStmt:
			switch s.Kind {
			case ast.EdgeKind:
				defaults = lastOfEach(appendAttributes(slices.Clone(defaults), s.Attrs))
				err = g.count(0, len(defaults))
			case ast.GraphKind:
				graph.items = appendAttributes(graph.items, s.Attrs)
			case ast.NodeKind: // No name or position is common to all nodes.
			}
		}
		if err != nil {
			return nil, err
		}
		nodes = append(nodes, more...)
	}
	return nodes, nil
}

// vertex returns a node, or each node of a subgraph once.
func (g *dotGraph) vertex(v ast.Vertex, defaults []*item) ([]string, error) {
	if subgraph, ok := v.(*ast.Subgraph); ok {
		nodes, err := g.gather(subgraph.Stmts, &item{}, defaults)
		seen := map[string]bool{}
		return slices.DeleteFunc(nodes, func(id string) (again bool) {
			again, seen[id] = seen[id], true
			return again
		}), err
	}
	id := unquoteDOT(v.(*ast.Node).ID)
	if g.named[id] == nil {
		g.named[id] = &item{}
		g.vertices = append(g.vertices, vertex{id: id, attributes: g.named[id]})
	}
	return []string{id}, nil
}

// chain reads a -- b -- {c d}.
func (g *dotGraph) chain(s *ast.EdgeStmt, defaults []*item) (nodes []string, err error) {
	from, err := g.vertex(s.From, defaults)
	nodes = from
	for step := s.To; step != nil && err == nil; step = step.To {
		line := 0
		if len(g.lines) > 0 {
			line, g.lines = g.lines[0], g.lines[1:]
		}
		var to []string
		to, err = g.vertex(step.Vertex, defaults)
		for i := 0; i < len(from)*len(to) && err == nil; i++ {
			err = g.addEdge(line, from[i/len(to)], to[i%len(to)], defaults, s.Attrs)
		}
		from, nodes = to, append(nodes, to...)
	}
	return nodes, err
}

func (g *dotGraph) addEdge(line int, a, b string, defaults []*item, own []*ast.Attr) error {
	if err := g.count(line, 1+len(defaults)+len(own)); err != nil {
		return err
	}
	ends := [2]string{a, b}
	if !g.Directed {
		slices.Sort(ends[:])
	}
	attributes := g.joined[ends]
	if attributes == nil {
		attributes = &item{line: line, items: slices.Clone(defaults)}
		g.edges = append(g.edges, edge{a, b, directedIf(g.Directed), attributes})
	}
	if attributes.items = appendAttributes(attributes.items, own); g.Strict {
		g.joined[ends] = attributes
	}
	if err := checkSize(float64(len(g.vertices)), float64(len(g.edges))); err != nil {
		return g.errorf(line, "%w", err)
	}
	return nil
}

func appendAttributes(items []*item, attributes []*ast.Attr) []*item {
	for _, a := range attributes {
		it := &item{name: unquoteDOT(a.Key), text: unquoteDOT(a.Val)}
		if strings.HasSuffix(it.name, "label") && a.Val[0] == '<' {
			if it.text = a.Val[1 : len(a.Val)-1]; strings.ContainsAny(it.text, "<&") {
				it.text = ""
			}
		}
		if strings.HasSuffix(it.name, "label") && strings.Contains(it.text, `\N`) {
			it.text = ""
		}
		items = append(items, it)
	}
	return items
}

// lastOfEach leaves the last attribute of each name.
func lastOfEach(attributes []*item) []*item {
	last := make(map[string]*item, len(attributes))
	for _, it := range attributes {
		last[it.name] = it
	}
	return slices.DeleteFunc(attributes, func(it *item) bool { return last[it.name] != it })
}

var dotEscapes = strings.NewReplacer(`\"`, `"`, `\\`, `\`, `\n`, " ", `\l`, " ", `\r`, " ")

func unquoteDOT(id string) string {
	if len(id) < 2 || id[0] != '"' {
		return id
	}
	return dotEscapes.Replace(id[1 : len(id)-1])
}

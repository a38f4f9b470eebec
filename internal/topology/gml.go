package topology

import (
	"html"
	"regexp"
	"strings"
	"unicode"
)

// readGML reads nested lists of keys and values: graph [ node [ id 0 ] edge [ source 0 target 1 ] ]
func readGML(r *reader) error {
	root, err := r.parseGML()
	if err != nil {
		return err
	}
	graph, err := r.onlyGraph(root)
	if err != nil {
		return err
	}
	for _, name := range []string{"node", "edge"} {
		if stray := root.child(name); stray != nil {
			return r.errorf(stray.line, "this %s is outside the graph; look for a ] too many above it", name)
		}
	}
	var (
		vertices []vertex
		edges    []edge
		way      = directedIf(isTrue(graph.get("directed")))
	)
	for node := range graph.all("node") {
		vertices = append(vertices, vertex{node.get("id"), node, isTrue(node.get("isGroup"))})
	}
	for e := range graph.all("edge") {
		edges = append(edges, edge{e.get("source"), e.get("target"), way, e})
	}
	return r.addGraph(graph, vertices, edges)
}

func (r *reader) parseGML() (*item, error) {
	t, s := r.newTree(), scanner{rest: r.content, line: 1, marks: "[]"}
	for key := s.next(); key != ""; key = s.next() {
		line := s.line
		if key == "]" && len(t.open) > 1 {
			t.pop()
			continue
		}
		if !unicode.IsLetter([]rune(key[:min(len(key), 4)])[0]) && key[0] != '_' {
			return nil, r.errorf(line, "GML needs a key here, not %.40q; put text with spaces in quotes, and check the brackets", key)
		}
		var err error
		switch value := s.next(); value {
		case "", `"`:
			err = r.errorf(line, "the file is cut short: %.40s has no value, or no closing quote", key)
		case "]":
			err = r.errorf(line, "%.40s has no value; put text with spaces in quotes", key)
		case "[":
			err = t.push(line, key)
		default:
			err = t.leaf(line, key, unescapeGML(strings.Trim(value, `"`)))
		}
		if err != nil {
			return nil, err
		}
	}
	if len(t.open) > 1 {
		return nil, r.errorf(t.top().line, "the file is cut short: this %.40s [ is not closed", t.top().name)
	}
	return t.top(), nil
}

var reference = regexp.MustCompile(`&#?\w+;`)

// unescapeGML needs the semicolon, since the Topology Zoo has bare ampersands.
func unescapeGML(value string) string {
	if !strings.Contains(value, "&") {
		return value
	}
	return reference.ReplaceAllStringFunc(value, html.UnescapeString)
}

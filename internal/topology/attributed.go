package topology

import (
	"cmp"
	"slices"
	"strings"
)

// GraphML, GML and node-link JSON all give a graph, its nodes and its edges named attributes. This file reads those.

// vertex is a node with its attributes.
type vertex struct {
	id         string
	attributes *item
	// isGroup marks a box that is drawn round other nodes.
	isGroup bool
}

// edge is a link with its attributes.
type edge struct {
	a, b       string
	way        direction
	attributes *item
}

// structural are the attributes of an edge that say nothing of the link's values.
var structural = []string{"id", "key", "source", "target", "graphics", "labelgraphics"}

func (r *reader) addGraph(graph *item, vertices []vertex, edges []edge) error {
	for q := range quantities {
		// FNSS, and so Icarus, keeps units in attributes such as capacity_unit.
		if symbol := graph.get(Quantities[q] + "_unit"); q.hasUnit(symbol) {
			r.assume(q, symbol)
		}
	}
	linked := map[string]bool{}
	for _, e := range edges {
		linked[e.a], linked[e.b] = true, true
	}
	var groups tally
	for _, v := range vertices {
		label := v.attributes.get("label", "name")
		if v.isGroup && !linked[v.id] {
			groups.add(quoted(cmp.Or(label, v.id)))
			continue
		}
		at, err := r.placeVertex(v.attributes)
		if err == nil {
			err = r.declare(v.attributes.line, v.id, label, at)
		}
		if err != nil {
			return err
		}
	}
	r.report(groups, "groups left out, with their nodes kept")
	for _, e := range edges {
		if err := r.connect(e.attributes.line, e.a, e.b, e.way, e.values()...); err != nil {
			return err
		}
	}
	return nil
}

func (e edge) values() []attribute {
	var values []attribute
	// The Topology Zoo says the same thing in three more ways.
	hasRawSpeed := e.attributes.child("LinkSpeedRaw") != nil
	for _, it := range e.attributes.items {
		name := strings.ToLower(it.name)
		if !slices.Contains(structural, name) && (!hasRawSpeed || name != "linkspeed" && name != "linkspeedunits" && name != "linklabel") {
			values = append(values, attribute{it.name, it.flat()})
		}
	}
	return values
}

// place finds a longitude and latitude, or else x and y.
func (r *reader) place(line int, get func(names ...string) string) (*Position, error) {
	at, err := r.position(line, get("longitude", "lon", "lng", "long"), get("latitude", "lat"), true)
	if at != nil || err != nil {
		return at, err
	}
	return r.position(line, get("x"), get("y"), false)
}

// placeVertex also knows NetworkX's pos, and the graphics of editors, whose y runs down the screen.
func (r *reader) placeVertex(node *item) (*Position, error) {
	at, err := r.place(node.line, node.get)
	if at != nil || err != nil {
		return at, err
	}
	var pos []string
	for it := range node.all("pos") {
		pos = append(pos, strings.FieldsFunc(it.flat(), func(c rune) bool { return strings.ContainsRune("()[], !", c) })...)
	}
	if len(pos) >= 2 {
		return r.position(node.line, pos[0], pos[1], false)
	}
	if at, err = r.place(node.line, node.child("graphics").get); at != nil && !at.OnEarth {
		at.Y = 0 - at.Y
	}
	return at, err
}

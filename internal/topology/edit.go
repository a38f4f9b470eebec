package topology

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/suggest"
)

// Edit changes, adds or removes the link between two named nodes.
type Edit struct {
	From, To string
	// OneWay leaves the direction from To to From as it is.
	OneWay bool
	Remove bool
	Values
}

// EditError is a fault in one of Spec.Edits.
type EditError struct {
	Index int
	error
}

// editor finds a tidy map's nodes and links by name.
type editor struct {
	*Map
	nodes   map[string]NodeID
	links   map[pair]int
	removed map[pair]bool
}

// edit adds and removes links at once. It keeps their new values for graph, where they win over all others.
func (m *Map) edit(edits []Edit) error {
	if len(edits) == 0 {
		return nil
	}
	e := editor{m, m.nodesByName(), m.linksByEnds(), map[pair]bool{}}
	for i, edit := range edits {
		if err := e.apply(edit); err != nil {
			return &EditError{i, err}
		}
	}
	if m.Links = slices.DeleteFunc(m.Links, func(link Bundle) bool { return e.removed[link.pair().sorted()] }); len(m.Links) == 0 {
		return &EditError{len(edits) - 1, errors.New("this leaves the network without a link")}
	}
	return nil
}

func (e editor) apply(edit Edit) error {
	ends, err := e.find(edit)
	if err != nil {
		return err
	}
	i, known := e.links[ends.sorted()]
	switch {
	case ends.a == ends.b:
		return fmt.Errorf("a link needs two nodes, but both ends are %s", quoted(edit.From))
	case e.removed[ends.sorted()]:
		return errors.New("an earlier item has removed this link; keep one of the two")
	case edit.Remove && !known:
		return fmt.Errorf("no link joins %s and %s", quoted(edit.From), quoted(edit.To))
	case edit.Remove:
		e.removed[ends.sorted()] = true
	case !known:
		i, e.links[ends.sorted()] = len(e.Links), len(e.Links)
		e.join(ends.a, ends.b, Strand{})
		e.notef("topology.links adds a link from %s", e.ends(e.Links[i]))
	case edit.Values == Values{}:
		return errors.New("this link is there already; give it a value such as capacity: 1 Gb/s, or remove: true")
	}
	link := &e.Links[i]
	link.edits = cmp.Or(link.edits, new([2]Values))
	for side, from := range [2]NodeID{link.A, link.B} {
		if from == ends.a || !edit.OneWay {
			link.edits[side] = edit.or(link.edits[side])
		}
	}
	return checkSize(float64(len(e.Nodes)), float64(len(e.Links)))
}

// find returns the ends of a link. One of them may be new.
func (e editor) find(edit Edit) (pair, error) {
	names := [2]string{cleanName(edit.From), cleanName(edit.To)}
	for i, name := range names {
		if _, known := e.nodes[name]; known {
			continue
		}
		all := (&Graph{Nodes: e.Nodes}).Names()
		_, isAttached := e.nodes[names[1-i]]
		if !isAttached || edit.Remove || name == "" || slices.ContainsFunc(all, func(other string) bool { return strings.EqualFold(other, name) }) {
			return pair{}, fmt.Errorf("unknown node %s%s", quoted(name), suggest.Hint(name, all))
		}
		doubt := ""
		if near, ok := suggest.Nearest(name, all); ok {
			doubt = "; did you mean " + quoted(near) + "?"
		}
		e.notef("topology.links adds the node %s%s", quoted(name), doubt)
		e.nodes[name], e.Nodes = NodeID(len(e.Nodes)), append(e.Nodes, Node{Name: name})
	}
	return pair{e.nodes[names[0]], e.nodes[names[1]]}, nil
}

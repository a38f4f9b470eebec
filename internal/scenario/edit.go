package scenario

import (
	"slices"
	"strconv"
	"strings"

	"github.com/weir-ndn/weir/internal/suggest"
	"github.com/weir-ndn/weir/policy"
)

// edit gives a dotted key a value. A --set is one, and so is each value of a sweep.
type edit struct {
	key   string
	at    place
	value *node
	// label stands for a swept value in rankings and figures. It is empty if the value's own text does.
	label string
}

func newEdit(key string, at place, value *node) edit {
	e := edit{key: key, at: at, value: new(*value)}
	e.value.editedAs = key
	if slices.Contains(strings.Split(key, "."), "") {
		e.refuse("a part of the key is empty; write it like demand.rate")
	}
	if strings.Count(key, ".") >= maxDepth {
		e.refuse("the key has more than %d parts, which is the limit", maxDepth)
	}
	return e
}

func parseSet(set string) edit {
	at := place{name: "--set " + set, dir: "."}
	key, text, ok := strings.Cut(set, "=")
	if !ok {
		refuse(at, "", "there is no =; write it like --set demand.rate=60")
	}
	value := parse(text, at)
	if value == nil {
		refuse(at, "", "the value is missing; give one, or write null to remove the key")
	}
	return newEdit(strings.TrimSpace(key), at, value)
}

func (e edit) refuse(format string, args ...any) { refuse(e.at, e.key, format, args...) }

// editor carries out an edit.
type editor struct {
	edit
	// The registry and the scenario tell which schemes have a parameter.
	registry policy.Registry
	root     value
}

// apply returns the scenario after the edit.
func (e edit) apply(root *node, registry policy.Registry) *node {
	path := strings.Split(e.key, ".")
	if strings.EqualFold(path[0], "sweep") && len(path) > 1 {
		path = []string{path[0], strings.Join(path[1:], ".")}
	}
	return editor{e, registry, top(root)}.set(root, "", path)
}

func top(root *node) value { return value{node: root, at: root.at} }

// set returns n, the value of the key section, with what lies at path replaced.
func (e editor) set(n *node, section string, path []string) *node {
	switch {
	case len(path) == 0:
		return e.value
	case section == "schemes" && n == e.root.node.child("schemes"):
		return e.setInSchemes(asList(n, e.at), path)
	case n != nil && n.kind == list:
		return e.setInList(n, section, path)
	case repeats(section) && !slices.Contains(keysOf[section], strings.ToLower(path[0])):
		if edited, ok := e.setInItem(asList(n, e.at), itemNames(asList(n, e.at)), section, path); ok {
			return edited
		}
	}
	return e.setInMapping(n, path)
}

func asList(n *node, at place) *node {
	switch {
	case n.blank():
		return &node{kind: list, at: at}
	case n.kind == list:
		return n
	}
	return &node{kind: list, at: n.at, items: []*node{n}}
}

func (e editor) setInMapping(n *node, path []string) *node {
	if n.blank() {
		n = &node{kind: mapping, at: e.at}
	}
	if n.kind != mapping {
		e.refuse("%q is a single value, so it has no key %q", n.text, path[0])
	}
	return n.with(path[0], e.at, e.set(n.child(path[0]), strings.ToLower(path[0]), path[1:]))
}

// setInList edits the item that path names, or else every item.
func (e editor) setInList(n *node, section string, path []string) *node {
	names, keys := itemNames(n), keysOf[section]
	if !slices.Contains(keys, strings.ToLower(path[0])) {
		if edited, ok := e.setInItem(n, names, section, path); ok {
			return edited
		}
		choices := slices.Concat(slices.DeleteFunc(names, func(name string) bool { return name == "" }), keys)
		if len(choices) == 0 {
			e.refuse("%q is not an item of %s; give its number, from 0", path[0], section)
		}
		e.refuse("%q is neither a key nor an item of %s%s", path[0], section, suggest.Hint(path[0], choices))
	}
	if len(n.items) == 0 {
		e.refuse("%s has no items to set this in", section)
	}
	edited := *n
	edited.items = make([]*node, len(n.items))
	for i, item := range n.items {
		edited.items[i] = e.setInMapping(item, path)
	}
	return &edited
}

func itemNames(n *node) []string {
	names := make([]string, len(n.items))
	for i, item := range n.items {
		if name := item.child("name"); name != nil {
			names[i] = name.text
		}
	}
	return names
}

// setInItem edits the item of a list that path starts with, and reports false if it starts with none.
func (e editor) setInItem(n *node, names []string, section string, path []string) (*node, bool) {
	i, rest := e.findItem(names, section, path)
	if i < 0 {
		return nil, false
	}
	edited := *n
	edited.items = slices.Clone(n.items)
	switch {
	case len(rest) == 0 && e.value.kind == null:
		edited.items = slices.Delete(edited.items, i, i+1)
	case section == "schemes" && len(rest) > 0:
		edited.items[i] = e.setInScheme(n.items[i], names[i], rest)
	default:
		edited.items[i] = e.set(n.items[i], "", rest)
	}
	return &edited, true
}

// findItem takes an item's name, which may have dots, or its index off the path.
func (e editor) findItem(names []string, section string, path []string) (int, []string) {
	for parts := len(path); parts > 0; parts-- {
		if i := indexFold(names, strings.Join(path[:parts], ".")); i >= 0 {
			return i, path[parts:]
		}
	}
	i, err := strconv.Atoi(path[0])
	if err != nil {
		return -1, nil
	}
	if i < 0 || i >= len(names) {
		e.refuse("%s has no item %d; it has %d, counted from 0", section, i, len(names))
	}
	return i, path[1:]
}

// setInSchemes edits the scheme that path names, or else every scheme that has such a key or parameter.
func (e editor) setInSchemes(n *node, path []string) *node {
	schemes := readSchemes(e.root, e.registry)
	var names, parameters []string
	for _, s := range schemes {
		names, parameters = append(names, s.Name), append(parameters, s.keys()...)
	}
	if edited, ok := e.setInItem(n, names, "schemes", path); ok {
		return edited
	}
	if len(path) > 1 {
		e.refuse("no scheme here is called %q%s", path[0], suggest.Hint(path[0], names))
	}
	if indexFold(parameters, path[0]) < 0 {
		slices.Sort(parameters)
		e.refuse("no scheme here has the parameter %q%s", path[0], suggest.Hint(path[0], slices.Compact(parameters)))
	}
	edited := *n
	edited.items = slices.Clone(n.items)
	for i, s := range schemes {
		if indexFold(s.keys(), path[0]) >= 0 {
			edited.items[i] = e.setInScheme(n.items[i], s.Name, path)
		}
	}
	return &edited
}

// setInScheme keeps a scheme's name when a parameter changes, so that a sweep shows one curve for it.
func (e editor) setInScheme(n *node, name string, path []string) *node {
	if n.kind != mapping {
		n = (&node{kind: mapping, at: n.at, editedAs: n.editedAs}).with("preset", n.at, n)
	}
	if n.child("name") == nil && indexFold(keysOf["schemes"], path[0]) < 0 {
		n = n.with("name", n.at, &node{at: n.at, text: name})
	}
	return e.setInMapping(n, path)
}

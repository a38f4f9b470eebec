package scenario

import (
	"slices"
	"strings"

	"github.com/weir-ndn/weir/policy"
)

// standalone is a point as it was written, with the absolute form of its paths.
type standalone struct {
	root  *node
	paths map[written]string
}

// Standalone writes a point out as a scenario that means the same from any directory. Each of sets is KEY=VALUE
// for a key of the top level, and is not checked.
func (p Point) Standalone(sets ...string) (text string, err error) {
	err = try(func() {
		root := p.written.absolute(p.written.root)
		for _, set := range sets {
			root = parseSet(set).apply(root, policy.Registry{})
		}
		text = root.document()
	})
	return text, err
}

func (s standalone) absolute(n *node) *node {
	changed := *n
	if path, ok := s.paths[written{n.at, n.text}]; ok {
		changed.text = path
	}
	changed.items, changed.fields = slices.Clone(n.items), slices.Clone(n.fields)
	for i, item := range n.items {
		changed.items[i] = s.absolute(item)
	}
	for i, f := range n.fields {
		if !strings.EqualFold(f.key, "name") { // a class may be named after its trace
			changed.fields[i].value = s.absolute(f.value)
		}
	}
	return &changed
}

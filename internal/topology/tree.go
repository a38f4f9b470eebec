package topology

import (
	"iter"
	"strings"
)

// item is an element or attribute of XML, a key of GML, or a value of JSON. Names match in any letter case.
// The methods take nil for an item that is not there.
type item struct {
	name, text string
	items      []*item
	line       int
	// isNumber tells JSON's 1 from "1".
	isNumber bool
}

func (it *item) all(name string) iter.Seq[*item] {
	return func(yield func(*item) bool) {
		if it == nil {
			return
		}
		for _, child := range it.items {
			if strings.EqualFold(child.name, name) && !yield(child) {
				return
			}
		}
	}
}

func (it *item) child(name string) *item {
	for child := range it.all(name) {
		return child
	}
	return nil
}

// get returns the text under the first of the names that has any.
func (it *item) get(names ...string) string {
	for _, name := range names {
		for child := range it.all(name) {
			if text := child.flat(); text != "" {
				return text
			}
		}
	}
	return ""
}

// flat writes a list as Python does a tuple, which NetworkX's grids have for names.
func (it *item) flat() string {
	if len(it.items) == 0 {
		return strings.TrimSpace(it.text)
	}
	parts := make([]string, len(it.items))
	for i, child := range it.items {
		parts[i] = child.flat()
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

// find returns the first item of that name at any depth.
func (it *item) find(name string) *item {
	for _, child := range it.items {
		if strings.EqualFold(child.name, name) {
			return child
		}
		if found := child.find(name); found != nil {
			return found
		}
	}
	return nil
}

func (it *item) hasNumber(name string) bool {
	child := it.child(name)
	return child != nil && child.isNumber
}

// tree builds items as a parser meets them, within the limits.
type tree struct {
	*reader
	// open holds the root, and the items in it that are yet to be closed.
	open []*item
	made int
}

func (r *reader) newTree() *tree { return &tree{reader: r, open: []*item{{line: 1}}} }

func (t *tree) top() *item { return t.open[len(t.open)-1] }

func (t *tree) last() *item { return t.top().items[len(t.top().items)-1] }

func (t *tree) leaf(line int, name, text string) error {
	if t.made++; t.made > MaxValues {
		return t.tooManyValues(line)
	}
	t.top().items = append(t.top().items, &item{name: name, text: text, line: line})
	return nil
}

func (t *tree) push(line int, name string) error {
	if len(t.open) > MaxDepth {
		return t.tooDeep(line)
	}
	if err := t.leaf(line, name, ""); err != nil {
		return err
	}
	t.open = append(t.open, t.last())
	return nil
}

func (t *tree) pop() { t.open = t.open[:len(t.open)-1] }

// count adds values that the file implies, as by defaults, without writing each.
func (r *reader) count(line, values int) error {
	if r.implied += values; r.implied > MaxValues {
		return r.tooManyValues(line)
	}
	return nil
}

func (r *reader) tooManyValues(line int) error {
	return r.errorf(line, "the file has more than the limit of %d values", MaxValues)
}

func (r *reader) tooDeep(line int) error {
	return r.errorf(line, "the file is nested deeper than the limit of %d levels", MaxDepth)
}

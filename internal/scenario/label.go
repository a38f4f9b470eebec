package scenario

import (
	"cmp"
	"slices"
	"strings"
)

// unnamed splits a swept value that is written {name: N, value: V}. No section has a key called value.
func unnamed(item value) (bare *node, name string) {
	if n := item.node; len(n.fields) == 2 && n.index("name") >= 0 && n.index("value") >= 0 {
		return n.fields[n.index("value")].value, item.get("name").name()
	}
	return item.node, ""
}

// label gives each value of a swept key that has no name a short text: what sets it apart from the others.
func (values axis) label() {
	all := make([]traits, len(values))
	for i, e := range values {
		if e.label == "" {
			all[i] = traitsOf(e.value)
		}
	}
	keys, uses := differing(all), map[string]int{}
	labels := make([]string, len(values))
	for i, e := range values {
		labels[i] = cmp.Or(e.label, summarize(e.value, all[i], keys))
		uses[labels[i]]++
	}
	taken := map[string]bool{}
	for i := range values {
		e := &values[i]
		named := e.label != ""
		if !named && uses[labels[i]] > 1 {
			labels[i] = e.value.String()
		}
		if taken[labels[i]] {
			refuse(e.value.at, dotted("sweep", e.key), "two values are called %q; give one of them another name", labels[i])
		}
		if taken[labels[i]], e.label = true, ""; named || labels[i] != e.value.String() {
			e.label = labels[i]
		}
	}
}

// traits are the keys within a value, at whatever depth, each with the different texts that it has there.
type traits struct {
	keys  []string
	texts map[string][]string
}

func traitsOf(n *node) traits {
	t := traits{texts: map[string][]string{}}
	n.find(func(n *node) bool {
		for _, f := range n.fields {
			key := strings.ToLower(f.key)
			text, flat := flatten(f.value, key)
			if flat && t.texts[key] == nil {
				t.keys = append(t.keys, key)
			}
			if flat && !slices.Contains(t.texts[key], text) {
				t.texts[key] = append(t.texts[key], text)
			}
		}
		return false
	})
	return t
}

// flatten words a value that has no keys within it.
func flatten(n *node, key string) (text string, flat bool) {
	if n.find(func(n *node) bool { return len(n.fields) > 0 }) != nil {
		return "", false
	}
	var items []string
	for _, item := range n.items {
		items = append(items, item.String())
	}
	switch {
	case n.kind == scalar:
		return n.text, true
	case len(items) == 0:
		return "none", true
	case key == "link" || key == "between":
		return strings.Join(items, "–"), true
	}
	return strings.Join(items, " + "), true
}

// differing lists the keys that tell apart the values which have keys. If only one has, all of its keys do.
func differing(all []traits) (keys []string) {
	all = slices.DeleteFunc(slices.Clone(all), func(t traits) bool { return len(t.keys) == 0 })
	seen := map[string]bool{}
	for _, t := range all {
		for _, key := range t.keys {
			if !seen[key] && (len(all) == 1 || !every(all, func(other traits) bool { return slices.Equal(other.texts[key], t.texts[key]) })) {
				keys = append(keys, key)
			}
			seen[key] = true
		}
	}
	if slices.Contains(keys, "name") && every(all, func(t traits) bool { return t.texts["name"] != nil }) {
		return []string{"name"}
	}
	return keys
}

func summarize(n *node, t traits, keys []string) string {
	if text, flat := flatten(n, ""); flat {
		return text
	}
	var parts []string
	for _, key := range t.keys {
		if text := strings.Join(t.texts[key], " + "); slices.Contains(keys, key) {
			parts = append(parts, strings.TrimPrefix(key+" "+text, "name "))
		}
	}
	if len(parts) == 0 && len(keys) > 0 {
		return "no " + strings.Join(keys, ", ")
	}
	return cmp.Or(strings.Join(parts, ", "), n.String())
}

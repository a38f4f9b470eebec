package scenario

import (
	"slices"
	"strconv"
	"strings"

	"github.com/weir-ndn/weir/policy"
)

// flattenSweep rewrites sweep: {demand: {rate: [...]}} with dotted keys, the one form that the rest knows.
func flattenSweep(root *node) *node {
	sweep := top(root).get("sweep")
	if sweep.node.blank() {
		return root
	}
	flat := *sweep.node
	flat.fields = nil
	var add func(prefix string, fields []field)
	add = func(prefix string, fields []field) {
		for _, f := range fields {
			f.key = dotted(prefix, f.key)
			switch {
			case f.value.kind == mapping && len(f.value.fields) > 0:
				add(f.key, f.value.fields)
			case len(flat.fields) >= maxSweptKeys:
				sweep.refuse("more than %d keys are swept, which is the limit", maxSweptKeys)
			case flat.index(f.key) >= 0:
				refuse(f.at, dotted("sweep", f.key), "this key is swept twice; keep one")
			case f.value.kind != null:
				flat.fields = append(flat.fields, f)
			}
		}
	}
	add("", sweep.fields())
	return root.with("sweep", sweep.at, &flat)
}

// applySet returns the scenario after a --set, which ends any sweep of its key.
func applySet(root *node, e edit, registry policy.Registry) *node {
	if sweep := root.child("sweep"); sweep != nil {
		root = root.with("sweep", sweep.at, sweep.without(e.key))
	}
	return flattenSweep(e.apply(root, registry))
}

// axis has an edit for each value of a swept key.
type axis []edit

func readSweep(sweep value) (axes []axis, points int) {
	points = 1
	for _, f := range sweep.fields() {
		v := sweep.get(f.key)
		if section, _, _ := strings.Cut(strings.ToLower(f.key), "."); section == "seeds" || section == "sweep" {
			v.refuse("%s cannot be swept; list the seeds under seeds, and the keys side by side under sweep", section)
		}
		if section, _, _ := strings.Cut(strings.ToLower(f.key), "."); section == "figures" {
			v.refuse("figures cannot be swept, as they change no run; list several under figures")
		}
		if v.node.kind != list || len(v.node.items) == 0 {
			v.refuse("%s should be a list of values, such as [20, 60, 100]", v.shown())
		}
		if v.node.decimalCommas {
			v.refuse("a comma ends a value, so this reads as %s; write decimal points, nothing between thousands, and a space after each comma", v.shown())
		}
		if points *= len(v.node.items); points > maxPoints {
			v.refuse("the sweep has more than %d points, which is the limit; several keys multiply", maxPoints)
		}
		var values axis
		seen := map[string]bool{}
		for _, item := range v.items() {
			bare, name := unnamed(item)
			if seen[bare.String()] {
				item.refuse("%s is in the list twice; keep one", value{node: bare}.shown())
			}
			seen[bare.String()] = true
			e := newEdit(f.key, f.at, bare)
			e.label = name
			values = append(values, e)
		}
		values.label()
		axes = append(axes, values)
	}
	return axes, points
}

// combination returns the edits of one point. The last axis changes fastest.
func combination(axes []axis, point int) []edit {
	edits := make([]edit, len(axes))
	for i, values := range slices.Backward(axes) {
		edits[i], point = values[point%len(values)], point/len(values)
	}
	return edits
}

// applySweep returns the scenario at a point. It refuses to undo an earlier edit: the results would be
// labelled with a value that they do not have.
func applySweep(root *node, sets, sweep []edit, registry policy.Registry) *node {
	root = root.without("sweep")
	earlier := slices.Clone(sets)
	for _, e := range sweep {
		edited := e.apply(root, registry)
		for _, other := range earlier {
			if other.showsIn(root) && !other.showsIn(edited) {
				other.refuse("the sweep of %s (%s) overwrites this; change or remove that sweep", e.key, e.at)
			}
		}
		root, earlier = edited, append(earlier, e)
	}
	return root
}

func (e edit) showsIn(root *node) bool {
	return root.find(func(n *node) bool { return n.editedAs == e.key && n.at == e.value.at }) != nil
}

func readSeeds(v value) []uint64 {
	if !v.given() || v.node.kind != list {
		seeds := make([]uint64, read(v, 1, policy.Count(1, maxRuns)))
		for i := range seeds {
			seeds[i] = uint64(i + 1)
		}
		return seeds
	}
	var seeds []uint64
	seen := map[uint64]bool{}
	for _, item := range v.items() {
		seed, err := strconv.ParseUint(item.text(), 10, 64)
		if err != nil {
			item.refuse("%s is not a seed; write a whole number from 0, such as 7", item.shown())
		}
		if seen[seed] {
			item.refuse("seed %d is in the list twice, which would narrow the intervals; keep one", seed)
		}
		seeds, seen[seed] = append(seeds, seed), true
	}
	if len(seeds) == 0 {
		v.refuse("the list is empty; write a count such as 3, or a list such as [7, 8]")
	}
	return seeds
}

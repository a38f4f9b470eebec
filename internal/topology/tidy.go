package topology

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/weir-ndn/weir/internal/text"
)

// tally counts how often one kind of thing was tidied, and keeps the first case to show.
type tally struct {
	count int
	first string
}

func (t *tally) add(example string) {
	t.count++
	t.first = cmp.Or(t.first, example)
}

func (m *Map) report(t tally, what string) {
	if t.count > 0 {
		m.notef("%s: %d, such as %s", what, t.count, t.first)
	}
}

// tidy leaves distinct names, no self loops, and one Bundle for each pair of neighbours, where the pair first appears.
func (m *Map) tidy() {
	m.separateNames()
	var (
		loops, mirrored, single, unequal, parallel tally
		links                                      []Bundle
		index                                      = make(map[pair]int, len(m.Links))
		// unmatched lists the strands from a to b that have yet to be listed from b to a.
		unmatched = make(map[pair][]int, len(m.Links))
	)
	await := func(link Bundle, strand int) {
		if forth := link.pair(); link.Strands[0].way != twoWay {
			unmatched[forth] = append(unmatched[forth], strand)
		}
	}
	for _, link := range m.Links {
		back, either := pair{link.B, link.A}, link.pair().sorted()
		i, known := index[either]
		switch waiting := unmatched[back]; {
		case link.A == link.B:
			loops.add(m.ends(link))
		case !known:
			index[either], links = len(links), append(links, link)
			await(link, 0)
		case len(waiting) > 0 && link.Strands[0].way != twoWay:
			unmatched[back] = waiting[1:]
			mirrored.add(m.ends(link))
			strand := &links[i].Strands[waiting[0]]
			if strand.absorb(link.Strands[0].Values, link.A == links[i].A); strand.Back != nil {
				unequal.add(m.ends(link))
			}
		default:
			await(link, len(links[i].Strands))
			links[i].Strands = append(links[i].Strands, link.Strands[0])
			parallel.add(m.ends(link))
		}
	}
	for _, link := range links {
		isSingle := len(unmatched[pair{link.A, link.B}])+len(unmatched[pair{link.B, link.A}]) > 0
		if isSingle && (mirrored.count > 0 || link.Strands[0].way == oneWay) {
			single.add(m.ends(link))
		}
	}
	m.Links = links
	m.report(loops, "self loops dropped")
	m.report(mirrored, "links listed once per direction, each read as one link")
	m.report(single, "links listed in one direction only, which carry both")
	m.report(unequal, "links whose directions differ, each with its own values")
	m.report(parallel, "parallel links whose capacity was added to the first")
}

// absorb takes the values of a strand's second listing, which is the one from A to B if isForth.
// Each direction has from the other what it lacks.
func (s *Strand) absorb(second Values, isForth bool) {
	if first := s.Values; isForth {
		s.setSides(second.or(first), first.or(second))
	} else {
		s.setSides(first.or(second), second.or(first))
	}
}

// cleanName puts a name on one line, with a space for each run of characters that cannot be shown.
func cleanName(name string) string {
	hidden := func(c rune) bool { return unicode.IsControl(c) || strings.ContainsRune("\uFEFF\uFFFE\uFFFF", c) }
	parts := strings.FieldsFunc(name, hidden)
	for i, part := range parts {
		parts[i] = strings.TrimSpace(part)
	}
	return text.Name(strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " "))
}

// separateNames calls the second node with a label label~2, and so on, passing over names that the map has.
func (m *Map) separateNames() {
	var renamed tally
	taken, copies := map[string]bool{}, map[string]int{}
	for i, node := range m.Nodes {
		m.Nodes[i].Name = cmp.Or(cleanName(node.Name), "?")
		taken[m.Nodes[i].Name] = true
	}
	for i, node := range m.Nodes {
		if copies[node.Name]++; copies[node.Name] == 1 {
			continue
		}
		numbered := func() string { return fmt.Sprintf("%s~%d", node.Name, copies[node.Name]) }
		for taken[numbered()] {
			copies[node.Name]++
		}
		m.Nodes[i].Name = numbered()
		renamed.add(fmt.Sprintf("%q", numbered()))
	}
	m.report(renamed, "nodes with a repeated label, kept apart by a number")
}

// noteTwins speaks of names such as Core and core, or 01 and 1, which are more often a slip than two nodes.
func (m *Map) noteTwins() {
	var twins tally
	first := make(map[string]string, len(m.Nodes))
	for _, node := range m.Nodes {
		if folded := strings.TrimLeft(strings.ToLower(node.Name), "0"); first[folded] == "" {
			first[folded] = node.Name
		} else {
			twins.add(quoted(first[folded]) + " and " + quoted(node.Name))
		}
	}
	m.report(twins, "names that differ only in letter case or leading zeros, read as different nodes")
}

// Components counts the parts of the map that no link joins.
func (m *Map) Components() int {
	_, sizes := m.components()
	return len(sizes)
}

// components numbers the parts in the order of their first nodes.
func (m *Map) components() (of, sizes []int) {
	neighbours := make([][]NodeID, len(m.Nodes))
	for _, link := range m.Links {
		neighbours[link.A], neighbours[link.B] = append(neighbours[link.A], link.B), append(neighbours[link.B], link.A)
	}
	of = slices.Repeat([]int{-1}, len(m.Nodes))
	for start := range of {
		if of[start] >= 0 {
			continue
		}
		of[start] = len(sizes)
		reached := []NodeID{NodeID(start)}
		for i := 0; i < len(reached); i++ {
			for _, n := range neighbours[reached[i]] {
				if of[n] < 0 {
					of[n], reached = len(sizes), append(reached, n)
				}
			}
		}
		sizes = append(sizes, len(reached))
	}
	return of, sizes
}

func (m *Map) keepLargestComponent() {
	of, sizes := m.components()
	if len(sizes) == 1 {
		return
	}
	largest := slices.Index(sizes, slices.Max(sizes))
	var (
		nodes   []Node
		dropped tally
		newID   = make([]NodeID, len(m.Nodes))
	)
	for n, node := range m.Nodes {
		if of[n] == largest {
			newID[n], nodes = NodeID(len(nodes)), append(nodes, node)
		} else {
			dropped.add(fmt.Sprintf("%q", node.Name))
		}
	}
	m.Nodes, m.Links = nodes, slices.DeleteFunc(m.Links, func(link Bundle) bool { return of[link.A] != largest })
	for i, link := range m.Links {
		m.Links[i].A, m.Links[i].B = newID[link.A], newID[link.B]
	}
	m.report(dropped, fmt.Sprintf("the map has %d parts and runs use the largest; nodes left out", len(sizes)))
}

package topology

import (
	"cmp"
	"slices"
	"strings"
)

// merge adds what another file says of the same network. Both maps are tidy, and nodes match by name.
func (m *Map) merge(other *Map) error {
	m.Format, m.Notes = m.Format+", "+other.Format, append(m.Notes, other.Notes...)
	ids, err := m.mergeNodes(other)
	if err != nil {
		return err
	}
	index := m.linksByEnds()
	var added tally
	for _, link := range other.Links {
		link.A, link.B = ids[link.A], ids[link.B]
		if i, known := index[link.pair().sorted()]; known {
			if err := m.mergeLink(m.Links[i], link, other); err != nil {
				return err
			}
			continue
		}
		for i := range link.Strands {
			link.Strands[i].Line = 0 // Later errors name the first file.
		}
		m.Links = append(m.Links, link)
		added.add(m.ends(link))
	}
	if len(index) > 0 {
		m.report(added, "links that only "+other.origin.Path+" has, added")
	}
	if err := checkSize(float64(len(m.Nodes)), float64(len(m.Links))); err != nil {
		return other.origin.Errorf(0, "%w", err)
	}
	return nil
}

// mergeNodes returns the place in m of each node of the other map.
func (m *Map) mergeNodes(other *Map) ([]NodeID, error) {
	named, ids := m.nodesByName(), make([]NodeID, len(other.Nodes))
	for i, node := range other.Nodes {
		n, known := named[node.Name]
		if !known {
			n, m.Nodes = NodeID(len(m.Nodes)), append(m.Nodes, node)
		}
		ids[i], m.Nodes[n].At = n, cmp.Or(m.Nodes[n].At, node.At)
	}
	if len(m.Nodes) == len(named)+len(other.Nodes) {
		return nil, other.origin.Errorf(0, "no node here has the name of one in %s; several files must be of one network, "+
			"and networks to compare belong under sweep", m.origin.Path)
	}
	return ids, nil
}

// mergeLink fills the gaps of a link from its twin in the other map.
func (m *Map) mergeLink(link, twin Bundle, other *Map) error {
	if len(twin.Strands) != len(link.Strands) {
		return other.origin.Errorf(twin.Strands[0].Line, "there are %s from %s here, but %d in an earlier file; list the same ones in both",
			plural(len(twin.Strands), "link"), m.ends(twin), len(link.Strands))
	}
	for i, strand := range twin.Strands {
		sides, more := link.Strands[i].sides(), strand.sides()
		if twin.A != link.A {
			slices.Reverse(more[:])
		}
		for side, values := range sides {
			if clash := values.or(more[side]).differences(more[side].or(values)); len(clash) > 0 {
				return other.origin.Errorf(strand.Line, "the link from %s has another %s here than in an earlier file; "+
					"give it in one file only, or change it with topology.links", m.ends(twin), strings.Join(clash, " and "))
			}
		}
		link.Strands[i].setSides(sides[0].or(more[0]), sides[1].or(more[1]))
	}
	return nil
}

package figure

import (
	"fmt"
	"math"
	"strings"

	"github.com/weir-ndn/weir/internal/topology"
)

// Disc is an amount at a node. Label gives it in words.
type Disc struct {
	Node  topology.NodeID
	Area  float64
	Label string
}

// DrawDiscs makes a map with a disc for each amount. The largest must come first, and a caption gives the first few.
// Sources are marked, unless every node is one.
func (l Layout) DrawDiscs(title string, discs []Disc, sources []topology.NodeID) *Drawing {
	d := &Drawing{width: l.width(), height: edge, label: title}
	d.paragraph(title, d.width/2)
	top := d.height
	at, radius := l.fit(d), l.Radius()
	for _, link := range l.graph.Links {
		d.add(rule(grey, radius/7, at[link.A], at[link.B]))
	}
	for i, node := range l.graph.Nodes {
		d.add(shape{points: at[i : i+1], radius: radius / 3, fill: white, stroke: grey, width: radius / 9, tip: node.Name})
	}
	var named Traffic
	var sizes []string
	for i, disc := range discs {
		text := l.graph.Nodes[disc.Node].Name + ": " + disc.Label
		d.add(shape{points: at[disc.Node : disc.Node+1], radius: 7 * math.Sqrt(disc.Area/discs[0].Area), fill: colours[0], tip: text})
		if i < mostNotable {
			named.Caches, sizes = append(named.Caches, disc.Node), append(sizes, text)
		}
	}
	if more := len(discs) - len(sizes); more > 0 {
		sizes = append(sizes, fmt.Sprintf("and %d smaller", more))
	}
	key := "Discs show sizes by area."
	if len(sources) < len(at) {
		named.Sources, key = sources, "Discs show sizes by area, and squares the sources."
	}
	for _, id := range named.Sources {
		d.add(sourceMark(at[id], radius))
	}
	l.name(d, at, named, top)
	d.paragraph(key, d.width/2)
	d.paragraph(strings.Join(sizes, "; "), d.width/2)
	d.height += edge
	return d
}

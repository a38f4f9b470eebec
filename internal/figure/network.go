package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/weir-ndn/weir/internal/topology"
)

const mapWidth, mapHeight = 360, 250

// Traffic is what a map shows of a run.
type Traffic struct {
	// Loads has the share of time spent sending: 2i for Links[i] from A to B, and 2i+1 for the way back.
	Loads []float64
	// Hits has each node's cache hits. MostHits, which is at least the largest, fills a node.
	Hits     []float64
	MostHits float64
	// Overloaded indexes Loads, the worst first.
	Overloaded []int
	// Sources and Caches are marked, unless every node is one.
	Sources, Caches []topology.NodeID `json:"-"`
}

// Band is how a map draws the loads under Below. Width is relative to the widest.
type Band struct {
	Below, Width float64
	Colour       string
}

// Loads grow darker and wider together, which survives grey print.
var bands = []struct {
	below, width float64
	colour       colour
	name         string
}{
	{0.01, 0.18, 0xbdbdbdff, "< 1%"}, {0.1, 0.3, 0xf2c572ff, "< 10%"}, {0.3, 0.44, 0xf0a13cff, "< 30%"}, {0.6, 0.6, 0xe0701bff, "< 60%"},
	{0.9, 0.8, 0xb83a14ff, "< 90%"}, {math.MaxFloat64, 1, 0x5e0f1bff, "≥ 90%"},
}

// Bands lets a page redraw a map for other traffic.
func Bands() (list []Band) {
	for _, b := range bands {
		list = append(list, Band{b.below, b.width, b.colour.css()})
	}
	return list
}

// Radius is that of the nodes on the map. It is also the width of the busiest links.
func (l Layout) Radius() float64 {
	return min(max(26/math.Sqrt(float64(len(l.at))), 1.3), 6) * min(l.width()/mapWidth, 1)
}

func (l Layout) width() float64 { return cmp.Or(l.Width, mapWidth) }

// Draw makes a map, of the bare network if traffic is nil. In SVG, the shapes of class "load" and "overload" have their
// index in Traffic.Loads, and those of class "hits" follow the order of the nodes. The text of class "most" ends in MostHits.
func (l Layout) Draw(title string, traffic *Traffic) *Drawing {
	d := &Drawing{width: l.width(), height: edge, label: cmp.Or(title, "Map of the network")}
	d.paragraph(title, d.width/2)
	top := d.height
	at, radius := l.fit(d), l.Radius()
	var t Traffic
	if traffic != nil {
		t = *traffic
		d.add(l.loads(at, t.Loads)...)
	} else {
		for _, link := range l.graph.Links {
			d.add(rule(grey, radius/7, at[link.A], at[link.B]))
		}
	}
	if len(t.Sources) == len(at) {
		t.Sources = nil
	}
	if len(t.Caches) == len(at) {
		t.Caches = nil
	}
	for i, node := range l.graph.Nodes {
		outline := nodeMark(at[i], radius, slices.Contains(t.Caches, topology.NodeID(i)))
		outline.class, outline.tip = "node", node.Name
		d.add(outline)
		if traffic != nil {
			d.add(shape{points: at[i : i+1], radius: radius * math.Sqrt(t.Hits[i]/cmp.Or(t.MostHits, 1)), fill: colours[0], class: "hits"})
		}
	}
	for _, id := range t.Sources {
		d.add(sourceMark(at[id], radius))
	}
	for _, way := range t.Overloaded {
		from, to := l.ends(way)
		mark := overloadMark(at[from].towards(at[to], 0.5), xy{at[to].x - at[from].x, at[to].y - at[from].y}, max(radius, 3))
		mark.class, mark.index = "overload", strconv.Itoa(way)
		d.add(mark)
	}
	l.name(d, at, t, top)
	if traffic != nil {
		d.key(radius, t)
	}
	d.height += edge
	return d
}

func nodeMark(at xy, radius float64, hasCache bool) shape {
	if hasCache {
		return shape{points: []xy{at}, radius: radius, fill: white, stroke: colours[0], width: radius / 3}
	}
	return shape{points: []xy{at}, radius: radius, fill: white, stroke: grey, width: radius / 9}
}

func sourceMark(at xy, radius float64) shape {
	half := 1.4 * radius
	return shape{points: rectangle(xy{at.x - half, at.y - half}, xy{at.x + half, at.y + half}), closed: true, stroke: black, width: 0.8}
}

// overloadMark is an arrowhead that points the way the link sends. Its tip is at a point, where that of the way back may meet it.
func overloadMark(at, heading xy, size float64) shape {
	sin, cos := math.Sincos(math.Atan2(heading.y, heading.x))
	corner := func(ahead, aside float64) xy {
		return xy{at.x + size*(ahead*cos-aside*sin), at.y + size*(ahead*sin+aside*cos)}
	}
	return shape{points: []xy{corner(0, 0), corner(-1.7, 1.1), corner(-1.7, -1.1)}, closed: true, fill: black, stroke: white, width: 0.5}
}

// ends gives the sender and the receiver of a direction of a link.
func (l Layout) ends(way int) (from, to topology.NodeID) {
	link := l.graph.Links[way/2]
	if way%2 == 1 {
		return link.B, link.A
	}
	return link.A, link.B
}

// loads draws each direction of a link as the half at its sender, the busiest on top.
func (l Layout) loads(at []xy, loads []float64) (halves []shape) {
	for i, load := range loads {
		from, to := l.ends(i)
		band := 0
		for band < len(bands)-1 && load >= bands[band].below {
			band++
		}
		half := rule(bands[band].colour, l.Radius()*bands[band].width, at[from], at[from].towards(at[to], 0.5))
		half.class, half.index = "load", strconv.Itoa(i)
		half.tip = fmt.Sprintf("%s → %s: %.1f%%", l.graph.Nodes[from].Name, l.graph.Nodes[to].Name, 100*load)
		halves = append(halves, half)
	}
	slices.SortStableFunc(halves, func(a, b shape) int { return cmp.Compare(a.width, b.width) })
	return halves
}

// fit scales the layout into the space at the bottom of the drawing, and takes that space.
func (l Layout) fit(d *Drawing) []xy {
	const top = 20
	low, high := l.at[0], l.at[0]
	for _, p := range l.at {
		low, high = xy{min(low.x, p.x), min(low.y, p.y)}, xy{max(high.x, p.x), max(high.y, p.y)}
	}
	scale := 1 / max((high.x-low.x)/(0.8*d.width), (high.y-low.y)/(mapHeight*d.width/mapWidth), 1e-300)
	at := make([]xy, len(l.at))
	for i, p := range l.at {
		at[i] = xy{d.width/2 + (p.x-(low.x+high.x)/2)*scale, d.height + top + (p.y-low.y)*scale}
	}
	d.height += (high.y-low.y)*scale + 2*top
	return at
}

// key explains the map, in as many lines as its width needs.
func (d *Drawing) key(radius float64, t Traffic) {
	const left, sample, gap = 10, 14, 3
	at := xy{left, d.height - lineHeight/2}
	newLine := func() { at = xy{left, at.y + lineHeight + 2} }
	// entry writes a text, and returns the centre of the room for a sample before it.
	entry := func(room float64, text string) xy {
		width := room + gap + textWidth(text)
		if at.x > left && at.x+width > d.width-edge {
			newLine()
		}
		d.add(label(text, xy{at.x + room + gap, at.y}, 0))
		at.x += width + 2*gap
		return xy{at.x - width - 2*gap + room/2, at.y}
	}
	newLine()
	entry(-gap, "Link load")
	for _, b := range bands {
		c := entry(sample, b.name)
		d.add(rule(b.colour, max(radius, 3)*b.width, xy{c.x - sample/2, c.y}, xy{c.x + sample/2, c.y}))
	}
	newLine()
	if len(t.Caches) > 0 {
		d.add(nodeMark(entry(8, "cache"), 3.5, true))
	}
	if len(t.Sources) > 0 {
		d.add(sourceMark(entry(8, "source"), 2.7))
	}
	if len(t.Overloaded) > 0 {
		c := entry(8, "overloaded")
		d.add(overloadMark(xy{c.x + 3, c.y}, xy{1, 0}, 3.5))
	}
	// This comes last, since a page may write a longer number.
	c := entry(10, fmt.Sprintf("cache hits by area; a full disc is %.0f", math.Ceil(t.MostHits)))
	d.shapes[len(d.shapes)-1].class = "most"
	d.add(nodeMark(c, 4.5, false), shape{points: []xy{c}, radius: 3, fill: colours[0]})
	d.height = at.y + lineHeight/2
}

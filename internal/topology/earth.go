package topology

import (
	"math"
	"slices"

	"github.com/weir-ndn/weir/internal/unit"
)

const (
	earthRadius = 6371 // km
	// fibreSpeed is that of light in glass, in km/s.
	fibreSpeed = 200_000
)

func (p Position) fitsEarth() bool { return math.Abs(p.X) <= 180 && math.Abs(p.Y) <= 90 }

// kilometresTo follows the great circle, by the haversine formula.
func (p Position) kilometresTo(q Position) float64 {
	const radians = math.Pi / 180
	haversine := func(degrees float64) float64 { return math.Pow(math.Sin(degrees*radians/2), 2) }
	h := haversine(q.Y-p.Y) + math.Cos(p.Y*radians)*math.Cos(q.Y*radians)*haversine(q.X-p.X)
	return 2 * earthRadius * math.Asin(math.Sqrt(min(h, 1)))
}

// placeOnEarth takes the positions for longitudes and latitudes, if all of them can be.
func (m *Map) placeOnEarth() {
	if slices.ContainsFunc(m.Nodes, func(n Node) bool { return n.At != nil && !n.At.fitsEarth() }) {
		return
	}
	for _, node := range m.Nodes {
		if node.At != nil {
			node.At.OnEarth = true
		}
	}
}

// delayByDistance gives each link that has no delay the time that light takes between its ends.
func (m *Map) delayByDistance() error {
	onEarth := func(n Node) bool { return n.At != nil && n.At.OnEarth }
	if !slices.ContainsFunc(m.Nodes, onEarth) {
		return badOption("delay_by", "no node of %s has a longitude and latitude; if its x and y are those, give `units: degrees`", m.origin.Path)
	}
	var unplaced tally
	for _, link := range m.Links {
		for i, strand := range link.Strands {
			switch a, b := m.Nodes[link.A], m.Nodes[link.B]; {
			case strand.Delay != nil, link.edits != nil && link.edits[0].Delay != nil && link.edits[1].Delay != nil:
			case onEarth(a) && onEarth(b):
				light, sides := Values{Delay: new(unit.Seconds(a.At.kilometresTo(*b.At) / fibreSpeed))}, strand.sides()
				link.Strands[i].setSides(sides[0].or(light), sides[1].or(light))
			default:
				unplaced.add(m.ends(link))
			}
		}
	}
	m.report(unplaced, "links left with topology.delay, as an end has no longitude and latitude")
	return nil
}

package capacity

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"slices"
)

// PlacementHeader is how every output of WritePlacement starts.
const PlacementHeader = `{"about": "A placement and a flow, written by weir capacity.",` + "\n"

// served is objects that are answered in the same way.
type served struct {
	Catalog string   `json:"catalog"`
	Objects []int    `json:"objects"`
	Sources []string `json:"sources"`
	// Held gives the tier, from 0, of each node that holds the objects.
	Held map[string]int `json:"held"`
	// Forward gives, for each other node that their requests reach, the share that goes to each neighbour.
	Forward map[string]map[string]float64 `json:"forward"`
}

// WritePlacement writes, as JSON, what carries the lower bound.
func (p *Problem) WritePlacement(to io.Writer, b Sustained) error {
	rate, err := json.Marshal(Bound(b.Lower))
	if err != nil {
		return err
	}
	w, separator := bufio.NewWriter(to), ""
	fmt.Fprintf(w, "%s\"rate\": %s,\n\"placement\": [", PlacementHeader, rate)
	for kind, services := range b.placed {
		k := p.kinds[kind]
		for first := 0; first < len(services); {
			sv := services[first]
			row := p.describe(k, sv)
			for ; first < len(services) && slices.Equal(services[first].held, sv.held) && slices.Equal(services[first].split, sv.split); first++ {
				row.Objects = append(row.Objects, int(k.objects[first].id-k.first))
			}
			line, err := json.Marshal(row)
			if err != nil {
				return err
			}
			fmt.Fprintf(w, "%s\n%s", separator, line)
			separator = ","
		}
	}
	fmt.Fprint(w, "\n]}\n")
	return w.Flush()
}

func (p *Problem) describe(k *kind, sv service) served {
	row := served{Catalog: k.catalog, Held: map[string]int{}, Forward: map[string]map[string]float64{}}
	for _, n := range k.sources {
		row.Sources = append(row.Sources, p.graph.Nodes[n].Name)
	}
	reached := make([]bool, len(k.stops))
	for n, s := range k.stops {
		name := p.graph.Nodes[s.node].Name
		if sv.held[n] != notHeld {
			row.Held[name] = p.tiers[s.stores[sv.held[n]].tier].level
		} else if reached[n] || len(s.laws) > 0 {
			row.Forward[name] = map[string]float64{}
			for _, hop := range s.hops {
				if share := sv.split[hop.index]; share > 0 {
					_, next := p.ends(hop.arc)
					if row.Forward[name][next] = share; hop.to != atSource {
						reached[hop.to] = true
					}
				}
			}
		}
	}
	return row
}

package report

import (
	"cmp"
	"fmt"
	"html/template"
	"math"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/figure"
	"github.com/weir-ndn/weir/internal/sim"
	"github.com/weir-ndn/weir/internal/topology"
)

// mapped lists the points that get a map.
func (v *view) mapped() []int {
	return slices.DeleteFunc(spread(len(v.comparisons)), func(i int) bool {
		first := v.run(&v.comparisons[i][0][0])
		return first.VirtualOnly || len(first.graph.Nodes) > figure.MaxNodes
	})
}

func (v *view) addMap(p *page, point int, ranked Comparison) {
	first := v.run(&ranked[0][0])
	data := mapData{Traffic: v.traffic(ranked)}
	for _, runs := range ranked {
		data.Schemes = append(data.Schemes, Printable(runs[0].Scheme))
	}
	layout, known := v.layouts[first.Graph]
	if !known {
		layout = figure.NewLayout(first.graph)
		v.layouts[first.Graph] = layout
	}

	// The page's map has the marks of every scheme, and its script hides those of the others. Points with the same marks share it.
	all := data.Traffic[0]
	for _, t := range data.Traffic[1:] {
		all.Overloaded = slices.Concat(all.Overloaded, slices.DeleteFunc(slices.Clone(t.Overloaded), func(way int) bool { return slices.Contains(all.Overloaded, way) }))
	}
	marks := fmt.Sprint(first.Graph, all.Sources, all.Caches, slices.Sorted(slices.Values(all.Overloaded)))
	if data.Network = slices.Index(p.marks, marks); data.Network < 0 {
		network := networkData{Radius: layout.Radius()}
		for _, node := range first.graph.Nodes {
			network.Nodes = append(network.Nodes, Printable(node.Name))
		}
		for _, link := range first.graph.Links {
			network.Ends = append(network.Ends, int32(link.A), int32(link.B))
		}
		data.Network, p.marks = len(p.marks), append(p.marks, marks)
		p.Data.Networks[data.Network], p.Networks[data.Network] = network, template.HTML(layout.Draw("", &all).SVG())
	}
	p.Data.Maps[point] = data

	w := v.wish("map", false)
	shown := max(0, slices.IndexFunc(ranked, func(s Series) bool { return len(w.Schemes) > 0 && strings.EqualFold(s[0].Scheme, w.Schemes[0]) }))
	title := ranked[shown][0].Scheme
	if len(ranked.Point()) > 0 {
		title += "; " + caption(ranked.Point())
	}
	if layout.Width = w.Width; w.Y.Of == "" {
		v.drawings["figures/"+numbered("map", point, len(v.comparisons))] = layout.Draw(retitle(title, w, len(v.comparisons)), &data.Traffic[shown])
	}
}

// traffic averages each scheme's link loads and cache hits over seeds. All are drawn to one scale.
func (v *view) traffic(c Comparison) []figure.Traffic {
	var sources, caches []topology.NodeID
	records := slices.Concat(c...)
	for i, cached := range v.run(&c[0][0]).Cached {
		if cached {
			caches = append(caches, topology.NodeID(i))
		}
		if slices.ContainsFunc(records, func(r record) bool { return r.Result.Nodes[i].SourceHits > 0 }) {
			sources = append(sources, topology.NodeID(i))
		}
	}
	all, most := make([]figure.Traffic, len(c)), 1.0
	for s, runs := range c {
		t := &all[s]
		t.Loads, t.Hits = make([]float64, len(runs[0].Result.Links)), make([]float64, len(runs[0].Result.Nodes))
		for i := range t.Loads {
			t.Loads[i] = average(runs, 1e4, func(r *sim.Result) float64 { return r.Links[i].Load })
		}
		for i := range t.Hits {
			t.Hits[i] = average(runs, 10, func(r *sim.Result) float64 { return float64(r.Nodes[i].CacheHits) })
			most = max(most, t.Hits[i])
		}
		t.Sources, t.Caches, t.Overloaded = sources, caches, v.mostlyOverloaded(runs)
	}
	for s := range all {
		all[s].MostHits = most
	}
	return all
}

// mostlyOverloaded lists the links that are overloaded in at least half of a scheme's runs, the longest backlog first.
func (v *view) mostlyOverloaded(s Series) (links []int) {
	if firstModel(s) {
		return nil
	}
	seeds := map[int]int{}
	for i := range s {
		for _, link := range v.run(&s[i]).overloadedLinks() {
			if seeds[link]++; seeds[link] == (len(s)+1)/2 {
				links = append(links, link)
			}
		}
	}
	backlog := func(link int) float64 {
		return s.mean(func(r *record) float64 { return float64(r.Result.Links[link].PeakBacklog) })
	}
	slices.SortStableFunc(links, func(a, b int) int { return cmp.Compare(backlog(b), backlog(a)) })
	return links
}

// average is rounded to so many parts of one, which keeps the page small.
func average(runs Series, parts float64, of func(*sim.Result) float64) (sum float64) {
	for i := range runs {
		sum += of(&runs[i].Result)
	}
	return math.Round(parts*sum/float64(len(runs))) / parts
}

package report

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"slices"

	"github.com/weir-ndn/weir/internal/figure"
)

var (
	//go:embed page.html
	pageHTML string
	//go:embed page.css
	pageCSS string
	//go:embed page.js
	pageJS string
)

// page is what page.html shows. Drawings escape their own text, and the template escapes the rest.
type page struct {
	Name, Scenario, Headline string
	Runs                     int
	Notes                    []string
	Schemes                  []schemeKey
	Means, TradeOffs         []picture
	// Omitted says which slices of the sweep have no figures.
	Omitted string
	Points  []pointSection
	// Networks has one map of each graph, which the script redraws for the chosen point and scheme.
	Networks map[int]template.HTML
	Data     scriptData
	CSS      template.CSS
	JS       template.JS
}

type schemeKey struct {
	Name, ID string
	Swatch   template.HTML
}

type picture struct {
	SVG           template.HTML
	Caption, File string
}

type pointSection struct {
	Label, Verdict      string
	Headings, Footnotes []string
	Rows                []rankRow
	Pictures            []picture
	Split               splitTable
}

type rankRow struct {
	Place, Mark string
	Scheme      schemeKey
	Cells       []string
}

type scriptData struct {
	Bands []figure.Band
	// Maps is by sweep point, and Networks by graph.
	Maps     map[int]mapData
	Networks map[int]networkData
}

// mapData lists the schemes of one sweep point, best first.
type mapData struct {
	Network int
	Schemes []string
	Traffic []figure.Traffic
}

type networkData struct {
	Radius float64
	Nodes  []string
	// Ends has the sending node of each direction of each link.
	Ends []int32
}

// writePage writes report.html, and adds its figures to the view's drawings.
func (v *view) writePage(w io.Writer) error {
	p := &page{
		Name: v.Name, Scenario: v.Text, Runs: len(v.Records), Networks: map[int]template.HTML{},
		Data: scriptData{figure.Bands(), map[int]mapData{}, map[int]networkData{}}, CSS: template.CSS(pageCSS), JS: template.JS(pageJS),
	}
	for _, note := range slices.Concat(v.Warnings(), v.Notes) {
		p.Notes = append(p.Notes, Printable(note))
	}
	for _, name := range v.schemes {
		p.Schemes = append(p.Schemes, v.key(name))
	}
	var ranked []Comparison
	for i, c := range v.comparisons {
		ranked = append(ranked, c.Ranked())
		p.Points = append(p.Points, v.ranking(ranked[i]))
	}
	p.Headline = Printable(headline(ranked))

	cuts := v.slices()
	for _, i := range spread(len(cuts)) {
		means, tradeOffs := v.across(cuts[i])
		p.Means, p.TradeOffs = append(p.Means, v.pictures(means, i, len(cuts))...), append(p.TradeOffs, v.pictures(tradeOffs, i, len(cuts))...)
	}
	if len(cuts) > mostPanels {
		p.Omitted = fmt.Sprintf("Of the %d combinations of the other keys, %d are drawn; summary.csv has them all.", len(cuts), mostPanels)
	}
	for _, i := range spread(len(ranked)) {
		p.Points[i].Pictures = v.pictures(slices.Concat(v.why(v.comparisons[i]), v.within(v.comparisons[i])), i, len(ranked))
		p.Points[i].Split = v.splitTable(ranked[i])
		v.addMap(p, i, ranked[i])
	}
	layout, err := template.New("page").Parse(pageHTML)
	if err != nil {
		return err
	}
	return layout.Execute(w, p)
}

func (v *view) key(scheme string) schemeKey {
	return schemeKey{Printable(scheme), figure.SeriesID(scheme), template.HTML(v.styles[scheme].Swatch().SVG())}
}

func (v *view) ranking(c Comparison) pointSection {
	columns, footnotes := c.table()
	verdict, _, _ := c.verdict()
	section := pointSection{Label: Printable(c.Point().String()), Verdict: Printable(verdict), Footnotes: footnotes}
	for i, runs := range c {
		row := rankRow{Place: columns[0].cells[i+1], Mark: OracleMark(runs[0].UsesOracle), Scheme: v.key(runs[0].Scheme)}
		for _, column := range columns[2:] {
			row.Cells = append(row.Cells, column.cells[i+1])
		}
		section.Rows = append(section.Rows, row)
	}
	for _, column := range columns[2:] {
		section.Headings = append(section.Headings, column.cells[0])
	}
	return section
}

// pictures draws the panels of the i-th of n points or slices.
func (v *view) pictures(panels []panel, i, n int) (pictures []picture) {
	for _, p := range panels {
		file, drawing := "figures/"+numbered(p.name, i, n), p.Draw()
		v.drawings[file] = drawing
		pictures = append(pictures, picture{template.HTML(drawing.SVG()), p.caption, file})
	}
	return pictures
}

func (v *view) addMap(p *page, point int, ranked Comparison) {
	first := v.run(&ranked[0][0])
	if first.VirtualOnly || len(first.graph.Nodes) > figure.MaxNodes {
		return
	}
	data := mapData{Network: first.Graph, Traffic: traffic(ranked)}
	for _, runs := range ranked {
		data.Schemes = append(data.Schemes, Printable(runs[0].Scheme))
	}
	layout, known := v.layouts[first.Graph]
	if !known {
		layout = figure.NewLayout(first.graph)
		network := networkData{Radius: layout.Radius()}
		for _, node := range first.graph.Nodes {
			network.Nodes = append(network.Nodes, Printable(node.Name))
		}
		for _, link := range first.graph.Links {
			network.Ends = append(network.Ends, int32(link.A), int32(link.B))
		}
		v.layouts[first.Graph], p.Data.Networks[first.Graph] = layout, network
		p.Networks[first.Graph] = template.HTML(layout.Draw("", &data.Traffic[0]).SVG())
	}
	p.Data.Maps[point] = data
	v.drawings["figures/"+numbered("map", point, len(v.comparisons))] = layout.Draw(first.Scheme+ranked.Point().At(), &data.Traffic[0])
}

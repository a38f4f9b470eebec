package report

import (
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"slices"

	"github.com/weir-ndn/weir/internal/figure"
	"github.com/weir-ndn/weir/internal/version"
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
	Name, Maker, Scenario, Headline string
	Runs                            int
	Notes                           []string
	Schemes                         []schemeKey
	Chosen, Means, TradeOffs        []picture
	// OfPoints ranks the points of a sweep that has one scheme.
	OfPoints *pointSection
	// Omitted says which slices of the sweep have no figures.
	Omitted string
	Points  []pointSection
	// Networks has one map of each graph and its marks, which the script redraws for the chosen point and scheme.
	Networks map[int]template.HTML
	marks    []string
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
	Label, Verdict, Subject string
	Headings, Footnotes     []string
	Rows                    []rankRow
	Pictures                []picture
	Split                   splitTable
}

type rankRow struct {
	Place, Mark string
	Scheme      schemeKey
	Cells       []string
}

type scriptData struct {
	Bands []figure.Band
	// Maps is by sweep point, and Networks as the page's.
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
		Name: v.Name, Maker: v.maker(), Scenario: v.Text, Runs: len(v.Records), Networks: map[int]template.HTML{},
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

	if points := rankPoints(v.comparisons); points != nil {
		columns, footnotes := points.pointTable()
		p.OfPoints = new(newSection(columns, footnotes, func(i int) rankRow { return rankRow{Scheme: schemeKey{Name: columns[1].cells[i+1]}} }))
	}

	g := v.panels()
	p.Chosen, p.Means, p.TradeOffs = v.pictures(g.chosen), v.pictures(g.means), v.pictures(g.tradeOffs)
	if g.slices > mostPanels {
		p.Omitted = fmt.Sprintf("Of the %d combinations of the other keys, %d are drawn; summary.csv has them all.", g.slices, mostPanels)
	}
	for i, panels := range g.within {
		p.Points[i].Pictures, p.Points[i].Split = v.pictures(panels), v.splitTable(ranked[i])
	}
	for _, i := range v.mapped() {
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
	section := newSection(columns, footnotes, func(i int) rankRow {
		return rankRow{Mark: OracleMark(c[i][0].UsesOracle), Scheme: v.key(c[i][0].Scheme)}
	})
	section.Label, section.Verdict = Printable(c.Point().String()), Printable(verdict)
	return section
}

// newSection turns a ranking's columns into rows, each of which starts as named makes it.
func newSection(columns []textColumn, footnotes []string, named func(i int) rankRow) pointSection {
	section := pointSection{Subject: columns[1].cells[0], Footnotes: footnotes}
	for i, place := range columns[0].cells[1:] {
		row := named(i)
		row.Place = place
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

func (v *view) pictures(panels []panel) (pictures []picture) {
	for _, p := range panels {
		drawing := p.Draw()
		v.drawings[p.file] = drawing
		pictures = append(pictures, picture{template.HTML(drawing.SVG()), p.caption, p.file})
	}
	return pictures
}

// maker names the versions of weir and of the model behind a report.
func (v *view) maker() string {
	text := fmt.Sprintf("weir %s, model %d", cmp.Or(v.Version, "of an earlier release"), v.Records[0].Model)
	if v.Version != version.Release() {
		text += "; drawn by weir " + version.Release()
	}
	return text
}

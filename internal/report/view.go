package report

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/weir-ndn/weir/internal/figure"
	"github.com/weir-ndn/weir/internal/sweep"
)

// mostPanels bounds how many sweep points, or slices of a sweep, get figures of their own. The tables have them all.
const mostPanels = 12

// view is an Input arranged for drawing.
type view struct {
	Input
	// comparisons and schemes are in the scenario's order.
	comparisons []Comparison
	schemes     []string
	styles      map[string]figure.Style
	setups      map[string]*Setup
	layouts     map[int]figure.Layout
	// drawings holds the figures that the page has made, by the path of their files.
	drawings map[string]*figure.Drawing
}

// Files renders every file of a report, by its path within the directory of results.
func (in Input) Files() (map[string][]byte, error) {
	v, err := newView(in)
	if err != nil {
		return nil, err
	}
	writers := map[string]func(io.Writer) error{
		"runs.csv":    func(w io.Writer) error { return WriteRuns(w, in.Records) },
		"summary.csv": func(w io.Writer) error { return WriteSummary(w, in.Records) },
	}
	if len(in.Records) > 0 {
		writers["report.html"] = v.writePage
	}
	for _, t := range v.tables() {
		writers[t.file] = func(w io.Writer) error { return v.writeTable(w, t) }
	}
	files := map[string][]byte{}
	for name, write := range writers {
		var content bytes.Buffer
		if err := write(&content); err != nil {
			return nil, fmt.Errorf("cannot make %s: %w", name, err)
		}
		files[name] = content.Bytes()
	}
	for name, drawing := range v.drawings {
		if err := drawing.AddTo(files, name); err != nil {
			return nil, fmt.Errorf("cannot draw %s: %w", name, err)
		}
	}
	return files, nil
}

// arrange takes the records to be the scenario's.
func arrange(in Input) *view {
	v := &view{
		Input: in, comparisons: Compare(in.Records),
		setups: map[string]*Setup{}, layouts: map[int]figure.Layout{}, drawings: map[string]*figure.Drawing{},
	}
	for i := range in.Setups {
		v.setups[pointKey(in.Setups[i].Point)] = &in.Setups[i]
	}
	for i := range in.Records {
		if name := in.Records[i].Scheme; !slices.Contains(v.schemes, name) {
			v.schemes = append(v.schemes, name)
		}
	}
	v.styles = figure.Styles(v.schemes)
	return v
}

func newView(in Input) (*view, error) {
	v := arrange(in)
	for i := range in.Records {
		r := &in.Records[i]
		if first := &in.Records[0]; r.Model != first.Model {
			return nil, fmt.Errorf("the run of %v is of model %d, and that of %v of model %d; they cannot be compared", first.Label, first.Model, r.Label, r.Model)
		}
		if !v.fits(r) {
			return nil, fmt.Errorf("the record of %v does not belong to this scenario", r.Label)
		}
	}
	return v, nil
}

func (v *view) fits(r *record) bool {
	setup := v.setups[pointKey(r.Point)]
	if setup == nil || setup.Graph < 0 || setup.Graph >= len(v.Graphs) || v.Graphs[setup.Graph] == nil {
		return false
	}
	g := v.Graphs[setup.Graph]
	return len(r.Result.Nodes) == len(g.Nodes) && len(setup.Cached) == len(g.Nodes) && len(r.Result.Links) == 2*len(g.Links) &&
		len(r.Result.Classes) == len(setup.Classes)
}

func pointKey(p sweep.Point) string { return fmt.Sprintf("%q", []sweep.Setting(p)) }

func (v *view) run(r *record) run {
	setup := v.setups[pointKey(r.Point)]
	return run{r, setup, v.Graphs[setup.Graph]}
}

// catalogs names those of every sweep point.
func (v *view) catalogs() (names []string) {
	for _, setup := range v.Setups {
		for _, name := range setup.Catalogs {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

// spread picks up to mostPanels of n places, evenly, with the first and the last.
func spread(n int) []int {
	picked := make([]int, min(n, mostPanels))
	for i := range picked {
		picked[i] = i * (n - 1) / max(len(picked)-1, 1)
	}
	return picked
}

// numbered tells the files of the i-th of n panels from the others'.
func numbered(name string, i, n int) string {
	if n == 1 {
		return name
	}
	return fmt.Sprintf("%s-%d", name, i+1)
}

// panel is a chart with its name, and a caption for the page.
type panel struct {
	name, caption string
	figure.Chart
	// overSweep reports that X has the sweep, or the schemes.
	overSweep bool
	// file and faults are set by finish. The faults are what the scenario asks of the chart that it cannot do.
	file   string
	faults error
}

// gallery has every chart of a report.
type gallery struct {
	chosen, means, tradeOffs []panel
	// within is by sweep point.
	within map[int][]panel
	// slices counts those of the sweep, drawn or not.
	slices int
}

func (v *view) panels() gallery {
	finish := func(panels []panel, i, n int) []panel {
		panels = slices.DeleteFunc(panels, v.replaced)
		for j := range panels {
			panels[j] = v.finish(panels[j], i, n)
		}
		return panels
	}
	cuts := v.slices(v.wish("", true).X.Of)
	g := gallery{chosen: v.chosen(), within: map[int][]panel{}, slices: len(cuts)}
	for _, i := range spread(len(cuts)) {
		means, tradeOffs := v.across(cuts[i])
		g.means, g.tradeOffs = append(g.means, finish(means, i, len(cuts))...), append(g.tradeOffs, finish(tradeOffs, i, len(cuts))...)
	}
	for _, i := range spread(len(v.comparisons)) {
		g.within[i] = finish(slices.Concat(v.why(v.comparisons[i]), v.within(v.comparisons[i])), i, len(v.comparisons))
	}
	return g
}

func (g gallery) all() []panel {
	all := slices.Concat(g.chosen, g.means, g.tradeOffs)
	for _, point := range slices.Sorted(maps.Keys(g.within)) {
		all = append(all, g.within[point]...)
	}
	return all
}

package report

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/fault"
	"github.com/weir-ndn/weir/internal/figure"
	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/suggest"
	"github.com/weir-ndn/weir/internal/sweep"
)

// columnLabels are those that a column's name does not give.
var columnLabels = map[string]string{
	"completed": "Completed requests", "failed": "Failed requests", "cut_off": "Requests cut off", "aggregated": "Aggregated chunks",
	"p50_completion_s": "Median completion time", "p99_completion_s": "99th percentile of completion time",
	"data_bytes": "Data sent over links", "mean_queue_bytes": "Mean of all queues", "control_bytes": "Control messages",
	"drops": "Packets lost", "end_s": "End of the run", "cpu_s": "CPU time",
}

// quantityOf is any column as a chart shows it.
func quantityOf(c Column) quantity {
	for _, q := range []quantity{delayAxis, completionAxis, hitAxis, requestHitAxis, byteHitAxis, failureAxis, backlogAxis, virtualPenaltyAxis, utilityAxis} {
		if q.Name == c.Name {
			return q
		}
	}
	words, axis := c.Name, figure.Axis{Scale: figure.Auto}
	for _, r := range readers[1:] {
		if stem, ok := strings.CutSuffix(c.Name, r.suffix); ok {
			words, axis.Unit = stem, r.unit
		}
	}
	if part, ok := strings.CutPrefix(words, "split_"); ok {
		words = "part of completion time: " + part
	}
	axis.Label = cmp.Or(columnLabels[c.Name], strings.ToUpper(words[:1])+strings.ReplaceAll(words[1:], "_", " "))
	return quantity{c, c.Name, strings.ReplaceAll(c.Doc, "`", ""), axis}
}

func findColumn(columns []Column, name string) (quantity, bool) {
	i := slices.IndexFunc(columns, func(c Column) bool { return strings.EqualFold(c.Name, name) })
	if i < 0 {
		return quantity{}, false
	}
	return quantityOf(columns[i]), true
}

// FigureName is the name of the files of a figure that is asked for.
func FigureName(f scenario.Figure) string {
	if f.Name != "" || f.Y.Of == "" {
		return f.Name
	}
	name := strings.TrimSuffix(f.Y.Of+"-by-"+f.X.Of, "-by-")
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune("abcdefghijklmnopqrstuvwxyz0123456789._", r) {
			return r
		}
		return '-'
	}, strings.ToLower(name))
}

// wish merges what the scenario says of a figure: first what it says of all, then what it says of that one.
// What it says of the x axis of all is for those that have the sweep there.
func (v *view) wish(name string, overSweep bool) (w scenario.Figure) {
	for _, wanted := range []string{"", name} {
		for _, f := range v.Figures {
			if FigureName(f) != wanted {
				continue
			}
			if wanted != "" && f.X.Of != "" && !strings.EqualFold(f.X.Of, w.X.Of) {
				w.X = scenario.FigureAxis{}
			}
			if wanted != "" || overSweep {
				w.X = overlay(w.X, f.X)
			}
			w.Y, w.Title, w.Width, w.Height = overlay(w.Y, f.Y), cmp.Or(f.Title, w.Title), cmp.Or(f.Width, w.Width), cmp.Or(f.Height, w.Height)
			if f.Schemes != nil {
				w.Schemes = f.Schemes
			}
		}
	}
	return w
}

func overlay(under, over scenario.FigureAxis) scenario.FigureAxis {
	if over.Range == nil {
		over.Range = under.Range
	}
	over.Of, over.Label, over.Scale = cmp.Or(over.Of, under.Of), cmp.Or(over.Label, under.Label), cmp.Or(over.Scale, under.Scale)
	return over
}

// chosen draws the figures that the scenario asks for, each with a panel for each slice.
func (v *view) chosen() (panels []panel) {
	for _, f := range v.Figures {
		name := FigureName(f)
		if f.Y.Of == "" || slices.ContainsFunc(panels, func(p panel) bool { return p.name == name }) {
			continue
		}
		w := v.wish(name, true)
		y, known := findColumn(columnsOf(v.Records), w.Y.Of)
		x, traded := findColumn(columnsOf(v.Records), w.X.Of)
		cuts := v.slices(w.X.Of)
		for _, i := range spread(len(cuts)) {
			var p panel
			switch {
			case !known: // CheckFigures has refused it, unless a newer weir wrote the directory
				continue
			case traded && v.keyIndex(w.X.Of) < 0:
				p = v.tradeOff(cuts[i], x, y)
			default:
				p = v.against(cuts[i], y)
			}
			p.name = name
			panels = append(panels, v.finish(p, i, len(cuts)))
		}
	}
	return panels
}

// replaced reports whether a figure that is asked for has the name of one of weir's own.
func (v *view) replaced(p panel) bool { return v.wish(p.name, false).Y.Of != "" }

// finish names the file of the i-th of n panels, and makes the changes that the scenario asks for.
func (v *view) finish(p panel, i, n int) panel {
	w := v.wish(p.name, p.overSweep)
	p.file, p.Width, p.Height, p.Title = "figures/"+numbered(p.name, i, n), w.Width, w.Height, retitle(p.Title, w, n)
	if w.Schemes != nil {
		byScheme := len(p.X.Categories) > 0 && len(v.comparisons) == 1
		all := p.Series
		p.Series = nil
		for _, name := range w.Schemes {
			if j := slices.IndexFunc(all, func(s figure.Series) bool { return strings.EqualFold(s.Name, name) }); j >= 0 {
				p.Series = append(p.Series, all[j])
			}
		}
		if len(p.Series) == 0 { // its lines are not schemes
			p.Series = all
		} else if byScheme {
			spreadSchemes(&p.Chart)
		}
	}
	p.faults = errors.Join(restyle(&p.X, w.X, "x"), restyle(&p.Y, w.Y, "y"))
	return p
}

// retitle keeps what tells several panels apart, unless the title is to be empty.
func retitle(own string, w scenario.Figure, panels int) string {
	switch {
	case w.Title == nil:
		return own
	case *w.Title != "" && panels > 1:
		return *w.Title + "; " + own
	}
	return *w.Title
}

func restyle(a *figure.Axis, w scenario.FigureAxis, letter string) error {
	a.Label = cmp.Or(w.Label, a.Label)
	if len(a.Categories) > 0 && (w.Scale == "log" || w.Range != nil) {
		return fmt.Errorf("the %s axis has names and not numbers, so it takes neither a log scale nor a range", letter)
	}
	switch {
	case w.Scale == "log":
		a.Scale = figure.Log
	case w.Scale == "linear" && a.Scale != figure.Linear:
		a.Scale = figure.FromZero
	}
	if w.Range == nil {
		return nil
	}
	r, example := readers[0], "[0, 10]"
	if i := slices.IndexFunc(readers, func(r reader) bool { return r.unit == a.Unit }); i > 0 {
		r, example = readers[i], "[0, 10 "+a.Unit+"]"
	}
	low, high := r.read(w.Range[0]), r.read(w.Range[1])
	if !(low < high) {
		return fmt.Errorf("%s_range is [%s]; write the lower end and then the upper, like %s", letter, strings.Join(w.Range, ", "), example)
	}
	a.Range = []float64{low, high}
	return nil
}

// CheckFigures refuses, before any run, the figures that name what a scenario's results will not have.
func CheckFigures(s *scenario.Scenario) error {
	if len(s.Figures) == 0 {
		return nil
	}
	var schemes []string
	for _, p := range s.Points {
		for _, scheme := range p.Schemes {
			if !slices.Contains(schemes, scheme.Name) {
				schemes = append(schemes, scheme.Name)
			}
		}
	}
	for _, f := range s.Figures {
		if err := checkNames(f, Columns, s.Keys, schemes); err != nil {
			return fault.Input(fmt.Errorf("%s: %w", f.Where, err))
		}
	}
	return nil
}

func checkNames(f scenario.Figure, columns []Column, keys, schemes []string) error {
	has := func(names []string, name string) bool {
		return slices.ContainsFunc(names, func(known string) bool { return strings.EqualFold(known, name) })
	}
	var measures []string
	for _, c := range columns {
		measures = append(measures, c.Name)
	}
	switch _, isColumn := findColumn(columns, f.X.Of); {
	case f.Y.Of != "" && !has(measures, f.Y.Of):
		return fmt.Errorf("the results have no column %q%s", f.Y.Of, suggest.Hint(f.Y.Of, measures))
	case f.X.Of != "" && f.Name != "" && f.Y.Of == "":
		return errors.New("x makes a new figure, which needs a column as y too")
	case f.X.Of == "" || has(keys, f.X.Of) || isColumn && f.Y.Of != "":
	case len(keys) == 0:
		return fmt.Errorf("x is %q, but nothing is swept; leave it out for a bar for each scheme", f.X.Of)
	default:
		return fmt.Errorf("x is %q, which is not swept%s", f.X.Of, suggest.Hint(f.X.Of, keys))
	}
	for _, name := range f.Schemes {
		if !has(schemes, name) {
			return fmt.Errorf("no scheme here is called %q%s", name, suggest.Hint(name, schemes))
		}
	}
	return nil
}

// figureFaults says what of an item cannot be done that only the finished figures show.
func (v *view) figureFaults(f scenario.Figure, panels []panel) error {
	var names []string
	if len(v.mapped()) > 0 {
		names = []string{"map"}
	}
	for _, p := range panels {
		if p.faults != nil && (p.name == FigureName(f) || FigureName(f) == "" && p.overSweep && (f.X.Scale != "" || f.X.Range != nil)) {
			return p.faults
		}
		if !slices.Contains(names, p.name) {
			names = append(names, p.name)
		}
	}
	if f.Name != "" && !slices.Contains(names, f.Name) {
		return fmt.Errorf("no figure is called %q%s", f.Name, suggest.Hint(f.Name, names))
	}
	return nil
}

func (v *view) figureNotes() (notes []string) {
	if len(v.Figures) == 0 || len(v.Records) == 0 {
		return nil
	}
	panels := v.panels().all()
	for _, f := range v.Figures {
		if err := v.figureFaults(f, panels); err != nil {
			notes = append(notes, f.Where+": "+strings.ReplaceAll(err.Error(), "\n", "; "))
		}
	}
	return notes
}

// withFigure adds an item to the figures, in place of an earlier one that asked for a figure of its name.
// It returns the files that the item concerns, if it names a figure.
func (in Input) withFigure(f scenario.Figure) (Input, []string, error) {
	in.Figures = append(slices.DeleteFunc(slices.Clone(in.Figures), func(old scenario.Figure) bool {
		return f.Y.Of != "" && FigureName(old) == FigureName(f)
	}), f)
	v, err := newView(in)
	if err != nil {
		return in, nil, err
	}
	var keys, files []string
	for _, s := range v.sweptKeys() {
		keys = append(keys, s.Key)
	}
	panels := v.panels().all()
	if err := cmp.Or(checkNames(f, columnsOf(in.Records), keys, v.schemes), v.figureFaults(f, panels)); err != nil {
		return in, nil, fault.Input(err)
	}
	for _, p := range panels {
		if p.name == FigureName(f) {
			files = append(files, p.file)
		}
	}
	return in, files, nil
}

func (v *view) sweptKeys() sweep.Point { return v.comparisons[0].Point() }

func (v *view) keyIndex(key string) int {
	return slices.IndexFunc(v.sweptKeys(), func(s sweep.Setting) bool { return strings.EqualFold(s.Key, key) })
}

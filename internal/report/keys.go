package report

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/weir-ndn/weir/internal/figure"
	"github.com/weir-ndn/weir/internal/scenario"
	"github.com/weir-ndn/weir/internal/sweep"
	"github.com/weir-ndn/weir/internal/unit"
)

// reader turns the text of a swept value into a number of its unit. The suffix ends the name of its column.
type reader struct {
	unit, suffix string
	parse        func(string) (float64, error)
}

var readers = []reader{
	{"", "", func(text string) (float64, error) { return strconv.ParseFloat(strings.ReplaceAll(text, "_", ""), 64) }},
	{"%", "_percent", counted("%")},
	{"s", "_s", asFloat(unit.ParseSeconds)},
	{"B", "_bytes", asFloat(unit.ParseBytes)},
	{"b/s", "_bps", asFloat(unit.ParseBitRate)},
	{"objects", "_objects", counted("objects", "object")},
	{"objects/s", "_objects_per_s", counted("objects/s", "object/s")},
	{"packets", "_packets", counted("packets", "packet")},
}

// read is NaN if the text is no amount of the unit.
func (r reader) read(text string) float64 {
	if x, err := r.parse(text); err == nil && !math.IsInf(x, 0) {
		return x
	}
	return math.NaN()
}

func (r reader) reads(text string) bool { return !math.IsNaN(r.read(text)) }

func asFloat[Q ~int64 | ~float64](parse func(string) (Q, error)) func(string) (float64, error) {
	return func(text string) (float64, error) {
		x, err := parse(text)
		return float64(x), err
	}
}

func counted(names ...string) func(string) (float64, error) {
	return func(text string) (float64, error) {
		for _, name := range names {
			if digits, ok := strings.CutSuffix(strings.ToLower(text), name); ok || text == "0" {
				return unit.ParseNumber(strings.TrimSpace(digits))
			}
		}
		return 0, strconv.ErrSyntax
	}
}

// sweptAxis places a key's values: by size if they are all of one kind of quantity and have no names, and otherwise as categories.
func sweptAxis(values []sweep.Setting) (figure.Axis, map[string]float64) {
	places := map[string]float64{}
	label, bare := scenario.Caption(values[0].Key)
	for _, r := range readers {
		if slices.ContainsFunc(values, func(s sweep.Setting) bool { return s.Label != "" || !r.reads(s.Value) }) {
			continue
		}
		axis := figure.Axis{Label: label, Unit: r.unit}
		if r.unit == "" {
			axis.Unit = bare
		}
		var sizes []float64
		for _, s := range values {
			places[s.Value], sizes = r.read(s.Value), append(sizes, r.read(s.Value))
		}
		slices.Sort(sizes)
		if above := slices.DeleteFunc(sizes, func(x float64) bool { return x == 0 }); len(values) > 2 && len(above) > 1 {
			if least, most := above[0], above[len(above)-1]; least > 0 && most > 10*least && most > 3*above[(len(above)-1)/2] {
				axis.Scale = figure.Log
			}
		}
		return axis, places
	}
	axis := figure.Axis{Label: label}
	for i, s := range values {
		places[s.Value], axis.Categories = float64(i), append(axis.Categories, s.Shown())
	}
	dropSharedDirectory(axis.Categories)
	return axis, places
}

func dropSharedDirectory(paths []string) {
	for {
		directory, _, ok := strings.Cut(paths[0], "/")
		if !ok || slices.ContainsFunc(paths, func(path string) bool { return !strings.HasPrefix(path, directory+"/") }) {
			return
		}
		for i := range paths {
			paths[i] = paths[i][len(directory)+1:]
		}
	}
}

// keyColumn is a column that follows from a swept key: its amount in a base unit, or its label.
type keyColumn struct {
	name string
	cell func(sweep.Point) string
}

type keyColumns []keyColumn

// keyColumnsOf has a column for each unit that some value of a key is written in, and one for its labels if it has any.
func keyColumnsOf(records []record, taken []string) (columns keyColumns) {
	if len(records) == 0 || firstModel(records) {
		return nil
	}
	add := func(name string, cell func(sweep.Point) string) {
		for slices.Contains(taken, name) {
			name = "sweep." + name
		}
		columns, taken = append(columns, keyColumn{TextCell(name), cell}), append(slices.Clip(taken), name)
	}
	comparisons := Compare(records)
	for k, setting := range records[0].Point {
		values := distinctValues(comparisons, k)
		for _, r := range readers[1:] {
			if slices.ContainsFunc(values, func(s sweep.Setting) bool { return r.reads(s.Value) && !readers[0].reads(s.Value) }) {
				add(setting.Key+r.suffix, func(p sweep.Point) string { return numberCell(r.read(p[k].Value)) })
			}
		}
		if slices.ContainsFunc(values, func(s sweep.Setting) bool { return s.Label != "" }) {
			add(setting.Key+"_label", func(p sweep.Point) string { return TextCell(p[k].Shown()) })
		}
	}
	return columns
}

func (columns keyColumns) names() (names []string) {
	for _, c := range columns {
		names = append(names, c.name)
	}
	return names
}

func (columns keyColumns) cells(p sweep.Point) (cells []string) {
	for _, c := range columns {
		cells = append(cells, c.cell(p))
	}
	return cells
}

// distinctValues lists those of the k-th swept key, in the scenario's order.
func distinctValues(comparisons []Comparison, k int) (values []sweep.Setting) {
	seen := map[sweep.Setting]bool{}
	for _, c := range comparisons {
		if s := c.Point()[k]; !seen[s] {
			values, seen[s] = append(values, s), true
		}
	}
	return values
}

package report

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/weir-ndn/weir/internal/sweep"
)

// WriteRuns writes runs.csv: a row for each record.
func WriteRuns(w io.Writer, records []sweep.Record) error {
	columns := columnsOf(records)
	var measures []string
	for _, c := range columns {
		measures = append(measures, c.Name)
	}
	// The last column stays cpu_s, the one to drop before comparing files.
	names := header(records, "seed", measures)
	keys, last := keyColumnsOf(records, names), len(names)-1
	rows := [][]string{slices.Insert(names, last, keys.names()...)}
	for i := range records {
		r := &records[i]
		row := labelCells(r, strconv.FormatUint(r.Seed, 10))
		for _, c := range columns {
			row = append(row, numberCell(c.Of(r)))
		}
		rows = append(rows, slices.Insert(row, last, keys.cells(r.Point)...))
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// WriteSummary writes summary.csv: a row for each point and scheme, with the mean and margin of every column,
// and the paired differences from the best scheme.
func WriteSummary(w io.Writer, records []sweep.Record) error {
	columns := columnsOf(records)
	var measures []string
	for _, c := range columns {
		measures = append(measures, c.Name, c.Name+"_ci95")
	}
	paired := []Column{meanCompletion, meanDelay, hitRatio, meanBacklog}
	measures = append(measures, "best")
	for _, c := range paired {
		measures = append(measures, c.Name+"_diff", c.Name+"_diff_ci95")
	}
	if !firstModel(records) {
		measures = append(measures, "observations")
	}
	marks := usesOracle(records)
	if marks {
		measures = append(measures, "uses_oracle")
	}
	names := header(records, "runs", measures)
	keys := keyColumnsOf(records, names)
	rows := [][]string{append(names, keys.names()...)}
	for _, comparison := range Compare(records) {
		ranked := comparison.Ranked()
		for _, series := range comparison {
			row := labelCells(&series[0], strconv.Itoa(len(series)))
			for _, c := range columns {
				row = append(row, series.Estimate(c).cells()...)
			}
			row = append(row, TextCell(ranked[0][0].Scheme))
			for _, c := range paired {
				row = append(row, ranked.behind(series, c).cells()...)
			}
			if !firstModel(records) {
				row = append(row, strconv.Itoa(series.observations(series)))
			}
			if marks {
				row = append(row, strconv.FormatBool(usesOracle(series)))
			}
			rows = append(rows, append(row, keys.cells(comparison.Point())...))
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

func (e Estimate) cells() []string { return []string{numberCell(e.Mean), numberCell(e.Margin)} }

func header(records []sweep.Record, second string, measures []string) []string {
	var keys []string
	if len(records) > 0 {
		for _, setting := range records[0].Point {
			keys = append(keys, setting.Key)
		}
	}
	names := LabelNames(second, keys, measures)
	if live(records) {
		names = append(names, "live")
	}
	return append(names, measures...)
}

func labelCells(r *record, second string) []string {
	cells := Labels(r.Scheme, second, r.Point)
	if r.Live {
		cells = append(cells, "true")
	}
	return cells
}

// LabelNames heads the columns that every table starts with: the scheme, a second such as the seed, and the swept keys.
func LabelNames(second string, keys, measures []string) []string {
	names := []string{"scheme", second}
	for _, name := range keys {
		if slices.Contains(names, name) || slices.Contains(measures, name) {
			name = "sweep." + name // a policy's parameter may be called what a column is
		}
		names = append(names, TextCell(name))
	}
	return names
}

// Labels are a row's cells in those columns.
func Labels(scheme, second string, point sweep.Point) []string {
	cells := []string{TextCell(scheme), second}
	for _, setting := range point {
		cells = append(cells, TextCell(setting.Value))
	}
	return cells
}

// numberCell is the shortest text that reads back as x exactly. It is empty if x has no value.
func numberCell(x float64) string {
	switch size := math.Abs(x); {
	case math.IsNaN(x):
		return ""
	case size == 0:
		return "0"
	case size < 1e-6 || size >= 1e21:
		return strconv.FormatFloat(x, 'e', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// TextCell puts an apostrophe before text that a spreadsheet would run as a formula.
func TextCell(text string) string {
	start := strings.TrimLeft(text, " \t\r\n")
	if _, err := strconv.ParseFloat(text, 64); err != nil && strings.IndexAny(start, "=+-@") == 0 {
		return "'" + text
	}
	return text
}

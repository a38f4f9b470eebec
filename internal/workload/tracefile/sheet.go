package tracefile

import (
	"io"
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/text"
)

// sheet is a file as rows of cells. Every format with columns comes down to one.
type sheet struct {
	rows
	file   text.File
	format Format
	// header is nil if the file has none. headerLine is 0 unless it is on a line of its own.
	header     text.Header
	headerLine int
	width      int
	// sample has the first rows, which are still to be read.
	sample    [][]string
	separator byte
}

type rows interface {
	// next returns the cells of a row, which hold until the next call, and io.EOF after the last.
	// Reading may go on after an error of the type malformed.
	next() (cells []string, line int, err error)
	// Decimal gives a number a point for a decimal comma.
	Decimal(cell string) (string, error)
	Notef(line int, format string, args ...any)
	Notes() []string
	Close()
}

// malformed says why a line is not a row. A web log may have a few such.
type malformed string

func (m malformed) Error() string { return string(m) }

// separated is the rows of a file with a separator between cells.
type separated struct{ *text.Table }

func (s separated) next() ([]string, int, error) {
	switch {
	case s.Next():
		return s.Row, s.Line, nil
	case s.Err() != nil:
		return nil, 0, s.Err()
	}
	return nil, 0, io.EOF
}

const bar = '|'

func openSeparated(file text.File, format Format, given map[string]string) (sheet, error) {
	header := func(row text.Header) bool { return isHeader(row, given) }
	var table *text.Table
	var err error
	switch format {
	case IDPerLine:
		table, err = file.TableSplitBy(text.OneColumn, text.AnySize, header)
	case TimeIDSize:
		table, err = file.TableSplitBy(text.Blanks, text.AnySize, header)
	default:
		table, err = openByAnySeparator(file, given, header)
	}
	if err != nil {
		return sheet{}, err
	}
	return sheet{separated{table}, file, format, table.Header, table.Line, table.Width, table.Sample(), table.Separator()}, nil
}

// openByAnySeparator tries bars and blanks last, and wants more proof of them, since names often hold them.
// The table that it returns was opened last, as the file's hash needs.
func openByAnySeparator(file text.File, given map[string]string, header func(text.Header) bool) (*text.Table, error) {
	lines, _, err := firstLines(file)
	if err != nil {
		return nil, err
	}
	usual, err := file.Table(text.AnySize, header)
	if err != nil {
		return nil, err
	}
	namesObject := usual.Header != nil && cast(usual.Header, nil, given).columns[asObject] >= 0
	if usual.Width > 2 || usual.Width == 2 && (usual.Header != nil || len(given) > 0) || namesObject {
		return usual, nil
	}
	usual.Close()
	for _, separator := range []byte{bar, text.Blanks} {
		table, err := file.TableSplitBy(separator, text.AnySize, header)
		if err != nil {
			continue
		}
		if table.Width > usual.Width && (table.Header != nil || splitAlike(lines, separator)) {
			return table, nil
		}
		table.Close()
	}
	return file.Table(text.AnySize, header)
}

// splitAlike reports whether the lines have equally many cells.
func splitAlike(lines []string, separator byte) bool {
	cells := func(line string) int {
		if separator == text.Blanks {
			return len(strings.Fields(line))
		}
		return strings.Count(line, string(separator))
	}
	lines = slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return strings.HasPrefix(line, "sep=") })
	return !slices.ContainsFunc(lines, func(line string) bool { return cells(line) != cells(lines[0]) })
}

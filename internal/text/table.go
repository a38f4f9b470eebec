package text

import (
	"slices"
	"strings"

	"github.com/weir-ndn/weir/internal/suggest"
)

// separators are in the order of trial. The comma is last because it also stands in numbers and names.
const separators = "\t;,"

// sampleLines is how many lines with text are looked at for the header and the separator.
const sampleLines = 100

// Table reads rows of cells between commas, semicolons or tabs. It skips empty rows, comments (# first on the line)
// and a title above the header.
type Table struct {
	lines *Lines
	// Header is nil if the file has none.
	Header Header
	// Width is the number of columns: the header's, or else the first row's.
	Width int
	// Row is the current row, always of Width cells, and Line its line. Before the first row, Line is the header's.
	Row  []string
	Line int

	// separator is one of those allowed.
	allowed                      []byte
	separator                    byte
	decimalCommas, decimalPoints bool
	// ahead holds the lines that were sampled and are still to be handed out.
	ahead                       []line
	notedCommented, notedJoined bool
	err                         error
}

type line struct {
	text   string
	number int
}

// failedFormulas are what a spreadsheet leaves in a cell, less the #. Such a row is broken, not a comment.
var failedFormulas = []string{"DIV/0!", "N/A", "NAME?", "NULL!", "NUM!", "REF!", "VALUE!"}

func (l line) comment() (text string, is bool) {
	text, is = strings.CutPrefix(strings.TrimSpace(l.text), "#")
	return text, is && !slices.ContainsFunc(failedFormulas, func(failed string) bool { return strings.HasPrefix(text, failed) })
}

func (l line) blank() bool { return strings.Trim(l.text, separators+" \"\u00a0") == "" }

// rule is true of the line that Markdown and databases draw under a header: |---|---| or ---+---.
func (l line) rule() bool {
	return strings.Trim(l.text, "-+|: ") == "" && strings.Contains(l.text, "---") && strings.ContainsAny(l.text, "+|")
}

// cells is nil for a line that cannot be split. Table.Next reports that.
func (l line) cells(separator byte) []string {
	cells, _ := split(nil, l.text, separator)
	return cells
}

// Table opens a table of at most limit bytes. isHeader tells the header from a title and from data.
func (f File) Table(limit int64, isHeader func(Header) bool) (*Table, error) {
	return f.table(limit, append([]byte{OneColumn}, separators...), isHeader)
}

// TableSplitBy is Table for a format that fixes the separator.
func (f File) TableSplitBy(separator byte, limit int64, isHeader func(Header) bool) (*Table, error) {
	return f.table(limit, []byte{separator}, isHeader)
}

func (f File) table(limit int64, allowed []byte, isHeader func(Header) bool) (*Table, error) {
	lines, err := f.Lines(limit)
	if err != nil {
		return nil, err
	}
	t := &Table{lines: lines, allowed: allowed}
	var comments []line
	for len(t.ahead) < sampleLines {
		next, ok := t.readLine()
		if !ok {
			break
		}
		text, isComment := next.comment()
		isExcelHint := len(next.text) == len("sep=;") && strings.EqualFold(next.text[:4], "sep=")
		if isComment && len(t.ahead) == 0 {
			comments = append(comments[max(0, len(comments)-sampleLines):], line{text, next.number})
		} else if !next.blank() && !next.rule() && !isExcelHint {
			t.ahead = append(t.ahead, next)
		}
	}
	if t.err != nil {
		lines.Close()
		return nil, t.err
	}
	if !t.findHeader(isHeader) && len(t.ahead) > 0 {
		t.findSeparator()
		t.findCommentedHeader(comments, isHeader)
	}
	t.findDecimalPoints()
	return t, nil
}

// Sample returns up to a hundred of the first rows, each of Width cells. Call it before Next.
func (t *Table) Sample() (rows [][]string) {
	for _, l := range t.ahead {
		if _, isComment := l.comment(); !isComment && t.Width > 0 {
			rows = append(rows, append(l.cells(t.separator), make([]string, t.Width)...)[:t.Width])
		}
	}
	return rows
}

// Separator is what stands between cells.
func (t *Table) Separator() byte { return t.separator }

// Next moves to the next row. After it reports false, Err says if something went wrong.
func (t *Table) Next() bool {
	for t.err == nil {
		next, ok := t.nextLine()
		if !ok {
			return false
		}
		if text, isComment := next.comment(); isComment {
			t.noteCommentedRow(line{text, next.number})
			continue
		}
		row, err := split(t.Row[:0], next.text, t.separator)
		switch t.Line = next.number; {
		case err != nil:
			t.err = t.Errorf("%w", err)
		case len(row) == 0, len(row) == 1 && next.blank():
		case len(row) > t.Width:
			t.err = t.Errorf("the row has %d cells but the table has %d columns; put quotes round a cell that holds %q", len(row), t.Width, t.separator)
		default:
			for t.Row = row; len(t.Row) < t.Width; {
				t.Row = append(t.Row, "")
			}
			return true
		}
	}
	return false
}

func (t *Table) nextLine() (next line, ok bool) {
	if len(t.ahead) > 0 {
		next, t.ahead = t.ahead[0], t.ahead[1:]
		return next, true
	}
	return t.readLine()
}

// noteCommentedRow speaks up once, since a name such as #1 would otherwise lose its rows unseen.
func (t *Table) noteCommentedRow(comment line) {
	if !t.notedCommented && !strings.HasPrefix(comment.text, " ") && len(comment.cells(t.separator)) == t.Width {
		t.notedCommented = true
		t.Notef(comment.number, "rows that start with # were skipped as comments; put quotes round a name that starts with #")
	}
}

// NoteUnused tells the user of the header's columns other than the used ones. known are the names that could be meant.
func (t *Table) NoteUnused(used []int, known []string) {
	var unused []string
	for i, name := range t.Header {
		if name == "" || slices.Contains(used, i) {
			continue
		}
		if near, ok := suggest.Nearest(name, known); ok {
			name += " (did you mean " + near + "?)"
		}
		unused = append(unused, name)
	}
	if len(unused) > 0 {
		t.Notef(0, "columns not used: %s", strings.Join(unused, ", "))
	}
}

// Cell is the current row's cell in a column, or empty if column is -1.
func (t *Table) Cell(column int) string {
	if column < 0 {
		return ""
	}
	return t.Row[column]
}

// Errorf makes an Error at the current row.
func (t *Table) Errorf(format string, args ...any) error {
	return t.lines.Errorf(t.Line, format, args...)
}

// Notef adds a note about a line, or about the file if line is 0.
func (t *Table) Notef(line int, format string, args ...any) { t.lines.Notef(line, format, args...) }

// Notes are lines for the user on how the file has been read so far.
func (t *Table) Notes() []string { return t.lines.Notes() }

// Err is what stopped Next, or nil at the end of the file.
func (t *Table) Err() error { return t.err }

// Close releases the file.
func (t *Table) Close() { t.lines.Close() }

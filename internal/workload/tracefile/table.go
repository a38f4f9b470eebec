package tracefile

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/weir-ndn/weir/internal/suggest"
	"github.com/weir-ndn/weir/internal/text"
	"github.com/weir-ndn/weir/internal/unit"
)

// table reads the formats with a request a row: CSV, an id per line, and time id size.
type table struct {
	*text.Table
	columns
	clock *clock
	// bare is set if nothing but its width says that this is a list of ids.
	bare bool
	// first is the first record's object.
	first                       string
	rows, headers, roundedSizes int64
}

func openTable(file text.File, format Format, o Options, isNode func(string) bool) (_ Reader, err error) {
	t, header := &table{}, func(row text.Header) bool { return isHeader(row, o.Columns) }
	switch format {
	case IDPerLine:
		t.Table, err = file.TableSplitBy(text.OneColumn, text.AnySize, header)
	case TimeIDSize:
		t.Table, err = file.TableSplitBy(text.Blanks, text.AnySize, header)
	default:
		t.Table, err = file.Table(text.AnySize, header)
	}
	if err != nil {
		return nil, err
	}
	if err = t.settleColumns(o, isNode); err == nil {
		t.clock, err = newClock(t.Table, t.columns, o)
	}
	if err != nil {
		t.Close()
		return nil, t.Errorf("%w", err)
	}
	t.NoteUnused(t.list(), fields)
	return t, nil
}

func (t *table) settleColumns(o Options, isNode func(string) bool) (err error) {
	if t.Header == nil && len(o.Columns) == 0 {
		t.columns, err = guessColumns(t.Table, o.Format, isNode)
		t.bare = t.columns == idsAlone && o.Format != IDPerLine
		if usual := t.Width == 3 && t.Separator() == text.Blanks && t.columns == timeIDSize; err == nil && t.Width > 1 && !usual {
			t.Notef(0, "there is no header, so the columns were read as %s", t.describe(t.Width))
		}
		return err
	}
	t.columns = findColumns(t.Header, o.Columns)
	for i, column := range t.list() {
		switch name, given := o.Columns[fields[i]]; {
		case given && column >= t.Width:
			return fmt.Errorf("`columns` puts %s in column %s, but there are only %d", fields[i], name, t.Width)
		case given && column < 0:
			return fmt.Errorf("no header has the column %q that `columns` gives for %s%s", name, fields[i], suggest.Hint(name, t.Header))
		}
	}
	if t.object < 0 {
		return fmt.Errorf("no column is called object; say which one it is, like `columns: {object: NAME-OR-NUMBER}`%s", suggest.Hint("", t.Header))
	}
	return nil
}

func (t *table) Timed() bool { return t.time >= 0 }

func (t *table) Read(r *Record) (err error) {
	for t.Next() {
		if slices.Equal(t.Row, t.Header) {
			t.headers++
			continue
		}
		*r, err = t.record()
		if err != nil && t.Header == nil && t.rows == 0 && t.Width > 1 {
			return t.Errorf("%w (if this row is a header, say what its names mean, like `columns: {time: NAME, object: NAME}`)", err)
		} else if err != nil {
			return t.Errorf("%w", err)
		}
		if t.rows++; t.rows == 1 {
			t.first = r.Object
		} else if t.rows == 2 && t.Header == nil && !t.Timed() && isNumber(r.Object) && !isNumber(t.first) {
			t.Notef(0, "the first row was read as a request for %q; if it is a header, give `columns: {object: %[1]q}`", t.first)
		}
		return nil
	}
	if t.Err() != nil {
		return t.Err()
	}
	t.noteAtEnd()
	return io.EOF
}

func (t *table) noteAtEnd() {
	if t.headers > 0 {
		t.Notef(0, "rows that repeat the header were left out: %d", t.headers)
	}
	if t.roundedSizes > 0 {
		t.Notef(0, "sizes that were rounded to whole bytes: %d; if they are not in bytes, put the unit in the header, like size (kB)", t.roundedSizes)
	}
	if t.clock.mayBeDays() {
		t.Notef(0, "the times were read as seconds, but look like a spreadsheet's numbers for dates; give `time_unit: d` if they are, and `time_unit: s` if not")
	}
}

func (t *table) record() (r Record, err error) {
	r = Record{Line: t.Line, Client: t.Cell(t.node), Object: t.Cell(t.object)}
	switch {
	case t.Separator() == text.Blanks && t.Row[t.Width-1] == "":
		return r, fmt.Errorf("the row has fewer than %d cells, and blanks do not show which is missing", t.Width)
	case r.Object == "":
		return r, errors.New("the row has no object; remove a row of totals, and write units in the header, like time (ms)")
	case r.Client == "" && t.node >= 0:
		return r, errors.New("the row has no node")
	case t.bare && strings.ContainsFunc(r.Object, mayPartCells):
		return r, errors.New("this is neither a list of ids nor a table nor a known log; remove any title, or put a header such as time,node,object above the rows, " +
			"or give `format: id-per-line` if ids hold spaces, commas or bars")
	}
	if t.Timed() {
		if r.Time, err = t.clock.parse(t.Cell(t.time)); err != nil {
			return r, err
		}
	}
	if cell := t.Cell(t.size); cell != "" && cell != "-" {
		r.Size, err = t.parseSize(cell)
		r.Size = max(r.Size, 1)
	}
	return r, err
}

func mayPartCells(r rune) bool {
	return r == ',' || r == ';' || r == '|' || r == '，' || unicode.IsSpace(r) || unicode.IsControl(r)
}

func (t *table) parseSize(cell string) (unit.Bytes, error) {
	if size, ok := parseByteCount(cell); ok && t.sizeUnit == "" {
		return size, nil
	}
	written := cell
	cell = text.WithUnit(text.WithUnit(cell, t.sizeUnit), "B")
	inBytes := strings.HasSuffix(cell, " B")
	if inBytes && (text.MayBeGrouped(cell) || len(strings.Fields(cell)) > 2 && strings.Trim(written, "0123456789., \u202f") == "") {
		return 0, fmt.Errorf("the size %q seems to have a mark between thousands; write the number without it", written)
	}
	cell, err := t.Decimal(cell)
	if err != nil {
		return 0, err
	}
	size, err := unit.ParseBytes(cell)
	if err != nil {
		return 0, fmt.Errorf("the size %w", err)
	}
	if exact, _ := unit.ParseNumber(strings.TrimSuffix(cell, " B")); inBytes && exact != float64(size) {
		t.roundedSizes++
	}
	return size, nil
}

// parseByteCount reads plain digits, up to a size that sums cannot overflow with.
func parseByteCount(digits string) (unit.Bytes, bool) {
	size, err := strconv.ParseUint(digits, 10, 59)
	return unit.Bytes(size), err == nil
}
